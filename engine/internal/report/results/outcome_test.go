package results_test

import (
	"strings"
	"testing"

	"trajbench/engine/internal/measure"
	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/table"
)

const gloss = "TM here is the mean over steps of the RMS trajectory metric (m)."

func TestTheVerdictAtOnePoint(t *testing.T) {
	const tied = "A is best by TM (m), at 2.000, but these runs cannot tell it apart from "
	names := []string{"oracle", "A", "B", "C", "D", "E", "F"}
	for want, levels := range map[string][]float64{
		"B is best by TM (m), at 2.000, and beats every rival.": {1, 3, 2},

		tied + "C.":             {1, 2, 3, 2},
		tied + "B, C, D and E.": {1, 2, 2, 2, 2, 2},
		tied + "5 others.":      {1, 2, 2, 2, 2, 2, 2},
	} {
		rt.Lines(t, rt.Results(t, rt.Levels(levels), rt.Filters(names[:len(levels)]...)).Verdict(), want, gloss)
	}
}

func TestAnOracleIsNoRival(t *testing.T) {
	r := rt.Results(t, rt.Levels([]float64{2, 1}), rt.Filters("A", "oracle"))
	rt.Lines(t, r.Verdict())
	rt.Prints(t, r.Ordered(0, measure.TM), "[1 0]")
	rt.Prints(t, r.Standing(0, measure.TM), "")
}

func TestWinsAndTiesOverASweep(t *testing.T) {
	data := rt.Levels([]float64{4, 3, 8}, []float64{2, 1, 8}, []float64{1, 2, 8}, []float64{5, 2, 2})
	r := rt.Results(t, data, rt.Filters("A", "B", "C"), "sweep.detection.pd = [0.9, 0.8, 0.7, 0.6]")
	rt.Prints(t, r.Records(), "[{1 [0 1] 1} {0 [2] 0} {2 [] 1}]")
	first, _ := r.OutcomeAt(0)
	rt.Prints(t, first, "{1 [] 0.25}")
	marks := []table.Mark{r.Standing(9, measure.TM), r.Standing(10, measure.TM), r.Standing(11, measure.TM)}
	rt.Prints(t, marks, "[ best tied]")
	rt.Lines(t, r.Verdict(),
		"B beats every rival by TM at 2 of 4 points, all with pD = 0.8 or 0.9.",
		"A beats every rival by TM at 1 of 4 points, all with pD = 0.7.",
		"At 1 of 4 points no filter beats every rival by TM. B shares the lead at 1 of those.", gloss)
}

func TestManyWinsAreGivenAsARange(t *testing.T) {
	data := func(point, filter, _ int) rt.Run {
		if filter == 1 {
			return rt.Run{"tm": {8.5}}
		}
		return rt.Run{"tm": {float64(point + 1)}}
	}
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [1, 2, 3, 4, 5]", "sweep.tracking.L = [1, 2]")
	rt.Lines(t, r.Verdict(),
		"A beats every rival by TM at 8 of 10 points, all with clutter rate from 1 to 4.",
		"B beats every rival by TM at 2 of 10 points, all with clutter rate = 5.", gloss)
}

func TestTheHighestWinsWhereHigherIsBetter(t *testing.T) {
	data := func(_, filter, _ int) rt.Run {
		if filter == 0 {
			return rt.Run{"m.truths": {0}, "m.matches": {0}}
		}
		return rt.Run{"m.truths": {4}, "m.matches": {float64(filter)}}
	}
	r := rt.Results(t, data, rt.Filters("none", "A", "B"), "metric.rank_by = 'completeness'")
	rt.Prints(t, r.Ordered(0, r.RankBy), "[2 1 0]")
	outcome, _ := r.OutcomeAt(0)
	rt.Prints(t, outcome, "{2 [] 0.5}")
	rt.Lines(t, r.Verdict(), "B is best by completeness, at 0.500, and beats every rival.")
}

func TestVariantsAreRankedTogether(t *testing.T) {
	data := rt.Levels([]float64{3, 2}, []float64{1, 2}, []float64{1, 2})
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.'filter[1].L' = [1, 2, 3]")
	rt.Prints(t, r.Variants.Cells, "[0 1 2 4]") // B is listed once.
	rt.Prints(t, r.VariantName(1), "B")
	rt.Lines(t, r.Verdict(),
		"A (L = 2) is best by TM (m), at 1.000, but these runs cannot tell it apart from A (L = 3).", gloss)
}

func TestASweepHasAVerdictThoughItsFirstPointHasNoValue(t *testing.T) {
	data := func(point, filter, _ int) rt.Run {
		return rt.Run{"m.matches": {float64(point)}, "m.position2": {float64(point * (1 + filter))}}
	}
	r := rt.Results(t, data, rt.Filters("A", "B"), "metric.rank_by = 'position_rmse'", "sweep.clutter.rate = [9, 1]")
	rt.Contains(t, strings.Join(r.Verdict(), " "),
		"A beats every rival by position RMSE at 1 of 2 points, all with clutter rate = 1.")
}

func TestAWinnerWithNoTiesIsNotSaidToShareTheLead(t *testing.T) {
	data := rt.Levels([]float64{1, 2, 3}, []float64{3, 2, 2})
	r := rt.Results(t, data, rt.Filters("A", "B", "C"), "sweep.clutter.rate = [1, 2]")
	rt.Lines(t, r.Verdict()[1:], "At 1 of 2 points no filter beats every rival by TM.", gloss)
}
