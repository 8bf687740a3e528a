// Package lp solves the trajectory metric's linear program exactly.
//
// Every pair of a true and an estimated trajectory has a weight at each step.
// The program finds the weights that win back the most of the cut-off, less the
// cost of their changes, while no trajectory's weights sum to more than 1.
package lp

import (
	"errors"
	"slices"

	"trajbench/tm/internal/match"
)

// Problem is one such program.
type Problem struct {
	Pairs             []*Pair
	Truths, Estimates int     // bounds on the pairs' indices
	Cutoff            float64 // cᵖ
	SwitchCost        float64 // of a unit change in one weight

	// Present is the latest step, if the problem will be posed again with more steps, and otherwise 0.
	// The solver then remembers the clusters that ended earlier, because they are likely to come again.
	Present int

	Budget *match.Budget // for a large problem of one step, or nil
}

// Totals is what a solution adds up to, each term times its weight.
type Totals struct {
	Sum
	Switches float64

	stretches *[]Stretch // or nil
}

// Stretch is a pair's weight over the steps [From, To). Those of one pair add up.
type Stretch struct {
	Pair     *Pair
	From, To int
	Weight   float64

	Opens, Closes bool // Its start, or its end, lies inside the horizon, and so costs half a switch.
}

// ErrTooLarge means that a cluster is past the limits.
var ErrTooLarge = errors.New("too many trajectories come within c of one another to solve the metric exactly (the limits are 2 million pairs, and 15 million pairs times contested steps in one cluster): lower c, or score a shorter stretch")

// note keeps the weight of an edge over the stages [from, to), if the solution itself is wanted.
func (t *Totals) note(c *cluster, edge, from, to int, weight float64) {
	if t.stretches != nil && weight > 0 {
		*t.stretches = append(*t.stretches, Stretch{c.edges[edge].Pair, c.bounds[from], c.bounds[to], weight, from > 0, to < c.steps()})
	}
}

// add counts a pair as assigned, with the given weight, over steps [from, to).
func (t *Totals) add(p *Pair, from, to int, weight float64) {
	a, b := p.Before(from), p.Before(to)
	t.Count += weight * (b.Count - a.Count)
	t.Cost += weight * (b.Cost - a.Cost)
}

// Solver splits the pairs into independent clusters and solves each by the
// cheapest method that is exact for it. Its zero value is ready to use.
type Solver struct {
	cutoff, switchCost float64
	present            int

	assignment assignment
	groups     groups
	episodes   episodes
	memo       memo
	cluster    cluster
	simplex    simplex
	auction    auction
	viterbi    viterbi
	legs       []leg
}

// certified is the relative gap to a dual bound within which a solution is optimal.
const certified = 1e-11

// leastCut is how many pairs with rivals make it worth cutting them into episodes.
const leastCut = 6

// Solve returns the totals of an optimal solution.
func (s *Solver) Solve(p Problem) (t Totals, err error) {
	s.cutoff, s.switchCost, s.present = p.Cutoff, p.SwitchCost, p.Present
	pairs, truths, estimates := s.groups.withRivals(&t, p.Pairs, p.Truths, p.Estimates), p.Truths, p.Estimates
	if len(pairs) >= leastAssigned && atOneStep(pairs) {
		err = s.assignment.solve(&t, pairs, p)
		return t, err
	}
	if len(pairs) >= leastCut && !atOneStep(pairs) {
		pairs, truths, estimates = s.episodes.cut(&t, pairs, [2]int{truths, estimates}, s)
		pairs = s.groups.withRivals(&t, pairs, truths, estimates)
	}
	s.memo.advance(p.Present)
	err = s.solveClusters(&t, pairs, truths, estimates)
	return t, err
}

// Weights returns an optimal solution itself. It is slower than Solve, since it
// does not cut a cluster in time.
func (s *Solver) Weights(p Problem) (stretches []Stretch, err error) {
	s.cutoff, s.switchCost, s.present = p.Cutoff, p.SwitchCost, 0
	t := Totals{stretches: &stretches}
	err = s.solveClusters(&t, p.Pairs, p.Truths, p.Estimates)
	return stretches, err
}

func (s *Solver) solveClusters(t *Totals, pairs []*Pair, truths, estimates int) (err error) {
	if len(pairs) == 0 {
		return nil
	}
	c := &s.cluster
	c.cutoff, c.switchCost = s.cutoff, s.switchCost
	s.groups.sort(pairs, truths, estimates)
	for root := 0; root < truths && err == nil; root++ {
		members := s.groups.members(root, truths)
		if len(members) == 0 {
			continue
		}
		c.number(members)
		if len(c.choosers) == 2 || !s.inPast(members) {
			err = s.solveCluster(t)
			continue
		}
		part, ok := s.memo.recall(c)
		if !ok {
			if err = s.solveCluster(&part); err == nil {
				s.memo.remember(c, part)
			}
		}
		t.include(part)
	}
	return err
}

// inPast reports whether the pairs all end before the present step, if there is one.
func (s *Solver) inPast(pairs []*Pair) bool {
	return s.present > 0 && !slices.ContainsFunc(pairs, func(p *Pair) bool { return p.End() > s.present })
}

// Limits on one cluster.
const (
	mostMeetings = 1e9  // of two edges at one chooser
	mostCells    = 15e6 // edges times stages
	mostEntries  = 20e6 // in the interior-point method's matrix, and in its factor
	mostWork     = 3e8  // multiplications in one factorisation, and comparisons in one auction
)

func (s *Solver) solveCluster(t *Totals) error {
	c := &s.cluster
	if c.meetings() > mostMeetings {
		return ErrTooLarge
	}
	if c.cutStages(); c.steps()*len(c.edges) > mostCells {
		return ErrTooLarge
	}
	if s.switchCost > 0 || c.steps() == 1 {
		c.fill()
		return s.optimise(t, c)
	}
	// When switching is free, each stage is a problem of its own.
	all := c.bounds
	defer func() { c.bounds = all }()
	for i := range len(all) - 1 {
		c.bounds = all[i : i+2]
		c.fill()
		if err := s.optimise(t, c); err != nil {
			return err
		}
	}
	return nil
}

// Where twins contend for hundreds of steps, an auction's prices creep, and the simplex method needs few
// pivots. So it gets a short turn first, of so much work for each gain.
const longCluster, quickWork = 100, 200

// optimise tries an auction on a long cluster. Then it tries the simplex method, which is
// quick when conflicts are few, for about the least time that a shortlist takes.
func (s *Solver) optimise(t *Totals, c *cluster) error {
	choosers := len(c.choosers) - 1
	s.legs, _ = s.viterbi.bestOfAll(s.legs, c, nil)
	if choosers == 1 || !c.collide(s.legs) {
		c.credit(t, s.legs, 1) // every chooser has its own best
		return nil
	}
	if c.steps() >= longCluster && s.simplex.solve(t, c, quickWork*float64(len(c.gain))) {
		return nil
	}
	if c.steps() > 2*choosers && s.auction.solve(t, c) {
		return nil
	}
	if s.simplex.solve(t, c, 1e6+1000*float64(len(c.gain))) {
		return nil
	}
	// Where a switch costs tens of times cᵖ, rounding can stall the interior-point
	// method short of its proof. The simplex method then gets as long as that may take.
	err := solveShortlist(t, c)
	if errors.Is(err, errStalled) && s.simplex.solve(t, c, 1000*mostWork) {
		return nil
	}
	return err
}

func (t *Totals) include(part Totals) {
	t.Count += part.Count
	t.Cost += part.Cost
	t.Switches += part.Switches
}
