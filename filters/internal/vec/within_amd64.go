//go:build !purego

package vec

import (
	"math"

	"golang.org/x/sys/cpu"
)

//go:noescape
func avxOctets(octets []uint64, circles []Circle, from int, xs, ys []float64, firstBits, endBits int) int

//go:noescape
func avxMatches(dst []Match, octets []uint64, allowed *[10]uint8, places *[256][8]uint8) int

// sides has for each Side the arguments of the kernels. Allowed has the bits that count in an
// octet, when the circle's own point is before it, at each of its eight places, and after it.
var sides = [...]struct {
	firstBits, endBits int
	allowed            [10]uint8
}{
	AnyPoint: {0, math.MaxInt, [10]uint8{255, 255, 255, 255, 255, 255, 255, 255, 255, 255}},
	Earlier:  {0, 0, [10]uint8{0, 0, 1, 3, 7, 15, 31, 63, 127, 255}},
	Later:    {-Padding, math.MaxInt, [10]uint8{255, 254, 252, 248, 240, 224, 192, 128, 0, 0}},
}

// places lists the bits that are set in each byte.
var places = func() (table [256][8]uint8) {
	for bits := range table {
		list := table[bits][:0]
		for place := range uint8(8) {
			if bits>>place&1 == 1 {
				list = append(list, place)
			}
		}
	}
	return table
}()

func (s *Searcher) within(dst []Match, circles []Circle, from int, xs, ys []float64, side Side) []Match {
	const mostPoints = 1 << 24 // An octet has so many bits for a point's index.
	if !cpu.X86.HasAVX2 || len(xs) >= mostPoints {
		return plainWithin(dst, circles, from, xs, ys, side)
	}
	how := &sides[side]
	s.octets = Resize(s.octets, (len(circles)-from)*len(xs)/Padding)
	octets := s.octets[:avxOctets(s.octets, circles, from, xs, ys, how.firstBits, how.endBits)]
	if len(octets) == 0 {
		return dst
	}
	n := len(dst)
	dst = Extend(dst, Padding*len(octets))
	return dst[:n+avxMatches(dst[n:], octets, &how.allowed, &places)]
}
