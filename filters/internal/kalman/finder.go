package kalman

import (
	"math"
	"math/bits"

	"trajbench/filters/internal/vec"
)

// mostUnsorted is the number of points up to which trying every pair, with no
// branch, is quicker than sorting them into a grid.
const mostUnsorted = 192

// finder lists the points that lie in each of some circles. It is the coarse
// test of both gating and absorption, made on two coordinates.
type finder struct {
	circles []vec.Circle
	xs, ys  []float64

	grid    grid
	masks   []uint64
	found   []found
	matches []match
}

type match struct{ circle, point int32 }

// side says which points count, by their index beside the circle's.
type side int

const (
	anyPoint side = iota
	earlier
	later
)

// allowed returns the bits that count, of the 64 points from first on.
func (s side) allowed(circle, first int) uint64 {
	switch s {
	case earlier:
		return 1<<max(circle-first, 0) - 1
	case later:
		return math.MaxUint64 << max(circle-first+1, 0)
	default:
		return math.MaxUint64
	}
}

// points returns the range of those that count.
func (s side) points(circle, all int) (first, count int) {
	switch s {
	case earlier:
		return 0, circle
	case later:
		return circle + 1, all
	default:
		return 0, all
	}
}

// reserve makes room for the circles and points, which the caller fills before prepare.
func (f *finder) reserve(circles, points int) {
	f.circles = vec.Resize(f.circles, circles)
	f.xs, f.ys = vec.Resize(f.xs, points+vec.Padding)[:points], vec.Resize(f.ys, points+vec.Padding)[:points]
}

func (f *finder) prepare() {
	if n := len(f.xs); n > mostUnsorted {
		f.grid.index(f.xs, f.ys)
	} else {
		padding := (*[vec.Padding]float64)(f.xs[n : n+vec.Padding])
		for i := range padding {
			padding[i] = math.NaN()
		}
	}
}

// find returns the matches of circles from to to−1, in order of circle.
func (f *finder) find(from, to int, s side) []match {
	if len(f.xs) > mostUnsorted {
		f.matches = f.grid.find(f.matches[:0], f.circles[:to], from, s)
		return f.matches
	}
	circles, padded := f.circles[from:to], len(f.xs)+vec.Padding-1
	words := (len(f.xs) + 63) / 64
	f.masks = vec.Resize(f.masks, words*len(circles))
	for w := range words {
		end, masks := min(64*w+64, padded), f.masks[w*len(circles):]
		if s != earlier {
			vec.Within(masks, circles, f.xs[64*w:end], f.ys[64*w:end])
			continue
		}
		const band = 16 // circles that are given the same points; the bits of later ones are masked out
		for i := max(64*w-from, 0); i < len(circles); i += band {
			upTo := min(end, from+i+band+vec.Padding-2)
			vec.Within(masks[i:], circles[i:min(i+band, len(circles))], f.xs[64*w:upTo], f.ys[64*w:upTo])
		}
	}
	return f.list(f.gather(from, len(circles), s))
}

// found is up to 64 points in one circle, as a bit for each from the first on.
type found struct {
	mask          uint64
	circle, first int32
}

// gather returns the masks that are not empty, and the number of their bits. It has no branch on a mask.
func (f *finder) gather(from, circles int, s side) (_ []found, matches int) {
	words, masks := (len(f.xs)+63)/64, f.masks
	f.found = vec.Resize(f.found, len(masks)+1)
	out, n := f.found, 0
	if words == 1 && s == anyPoint {
		for i, mask := range masks {
			out[n] = found{mask, int32(from + i), 0}
			n, matches = n+vec.Count(mask != 0), matches+bits.OnesCount64(mask)
		}
		return out[:n], matches
	}
	for i := range circles {
		circle, whole := from+i, words
		if s == earlier {
			whole = circle / 64 // The next word has the circle's own point, and later ones do not count.
		}
		for w := range min(whole+1, words) {
			mask := masks[w*circles+i]
			if w == whole || s == later {
				mask &= s.allowed(circle, 64*w)
			}
			out[n] = found{mask, int32(circle), int32(64 * w)}
			n, matches = n+vec.Count(mask != 0), matches+bits.OnesCount64(mask)
		}
	}
	return out[:n], matches
}

func (f *finder) list(all []found, matches int) []match {
	const unasked = 3 // Most masks have few bits, so the first are written whether they are there or not.
	f.matches = vec.Resize(f.matches, matches+unasked)
	out, n := f.matches, 0
	for _, one := range all {
		second := one.mask & (one.mask - 1)
		third := second & (second - 1)
		room := (*[unasked]match)(out[n:])
		room[0] = match{one.circle, one.first + int32(bits.TrailingZeros64(one.mask))}
		room[1] = match{one.circle, one.first + int32(bits.TrailingZeros64(second))}
		room[2] = match{one.circle, one.first + int32(bits.TrailingZeros64(third))}
		n += 1 + vec.Count(second != 0) + vec.Count(third != 0)
		for rest := third & (third - 1); rest != 0; rest &= rest - 1 {
			out[n] = match{one.circle, one.first + int32(bits.TrailingZeros64(rest))}
			n++
		}
	}
	return out[:matches]
}

// gateSize returns a squared Mahalanobis distance beyond which
// peak·exp(−d²/2) < floor. It bounds the logarithms by binary exponents.
func gateSize(peak, floor float64) float64 {
	const underflow = 2 * 746 // exp(−746) is 0
	switch {
	case !(peak > 0 && peak <= math.MaxFloat64):
		return -1
	case floor < 0x1p-1022:
		return underflow
	}
	return 2 * math.Ln2 * float64(int(math.Float64bits(peak)>>52)-int(math.Float64bits(floor)>>52)+1)
}
