package store

import (
	"slices"
	"testing"

	"trajbench/engine/internal/measure"
)

// twoRuns has two steps. Its squares are stored over c², which is 4.
func twoRuns() *Run {
	return &Run{Plan: &measure.Plan{Cutoff: 2}, Record: &Record{
		Runs: 2, Steps: 2,
		Errors: Series[float32]{
			Names:  []string{"tm", "m.truths", "gospa_missed", "gospa_missed.plain"},
			Values: []float32{1, 4, 3, 5, 2, 8, 6, 7, 9, 0.25, 2, 0, 16, 1, 10, 11},
		},
		Totals: Series[float64]{Names: []string{"a", "b", "c", "d"}, Values: []float64{1, 2, 3, 4, 5, 6, 7, 8}},
	}}
}

func TestARunsSeriesByHand(t *testing.T) {
	run := twoRuns()
	for name, want := range map[string][2][]float64{
		"tm":                 {{4, 16}, {36, 1}},
		"tm.plain":           {{2, 4}, {6, 1}},
		"m.truths":           {{3, 5}, {2, 0}},
		"gospa_missed":       {{8, 32}, {64, 4}},
		"gospa_missed.plain": {{6, 7}, {10, 11}}, // That of a part is stored, and is not a root.
		"ospa":               {},
		"ospa.plain":         {},
	} {
		for run.Index = range want {
			got := run.Series(name)
			if !slices.Equal(got, want[run.Index]) || (got == nil) != (want[run.Index] == nil) {
				t.Errorf("run %d has %v for %s, want %v", run.Index, got, name, want[run.Index])
			}
		}
	}
}

func TestARunsTotalsByHand(t *testing.T) {
	run := twoRuns()
	for index, want := range [][]float64{{2, 3}, {6, 7}} {
		run.Index = index
		if got := run.Totals(&measure.Source{Totals: []string{"b", "c"}}); !slices.Equal(got, want) {
			t.Errorf("run %d has %v, want %v", index, got, want)
		}
	}
	if got := run.Totals(&measure.Source{Totals: []string{"a"}}); !slices.Equal(got, []float64{5}) {
		t.Errorf("the first source has %v", got)
	}
	if got := run.Totals(&measure.Source{Totals: []string{"e"}}); got != nil {
		t.Errorf("a source that is not stored has %v", got)
	}
}

func TestRoundingIsNotADifference(t *testing.T) {
	for _, v := range []float64{1e-9 / 3, 1.0 / 3, -1e9 / 3} {
		if Differs(v, float64(float32(v))) || !Differs(v, 1.0001*v) || !Differs(0, v) {
			t.Errorf("%v is misjudged", v)
		}
	}
	if Differs(0, 0) {
		t.Error("0 differs from itself")
	}
}
