package lp

import (
	"slices"
	"sort"
)

// episodes cuts a cluster in time. Crossings chain many trajectories into one
// cluster, though each crossing is brief and concerns few of them.
//
// Take a stretch in which a pair has no rival for either of its trajectories.
// Holding its weight at its highest there, and its rivals' at their lowest,
// costs nothing. Raising it by δ then moves at most 3δ of weight at each end.
// So if it gains more than six switches in the stretch, it is pinned at 1 and its
// rivals at 0, and what comes before is independent of what comes after. Each
// trajectory is split there in two, and each half keeps just enough of the
// stretch to be pinned again.
type episodes struct {
	pins   []pin
	pieces []Pair
	all    []*Pair

	touching [2][][]touch // for each truth and estimate, its pairs in order of first step
	ownPins  []int32      // where each pair's pins begin, and the end
	rivals   []span
}

type touch struct {
	pair         int32
	first, reach int // reach is the latest end of this pair and those before it
}

// begun returns the pairs that start before a step.
func begun(list []touch, step int) []touch {
	if len(list) <= 8 {
		for len(list) > 0 && list[len(list)-1].first >= step {
			list = list[:len(list)-1]
		}
		return list
	}
	return list[:sort.Search(len(list), func(i int) bool { return list[i].first >= step })]
}

type span struct{ from, to int }

// pin is a pinned stretch. The earlier half keeps the steps before head, and
// the later one those from tail.
type pin struct {
	span
	head, tail int
}

func (p *Pair) nodes() [2]int32 { return [2]int32{p.Truth, p.Estimate} }

// cut returns the pieces of the pairs, and the numbers of truths and estimates
// that they name. It adds to t what lies between the pieces.
func (e *episodes) cut(t *Totals, pairs []*Pair, sizes [2]int, s *Solver) (_ []*Pair, truths, estimates int) {
	for side := range e.touching {
		e.touching[side] = resize(e.touching[side], sizes[side])
		for _, p := range pairs {
			e.touching[side][p.nodes()[side]] = e.touching[side][p.nodes()[side]][:0]
		}
		for i, p := range pairs {
			e.touching[side][p.nodes()[side]] = append(e.touching[side][p.nodes()[side]], touch{pair: int32(i), first: p.First})
		}
		for _, p := range pairs {
			if list := e.touching[side][p.nodes()[side]]; list[0].reach == 0 {
				slices.SortFunc(list, func(a, b touch) int { return a.first - b.first })
				reach := 1 // never 0, which marks a list that is not yet sorted
				for i := range list {
					reach = max(reach, pairs[list[i].pair].End())
					list[i].reach = reach
				}
			}
		}
	}
	e.pins, e.ownPins, e.pieces, e.all = e.pins[:0], append(e.ownPins[:0], 0), e.pieces[:0], e.all[:0]
	for i := range pairs {
		e.findPins(pairs, i, s)
		e.ownPins = append(e.ownPins, int32(len(e.pins)))
	}
	// The half of a trajectory that follows pin k is number sizes[side] + k.
	for i, p := range pairs {
		nodes, from := p.nodes(), p.First
		for side, node := range nodes {
			if k := e.lastPin(e.touching[side][node], p.First); k >= 0 {
				nodes[side] = int32(sizes[side]) + k
			}
		}
		for k := e.ownPins[i]; k < e.ownPins[i+1]; k++ {
			pin := e.pins[k]
			e.pieces = append(e.pieces, p.piece(nodes, from, pin.head))
			t.add(p, pin.head, pin.tail, 1) // negative where the halves overlap
			nodes, from = [2]int32{int32(sizes[0]) + k, int32(sizes[1]) + k}, pin.tail
		}
		e.pieces = append(e.pieces, p.piece(nodes, from, p.End()))
	}
	for i := range e.pieces {
		e.all = append(e.all, &e.pieces[i])
	}
	return e.all, sizes[0] + len(e.pins), sizes[1] + len(e.pins)
}

func (p *Pair) piece(nodes [2]int32, from, to int) Pair {
	return Pair{Truth: nodes[0], Estimate: nodes[1], First: from, base: p.Before(from), Sums: p.Sums[from-p.First : to-p.First]}
}

// lastPin returns the latest pin of the given pairs that ends by the step, or -1.
func (e *episodes) lastPin(pairs []touch, step int) int32 {
	last := int32(-1)
	for _, t := range slices.Backward(begun(pairs, step)) {
		if last >= 0 && t.reach <= e.pins[last].to {
			break
		}
		for k := e.ownPins[t.pair]; k < e.ownPins[t.pair+1] && e.pins[k].to <= step; k++ {
			if last < 0 || e.pins[k].to > e.pins[last].to {
				last = k
			}
		}
	}
	return last
}

func (e *episodes) findPins(pairs []*Pair, i int, s *Solver) {
	p := pairs[i]
	e.rivals = append(e.rivals[:0], span{p.End(), p.End()})
	for side, node := range p.nodes() {
		for _, t := range slices.Backward(begun(e.touching[side][node], p.End())) {
			if t.reach <= p.First {
				break
			}
			if r := pairs[t.pair]; r != p && r.End() > p.First {
				if r.First <= p.First && r.End() >= p.End() {
					return
				}
				e.rivals = append(e.rivals, span{r.First, r.End()})
			}
		}
	}
	slices.SortFunc(e.rivals, func(a, b span) int { return a.from - b.from })
	enough := func(from, to int) bool {
		a, b := p.Before(from), p.Before(to)
		return (b.Count-a.Count)*s.cutoff-(b.Cost-a.Cost) > 6*s.switchCost
	}
	from := p.First
	for _, r := range e.rivals {
		if from < r.from && enough(from, r.from) {
			pin := pin{span{from, r.from}, from + 1, r.from - 1}
			for !enough(from, pin.head) {
				pin.head++
			}
			for !enough(pin.tail, r.from) {
				pin.tail--
			}
			e.pins = append(e.pins, pin)
		}
		from = max(from, r.to)
	}
}
