package datafile

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestAPlainDecimalIsWhatTheLibraryReads(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{0,9}\.?[0-9]{0,9}[-.e]?`).Draw(t, "text")
		want, err := strconv.ParseFloat(text, 64)
		if got, _, ok := plainDecimal(text); ok && (err != nil || math.Float64bits(got) != math.Float64bits(want)) || !ok && err == nil && len(text) < 15 {
			t.Errorf("got %v, %v; want %v, %v", got, ok, want, err)
		}
	})
}
