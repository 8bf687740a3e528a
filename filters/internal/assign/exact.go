package assign

import (
	"math/bits"

	"trajbench/filters/internal/vec"
)

// Sets is a union-find forest.
type Sets []int32

// Reset makes n sets of one.
func (s *Sets) Reset(n int) {
	*s = vec.Resize(*s, n)
	for i := range *s {
		(*s)[i] = int32(i)
	}
}

// Find returns the least member of a set.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join unites two sets.
func (s Sets) Join(a, b int32) {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
}

// mostExact bounds the tracks or the measurements of a cluster, whichever are
// fewer, for which every joint event is summed.
const mostExact = 10

// Exact finds the same marginals as Marginals, but exactly in each cluster that
// is small. It sums over subsets of the smaller side, one of the other at a time.
type Exact struct {
	Marginals

	sets        Sets
	first, next []int32 // each cluster's pairs, and then each row's, as lists plus 1
	number      []int32 // of a track or a measurement within its cluster, plus 1
	sides       [2][]int32
	members     []int32
	heads       []int32
	after, sums []float64
	chances     []float64
	exchanges   []exchange
}

// Solve finds the marginals of the Pairs.
func (x *Exact) Solve(tracks, measurements int) {
	x.Marginals.Solve(tracks, measurements)
	x.sets.Reset(tracks + measurements)
	x.first, x.number, x.next = vec.Resize(x.first, tracks), vec.Resize(x.number, tracks+measurements), vec.Resize(x.next, len(x.Pairs))
	x.chances = vec.Resize(x.chances, len(x.Pairs))
	clear(x.first)
	clear(x.number)
	for _, p := range x.Pairs {
		x.sets.Join(p.Track, int32(tracks)+p.Z)
	}
	for i, p := range x.Pairs {
		head := &x.first[x.sets.Find(p.Track)]
		x.next[i], *head = *head, int32(i+1)
	}
	for _, head := range x.first {
		x.sides[0], x.sides[1], x.members = x.sides[0][:0], x.sides[1][:0], x.members[:0]
		for at := head; at > 0; at = x.next[at-1] {
			x.members = append(x.members, at-1)
			for side, node := range x.nodes(at - 1) {
				if x.number[node] == 0 {
					x.sides[side] = append(x.sides[side], node)
					x.number[node] = int32(len(x.sides[side]))
				}
			}
		}
		// With no cycle, belief propagation was exact.
		if a, b := len(x.sides[0]), len(x.sides[1]); len(x.members) >= a+b && head > 0 && min(a, b) <= mostExact {
			x.sum(vec.Count(b <= a))
		}
	}
}

func (x *Exact) nodes(pair int32) [2]int32 {
	return [2]int32{x.Pairs[pair].Track, int32(len(x.first)) + x.Pairs[pair].Z}
}

func (x *Exact) unmatched(node int32) *float64 {
	if tracks := int32(len(x.first)); node >= tracks {
		return &x.UnmatchedZ[node-tracks]
	}
	return &x.UnmatchedTrack[node]
}

// sum solves the current cluster. The given side's members are the bits of a subset.
func (x *Exact) sum(side int) {
	rows, size := x.sides[1-side], 1<<len(x.sides[side])
	x.heads = vec.Resize(x.heads, len(rows))
	clear(x.heads)
	for _, i := range x.members {
		head := &x.heads[x.number[x.nodes(i)[1-side]]-1]
		x.next[i], *head = *head, i+1
	}
	bit := func(pair int32) int { return 1 << (x.number[x.nodes(pair)[side]] - 1) }
	normalise := func(v []float64) {
		most := 0.0
		for _, w := range v {
			most = max(most, w)
		}
		for i := range v {
			v[i] /= most
		}
	}
	// after[k][s] weighs the ways for rows from k on to avoid the subset s.
	x.after, x.sums = vec.Resize(x.after, (len(rows)+1)*size), vec.Resize(x.sums, size)
	for s := range size {
		x.after[len(rows)*size+s], x.sums[s] = 1, 0
	}
	for k := len(rows) - 1; k >= 0; k-- {
		here, later := x.after[k*size:][:size], x.after[(k+1)*size:][:size]
		copy(here, later)
		for at := x.heads[k]; at > 0; at = x.next[at-1] {
			for s, b, odds := 0, bit(at-1), x.Pairs[at-1].Odds; s < size; s = (s + b + 1) &^ b {
				here[s] += odds * later[s|b]
			}
		}
		normalise(here)
	}
	x.sums[0] = 1 // of the ways for earlier rows to take just that subset
	for k := range rows {
		later, before := x.after[(k+1)*size:][:size], x.after[k*size:][:size]
		copy(before, x.sums)
		alone := 0.0
		for s, w := range before {
			alone += w * later[s]
		}
		total := alone
		for at := x.heads[k]; at > 0; at = x.next[at-1] {
			chance := 0.0
			for s, b, odds := 0, bit(at-1), x.Pairs[at-1].Odds; s < size; s = (s + b + 1) &^ b {
				chance, x.sums[s|b] = chance+before[s]*odds*later[s|b], x.sums[s|b]+before[s]*odds
			}
			x.chances[at-1], total = chance, total+chance
		}
		if !(total > 0) {
			return // odds too extreme for this; belief propagation stands for the rest
		}
		for at := x.heads[k]; at > 0; at = x.next[at-1] {
			x.chances[at-1] /= total
		}
		before[0] = alone / total
		normalise(x.sums)
	}
	for k, node := range rows {
		*x.unmatched(node) = max(x.after[k*size], 1e-200)
	}
	var alone [mostExact]float64
	total := 0.0
	for s, w := range x.sums {
		for free := uint(size - 1 - s); free != 0; free &= free - 1 {
			alone[bits.TrailingZeros(free)] += w
		}
		total += w
	}
	for i, node := range x.sides[side] {
		*x.unmatched(node) = max(alone[i]/total, 1e-200)
	}
	for _, i := range x.members {
		p := &x.Pairs[i]
		p.ToTrack = x.chances[i] / x.UnmatchedTrack[p.Track] / max(p.Odds, 1e-300)
	}
}
