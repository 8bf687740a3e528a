package pool

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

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
	table := must(datafile.Read(keyCase+"scans.csv", datafile.Scans, datafile.Options{}, b.Logf))
	if err := datafile.Align(b.Logf, table); err != nil {
		b.Fatal(err)
	}
	run := &simulate.Run{Scans: table.Scans(setup.Scenario.Steps)}
	filter := must(new(tracker.Factory).New(b.Context(), setup, 0))
	b.ReportAllocs()
	for b.Loop() {
		_ = filter.Start(run)
		for _, scan := range run.Scans {
			if err := filter.Update(scan); err != nil {
				b.Fatal(err)
			}
			filter.Estimate(setup.Tracking.L)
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

// fan returns targets that spread slowly from the first scenario's birthplaces, and live to the end.
func fan(n int) string {
	places, entries := [][2]int{{-1500, 250}, {-250, 1000}, {250, 750}, {1000, 1500}}, make([]string, n)
	for i := range entries {
		at := places[i%len(places)]
		entries[i] = fmt.Sprintf("{state=[%d,%d,%d,%d],birth=%d}", at[0], at[1], i*7%23-11, i*5%17-8, 1+i*50/n)
	}
	return "target=[" + strings.Join(entries, ",") + "]"
}

func BenchmarkGrowth(b *testing.B) {
	for _, kind := range paperKinds {
		for _, size := range [][]string{
			{"usual"},
			{"steps", "scenario.steps=1000"},
			{"clutter", "clutter.rate=200"},
			{"targets", fan(100), "tracking.max_components=1000", "tracking.max_cardinality=200"},
		} {
			b.Run("kind="+kind+"/tenfold="+size[0], func(b *testing.B) {
				benchmarkRun(b, load("scenario1", kind, append([]string{fan(10)}, size[1:]...)...))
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
