package pool

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/filters"
)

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
// scans of an answer key.
func benchmarkFilter(b *testing.B, key, kind string, sets ...string) {
	keyCase := "../../testdata/" + key + "/"
	setup := must(load(keyCase+"experiment.toml", kind, sets...).Setup(0))
	table := must(datafile.Load(setup.ScanOptions(datafile.Options{}), b.Logf, datafile.File{Path: keyCase + "scans.csv"}))[0]
	run := must(simulate.Recorded(setup, table, input.Quiet))
	filter := must(new(tracker.Factory).New(b.Context(), setup, 0))
	b.ReportAllocs()
	for b.Loop() {
		_ = filter.Start(run)
		for k := range run.Steps {
			if err := filter.Update(&run.Steps[k]); err != nil {
				b.Fatal(err)
			}
			_, _ = filter.Estimate(setup.Tracking.L, tracker.Want{})
		}
	}
}

func BenchmarkFilter(b *testing.B) {
	for _, kind := range schema.Kinds() {
		if kind.HasComponents() {
			b.Run("kind="+kind.Name, func(b *testing.B) { benchmarkFilter(b, "keys/scenario1", kind.Name) })
		}
	}
}

func BenchmarkWindow(b *testing.B) {
	for _, kind := range paperKinds {
		for _, window := range []string{"L=1", "L=60"} {
			b.Run("kind="+kind+"/"+window, func(b *testing.B) { benchmarkFilter(b, "keys/scenario1", kind, "tracking."+window) })
		}
	}
}

// BenchmarkModel times BG-U-TCPHD on each kernel.
func BenchmarkModel(b *testing.B) {
	for _, c := range [][]string{
		{"planar", "scenario1"},
		{"full-R", "scenario1", "sensor={model='linear',H=[[1,0,0,0],[0,1,0,0]],R=[[2,0.5],[0.5,2]]}"},
		{"extended", "turning-extended"},
		{"cubature", "turning-cubature"},
	} {
		b.Run(c[0], func(b *testing.B) { benchmarkFilter(b, "keys/"+c[1], "bg-u-tcphd", c[2:]...) })
	}
}

// BenchmarkFusion times BG-U-TCPHD on the answer keys with several sensors.
func BenchmarkFusion(b *testing.B) {
	for _, key := range []string{"three-sensors", "own-ship", "air"} {
		b.Run(key, func(b *testing.B) { benchmarkFilter(b, "fusion/"+key, "bg-u-tcphd") })
	}
}

// BenchmarkSensors times whole runs with like sensors, and at uneven times.
func BenchmarkSensors(b *testing.B) {
	list := func(n int) string {
		var sensors []string
		for i := range n {
			sensors = append(sensors, fmt.Sprintf("{name='s%d',measures=['x','y'],std=[2,2],coverage=[[-2000,2000],[0,2000]]}", i))
		}
		return "sensor=[" + strings.Join(sensors, ",") + "]"
	}
	var times []string
	for k := range 100 {
		times = append(times, fmt.Sprint(float64(k)+0.4*math.Sin(float64(k*k))))
	}
	for _, kind := range []string{"bg-u-tcphd", "tpmb"} {
		for _, c := range [][]string{{"one", list(1)}, {"eight", list(8)}, {"uneven", list(1), "scenario.times=[" + strings.Join(times, ",") + "]"}} {
			b.Run("kind="+kind+"/"+c[0], func(b *testing.B) { benchmarkRun(b, load("scenario1", kind, c[1:]...)) })
		}
	}
	b.Run("two-radars", func(b *testing.B) { benchmarkRun(b, load("two-radars", "tpmb")) })
}

// BenchmarkLearning times the filters that learn pD beside those that are told it.
func BenchmarkLearning(b *testing.B) {
	for _, c := range [][2]string{{"scenario1", "tpmb"}, {"scenario1", "bg-tpmb"}, {"population", "tpmbm"}, {"population", "bg-tpmbm"}} {
		b.Run(c[0]+"/kind="+c[1], func(b *testing.B) { benchmarkRun(b, load(c[0], c[1])) })
	}
	for _, prior := range []string{"[8,2]", "[1,1]"} {
		b.Run("prior="+prior, func(b *testing.B) {
			benchmarkRun(b, load("scenario1", "bg-u-tphd", "detection.pd=0.85", "tracking.beta_prior="+prior))
		})
	}
}

// BenchmarkMeasures times whole runs with no further measure, and with all.
func BenchmarkMeasures(b *testing.B) {
	for _, measures := range []string{"[]", "['all']"} {
		b.Run(measures, func(b *testing.B) { benchmarkRun(b, load("scenario1", "tpmb", "metric.measures="+measures)) })
	}
}

// BenchmarkLongRun times two slow targets that stay near each other for 2,000 steps.
func BenchmarkLongRun(b *testing.B) {
	common := []string{
		"target=[{state=[-60,-30,0.05,0.03]},{state=[-60,30,0.05,-0.03]}]", "scenario={steps=2000,region=[[-150,150],[-100,120]]}",
		"birth=[{weight=0.05,mean=[-60,-30,0,0],std=[6,6,4,4]},{weight=0.04,mean=[-60,30,0,0],std=[6,6,4,4]},{weight=0.03,mean=[0,-55,0,0],std=[6,6,4,4]}]",
		"motion.accel_variance=0.01", "sensor.noise_variance=4", "detection.pd=0.85", "clutter.rate=8", "metric.gamma=2",
	}
	for _, c := range [][]string{{"plain"}, {"all", "tracking.L=50", "metric.trajectories='all'"}, {"rigid", "motion.accel_variance=0", "tracking.survival=1"}} {
		b.Run(c[0], func(b *testing.B) { benchmarkRun(b, load("scenario1", "bg-u-tcphd", append(common, c[1:]...)...)) })
	}
}

// BenchmarkHypotheses times whole runs on the four targets that meet.
func BenchmarkHypotheses(b *testing.B) {
	for _, kind := range []string{"tpmb", "tpmbm", "glmb"} {
		b.Run("kind="+kind, func(b *testing.B) { benchmarkRun(b, load("meeting", kind, "report.focus=[]")) })
	}
}

// BenchmarkModes times whole runs with one broad birth and a learnt clutter rate.
func BenchmarkModes(b *testing.B) {
	for _, c := range [][2]string{{"1", "[]"}, {"3", "[{accel_variance=0.01},{accel_variance=1},{accel_variance=100}]"}} {
		b.Run("modes="+c[0], func(b *testing.B) {
			benchmarkRun(b, load("scenario1", "bg-tpmb", "birth=[{weight=0.1,broad=true,speed_std=25}]", "tracking.learn_clutter=true", "tracking.assumed_motion.modes="+c[1]))
		})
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
			r.commit(true, false)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()/inFilter, "run/filter")
	b.ReportMetric(1000*inFilter/float64(b.N), "filter-ms")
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

// fleets returns so many copies of the usual fleet, side by side, with their region and clutter.
func fleets(copies int) []string {
	sets := []string{fmt.Sprintf("scenario.region=[[-2000,2000],[0,%d]]", 2000*copies), fmt.Sprint("clutter.rate=", 20*copies)}
	for _, set := range fleet(10, 4) {
		key, list, _ := strings.Cut(set, "=")
		var all []string
		for i := range copies {
			all = append(all, secondAxis.ReplaceAllStringFunc(list[1:len(list)-1], func(found string) string {
				x, y, _ := strings.Cut(found, ",")
				return fmt.Sprint(x, ",", must(strconv.Atoi(y))+2000*i)
			}))
		}
		sets = append(sets, key+"=["+strings.Join(all, ",")+"]")
	}
	return sets
}

var secondAxis = regexp.MustCompile(`(state|mean)=\[-?\d+,\d+`)

// BenchmarkGrowth times whole runs with one size ten times the usual. In the
// crowd, the targets grow tenfold but their birthplaces do not.
func BenchmarkGrowth(b *testing.B) {
	limits := []string{"tracking.max_components=1000", "tracking.max_cardinality=200"}
	for _, kind := range append(paperKinds, "tpmb") {
		for _, size := range []struct {
			name string
			sets []string
		}{
			{"none", fleet(10, 4)},
			{"clutter", append(fleet(10, 4), "clutter.rate=200")},
			{"area", append(fleets(10), limits...)},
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
