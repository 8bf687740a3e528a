package cli

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trajbench/model"
	"trajbench/tm"
)

const rivals = "filter=[{name='TPMBM',kind='tpmbm'},{name='BG',kind='bg-tpmbm'},{name='GLMB',kind='glmb'},{name='LMB',kind='lmb'},{name='JIPDA',kind='jipda'},{name='GNN',kind='gnn'}]"

func atMost(t *testing.T, rows []record, limits ...float64) {
	t.Helper()
	for i, most := range limits {
		if rows[i].number("tm") > most {
			t.Errorf("want tm at most %v in %v", most, rows[i])
		}
	}
}

func TestRivalsOnThePapersScenario(t *testing.T) {
	long(t)
	rows, _ := summarise(t, "scenario1", "runs=100", "detection.pd=0.85", rivals)
	atMost(t, rows, 3.15, 3.25, 3.4, 3.5, 3.8, 4.48)
}

// Reporting nothing scores 15.8, and missing one of the five 7.1.
func TestRivalsFindTargetsBornTogetherAnywhere(t *testing.T) {
	t.Parallel()
	rows, _ := summarise(t, "scenario1", "runs=8", "scenario.steps=40", rivals, "birth=[{weight=0.1,broad=true,speed_std=15}]",
		"target=[{state=[0,900,5,5]},{state=[60,900,-9,5]},{state=[900,200,0,9]},{state=[-900,1500,9,0]},{state=[-500,300,-5,5]}]")
	atMost(t, rows, 5, 5, 5, 5, 5, 5)
}

func TestRivalsDoNotDependOnWorkersOrFailInACrowd(t *testing.T) {
	t.Parallel()
	args := []string{"-exp", "scenario1", "-runs", "5", "-set", rivals, "-set", "metric={trajectories='all',ospa2_window=3}", "-set", "scenario={steps=6,truth='population',survival=0.9}",
		"-set", "target=[]", "-set", "birth=[{weight=[{from=1,weight=15},{from=2,weight=1}],mean=[0,900,0,0],std=[4,4,1,1]}]", "-out"}
	a, b := t.TempDir(), t.TempDir()
	succeed(t, append(args, a, "-workers", "1")...)
	succeed(t, append(args, b, "-workers", "2")...)
	sameTables(t, a, b)
}

func truthIn(path string) (set []model.Trajectory) {
	index := map[string]int{}
	for _, row := range parseCSV(read(path)) {
		if _, ok := index[row["track"]]; !ok {
			index[row["track"]], set = len(set), append(set, model.Trajectory{Start: int(row.number("step")), States: model.Points{Dim: 2}})
		}
		states := &set[index[row["track"]]].States
		states.Data = append(states.Data, row.number("x"), row.number("y"))
	}
	return set
}

// The limits are the means of García-Fernández's MTT plus 5%, and Stone Soup's, on the same ten sets of scans.
func TestRivalsWhereTargetsMeet(t *testing.T) {
	const dir = "../../../shared/reference/meeting/"
	if _, err := os.Stat(dir); err != nil {
		t.Skip(err)
	}
	t.Parallel()
	for _, c := range []struct {
		filter, trajectories string
		tm, early, gospa     float64
	}{{"TPMBM", "alive", math.Inf(1), 3.37 * 1.05, 2.90 * 1.05}, {"TPMBM", "all", 2.49 * 1.05, 3.38 * 1.05, 3.10 * 1.05}, {"JIPDA", "alive", 5.34, 5.08, 4.40}, {"GNN", "alive", 5.44, 5.09, 4.07}} {
		var whole, early, gospa float64
		metric := must(tm.NewRunning(tm.Metric{C: 10, P: 2, Gamma: 1, Norm: 2, Components: []int{0, 1}, All: c.trajectories == "all"}))
		for set := range 10 {
			_ = metric.Reset(truthIn(dir + "truth.csv"))
			var squares, instants []float64
			for _, r := range parseReplies(t, succeed(t, "track", "-exp", dir+"experiment.toml", "-set", rivals, "-filter", c.filter, "-format", "jsonl",
				"-set", "metric.trajectories="+c.trajectories, "-scans", fmt.Sprintf("%sscans-%02d.csv", dir, set+1))) {
				var estimate []model.Trajectory
				for _, track := range r.Tracks {
					estimate = append(estimate, model.Trajectory{Start: track.Start, States: model.Points{Dim: 4, Data: slices.Concat(track.States...)}})
				}
				squares = append(squares, math.Pow(must(metric.Step(estimate)).Distance, 2)/float64(r.Step))
				instants = append(instants, math.Pow(must(metric.Instant()).GOSPA, 2))
			}
			whole, early, gospa = whole+math.Sqrt(stat.Mean(squares, nil))/10, early+math.Sqrt(stat.Mean(squares[:35], nil))/10, gospa+math.Sqrt(stat.Mean(instants, nil))/10
		}
		if t.Logf("%v: tm %.2f, early %.2f, GOSPA %.2f", c, whole, early, gospa); whole > c.tm || early > c.early || gospa > c.gospa {
			t.Fail()
		}
	}
}

func TestTPMBMExpectsTheTrueCount(t *testing.T) {
	long(t)
	const runs, steps = 300, 15
	dir := t.TempDir()
	exp := write(t, dir, "e.toml", `
filter = [{ name = "A", kind = "tpmbm" }]
birth = [{ weight = 0.4, mean = [0, 0, 0, 0], std = [20, 20, 1, 1] }]
scenario = { steps = 15, region = [[-150, 150], [-150, 150]], truth = "population", survival = 0.9 }
detection = { pd = 0.7 }
clutter = { rate = 10 }
tracking = { survival = 0.9, max_hypotheses = 50 }
`)
	var excess []float64
	for run := range runs {
		succeed(t, "simulate", "-exp", exp, "-run", strconv.Itoa(run), "-out", dir)
		expected := parseReplies(t, succeed(t, "track", "-exp", exp, "-run", strconv.Itoa(run), "-format", "jsonl"))[steps-1].ExpectedCount
		excess = append(excess, expected-float64(strings.Count(read(dir, "truth.csv"), "\n15,")))
	}
	mean, std := stat.MeanStdDev(excess, nil)
	if t.Logf("expected less true: %.3f ± %.3f", mean, 1.96*std/math.Sqrt(runs)); math.Abs(mean) > 1.96*std/math.Sqrt(runs) {
		t.Fail()
	}
}

// Two targets are seen exactly, and one dies. A filter that forgot it would score 7.07·√(20/40) = 5.
func TestAllTrajectoriesKeepsThoseThatEnded(t *testing.T) {
	t.Parallel()
	_, dir := summarise(t, "leaderboard", "runs=2", "scenario.steps=40", "clutter.rate=0.01", "sensor.noise_variance=0.01", "sweep.detection.pd=[0.999]", "metric.trajectories=all",
		"target=[{state=[1005,1489,8,-10],death=20},{state=[-256,1011,20,3]}]")
	for _, row := range parseCSV(read(dir, "curves.csv")) {
		if row["step"] == "40" && row.number("tm") > 2.5 {
			t.Errorf("got %v", row)
		}
	}
}
