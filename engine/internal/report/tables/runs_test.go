package tables

import (
	"fmt"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
)

func TestTheWorstRunsFollowRankBy(t *testing.T) {
	for _, c := range []struct {
		by, sum, count string
		sums, counts   []float64
		tail, want     string
	}{
		{
			"gospa", "gospa", "count", []float64{2, 9, 1, 5}, []float64{1, 1, 1, 1},
			"95th percentile", "3.500|9.000|9.000 (run 1)|5.000 (run 3)|2.000 (run 0)",
		},
		{ // 0.5, none, 1 and 0.25
			"completeness", "m.matches", "m.truths", []float64{2, 0, 4, 1}, []float64{4, 0, 4, 4},
			"5th percentile", "0.500|0.250|0.250 (run 3)|0.500 (run 0)|1.000 (run 2)",
		},
		{
			"nees", "m.nees", "m.nees_pairs", []float64{1.25, 0.125, 3, 1}, []float64{1, 1, 1, 1},
			"worst in 20", "1.125|3.000|3.000 (run 2)|0.125 (run 1)|1.250 (run 0)",
		},
		{"completeness", "m.matches", "m.truths", []float64{0, 0}, []float64{0, 0}, "5th percentile", "||||"},
	} {
		data := func(_, _, run int) rt.Run { return rt.Run{c.sum: {c.sums[run]}, c.count: {c.counts[run]}} }
		r := rt.Results(t, data, fmt.Sprint("runs = ", len(c.sums)), "metric.rank_by = '"+c.by+"'")
		rt.Rows(t, named(t, r, "worst-runs"), "filter|median|"+c.tail+"|worst|second worst|third worst", "A|"+c.want)
	}
}

func TestThePercentileLeavesOutTheWorstOfManyRuns(t *testing.T) {
	data := func(_, _, run int) rt.Run { return rt.Run{"tm": {float64(run)}} }
	worst := named(t, rt.Results(t, data, "runs = 41", "sweep.clutter.rate = [10, 20]"), "worst-runs")
	rt.Lines(t, worst.Rows[0], "A", "10", "20.00", "38.00", "40.00 (run 40)", "39.00 (run 39)", "38.00 (run 38)")
	rt.Prints(t, worst.Command, "trajbench view FOLDER -filter A -run worst -out run.html -set clutter.rate=10")
}
