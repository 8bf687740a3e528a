package pool

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
	"trajbench/filters"
	"trajbench/model"
)

// scripted reports a track at (3, 4) in steps 1 and 2, and a false one at (500, 0) from step 2 on.
type scripted struct{ step int }

func (s *scripted) Reset()                  { s.step = 0 }
func (s *scripted) Update(model.Scan) error { s.step++; return nil }

func (s *scripted) Estimate() (estimate []model.Trajectory) {
	still := func(label, start int, pd float64, position ...float64) model.Trajectory {
		return model.Trajectory{Label: label, Start: start, PD: pd, States: model.Points{Dim: 2, Data: slices.Repeat(position, s.step-start+1)}}
	}
	if s.step <= 2 {
		estimate = append(estimate, still(1, 1, 0.7, 3, 4))
	}
	if s.step >= 2 {
		estimate = append(estimate, still(2, 2, 0.2, 500, 0))
	}
	return estimate
}

func init() {
	must(0, filters.Register(filters.Kind{Name: "scripted", New: func(filters.Model, filters.Settings, any) (filters.Filter, error) { return &scripted{}, nil }}))
}

// One target stands at the origin for three steps. A match costs 25, and a missed or false state 50.
func TestEverySeriesByHand(t *testing.T) {
	for trajectories, want := range map[string]map[string][]float64{
		"alive": {
			"tm": {25, 100.0 / 2, 250.0 / 3}, "localization": {25, 25, 0}, "missed": {0, 0, 50}, "false": {0, 25, 100.0 / 3},
			"ospa2": {25, 125.0 / 2, 100},
		},
		"all": {
			"tm": {25, 100.0 / 2, 200.0 / 3}, "localization": {25, 25, 50.0 / 3}, "missed": {0, 0, 50.0 / 3}, "false": {0, 25, 100.0 / 3},
			"ospa2": {25, 125.0 / 2, (125.0/2 + 100) / 2},
		},
	} {
		want[measure.CountTrue], want[measure.Count], want[measure.CountSquared] = []float64{1, 1, 1}, []float64{1, 2, 1}, []float64{1, 4, 1}
		want["gospa"], want["ospa"] = []float64{25, 75, 100}, []float64{25, 125.0 / 2, 100}
		want[measure.PD+"1"], want[measure.PDCount+"1"], want[measure.PD+"0"] = []float64{0.7, 0.7, 0}, []float64{1, 1, 0}, []float64{0, 0.2, 0.2}
		p := summarise(t, load("scenario1", "scripted", "runs=37", "scenario.steps=3", "target=[{state=[0,0,0,0]}]", "report={pd=true,snapshots=[2]}",
			"metric={gospa=true,ospa2_window=2,trajectories='"+trajectories+"'}"))[0]
		for name, values := range want {
			if got := p.Curves[0].Mean(name); len(got) != 3 || !floats.EqualApprox(got, values, 1e-9) {
				t.Errorf("%s: %s is %v, want %v", trajectories, name, got, values)
			}
		}
		tm := p.Summaries[0].Ranked
		if mean := (5 + math.Sqrt(50) + math.Sqrt(want["tm"][2])) / 3; math.Abs(tm.Value-mean) > 1e-9 || tm.High-tm.Low > 1e-5 {
			t.Errorf("%s: tm is %v, want %v", trajectories, tm, mean)
		}
	}
}

func TestAJobReturnsToEveryPassInEachRound(t *testing.T) {
	e := load("lowpd", "gm-tphd", "runs=1500")
	next, last, returns := map[int]int{}, 0, 0
	for u := range unitsInRounds(e, store.Empty(), store.Shard{}, jobRounds) {
		if u.Block != next[u.Pass] {
			t.Fatalf("pass %d has block %d, want %d", u.Pass, u.Block, next[u.Pass])
		}
		if next[u.Pass]++; u.Pass < last {
			returns++
		}
		last = u.Pass
	}
	if store.BlockRuns(next[0], 1500) > 0 || returns != jobRounds-1 {
		t.Errorf("it went back %d times, and stopped before block %d", returns, next[0])
	}
}

func TestOnlyWhatIsLackingIsComputed(t *testing.T) {
	results := must(store.Open(t.TempDir(), store.Shard{}))
	defer func() { _ = results.Close() }()
	for _, c := range []struct {
		set     string
		missing int
	}{
		{"metric.gospa=true", 37}, {"tracking.confirm_score=0", 0}, {"report.length_unit='km'", 0}, {"report.snapshots=[2]", 1},
		{"report.pd=true", 37}, {"runs=40", 3}, {"metric.ospa2_window=3", 37}, {"tracking.prune=0", 37},
	} {
		e, done := load("scenario1", "gm-tphd", "runs=37", "scenario.steps=3", "report.snapshots=[]", c.set), new(atomic.Int64)
		missing, _ := Count(e, results, store.Shard{})
		must(0, Run(t.Context(), e, results, store.Shard{}, 2, done))
		if left, _ := Count(e, results, store.Shard{}); missing != c.missing || int(done.Load()) != missing || left != 0 {
			t.Errorf("%s: %d runs were missing, %d were made and %d are left, want %d", c.set, missing, done.Load(), left, c.missing)
		}
		if e.Cells[0].Drawn != "" {
			var r store.Record
			var shots []store.Snapshot
			must(0, cmp.Or(results.Read(&r, e.Cells[0].Snapshots(), 0), json.Unmarshal(r.Snapshots, &shots)))
			if len(shots) != 1 || shots[0].Step != 2 || len(shots[0].Truth[0]) != 2 {
				t.Errorf("the snapshots are %v", shots)
			}
		}
	}
}
