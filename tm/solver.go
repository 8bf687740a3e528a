package tm

import "slices"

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

	degree, parent []int32 // of each trajectory: the truths, then the estimates
	crowded        []*pair
	cluster        cluster
	simplex        simplex
}

func (s *solver) solve(pairs []*pair, truths, estimates int) (t totals, err error) {
	offset := int32(truths)
	s.degree = zeros(s.degree, truths+estimates)
	for _, p := range pairs {
		s.degree[p.truth]++
		s.degree[offset+p.estimate]++
	}
	s.crowded = s.crowded[:0]
	for _, p := range pairs {
		if s.degree[p.truth]+s.degree[offset+p.estimate] == 2 {
			// A lone pair is assigned throughout.
			all := p.sums[len(p.sums)-1]
			t.count, t.cost = t.count+all.count, t.cost+all.cost
		} else {
			s.crowded = append(s.crowded, p)
		}
	}
	if len(s.crowded) == 0 {
		return t, nil
	}

	s.parent = resize(s.parent, truths+estimates)
	for i := range s.parent {
		s.parent[i] = int32(i)
	}
	for _, p := range s.crowded {
		s.parent[s.find(offset+p.estimate)] = s.find(p.truth)
	}
	slices.SortStableFunc(s.crowded, func(a, b *pair) int { return int(s.find(a.truth) - s.find(b.truth)) })
	for rest := s.crowded; len(rest) > 0 && err == nil; {
		n, root := 1, s.find(rest[0].truth)
		for n < len(rest) && s.find(rest[n].truth) == root {
			n++
		}
		err, rest = s.solveCluster(&t, rest[:n]), rest[n:]
	}
	return t, err
}

func (s *solver) find(i int32) int32 {
	for s.parent[i] != i {
		s.parent[i] = s.parent[s.parent[i]]
		i = s.parent[i]
	}
	return i
}

// Limits on one cluster, in rough floating-point operations and in floats.
const (
	mostWork   = 3e11
	mostMemory = 60e6
)

func (s *solver) solveCluster(t *totals, pairs []*pair) error {
	c := &s.cluster
	c.cutoff, c.switchCost = s.cutoff, s.switchCost
	if c.layOut(pairs); c.steps()*len(pairs) > mostMemory/4 {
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
// for about a third of the time that the interior-point method would take.
func (s *solver) optimise(t *totals, c *cluster) error {
	work, memory := interiorCost(c)
	affordable := work <= mostWork && memory <= mostMemory
	if s.simplex.solve(t, c, min(work/16, mostWork/64)) {
		return nil
	}
	if !affordable {
		return ErrTooLarge
	}
	return solveInterior(t, c)
}
