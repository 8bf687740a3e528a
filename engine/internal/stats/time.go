package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// blockTime is the filter's time in one block of runs.
type blockTime struct{ runs, nanoseconds float64 }

// meanTime returns the milliseconds of one run. Runs that follow one another share the
// state of the machine, so the interval comes from the spread of whole blocks.
// With N runs in all, and n_b runs and the time T_b in block b,
//
//	variance = Σ (T_b − n_b·mean)² / (1 − n_b/N) / N²,
//
// and blocks of unequal size count as N²/Σ n_b² equal ones.
func meanTime(blocks []blockTime) Interval {
	var runs, total, squares, variance float64
	for _, b := range blocks {
		runs += b.runs
		squares += b.runs * b.runs
		total += b.nanoseconds
	}
	mean := total / runs
	if len(blocks) < 2 {
		return Interval{mean / 1e6, math.NaN(), math.NaN()}
	}
	for _, b := range blocks {
		deviation := (b.nanoseconds - b.runs*mean) / runs
		variance += deviation * deviation / (1 - b.runs/runs)
	}
	t := distuv.StudentsT{Sigma: 1, Nu: max(runs*runs/squares-1, 1)}.Quantile(0.975)
	margin := t * math.Sqrt(variance)
	return Interval{mean / 1e6, max(mean-margin, 0) / 1e6, (mean + margin) / 1e6}
}
