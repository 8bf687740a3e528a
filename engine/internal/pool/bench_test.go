package pool

import (
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/filters"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

const keyCase = "../../testdata/keys/scenario1/"

var paperKinds = []string{"bg-u-tphd", "bg-u-tcphd"}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// load returns an experiment with one filter of the given kind.
func load(name, kind string, sets ...string) *experiment.Experiment {
	return must(experiment.Load(name, append([]string{fmt.Sprintf(`filter=[{name="F",kind=%q}]`, kind)}, sets...), func(string, ...any) {}))
}

// benchmarkFilter times a filter, with its estimate at every step, on the
// scans of the scenario1 answer key.
func benchmarkFilter(b *testing.B, kind string, sets ...string) {
	setup := must(load(keyCase+"experiment.toml", kind, sets...).Setup(0))
	table := must(datafile.Load(datafile.Options{}, b.Logf, datafile.File{Path: keyCase + "scans.csv"}))[0]
	run := &simulate.Run{Scans: table.Scans(setup.Scenario.Steps)}
	filter := must(new(tracker.Factory).New(b.Context(), setup, 0))
	b.ReportAllocs()
	for b.Loop() {
		_ = filter.Start(run)
		for _, scan := range run.Scans {
			if err := filter.Update(scan); err != nil {
				b.Fatal(err)
			}
			_, _ = filter.Estimate(setup.Tracking.L, false)
		}
	}
}

func BenchmarkFilter(b *testing.B) {
	kinds, _ := experiment.Kinds()
	for _, kind := range kinds {
		if kind != experiment.KindOracle && kind != experiment.KindExternal {
			b.Run("kind="+kind, func(b *testing.B) { benchmarkFilter(b, kind) })
		}
	}
}

func BenchmarkWindow(b *testing.B) {
	for _, kind := range paperKinds {
		for _, window := range []string{"L=1", "L=60"} {
			b.Run("kind="+kind+"/"+window, func(b *testing.B) { benchmarkFilter(b, kind, "tracking."+window) })
		}
	}
}

// benchmarkRun times whole runs: simulate, filter, metric at every step, accumulate.
func benchmarkRun(b *testing.B, e *experiment.Experiment) {
	p := must(newPass(b.Context(), e, e.Passes()[0], new(tracker.Factory)))
	b.ReportAllocs()
	var inFilter float64
	for i := 0; b.Loop(); i++ {
		if err := p.run(b.Context(), i); err != nil {
			b.Fatal(err)
		}
		inFilter += p.recorders[0].elapsed.Seconds()
		for _, r := range p.recorders {
			r.record.Runs %= store.BlockRuns(100, 1<<30)
			r.commit()
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()/inFilter, "run/filter")
}

func BenchmarkRun(b *testing.B) {
	for _, kind := range paperKinds {
		for _, pd := range []string{"pd=0.98", "pd=0.85", "pd=0.73"} {
			b.Run("kind="+kind+"/"+pd, func(b *testing.B) { benchmarkRun(b, load("scenario1", kind, "detection."+pd)) })
		}
	}
}

// BenchmarkSharedPass times one run of seven cells that differ only in L.
func BenchmarkSharedPass(b *testing.B) {
	benchmarkRun(b, load("scenario1", "bg-u-tcphd", "sweep.tracking.L=[1,2,5,10,15,30,60]"))
}

// fleet returns the keys for n targets that live to the end. They are born over
// ten steps at so many places, each with a birth component, and fan out from there
// at the first scenario's speeds.
func fleet(n, places int) []string {
	var targets, births []string
	for i := range n {
		place, angle, speed := i%places, 2.4*float64(i), float64(10+i*17%41)
		x, y := place%10*380-1800+place/10*40, 200+(place/10*3+place)%5*400
		targets = append(targets, fmt.Sprintf("{state=[%d,%d,%.1f,%.1f],birth=%d}", x, y, speed*math.Cos(angle), speed*math.Sin(angle), 1+i*10/n))
		if i < places {
			births = append(births, fmt.Sprintf("{weight=0.01,mean=[%d,%d,0,0],std=[50,50,50,50]}", x, y))
		}
	}
	return []string{"target=[" + strings.Join(targets, ",") + "]", "birth=[" + strings.Join(births, ",") + "]"}
}

// BenchmarkGrowth times whole runs with one size ten times the usual. In the
// crowd, the targets grow tenfold but their birthplaces do not.
func BenchmarkGrowth(b *testing.B) {
	limits := []string{"tracking.max_components=1000", "tracking.max_cardinality=200"}
	for _, kind := range paperKinds {
		for _, size := range []struct {
			name string
			sets []string
		}{
			{"none", fleet(10, 4)},
			{"steps", append(fleet(10, 4), "scenario.steps=1000")},
			{"clutter", append(fleet(10, 4), "clutter.rate=200")},
			{"targets", append(fleet(100, 40), limits...)},
			{"crowd", append(fleet(100, 4), limits...)},
		} {
			b.Run("kind="+kind+"/tenfold="+size.name, func(b *testing.B) { benchmarkRun(b, load("scenario1", kind, size.sets...)) })
		}
	}
}

// BenchmarkSteps times whole runs of every kind at three lengths.
func BenchmarkSteps(b *testing.B) {
	for _, kind := range filters.Kinds() {
		for _, steps := range []string{"steps=100", "steps=1000", "steps=10000"} {
			b.Run("kind="+kind.Name+"/"+steps, func(b *testing.B) {
				benchmarkRun(b, load("scenario1", kind.Name, append(fleet(10, 4), "scenario."+steps)...))
			})
		}
	}
}

// BenchmarkPool times whole experiments, stored on disk.
func BenchmarkPool(b *testing.B) {
	for _, size := range [][2]int{{1500, 1}, {1500, 2}, {15000, 2}} {
		b.Run(fmt.Sprintf("runs=%d/workers=%d", size[0], size[1]), func(b *testing.B) {
			e := load("scenario1", "bg-u-tcphd", fmt.Sprint("runs=", size[0]))
			b.ReportAllocs()
			for b.Loop() {
				results := must(store.Open(b.TempDir(), store.Shard{}))
				if err := Run(b.Context(), e, results, store.Shard{}, size[1], new(atomic.Int64)); err != nil {
					b.Fatal(err)
				}
				_ = results.Close()
			}
		})
	}
}
