package lp

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// shortlist solves a crowded cluster. Few of its cells have any weight in the
// optimum, so the interior-point method is given only the likely ones.
//
// Any prices on the options bound the optimum of the whole cluster: by their sum,
// plus each chooser's best profit at those prices, which a Viterbi pass finds.
// The list grows until that bound, at the method's own prices, meets its solution.
type shortlist struct {
	viterbi
	*cluster
	listed  []bool    // by stage, then edge
	prices  []float64 // by stage, then option
	grain   float64   // a difference in gain that is small beside a usual match's cost
	legs    []leg
	forward []float64
}

var errStalled = errors.New("tm: the linear program did not converge")

func solveShortlist(t *Totals, c *cluster) error {
	s := &shortlist{cluster: c, listed: make([]bool, len(c.gain)), prices: make([]float64, c.steps()*c.options)}
	s.findGrain()
	s.haggle()
	for {
		m := newInterior(newProgram(c, s.listed))
		if m == nil {
			return ErrTooLarge
		}
		w, err := s.converge(m)
		if err != nil {
			return err
		}
		if w != nil {
			m.credit(t, c, m.vertex(w))
			return nil
		}
	}
}

func (s *shortlist) findGrain() {
	var t Totals
	s.legs, _ = s.bestOfAll(s.legs, s.cluster, nil)
	s.credit(&t, s.legs, 1)
	s.grain = min(max(t.Cost/max(t.Count, 1)/6, 1e-7*s.cutoff), s.cutoff/100)
}

// haggle starts the list. It moves each price with the demand for that option,
// in ever smaller steps, and lists what is chosen once they are small.
func (s *shortlist) haggle() {
	demand := make([]float64, len(s.prices))
	for step := 0.3 * s.cutoff; step > s.grain/5; step *= 0.95 {
		clear(demand)
		s.legs, _ = s.bestOfAll(s.legs, s.cluster, s.prices)
		for _, l := range s.legs {
			for stage := int(l.from); stage < int(l.to); stage++ {
				demand[stage*s.options+int(s.edges[l.edge].option)]++
				if step < 1.5*s.grain {
					s.listed[stage*len(s.edges)+int(l.edge)] = true
				}
			}
		}
		for row, d := range demand {
			stage := row / s.options
			s.prices[row] = max(s.prices[row]+step*float64(s.bounds[stage+1]-s.bounds[stage])*(d-1), 0)
		}
	}
	s.listed[floats.MaxIdx(s.gain)] = true // so that it is never empty
	s.extend()
}

// converge returns the optimal weights, or nil if it had to extend the list.
func (s *shortlist) converge(m *interior) (best []float64, _ error) {
	const aim, acceptable, worthPricing, mostIterations, patience = 1e-12, 1e-8, 1e-2, 100, 3
	least, bound := math.Inf(1), math.Inf(1)
	for i, stalled := 0, 0; i < mostIterations && least >= aim && (least >= acceptable || stalled < patience) && m.iterate(); i++ {
		value := m.value(m.x.w)
		size := max(value, 1)
		gap := m.gap() / size
		stalled++
		if gap < least/2 {
			stalled = 0
		}
		if gap >= least {
			continue // near the limit of precision the gap wanders
		}
		least, best = gap, append(best[:0], m.x.w...)
		if gap < worthPricing {
			bound = min(bound, s.bound(m))
			if bound-value > (2*gap+10*aim)*size && s.extend() {
				return nil, nil
			}
		}
	}
	if least >= acceptable {
		return nil, errStalled
	}
	return best, nil
}

// bound takes the method's prices, and returns their bound in its units.
func (s *shortlist) bound(m *interior) float64 {
	clear(s.prices)
	for row, at := range m.priced {
		if at >= 0 {
			s.prices[at] = m.z.u[row] * m.scale
		}
	}
	var profits float64
	s.legs, profits = s.bestOfAll(s.legs, s.cluster, s.prices)
	return (floats.Sum(s.prices) + profits) / m.scale
}

// extend lists every cell on a path that is nearly its chooser's best. The
// allowance is less than a switch, or every idle cell would pass.
func (s *shortlist) extend() (grew bool) {
	allowance := min(s.switchCost, s.grain)/2 + 1e-12*s.highest
	for chooser := range len(s.choosers) - 1 {
		first := int(s.choosers[chooser])
		edges := s.edges[first:s.choosers[chooser+1]]
		s.forward, s.values = resize(s.forward, s.steps()*len(edges)), zeros(s.values, len(edges))
		free := 0.0
		// pass is one stage of a Viterbi pass, either way in time. It shows each
		// edge's best profit before and after that stage.
		pass := func(stage int, show func(i int, before, after float64)) {
			free = max(free, floats.Max(s.values)-s.switchCost)
			for i, e := range edges {
				before := max(s.values[i], free-s.switchCost)
				s.values[i] = before + s.gain[stage*len(s.edges)+first+i] - s.prices[stage*s.options+int(e.option)]
				show(i, before, s.values[i])
			}
		}
		for stage := range s.steps() {
			pass(stage, func(i int, _, after float64) { s.forward[stage*len(edges)+i] = after })
		}
		enough := max(free, floats.Max(s.values)) - allowance
		free, s.values = 0, zeros(s.values, len(edges))
		for stage := s.steps() - 1; stage >= 0; stage-- {
			pass(stage, func(i int, later, _ float64) {
				if cell := stage*len(s.edges) + first + i; !s.listed[cell] && s.forward[stage*len(edges)+i]+later >= enough {
					s.listed[cell], grew = true, true
				}
			})
		}
	}
	return grew
}
