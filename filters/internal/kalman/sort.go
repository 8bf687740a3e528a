package kalman

import (
	"math"

	"trajbench/filters/internal/vec"
)

// Sorter orders children heaviest first, keeping the order of equal weights.
// It merges runs that are sorted by counting: the library's stable sort calls a
// function and mispredicts a branch at most comparisons, and took much of a step.
type Sorter struct {
	spare, indexed []Child
	keys, ranks    [vec.MostRanked]int32
}

// Sort sorts c in place.
func (s *Sorter) Sort(c []Child) {
	if len(c) <= vec.MostRanked {
		s.sortRun(c)
		return
	}
	half := len(c) / 2
	s.Sort(c[:half])
	s.Sort(c[half:])
	s.spare = append(s.spare[:0], c...)
	from, left, right := s.spare, 0, half
	for left < half && right < len(c) {
		second := vec.Count(from[right].Weight > from[left].Weight)
		c[left+right-half] = from[left+second*(right-left)]
		left, right = left+1-second, right+second
	}
	copy(c[left+right-half:], from[left:half])
}

// sortRun ranks the children by short keys, which leaves little for an insertion sort.
func (s *Sorter) sortRun(c []Child) {
	if len(c) > 4 {
		const indexBits = vec.MostRanked - 1 // The last bits hold the index, so that no two keys are equal.
		s.spare = append(s.spare[:0], c...)
		keys, ranks := s.keys[:len(c)], s.ranks[:len(c)]
		for i := range c {
			keys[i] = (sortKey(c[i].Weight) | indexBits) - int32(i)
		}
		vec.Ranks(&s.ranks, &s.keys, len(c))
		for i, child := range s.spare[:len(c)] {
			c[ranks[i]] = child
		}
	}
	for i := 1; i < len(c); i++ {
		for at := i; at > 0 && c[at-1].Weight < c[at].Weight; at-- {
			c[at-1], c[at] = c[at], c[at-1]
		}
	}
}

// sortKey never falls as the weight rises. The bits of a float are roughly its logarithm, so the key is
// roughly log(w/(1 − w)). It tells apart the many probabilities that are near 0, and also those near 1.
func sortKey(weight float64) int32 {
	complement := max(int64(math.Float64bits(1-weight)), 0)
	return int32((int64(math.Float64bits(weight)) - complement) >> 32)
}

// Order returns in dst the indices of the positive weights, heaviest first.
func (s *Sorter) Order(dst []int32, weights []float64) []int32 {
	s.indexed = vec.Resize(s.indexed, len(weights))
	n := 0
	for i, w := range weights {
		s.indexed[n] = Child{Weight: w, Slot: int32(i)}
		n += vec.Count(w > 0)
	}
	s.Sort(s.indexed[:n])
	dst = vec.Resize(dst, n)
	for i := range dst {
		dst[i] = s.indexed[i].Slot
	}
	return dst
}
