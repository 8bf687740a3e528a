package kalman

import "trajbench/filters/internal/vec"

// Sorter orders children heaviest first, keeping the order of equal weights.
// It merges runs that are sorted by counting: the library's stable sort calls a
// function and mispredicts a branch at most comparisons, and took much of a step.
type Sorter struct {
	spare, indexed []Child
	weights        [vec.MostRanked]float64
	ranks          [vec.MostRanked]int64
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

func (s *Sorter) sortRun(c []Child) {
	if len(c) <= 4 {
		for i, child := range c {
			for ; i > 0 && c[i-1].Weight < child.Weight; i-- {
				c[i] = c[i-1]
			}
			c[i] = child
		}
		return
	}
	s.spare = append(s.spare[:0], c...)
	for i := range c {
		s.weights[i] = c[i].Weight
	}
	vec.Ranks(&s.ranks, &s.weights, len(c))
	var ties [vec.MostRanked]uint8
	for i, child := range s.spare {
		rank := s.ranks[i]
		c[rank+int64(ties[rank])] = child
		ties[rank]++
	}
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
