package tm

import (
	"math"

	"trajbench/tm/internal/lp"
	"trajbench/tm/internal/match"
)

// Limits on memory, each of about a gigabyte or less. match.Budget limits the time.
const (
	mostRunningPairSteps = 60_000_000
	mostFramePairs       = 8_000_000
	mostKeptPairs        = 30_000_000
	mostCouples          = 3_000_000
)

// The work, in comparisons, of listing a pair, and of passing over a trajectory that has ended.
const pairWork, endedWork = 20, 10

const (
	errPairs lp.Limit = "too many trajectories come within c of one another " +
		"(the limits are 2 million pairs at a step, and 60 million steps in all their histories): " +
		"lower c, report fewer tracks, or score a shorter stretch"
	errEnded lp.Limit = "too many trajectories have ended to compare them all at every step: " +
		"score only those that are alive, report fewer tracks, or score a shorter stretch"
	errFrame lp.Limit = "too many true and estimated states of one step are near one another to match them " +
		"(the limit is 8 million pairs): lower c, or report fewer tracks"
	errGates lp.Limit = "too many true states of one step lie within six standard deviations of the estimates " +
		"to pair them for NEES (the limit is 8 million pairs): check the covariances, or report fewer tracks"
	errCouples lp.Limit = "too many targets and tracks come near one another for HOTA and IDF1 " +
		"(the limits are 3 million pairs of tracks, and 30 million pairs of states): " +
		"lower c, score a shorter stretch, or leave out hota, deta, assa and idf1"
)

func (r *Running) accountTrack(isAlive bool) {
	if isAlive {
		r.budget.Earn(1)
	} else {
		r.budget.Spend(endedWork)
	}
}

// account checks the limits once an estimate is measured, given the steps in the pairs so far.
func (r *Running) account(c *cache, pairSteps int) error {
	isAlive := c.life.last == r.step
	r.accountTrack(isAlive)
	if isAlive {
		r.budget.Spend(pairWork * len(c.pairs))
	} else {
		r.budget.Spend(len(c.pairs))
	}
	switch {
	case len(r.pairs) > mostPairs || pairSteps > mostRunningPairSteps:
		return errPairs
	case !r.budget.Spent():
		return nil
	case r.all && len(r.current)+len(r.alive) > 10_000:
		return errEnded
	}
	return lp.ErrSlow
}

// TryStep is Step within the limits on size. After an ErrTooLarge, the counts mean nothing until Reset.
func (m *Matcher) TryStep(f *Frame) (Counts, error) {
	if m.solver.Budget == nil || m.total.Steps == 0 {
		m.solver.Budget = new(match.Budget)
		m.nees.solver.Budget = m.solver.Budget
	}
	budget := m.solver.Budget
	if err := m.admit(&m.Space, f, budget); err != nil {
		return Counts{}, err
	}
	if err := admitGates(&m.Space, f, budget); err != nil {
		return Counts{}, err
	}
	c := m.Step(f)
	budget.Spend(pairWork * len(m.edges))
	return c, overspent(budget)
}

// TryStep is Step within the limits on size. After an ErrTooLarge, the sums mean nothing until Reset.
func (a *Associator) TryStep(f *Frame) error {
	if a.solver.Budget == nil || len(a.frames) == 0 {
		a.solver.Budget = new(match.Budget)
	}
	if err := a.admit(&a.Space, f, a.solver.Budget); err != nil {
		return err
	}
	a.Step(f)
	if len(a.kept) > mostKeptPairs || len(a.couples) > mostCouples {
		return errCouples
	}
	return nil
}

// TryAssociations is Associations within the limits on size, for a run that TryStep has taken.
func (a *Associator) TryAssociations() (Associations, error) {
	sums := a.Associations()
	return sums, overspent(a.solver.Budget)
}

func overspent(b *match.Budget) error {
	if b.Spent() {
		return lp.ErrSlow
	}
	return nil
}

// isSmall reports whether a frame is within the limits even if all its states are near one another.
func (f *Frame) isSmall() bool {
	few, many := min(len(f.Truth), len(f.Estimate)), max(len(f.Truth), len(f.Estimate))
	return few <= 100 && few*many <= mostFramePairs
}

// admit counts the pairs of a frame before any is stored.
func (p *pairer) admit(s *Space, f *Frame, budget *match.Budget) error {
	budget.Earn(len(f.Truth) + len(f.Estimate))
	if f.isSmall() {
		return nil
	}
	pairs := 0
	for rest := f.Truth; len(rest) > 0; { // in parts, so as to stop early
		part := rest[:min(len(rest), max(len(f.Truth)/64, 500))]
		rest = rest[len(part):]
		p.near(s, &Frame{Truth: part, Estimate: f.Estimate}, func(_, _ int32) { pairs++ })
		if pairs > mostFramePairs {
			return errFrame
		}
	}
	return nil
}

// admitGates counts the truths in a box about each estimate's gate, which are all that NEES could pair it with.
func admitGates(s *Space, f *Frame, budget *match.Budget) error {
	if f.isSmall() {
		return nil
	}
	var truths pairer
	truths.sortStates(f.Truth)
	pairs := 0
	for j := range f.Estimate {
		y := &f.Estimate[j]
		if !y.hasCovariance() {
			continue
		}
		reach := func(axis int) float64 {
			return max(s.C, gateDeviations*math.Sqrt(y.Covariance[axis*len(y.Values)+axis]))
		}
		reachX, reachY := reach(0), reach(min(1, s.Axes-1))
		for _, x := range truths.from(y.Values[0] - reachX) {
			if x.x > y.Values[0]+reachX {
				break
			}
			budget.Spend(pairWork)
			if s.Axes < 2 || math.Abs(x.y-y.Values[1]) <= reachY {
				pairs++
			}
		}
		if pairs > mostFramePairs {
			return errGates
		}
		if budget.Spent() {
			return lp.ErrSlow
		}
	}
	return nil
}
