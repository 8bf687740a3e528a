package tm

import "errors"

// totals is what a solution adds up to, each term times its weight.
type totals struct {
	sum
	switches float64
}

// add counts a pair as assigned, with the given weight, over steps [from, to).
func (t *totals) add(p *pair, from, to int, weight float64) {
	a, b := p.before(from), p.before(to)
	t.count += weight * (b.count - a.count)
	t.cost += weight * (b.cost - a.cost)
}

// solver splits the pairs into independent clusters and solves each by the
// cheapest method that is exact for it.
type solver struct {
	cutoff, switchCost float64

	groups   groups
	episodes episodes
	memo     *memo // nil unless the same clusters are likely to come again
	cluster  cluster
	simplex  simplex
}

// leastCut is how many pairs with rivals make it worth cutting them into episodes.
const leastCut = 6

func (s *solver) solve(pairs []*pair, truths, estimates int) (t totals, err error) {
	if pairs = s.groups.withRivals(&t, pairs, truths, estimates); len(pairs) >= leastCut {
		pairs, truths, estimates = s.episodes.cut(&t, pairs, [2]int{truths, estimates}, s)
		pairs = s.groups.withRivals(&t, pairs, truths, estimates)
	}
	if s.memo != nil {
		s.memo.advance()
	}
	err = s.solveClusters(&t, pairs, truths, estimates, s.memo)
	return t, err
}

// solveUncut is solve for pairs of one step.
func (s *solver) solveUncut(pairs []*pair, truths, estimates int) (t totals, err error) {
	err = s.solveClusters(&t, s.groups.withRivals(&t, pairs, truths, estimates), truths, estimates, nil)
	return t, err
}

func (s *solver) solveClusters(t *totals, pairs []*pair, truths, estimates int, known *memo) (err error) {
	if len(pairs) == 0 {
		return nil
	}
	c := &s.cluster
	c.cutoff, c.switchCost = s.cutoff, s.switchCost
	s.groups.sort(pairs, truths, estimates)
	for root := 0; root < truths && err == nil; root++ {
		members := s.groups.members(root)
		if len(members) == 0 {
			continue
		}
		if c.number(members); known == nil || len(c.choosers) == 2 {
			err = s.solveCluster(t)
			continue
		}
		part, ok := known.recall(c)
		if !ok {
			err = s.solveCluster(&part)
		}
		if err == nil {
			known.remember(part)
		}
		t.count, t.cost, t.switches = t.count+part.count, t.cost+part.cost, t.switches+part.switches
	}
	return err
}

// Limits on one cluster.
const (
	mostCells   = 15e6 // edges times stages
	mostEntries = 20e6 // in the interior-point method's matrix, and in its factor
	mostWork    = 3e8  // multiplications in one factorisation
)

func (s *solver) solveCluster(t *totals) error {
	c := &s.cluster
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

// optimise tries the simplex method, which is quick when conflicts are few,
// for about the least time that a shortlist takes.
func (s *solver) optimise(t *totals, c *cluster) error {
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
