package stats

import (
	"math"
	"slices"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
)

func twoCells(runs int) []cell.Cell {
	return []cell.Cell{{Filter: 0, Runs: runs}, {Filter: 1, Runs: runs}}
}

func TestIntervalsAndBandsEndAtTheCutoff(t *testing.T) {
	for m, isCut := range map[*measure.Measure]bool{measure.OSPA: true, measure.OSPA2: true, measure.GOSPA: false} {
		var from blocks
		for _, distances := range [][]float64{{cutoff, cutoff, 1.5}, {0, 0, 0.5}} {
			var runs []series
			for _, d := range distances {
				runs = append(runs, series{}.with(m.Squares, 1, []float64{d}))
			}
			from = append(from, recordsOf(m, 1, runs...))
		}
		for average := range measure.Average(len(measure.AverageNames)) {
			p := must(Summarise(from, twoCells(3), planOf(m, average, measure.Steps{})))
			pair := p.Pairs[0]
			highs := []float64{
				p.Summaries[0].Ranked.High, p.Curves[0].Of(m).High[0], pair.Difference.High, pair.Excess.High,
			}
			least, most := slices.Min(highs), slices.Max(highs)
			if isCut && (least != cutoff || most != cutoff) || !isCut && least <= cutoff {
				t.Errorf("%s under %s reaches %v", m.Name, measure.AverageNames[average], highs)
			}
		}
	}
}

func TestACovarianceNearZeroHasAnIntervalAndARank(t *testing.T) {
	for name, winner := range map[string]int{"nees": 1, "position_std": 0} {
		m := must(measure.Named(name))
		var from blocks
		for _, own := range [][2]float64{{1e30, 1e-320}, {1, 1}} { // The NEES of a pair is at most 1e30.
			var runs []series
			for run := range 10 {
				factor := 1 + float64(run)/100
				runs = append(runs, series{
					"m.nees_pairs": {1}, "m.nees": {own[0] * factor},
					"m.covariance_pairs": {1}, "m.trace": {own[1] * factor},
				})
			}
			from = append(from, recordsOf(m, 1, runs...))
		}
		p := must(Summarise(from, twoCells(10), planOf(m, measure.Mean, measure.Steps{})))
		for _, v := range append(p.Summaries[0].Ranked.list(), p.Pairs[0].Difference.list()...) {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Errorf("%s has %v", name, v)
			}
		}
		if !p.Summaries[winner].Ranked.Beats[1-winner] {
			t.Errorf("%s is tied", name)
		}
	}
}
