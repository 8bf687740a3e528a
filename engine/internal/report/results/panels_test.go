package results_test

import (
	"math"
	"strings"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

func TestAPanelComparesFiltersUnlessTheirSettingIsSwept(t *testing.T) {
	two := rt.Filters("A", "GM-TCPHD")
	r := unread(t, two, "sweep.tracking.L = [1, 5]")
	rt.Prints(t, r.Panels, "[{A [{0 L = 1 0} {2 L = 5 1}]} {GM-TCPHD [{1 L = 1 0} {3 L = 5 1}]}]")

	r = unread(t, rt.Filters("TPMB", "GM-TCPHD"), "sweep.detection.pd = [0.9, 0.8]", "report.focus = ['TPMB']")
	rt.Prints(t, r.Panels, "[{pD = 0.9 [{0 TPMB 6} {1 GM-TCPHD 1}]} {pD = 0.8 [{2 TPMB 6} {3 GM-TCPHD 1}]}]")
	rt.Prints(t, r.Singly(r.Focused()), "[{TPMB; pD = 0.9 [{0 TPMB 6}]} {TPMB; pD = 0.8 [{2 TPMB 6}]}]")

	part := results.Select(r.Experiment, results.Selection{Filters: []int{1}, Values: map[int]int{0: 1}})
	rt.Prints(t, part.Focused(), "[{ [{3 GM-TCPHD 1}]}]")
}

func TestLinesRunAlongOneAxis(t *testing.T) {
	r := unread(t, "sweep.clutter.rate = [1, 2]", "sweep.detection.pd = [0.9, 0.8, 0.7]")
	rt.Prints(t, r.Lines(0), "[[0 3] [1 4] [2 5]]")
	rt.Prints(t, r.Lines(1), "[[0 1 2] [3 4 5]]")
}

func TestColumnsKeepAPointInOneRow(t *testing.T) {
	for _, c := range []struct{ filters, panels, want int }{{1, 2, 2}, {1, 4, 2}, {1, 6, 3}, {2, 8, 2}, {4, 8, 4}} {
		r := results.Results{Shown: make([]int, c.filters)}
		if got := r.ColumnsFor(c.panels); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestTheFiltersThatRankNearTheFocusStandOut(t *testing.T) {
	data := rt.Levels([]float64{1, 2, 3, 4, 5, 6, 7})
	for focus, want := range map[string]string{"[]": "ABCDE", "['F']": "CDEFG"} {
		r := rt.Results(t, data, rt.Filters(strings.Split("ABCDEFG", "")...), "report.focus = "+focus)
		got := ""
		for _, l := range r.Highlight(r.LinesAt(0)) {
			if l.Style != plots.Background {
				got += l.Label
			}
		}
		rt.Prints(t, got, want)
	}
}

func TestTheTruePDIsKnownWhileATargetLives(t *testing.T) {
	d := rt.Results(t, rt.Uneven("tm"), "detection.pd = 0.75").Drawn[0]
	rt.Near(t, results.TruePD(d.Config, d.Curves, 0)[1], 0.75, 0.75, math.NaN())

	d = rt.Results(t, rt.Runs(rt.Run{"pd_true:1": {0.5, 0.25, 0}}), "runs = 1").Drawn[0]
	rt.Near(t, results.TruePD(d.Config, d.Curves, 0)[1], 0.5, 0.25, math.NaN())
}

func TestAModeIsAveragedOverTheRunsThatHaveAnEstimate(t *testing.T) {
	data := rt.Runs(
		rt.Run{"mode:1:1": {0.25, 0.5, 0}, "mode_n:1": {1, 1, 0}},
		rt.Run{"mode:1:1": {0.5, 0, 0}, "mode_n:1": {1, 0, 0}})
	curves := rt.Results(t, data).Drawn[0].Curves
	rt.Prints(t, results.ModesOf(curves, 0, 0.1), "[[0.375 0.5 NaN]]")
	rt.Prints(t, results.ModesOf(curves, 0, 0.9), "[[0.375 NaN NaN]]")
}

func TestAManoeuvreShowsAtTheStepAfterItsLegBegins(t *testing.T) {
	const target = "target = [{ state = [0, 100, 10, 0], legs = [{ from = 2, turn_rate = 0.1 }] }]"
	rt.Near(t, results.Manoeuvres(rt.Results(t, rt.Uneven("tm"), target).Drawn[0].Config, 0), 0, 0, 1)
}
