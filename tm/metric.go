// Package tm computes the trajectory metric of García-Fernández, Rahmathullah
// and Svensson (IEEE TSP 68, 2020), also called T-GOSPA, in its
// linear-programming form.
//
// Every state of either set costs cᵖ/2. Pairing truth i with estimate j at step
// t, with weight W_ij(t), wins back max(0, cᵖ − distanceᵖ) where both exist. At
// each step a trajectory's weights sum to at most 1, and each
// |W_ij(t+1) − W_ij(t)| costs γᵖ/2. The distance is the p-th root of the least
// total. The optimum can be fractional, and is found exactly.
package tm

import (
	"fmt"
	"math"
	"slices"

	"trajbench/model"
	"trajbench/tm/internal/lp"
	"trajbench/tm/internal/match"
)

// Metric holds the metric's parameters.
type Metric struct {
	C     float64 // cut-off distance, positive
	P     float64 // order, at least 1
	Gamma float64 // cost of a switch, at least 0
	Norm  float64 // order of the distance between two positions, at least 1; 0 means 2

	// Components lists the components of a state that are compared, from 0.
	// A state of exactly that many values is used whole, as is every state
	// when the list is empty.
	Components []int

	// All makes Running score every trajectory so far, and not just those that are alive.
	All bool
}

// Result is a distance and its four parts. The parts are to the power P, and
// sum to Distance^P.
type Result struct {
	Distance     float64 `json:"distance"`
	Localization float64 `json:"localization"`
	Missed       float64 `json:"missed"`
	False        float64 `json:"false"`
	Switch       float64 `json:"switch"`
}

// ErrTooLarge means that too many trajectories stay within C of one another. Test for it with errors.Is.
var ErrTooLarge = lp.ErrTooLarge

// Check reports the first parameter that is out of range.
func (m *Metric) Check() error {
	const huge = 1e100
	switch {
	case !(m.P >= 1 && m.P <= huge):
		return fmt.Errorf("p is %v, but must be at least 1 and finite", m.P)
	case !(m.C > 0 && math.Pow(m.C, m.P) < huge && math.Pow(m.C, m.P) > 1/huge):
		return fmt.Errorf("c is %v, but must be positive, with c^p between 1e-100 and 1e100", m.C)
	case !(m.Gamma >= 0 && math.Pow(m.Gamma, m.P) < huge):
		return fmt.Errorf("gamma is %v, but must be at least 0, with gamma^p below 1e100", m.Gamma)
	case m.Norm != 0 && !(m.Norm >= 1):
		return fmt.Errorf("norm is %v, but must be at least 1", m.Norm)
	case len(m.Components) > 0 && slices.Min(m.Components) < 0:
		return fmt.Errorf("components %v holds a negative index", m.Components)
	}
	return nil
}

// Distance returns the metric between two sets of trajectories.
func (m *Metric) Distance(truth, estimate []model.Trajectory) (Result, error) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return Result{}, err
	}
	matched, err := s.solver.Solve(s.problem(s.pairs, len(truth), len(estimate)))
	states := func(set []model.Trajectory) (n int) {
		eachState(set, func(int) { n++ })
		return n
	}
	return s.result(matched, states(truth), states(estimate)), err
}

// matching is two sets' pairs that come within the cut-off.
type matching struct {
	ruler
	solver     lp.Solver
	switchCost float64
	pairs      []*lp.Pair
	budget     match.Budget
}

func (m *Metric) match(truth, estimate []model.Trajectory) (*matching, error) {
	s := &matching{}
	if err := s.init(m); err != nil {
		return nil, err
	}
	xs, err := s.positions(truth)
	if err != nil {
		return nil, err
	}
	ys, err := s.positions(estimate)
	if err != nil {
		return nil, err
	}
	return s, s.findPairs(xs, ys)
}

func (s *matching) init(m *Metric) error {
	s.ruler = newRuler(m)
	s.switchCost = math.Pow(m.Gamma, m.P) / 2
	return m.Check()
}

func (s *matching) problem(pairs []*lp.Pair, truths, estimates int) lp.Problem {
	return lp.Problem{
		Pairs: pairs, Truths: truths, Estimates: estimates,
		Cutoff: s.cutoff, SwitchCost: s.switchCost, Budget: &s.budget,
	}
}

func (s *matching) result(t lp.Totals, truthStates, estimateStates int) Result {
	r := Result{
		Localization: t.Cost,
		Missed:       s.cutoff / 2 * max(float64(truthStates)-t.Count, 0),
		False:        s.cutoff / 2 * max(float64(estimateStates)-t.Count, 0),
		Switch:       s.switchCost * t.Switches,
	}
	r.Distance = s.root(r.Localization + r.Missed + r.False + r.Switch)
	return r
}

// eachState calls visit with the step of every state that is not a hole.
func eachState(set []model.Trajectory, visit func(step int)) {
	for i := range set {
		for k := range set[i].States.Len() {
			if !math.IsNaN(set[i].States.At(k)[0]) {
				visit(set[i].Start + k)
			}
		}
	}
}
