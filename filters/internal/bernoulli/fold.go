package bernoulli

import "trajbench/filters/internal/vec"

// fold lets the likeliest of a target's tracks stand for all that have had the
// same recent measurements. They differ only in a past that no later scan can
// decide, and would otherwise double the hypotheses for good. It reports whether any were folded.
func (f *Mixture) fold() (folded bool) {
	const leastDetections = 3
	f.adder.reset(len(f.drafts))
	table := f.adder.table
	for i := range f.drafts {
		d, detections := &f.drafts[i], 0
		key := uint64(d.target)
		for _, z := range d.recent {
			key, detections = key*1099511628211+uint64(z), detections+vec.Count(z > 0)
		}
		if d.index = int32(i); d.recent[0] == 0 || detections < leastDetections {
			continue
		}
		for at := int(hash(int32(key^key>>32)) & uint64(len(table)-1)); ; at = (at + 1) & (len(table) - 1) {
			if table[at] == 0 {
				table[at] = int32(i + 1)
				break
			}
			if first := &f.drafts[table[at]-1]; first.target == d.target && first.recent == d.recent {
				// The hypotheses are heaviest first, so the first is that of the best.
				d.index, first.chance, d.chance, folded = first.index, first.chance+d.chance, 0, true
				break
			}
		}
	}
	return folded
}
