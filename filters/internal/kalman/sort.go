package kalman

import "trajbench/filters/internal/vec"

// Sorter orders children heaviest first, keeping the order of equal weights.
// It is a merge sort over insertion-sorted runs: the library's stable sort
// calls a function for each comparison, and sorting is much of a step.
type Sorter struct{ spare []Child }

// Sort sorts c in place.
func (s *Sorter) Sort(c []Child) {
	const shortRun = 48
	if len(c) <= shortRun {
		for i := 1; i < len(c); i++ {
			moving, j := c[i], i
			for ; j > 0 && c[j-1].Weight < moving.Weight; j-- {
				c[j] = c[j-1]
			}
			c[j] = moving
		}
		return
	}
	half := len(c) / 2
	s.Sort(c[:half])
	s.Sort(c[half:])
	s.spare = vec.Resize(s.spare, half)
	copy(s.spare, c)
	left, right := 0, half
	for out := 0; left < half; out++ {
		if right < len(c) && c[right].Weight > s.spare[left].Weight {
			c[out] = c[right]
			right++
		} else {
			c[out] = s.spare[left]
			left++
		}
	}
}
