package assign

import "trajbench/filters/internal/vec"

// Untangle follows Solve. Where two tracks might exchange two measurements, it
// gives the less likely way's weight to the likelier, so that their means are
// not drawn together. That is the pruning of JPDA* (Blom and Bloem, IEEE TAC
// 45(2), 2000), done on marginals. Each track's and measurement's total is unchanged.
func (x *Exact) Untangle() {
	const least = 0.01 // so a track or a measurement is in at most 100 of the pairs that count
	x.first, x.members = vec.Resize(x.first, len(x.UnmatchedZ)), x.members[:0]
	clear(x.first)
	for i, p := range x.Pairs {
		if x.chances[i] = p.Odds * p.ToTrack * x.UnmatchedTrack[p.Track]; x.chances[i] > least {
			x.next[i], x.first[p.Z], x.members = x.first[p.Z], int32(i+1), append(x.members, int32(i))
		}
	}
	for i, ay := range x.members {
		for _, az := range x.members[i+1:] {
			a := x.Pairs[ay].Track
			if x.Pairs[az].Track != a {
				break
			}
			// Both lists fall by track.
			for by, bz := x.first[x.Pairs[ay].Z]-1, x.first[x.Pairs[az].Z]-1; by > ay && bz > az; {
				b, other := x.Pairs[by].Track, x.Pairs[bz].Track
				if b == other {
					x.exchange([2]int32{ay, bz}, [2]int32{az, by})
				}
				if b >= other {
					by = x.next[by] - 1
				}
				if b <= other {
					bz = x.next[bz] - 1
				}
			}
		}
	}
	for _, i := range x.members {
		p := &x.Pairs[i]
		p.ToTrack = x.chances[i] / (p.Odds * x.UnmatchedTrack[p.Track])
	}
}

func (x *Exact) exchange(to, from [2]int32) {
	c := x.chances
	if c[to[0]]*c[to[1]] < c[from[0]]*c[from[1]] {
		to, from = from, to
	}
	moved := min(c[from[0]], c[from[1]])
	for i := range to {
		c[to[i]] += moved
		c[from[i]] -= moved
	}
}
