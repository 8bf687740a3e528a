package lp

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestAdvanceWideGivesThePlainFormsBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Few distinct values make many ties, which the first edge must win.
		value := rapid.SampledFrom([]float64{0, 0.1, 0.7, 1, 2.3, 5})
		n := rapid.IntRange(leastWide, 40).Draw(t, "edges")
		values := rapid.SliceOfN(value, n, n).Draw(t, "values")
		gain := rapid.SliceOfN(value, n, n).Draw(t, "gain")
		free := 3 * value.Draw(t, "free")
		enter := free - value.Draw(t, "switch")

		plain, entered, plainEntered := slices.Clone(values), make([]bool, n), make([]bool, n)
		top, edge := advanceWide(values, gain, entered, free, enter)
		plainTop, plainEdge := advance(plain, gain, plainEntered, free, enter, nil, nil)
		if top != plainTop || edge != plainEdge || !slices.Equal(values, plain) || !slices.Equal(entered, plainEntered) {
			t.Errorf("got %v at %d, %v, %v; want %v at %d, %v, %v", top, edge, values, entered, plainTop, plainEdge, plain, plainEntered)
		}
	})
}
