package tm

import (
	"slices"
	"testing"

	"trajbench/tm/internal/cases"
)

func TestAnswerKeys(t *testing.T) {
	for _, key := range cases.Keys(t, "testdata/keys") {
		m := Metric{C: key.C, P: key.P, Gamma: key.Gamma, Norm: key.Norm}
		r, err := m.Distance(key.Truth, key.Estimate)
		if err != nil || !slices.EqualFunc([]float64{r.Distance, r.Localization, r.Missed, r.False, r.Switch}, key.Want, func(a, b float64) bool { return cases.Near(a, b, 1e-6) }) {
			t.Errorf("%s: got %+v, %v; want %v", key.Name, r, err, key.Want)
		}
	}
}

func BenchmarkDistance(b *testing.B) {
	for _, key := range cases.Keys(b, "testdata/keys") {
		if !slices.Contains([]string{"large", "medium", "crowd-6x6", "fractional-5x5"}, key.Name) {
			continue
		}
		m := Metric{C: key.C, P: key.P, Gamma: key.Gamma, Norm: key.Norm}
		b.Run("case="+key.Name, func(b *testing.B) {
			for b.Loop() {
				if _, err := m.Distance(key.Truth, key.Estimate); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
