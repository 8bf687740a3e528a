package pool

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/tm"
)

// entries returns the flag that enters a filter for each kind. Further keys may follow a kind, after a comma.
func entries(kinds ...string) string {
	var list []string
	for i, text := range kinds {
		kind, keys, _ := strings.Cut(text, ",")
		list = append(list, fmt.Sprintf("{name='%d',kind='%s',%s}", i, kind, keys))
	}
	return "filter=[" + strings.Join(list, ",") + "]"
}

// summarise runs an experiment, and returns the results at each point.
func summarise(t *testing.T, e *experiment.Experiment) (points []*stats.Point) {
	t.Helper()
	results := must(store.Open(t.TempDir(), store.Shard{}))
	defer func() { _ = results.Close() }()
	if err := Run(t.Context(), e, results, store.Shard{}, 2, new(atomic.Int64)); err != nil {
		t.Fatal(err)
	}
	for point := range e.Points() {
		points = append(points, must(stats.Summarise(results, e.CellsAt(point), e.First.Plan())))
	}
	return points
}

func pointsOf(t *testing.T, name string, sets ...string) []*stats.Point {
	t.Helper()
	return summarise(t, must(experiment.Load(name, sets, input.Quiet)))
}

// errorsOf returns the mean RMS trajectory metric of each cell.
func errorsOf(t *testing.T, name string, sets ...string) (values []float64) {
	t.Helper()
	for _, p := range pointsOf(t, name, sets...) {
		for _, s := range p.Summaries {
			values = append(values, s.Ranked.Value)
		}
	}
	return values
}

func long(t *testing.T) {
	t.Helper()
	if t.Parallel(); testing.Short() {
		t.Skip("thousands of runs")
	}
}

func between(t *testing.T, what any, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%v: got %.4g, want %.4g to %.4g", what, got, low, high)
	}
}

// The figures come from an independent implementation, and allow 3% for sampling.
// A quick test allows 1% for the sampling of the figures, and its standard errors for its own.
func TestAgainstAnIndependentImplementation(t *testing.T) {
	long(t)
	share := sized(0.03, 0.01)
	for _, c := range []struct {
		experiment string
		sets       []string
		want       []float64
	}{
		{"lowpd", nil, []float64{5.85, 2.91, 4.66, 2.89, 4.00, 2.87, 7.08, 4.43, 5.98, 4.38, 5.07, 4.39, 8.40, 5.40, 7.49, 5.37, 6.39, 5.45}},
		{"window", []string{"sweep.tracking.L=[1,2,5,10]"}, []float64{4.72, 3.82, 4.14, 3.06, 4.00, 2.87, 3.98, 2.84}},
		{"scenario1", []string{"sweep.detection.pd=[0.98,0.85,0.73]", entries("gm-tphd", "gm-tcphd", "oracle")}, []float64{3.10, 2.93, 2.10, 4.96, 4.48, 2.38, 5.72, 5.43, 2.76}},
		{"turning", []string{sizedRuns(150, 12)}, []float64{72.4, 70.1, 83.3, 73.9, 73.1, 71.1, 84.3, 74.8}},
		{
			"lowpd", []string{sizedRuns(150, 12), entries("bg-tpmb")},
			[]float64{2.56, 2.56, 2.49, 3.13, 3.13, 3.12, 3.77, 3.77, 3.79},
		},
	} {
		var got []stats.Summary
		for _, p := range pointsOf(t, c.experiment, append([]string{sizedRuns(400, 24)}, c.sets...)...) {
			got = append(got, p.Summaries...)
		}
		for i, want := range c.want {
			roughly(t, fmt.Sprint(c.experiment, c.sets, i), got[i].Ranked.Interval, (1-share)*want, (1+share)*want)
		}
	}
}

var rivals = []string{"tpmbm", "bg-tpmbm", "glmb", "lmb", "jipda", "gnn"}

// No filter can beat the oracle, or do much better than TPMBM, which is nearly the exact posterior.
func TestRivalsOnThePapersScenario(t *testing.T) {
	long(t)
	p := pointsOf(t, "scenario1", sizedRuns(100, 12), "detection.pd=0.85", entries(append(rivals, "oracle")...))[0]
	roughly(t, rivals[0], p.Summaries[0].Ranked.Interval, 0, 3.15)
	roughly(t, "the oracle over TPMBM", overFirst(p, len(rivals)), 0, 1/1.15)
	for i, most := range []float64{3.25, 3.4, 3.5, 3.8, 4.48} {
		roughly(t, rivals[i+1], p.Summaries[i+1].Ranked.Interval, 0, most)
		roughly(t, rivals[i+1]+" over TPMBM", overFirst(p, i+1), 0.99, math.Inf(1))
	}
}

// Reporting nothing scores 15.8, and missing one of the five 7.1.
func TestRivalsFindTargetsBornTogetherAnywhere(t *testing.T) {
	t.Parallel()
	got := errorsOf(t, "scenario1", "runs=8", "scenario.steps=40", entries(append(rivals, "oracle")...), "birth=[{weight=0.1,broad=true,speed_std=15}]",
		"target=[{state=[0,900,5,5]},{state=[60,900,-9,5]},{state=[900,200,0,9]},{state=[-900,1500,9,0]},{state=[-500,300,-5,5]}]")
	for i, kind := range rivals {
		between(t, kind, got[i], got[len(rivals)], 5)
	}
}

var population = []string{
	"target=[]", "birth=[{weight=1,mean=[0,0,0,0],std=[50,50,2,2]}]", "motion.accel_variance=0.1", "detection.pd=0.9", "clutter.rate=8",
	"scenario={steps=30,region=[[-200,200],[-200,200]],truth='population',survival=0.9}", "tracking.survival=0.9",
}

func TestLabelledFiltersStayNearTPMBMAtAnyBirthWeight(t *testing.T) {
	long(t)
	sets := slices.Concat(population, []string{
		sizedRuns(60, 8), entries("tpmbm", "glmb", "lmb"), "sweep.birth[1].weight=[0.1,0.11,0.3,0.6,0.99,1]",
	})
	for i, p := range pointsOf(t, "scenario1", sets...) {
		roughly(t, fmt.Sprint("GLMB at point ", i), overFirst(p, 1), 0.95, 1.08)
		roughly(t, fmt.Sprint("LMB at point ", i), overFirst(p, 2), 0.95, 1.08)
	}
}

func TestALearntRateIsAsGoodAsTheTrueOne(t *testing.T) {
	long(t)
	e := load("clutter", "", "runs=40", entries("bg-u-tcphd,learn_clutter=true,clutter_estimator='rate'", "bg-u-tcphd", "tpmb,learn_clutter=true", "tpmb"))
	points := summarise(t, e)
	for _, i := range []int{0, 2} {
		for _, p := range points {
			between(t, i, p.Summaries[i].Ranked.Value/p.Summaries[i+1].Ranked.Value, 0.97, 1.03)
		}
		jumping := points[len(points)-1].Curves[i].Mean(measure.ClutterRate)
		between(t, "the rate before the jump", jumping[49], 9, 11)
		between(t, "the rate after the jump", jumping[53], 36, 44)
	}
}

func TestEverythingThatAFilterIsToldChangesItsResult(t *testing.T) {
	t.Parallel()
	world := []string{"runs=2", "scenario.steps=25", "detection.pd=0.8", "clutter={rate=60,count='binomial',size=90}"}
	for _, kind := range must(experiment.Load("leaderboard", nil, t.Logf)).First.Filters {
		told := []string{
			"assumed_pd=0.5", "assumed_clutter_rate=5", "assumed_clutter_factor=0.3", "assumed_clutter_count='poisson'", "assumed_clutter_size=64",
			"assumed_hotspots=[{weight=0.5,mean=[1000,1400],std=[90,90]}]", "assumed_motion={accel_variance=9}", "assumed_sensor={noise_variance=9}",
			"assumed_births=[{weight=0.1,broad=true,speed_std=20}]",
		}
		list := []string{kind.Kind}
		for _, key := range told {
			list = append(list, kind.Kind+","+key)
		}
		got := errorsOf(t, "scenario1", append(world, entries(list...))...)
		for i, set := range told {
			if key, _, _ := strings.Cut(set, "="); (got[i+1] != got[0]) != kind.Reads(key) {
				t.Errorf("%s: %s gives %v against %v, and is declared %v", kind.Kind, set, got[i+1], got[0], kind.Reads(key))
			}
		}
	}
}

// The reference figures are the means of García-Fernández's MTT and of Stone
// Soup, on the same ten sets of scans. TPMBM must be within 5% of MTT's. The others
// must beat Stone Soup's, and cannot do much better than MTT's TPMBM.
func TestRivalsWhereTargetsMeet(t *testing.T) {
	t.Parallel()
	const dir = "../../testdata/meeting/"
	read := func(name string, role datafile.Role) *datafile.Table {
		return must(datafile.Load(datafile.Options{}, t.Logf, datafile.File{Path: dir + name, Role: role}))[0]
	}
	truth := must(read("truth.csv", datafile.Truth).Trajectories())
	for _, c := range []struct {
		kind, trajectories string
		low, high          [3]float64 // These are for the whole run, before the meeting, and GOSPA.
	}{
		// Under "alive" a run scores near 2.7 or 4.8, by which history ends at the meeting.
		{"tpmbm", "alive", [3]float64{2.7, 3.37 * 0.95, 2.90 * 0.95}, [3]float64{4.8, 3.37 * 1.05, 2.90 * 1.05}},
		{"tpmbm", "all", [3]float64{2.49 * 0.95, 3.38 * 0.95, 3.10 * 0.95}, [3]float64{2.49 * 1.05, 3.38 * 1.05, 3.10 * 1.05}},
		{"jipda", "alive", [3]float64{2.7, 3.37 * 0.95, 2.90 * 0.95}, [3]float64{5.34, 5.08, 4.40}},
		{"gnn", "alive", [3]float64{2.7, 3.37 * 0.95, 2.90 * 0.95}, [3]float64{5.44, 5.09, 4.07}},
	} {
		setup := must(load(dir+"experiment.toml", c.kind, "metric.trajectories="+c.trajectories).Setup(0))
		filter, metric := must(new(tracker.Factory).New(t.Context(), setup, 0)), must(tm.NewRunning(setup.Metric))
		var got [3]float64
		for set := range 10 {
			run := must(simulate.Recorded(setup, read(fmt.Sprintf("scans-%02d.csv", set+1), datafile.Scans), input.Quiet))
			_, _ = metric.Reset(truth), filter.Start(run)
			var squares, instants []float64
			for k := range run.Steps {
				_ = filter.Update(&run.Steps[k])
				squares = append(squares, math.Pow(must(metric.Step(must(filter.Estimate(5, tracker.Want{})))).Distance, 2)/float64(k+1))
				instants = append(instants, math.Pow(must(metric.Instant()).GOSPA, 2))
			}
			for i, values := range [][]float64{squares, squares[:35], instants} {
				got[i] += math.Sqrt(stat.Mean(values, nil)) / 10
			}
		}
		t.Logf("%s, %s: %.2f", c.kind, c.trajectories, got)
		for i := range got {
			between(t, c.kind+" "+c.trajectories, got[i], c.low[i], c.high[i])
		}
	}
}

func TestTPMBMExpectsTheTrueCount(t *testing.T) {
	long(t)
	const runs, steps = 300, 15
	setup := must(load("scenario1", "tpmbm", slices.Concat(population, []string{
		"scenario={steps=15,region=[[-150,150],[-150,150]]}", "birth=[{weight=0.4,mean=[0,0,0,0],std=[20,20,1,1]}]",
		"motion.accel_variance=1", "detection.pd=0.7", "clutter.rate=10", "tracking.max_hypotheses=50",
	})...).Setup(0))
	simulator, filter := must(simulate.New(setup)), must(new(tracker.Factory).New(t.Context(), setup, 0))
	excess := make([]float64, runs)
	for i := range excess {
		run := simulator.Run(i)
		_ = filter.Start(run)
		for k := range run.Steps {
			_ = filter.Update(&run.Steps[k])
		}
		excess[i] = filter.Extras().ExpectedCount
		for _, target := range run.Truth {
			if target.End() == steps {
				excess[i]--
			}
		}
	}
	mean, std := stat.MeanStdDev(excess, nil)
	between(t, "the expected less the true count", mean, -1.96*std/math.Sqrt(runs), 1.96*std/math.Sqrt(runs))
}
