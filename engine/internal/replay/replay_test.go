package replay

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/model"
)

// along returns a trajectory on the line y = 100.
func along(start int, xs ...float64) model.Trajectory {
	t := model.Trajectory{Start: start, States: model.Points{Dim: 4}}
	for _, x := range xs {
		t.States.Data = append(t.States.Data, x, 100, 0, 0)
	}
	return t
}

type set = []model.Trajectory

// played gives a filter an estimate at each of three steps. With c = 200 and p = 2,
// a tick is 1 m, and a missed or a false state adds 20,000 to a squared distance.
func played(t *testing.T, metric string, truth set, estimates ...set) (*Replay, *Filter) {
	t.Helper()
	setup, err := rt.Folder(t, nil, "[metric]", "c = 200", metric).Experiment.Setup(0)
	rt.Check(t, err)
	r := New("a <run>", setup, &simulate.Run{Truth: truth, Steps: make([]simulate.Step, 3)})
	f, err := r.AddFilter(0)
	rt.Check(t, err)
	for k, estimate := range estimates {
		rt.Check(t, f.Add(&tracker.Progress{Step: k + 1, Estimate: estimate}))
	}
	return r, f
}

func asJSON(t *testing.T, v any) string {
	t.Helper()
	text, err := json.Marshal(v)
	rt.Check(t, err)
	return string(text)
}

const withoutTM = "tm = false\nrank_by = 'gospa'"

// flawed misses truth 1 throughout, is 3 m from truth 2, and has a false track from step 2. Truth 0 lives for one step.
func flawed(t *testing.T, metric string) (*Replay, *Filter) {
	t.Helper()
	truth := set{along(1, -900), along(1, 900, 900, 900), along(1, 0, 0, 0)}
	return played(t, metric, truth,
		set{along(1, 3)}, set{along(1, 3, 3), along(2, 500)}, set{along(1, 3, 3, 3), along(2, 500, 500)})
}

func TestTMChargesWholeHistories(t *testing.T) {
	r, f := flawed(t, "")
	last := f.Steps[2]
	rt.Prints(t, r.Label, "TM")
	rt.Near(t, []float64{last.TM}, math.Sqrt((27+5*20000)/3.0))
	rt.Near(t, last.Parts, 3, math.Sqrt(20000), math.Sqrt(2*20000/3.0), 0)
	rt.Prints(t, [][][3]int{last.Missed, last.False, last.Switched}, "[[[1 1 3]] [[1 2 3]] []]")
	rt.Prints(t, f.Steps[1].Missed, "[[1 1 2]]")

	_, f = flawed(t, "trajectories = 'all'")
	rt.Prints(t, f.Steps[2].Missed, "[[0 1 1] [1 1 3]]")
}

func TestGOSPAChargesPresentStates(t *testing.T) {
	for _, trajectories := range []string{"alive", "all"} {
		r, f := flawed(t, withoutTM+"\ntrajectories = '"+trajectories+"'")
		last := f.Steps[2]
		rt.Prints(t, r.Label, "GOSPA")
		rt.Near(t, []float64{last.TM}, math.Sqrt(9+2*20000))
		rt.Near(t, last.Parts, 3, math.Sqrt(20000), math.Sqrt(20000))
		rt.Prints(t, [][][3]int{last.Missed, last.False, last.Switched}, "[[[1 3 3]] [[1 3 3]] []]")
	}
}

func TestASwitchIsMarked(t *testing.T) {
	crossed := set{along(1, 0, 0, 900), along(1, 900, 900, 0)}
	_, f := played(t, "", set{along(1, 0, 0, 0), along(1, 900, 900, 900)}, nil, nil, crossed)
	rt.Prints(t, f.Steps[2].Switched, "[[0 3 3] [1 3 3]]")
}

func TestFinishGivesTheRunsValueOfRankBy(t *testing.T) {
	// The present errors are 5, 1 and 7, and no state is revised. So TM² is 25, 26/2 and 75/3.
	for metric, want := range map[string]float64{
		"":                                  math.Sqrt((25 + 13 + 25) / 3),
		"average = 'mean'":                  (5 + math.Sqrt(13) + 5) / 3,
		"steps = [2, 2]":                    math.Sqrt(13),
		"rank_by = 'ospa'":                  5,
		withoutTM + "\naverage = 'mean'":    13.0 / 3,
		"tm = false\nrank_by = 'mota'":      1,
		"rank_by = 'gospa'\nsteps = [3, 3]": 7,
	} {
		_, f := played(t, metric, set{along(1, 0, 0, 0)}, set{along(1, 5)}, set{along(1, 5, 1)}, set{along(1, 5, 1, 7)})
		if got := f.Finish(); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%q: got %v, want %v", metric, got, want)
		}
	}
}

func TestAPathHoldsOnlyWhatIsNew(t *testing.T) {
	r, f := played(t, "", set{along(1, 0.6, math.NaN(), 2)},
		set{along(1, 9), along(1, 1)}, set{along(1, 1, 2)}, set{along(1, 1, 5, 6)})
	rt.Prints(t, asJSON(t, r.Truth[0].Points), "[1,100,null,null,2,100]")
	rt.Prints(t, asJSON(t, f.Steps[1].Paths), `[{"s":1,"b":1,"k":1,"p":[2,100]}]`)
	rt.Prints(t, asJSON(t, f.Steps[2].Paths), `[{"s":1,"b":0,"k":1,"p":[5,100,6,100]}]`)

	first, second := along(1, 1), along(1, 1, 2)
	first.ID, second.ID, second.Settled = 4, 4, 1
	_, f = played(t, "", nil, set{along(1, 9), first}, set{second})
	rt.Prints(t, asJSON(t, f.Steps[1].Paths), `[{"s":1,"b":1,"k":1,"p":[2,100]}]`)
}

func TestAnEllipseHasTheAxesOfTheCovariance(t *testing.T) {
	// The eigenvalues are 17 ± 8, and the major axis is at π/4.
	tilted := along(1, 0)
	tilted.Covariance = []float64{17, 8, 0, 0, 8, 17, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}
	_, f := played(t, "", nil, set{tilted, along(1, 500)})
	rt.Prints(t, asJSON(t, f.Steps[0].Ellipses), "[[5,3,0.79],null]")
}

func TestMarkingStopsWhenItsTimeIsUp(t *testing.T) {
	r, f := played(t, "", set{along(1, 0, 0, 0)}, nil)
	r.marking = mostMarking + 1
	rt.Check(t, f.Add(&tracker.Progress{Step: 2}))
	rt.Prints(t, []any{f.Steps[0].Unmarked, f.Steps[1].Unmarked, f.Steps[1].Missed}, "[false true []]")
}

func TestThePageExplainsSwitchesOnlyUnderTM(t *testing.T) {
	for metric, label := range map[string]string{"": "TM", withoutTM: "GOSPA"} {
		r, _ := flawed(t, metric)
		var page strings.Builder
		rt.Check(t, r.Write(&page))
		rt.Contains(t, page.String(), "a &lt;run&gt;", label+" at each step")
		if strings.Contains(page.String(), "◇ switch") != (label == "TM") {
			t.Errorf("the key of switches is wrong under %s", label)
		}
	}
}
