package tm

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"trajbench/tm/internal/match"
)

func drawStates(t *rapid.T, values int) []State {
	states := make([]State, rapid.IntRange(0, 40).Draw(t, "states"))
	for i := range states {
		for range values {
			states[i].Values = append(states[i].Values, float64(rapid.IntRange(0, 30).Draw(t, "place")))
		}
		states[i].Size = [2]float64{rapid.Float64Range(1, 6).Draw(t, "width"), rapid.Float64Range(1, 20).Draw(t, "height")}
	}
	return states
}

func TestPairerFindsEverySimilarPairInFrameAfterFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.SampledFrom([]Space{{C: 2, Axes: 1}, {C: 2, Axes: 2}, {C: 5, Axes: 3}, {C: 1, Axes: 2, Boxes: true}}).Draw(t, "space")
		var p pairer
		for range 3 {
			f := Frame{Truth: drawStates(t, 3), Estimate: drawStates(t, 3)}
			var want []match.Edge
			for i := range f.Truth {
				for j := range f.Estimate {
					if similarity := s.similarity(&f.Truth[i], &f.Estimate[j]); similarity > 0 {
						want = append(want, match.Edge{Row: int32(i), Column: int32(j), Weight: similarity})
					}
				}
			}
			x := func(e match.Edge) float64 { return f.Estimate[e.Column].Values[0] }
			slices.SortStableFunc(want, func(a, b match.Edge) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(x(a), x(b))) })
			if got := p.pairs(&s, &f); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestASimilarityOnAThresholdPassesIt(t *testing.T) {
	for k := 1; k <= Thresholds; k++ {
		on := float64(k) / 20
		if got := [3]int{thresholdsPassed(on - 1e-9), thresholdsPassed(math.Nextafter(on, 0)), thresholdsPassed(on + 0.049)}; got != [3]int{k - 1, k, k} {
			t.Errorf("below, on and above %v, they pass %v", on, got)
		}
	}
	if got := thresholdsPassed(1); got != Thresholds {
		t.Errorf("a perfect match passes %d", got)
	}
}
