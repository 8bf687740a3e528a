package tm

import (
	"cmp"
	"maps"
	"slices"

	"trajbench/model"
	"trajbench/tm/internal/lp"
)

// Instant compares the positions at one step, with the metric's C, P and Norm.
type Instant struct {
	Step      int `json:"step"`
	Truths    int `json:"truths"`
	Estimates int `json:"estimates"`

	// GOSPA has α = 2 (Rahmathullah, García-Fernández and Svensson, Fusion 2017).
	GOSPA float64 `json:"gospa"`
	// OSPA follows Schuhmacher, Vo and Vo, IEEE TSP 56(8), 2008.
	OSPA float64 `json:"ospa"`
	// Parts are GOSPA's localization, missed and false costs. They sum to GOSPA to the power P.
	Parts [3]float64 `json:"-"`
}

// Instants compares the sets at each step where either has a state, in order.
func (m *Metric) Instants(truth, estimate []model.Trajectory) ([]Instant, error) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return nil, err
	}
	counts := map[int][2]int{}
	for side, set := range [][]model.Trajectory{truth, estimate} {
		eachState(set, func(step int) {
			n := counts[step]
			n[side]++
			counts[step] = n
		})
	}
	slices.SortStableFunc(s.pairs, func(a, b *lp.Pair) int { return cmp.Compare(a.First, b.First) })
	var one instant
	var spanning []*lp.Pair
	out, waiting := make([]Instant, len(counts)), s.pairs
	for i, step := range slices.Sorted(maps.Keys(counts)) {
		for ; len(waiting) > 0 && waiting[0].First <= step; waiting = waiting[1:] {
			spanning = append(spanning, waiting[0])
		}
		spanning = slices.DeleteFunc(spanning, func(p *lp.Pair) bool { return p.End() <= step })
		if out[i], err = one.at(s, spanning, Instant{Step: step, Truths: counts[step][0], Estimates: counts[step][1]}, len(truth), len(estimate)); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// instant solves the assignment at one step as a trajectory metric of that step alone.
type instant struct {
	solver   lp.Solver
	pairs    []lp.Pair
	pointers []*lp.Pair
	sums     []lp.Sum
	numbers  [2]numbering
}

// at fills in the distances of out, whose step and counts are set.
func (n *instant) at(s *matching, pairs []*lp.Pair, out Instant, truths, estimates int) (Instant, error) {
	n.begin(len(pairs))
	for _, p := range pairs {
		if a, b := p.Before(out.Step), p.Before(out.Step+1); b.Count > a.Count {
			n.add(p, b.Cost-a.Cost)
		}
	}
	matched, err := n.solve(s, truths, estimates)
	result := s.result(matched, out.Truths, out.Estimates)
	out.GOSPA, out.Parts = result.Distance, [3]float64{result.Localization, result.Missed, result.False}
	if larger := float64(max(out.Truths, out.Estimates)); larger > 0 {
		out.OSPA = s.root((matched.Cost + s.cutoff*max(larger-matched.Count, 0)) / larger)
	}
	return out, err
}

// begin starts a list of at most so many pairs.
func (n *instant) begin(most int) {
	n.pairs = resize(n.pairs, most)
	n.sums = resize(n.sums, most)
	n.pointers = n.pointers[:0]
}

// add lists a pair with its cost.
func (n *instant) add(p *lp.Pair, cost float64) {
	i := len(n.pointers)
	n.sums[i] = lp.Sum{Count: 1, Cost: cost}
	n.pairs[i] = lp.Pair{Truth: p.Truth, Estimate: p.Estimate, First: 1, Sums: n.sums[i : i+1]}
	n.pointers = append(n.pointers, &n.pairs[i])
}

// solve assigns the listed pairs, given bounds on their indices.
func (n *instant) solve(s *matching, truths, estimates int) (lp.Totals, error) {
	if truths+estimates > 256+8*len(n.pointers) { // The solver's time grows with the bounds.
		n.numbers[0].reset(truths)
		n.numbers[1].reset(estimates)
		for _, p := range n.pointers {
			p.Truth, p.Estimate = n.numbers[0].of(p.Truth), n.numbers[1].of(p.Estimate)
		}
		truths, estimates = len(n.numbers[0].ids), len(n.numbers[1].ids)
	}
	return n.solver.Solve(s.problem(n.pointers, truths, estimates))
}

// numbering gives some of many indices the numbers from 0, in time that follows those alone.
type numbering struct {
	ids    []int32 // by number
	number []int32 // by index. One that ids does not confirm is stale.
}

func (n *numbering) reset(bound int) { n.ids, n.number = n.ids[:0], resize(n.number, bound) }

func (n *numbering) of(id int32) int32 {
	if at := n.number[id]; int(at) >= len(n.ids) || n.ids[at] != id {
		n.number[id] = int32(len(n.ids))
		n.ids = append(n.ids, id)
	}
	return n.number[id]
}
