package tm

import (
	"errors"
	"math/rand/v2"
	"testing"

	"trajbench/model"
	"trajbench/tm/internal/cases"
	"trajbench/tm/internal/lp"
	"trajbench/tm/internal/match"
)

// row returns so many states on a line, a spacing apart.
func row(n int, spacing float64, covariance ...float64) []State {
	states := make([]State, n)
	for i := range states {
		states[i] = State{Track: i, Values: []float64{float64(i) * spacing}, Covariance: covariance}
	}
	return states
}

func TestAFrameIsRefusedOnlyIfItIsCrowded(t *testing.T) {
	space := Space{C: 10, Axes: 1}
	for _, c := range []struct {
		estimate            []State
		spacing             float64
		matcher, associator error
	}{
		{row(3000, 0), 0, errFrame, errFrame},
		{row(3000, 100, 1e12), 100, errGates, nil},
		{row(3000, 100, 1), 100, nil, nil},
	} {
		f := &Frame{Truth: row(3000, c.spacing), Estimate: c.estimate}
		if _, err := (&Matcher{Space: space}).TryStep(f); !errors.Is(err, c.matcher) {
			t.Errorf("the matching gives %v, want %v", err, c.matcher)
		}
		if err := (&Associator{Space: space}).TryStep(f); !errors.Is(err, c.associator) {
			t.Errorf("HOTA gives %v, want %v", err, c.associator)
		}
	}
}

// drain leaves a budget so far overspent that a small step cannot earn it back.
func drain(b *match.Budget) {
	for range 5 {
		b.Spend(1e9)
	}
}

func TestASpentBudgetRefusesUntilReset(t *testing.T) {
	f, space := &Frame{Truth: row(2, 1), Estimate: row(2, 1)}, Space{C: 10, Axes: 1}
	m, a := Matcher{Space: space}, Associator{Space: space}
	r, _ := NewRunning(Metric{C: 10, P: 2})
	truth := []model.Trajectory{{Start: 1, States: model.Points{Dim: 2, Data: make([]float64, 4)}}}
	for _, want := range []error{ErrTooLarge, nil} {
		m.Reset()
		a.Reset()
		_, err := m.TryStep(f)
		if err := errors.Join(err, a.TryStep(f), r.Reset(truth), r.Advance(upTo(truth, 1))); err != nil {
			t.Fatal(err)
		}
		if want != nil {
			drain(m.solver.Budget)
			drain(a.solver.Budget)
			drain(&r.budget)
		}
		_, matching := m.TryStep(f)
		_, association := a.TryAssociations()
		for i, err := range []error{matching, association, r.Advance(upTo(truth, 2))} {
			if !errors.Is(err, want) {
				t.Errorf("measure %d gives %v, want %v", i, err, want)
			}
		}
	}
}

func TestTooManyPairsAreRefused(t *testing.T) {
	r := Running{}
	if err := r.account(&cache{}, mostRunningPairSteps+1); !errors.Is(err, errPairs) {
		t.Errorf("got %v", err)
	}
}

// On a line, with p = 2 and nothing cut off, the best assignment keeps the order.
func TestACrowdAtOneStepIsAssignedExactly(t *testing.T) {
	const n = 200
	rng := rand.New(rand.NewPCG(1, 2))
	at := func(x float64) model.Trajectory {
		return model.Trajectory{Start: 1, States: model.Points{Dim: 1, Data: []float64{x}}}
	}
	truth, estimate := make([]model.Trajectory, n), make([]model.Trajectory, n)
	var x, y, want float64
	for i, j := range rng.Perm(n) {
		x, y = x+rng.Float64(), y+rng.Float64()
		truth[i], estimate[j] = at(x), at(y)
		want += (x - y) * (x - y)
	}
	m := Metric{C: n, P: 2}
	instants, err := m.Instants(truth, estimate)
	if err != nil || !cases.Near(instants[0].Parts[0], want, 1e-9) {
		t.Fatalf("got %+v, %v; want the cost %v", instants, err, want)
	}
	s, _ := m.match(truth, estimate)
	drain(&s.budget)
	if _, err := s.solver.Solve(s.problem(s.pairs, n, n)); !errors.Is(err, lp.ErrSlow) {
		t.Errorf("with no budget, got %v", err)
	}
}

func TestManyShortTracksKeepTheirPartners(t *testing.T) {
	var truth, estimate []model.Trajectory
	for step := 1; step <= 100; step++ {
		for _, x := range []float64{0, 3} {
			truth = append(truth, track(step, 1, x))
			estimate = append(estimate, track(step, 1, 4-x))
		}
	}
	instants, err := (&Metric{C: 10, P: 1}).Instants(truth, estimate)
	for _, got := range instants {
		if err != nil || got.GOSPA != 2 {
			t.Fatalf("got %+v, %v; want a GOSPA of 2", got, err)
		}
	}
}
