package stats

import (
	"math"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// totals has, for each filter, a numerator and a denominator in each of four runs.
type totals [][]float64

func (all totals) Read(r *store.Record, c cell.Cell, _ int) error {
	r.Runs, r.Steps, r.Totals = 4, 1, store.Series[float64]{Names: []string{"a", "b"}, Values: all[c.Filter]}
	return nil
}

func TestARatioAndItsPairedDifferenceByHand(t *testing.T) {
	ratio := &measure.Measure{Whole: true, Source: &measure.Source{Totals: []string{"a", "b"}}, Formula: func(v []float64) float64 { return v[0] / v[1] }}
	plan := &measure.Plan{Requests: []measure.Request{{Measure: ratio, Interval: true}}, RankBy: ratio}
	// The first ratio is 20/4, so a run's influence is (a − 5b)/4: −0.5, 0.5, 0.25 and −0.25. The second has none.
	from, cells := totals{{8, 2, 32, 6, 21, 4, 19, 4}, {3, 1, 6, 2, 9, 3, 3, 1}}, []cell.Cell{{Runs: 4}, {Filter: 1, Runs: 4}}
	margin := 3.182446305 * math.Sqrt(0.625/3/4)
	p, err := Summarise(from, cells, plan)
	d, _ := Difference(from, cells[0], cells[1], plan, plan)
	for value, got := range map[float64]Interval{5: p.Summaries[0].Ranked.Interval, 2: d} {
		if err != nil || math.Abs(got.Value-value)+math.Abs(got.Low-value+margin)+math.Abs(got.High-value-margin) > 1e-6 {
			t.Errorf("got %v, %v; want %v ± %v", got, err, value, margin)
		}
	}
}
