package assign

import (
	"cmp"
	"slices"

	"trajbench/filters/internal/vec"
)

// exchange is the two ways in which two tracks can share two measurements. Each way is two pairs.
type exchange struct {
	likelier, other [2]int32
	chance          float64 // This is the product of the likelier way's marginals.
}

// Untangle follows Solve. Where two tracks might exchange two measurements, it
// gives the less likely way's weight to the likelier, so that their means are
// not drawn together. That is the pruning of JPDA* (Blom and Bloem, IEEE TAC
// 45(2), 2000), done on marginals. Each track's and measurement's total is unchanged.
//
// One exchange changes what the next can move. They are made from the likeliest
// down, so that the result does not depend on the order of tracks or measurements.
func (x *Exact) Untangle() {
	x.listExchanges()
	slices.SortFunc(x.exchanges, func(a, b exchange) int { return cmp.Compare(b.chance, a.chance) })
	for _, e := range x.exchanges {
		e = x.newExchange(e.likelier, e.other)
		moved := min(x.chances[e.other[0]], x.chances[e.other[1]])
		for i := range 2 {
			x.chances[e.likelier[i]] += moved
			x.chances[e.other[i]] -= moved
		}
	}
	for _, i := range x.members {
		p := &x.Pairs[i]
		p.ToTrack = x.chances[i] / (p.Odds * x.UnmatchedTrack[p.Track])
	}
}

// listExchanges finds every two tracks a and b that may both take two measurements y and z.
func (x *Exact) listExchanges() {
	const least = 0.01 // With this bound, a track or a measurement is in at most 100 of the pairs that count.
	x.first = vec.Resize(x.first, len(x.UnmatchedZ))
	x.members, x.exchanges = x.members[:0], x.exchanges[:0]
	clear(x.first)
	for i, p := range x.Pairs {
		x.chances[i] = p.Odds * p.ToTrack * x.UnmatchedTrack[p.Track]
		if x.chances[i] > least {
			x.next[i], x.first[p.Z] = x.first[p.Z], int32(i+1)
			x.members = append(x.members, int32(i))
		}
	}
	for i, ay := range x.members {
		for _, az := range x.members[i+1:] {
			if x.Pairs[az].Track != x.Pairs[ay].Track {
				break
			}
			// The lists of y and of z both fall by track, so they are walked together.
			by, bz := x.first[x.Pairs[ay].Z]-1, x.first[x.Pairs[az].Z]-1
			for by > ay && bz > az {
				b, other := x.Pairs[by].Track, x.Pairs[bz].Track
				if b == other {
					x.exchanges = append(x.exchanges, x.newExchange([2]int32{ay, bz}, [2]int32{az, by}))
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
}

func (x *Exact) newExchange(one, other [2]int32) exchange {
	chance := x.chances[one[0]] * x.chances[one[1]]
	if rival := x.chances[other[0]] * x.chances[other[1]]; rival > chance {
		return exchange{other, one, rival}
	}
	return exchange{one, other, chance}
}
