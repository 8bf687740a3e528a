package figures

import (
	"math"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/store"
	"trajbench/plots"
)

func named(t *testing.T, r *results.Results, name string) *Figure {
	t.Helper()
	all, _ := All(r)
	for _, f := range all {
		if f.Name == name {
			return f
		}
	}
	t.Fatalf("there is no figure %s", name)
	return nil
}

func TestTheFiguresFollowTheMeasures(t *testing.T) {
	for metric, want := range map[string]string{
		"{}":                                "[tm runs parts count]",
		"{ rank_by = 'gospa' }":             "[tm gospa runs parts gospa-parts count]",
		"{ rank_by = 'gospa', tm = false }": "[gospa runs parts count]",
		"{ rank_by = 'ospa', tm = false }":  "[ospa runs count]",
		"{ rank_by = 'nees' }":              "[tm parts count]", // No run has a NEES.
	} {
		all, _ := All(rt.Results(t, rt.Uneven("tm"), "metric = "+metric))
		var names []string
		for _, f := range all {
			names = append(names, f.Name)
		}
		rt.Prints(t, names, want)
	}
}

func TestACurveKeepsEveryStepAndNamesItsAverage(t *testing.T) {
	for _, c := range []struct {
		average, word string
		want          []float64
	}{
		{"mean-of-rms", "RMS", []float64{26, 5, 13}},
		{"rms", "RMS", []float64{26, 5, 13}},
		{"mean", "Mean", []float64{24, 4, 12}},
	} {
		f := named(t, rt.Results(t, rt.Uneven("tm"), "metric.steps = [2, 3]", "metric.average = '"+c.average+"'"), "tm")
		p := f.Panels[0]
		rt.Near(t, p.Series[0].X, 2, 4, 6)
		rt.Near(t, p.Series[0].Y, c.want...)
		rt.Prints(t, p.Y.Label, c.word+" TM error (m)")
		rt.Prints(t, f.Caption, c.word+" trajectory metric over the runs at each step. The band is its 95% interval.")
	}
}

func TestZoomEnlargesSomeSteps(t *testing.T) {
	f := named(t, rt.Results(t, rt.Uneven("tm"), "report.zoom = [2, 3]"), "tm")
	rt.Near(t, f.Panels[1].Series[0].X, 4, 6)
	rt.Near(t, f.Panels[1].Series[0].Y, 5, 13)
}

func TestEachPartHasAPanel(t *testing.T) {
	r := rt.Results(t, rt.Uneven("gospa_missed"), "metric = { rank_by = 'gospa', average = 'mean' }")
	f := named(t, r, "gospa-parts")
	rt.Prints(t, f.Caption, "The parts of the mean GOSPA. They sum to it if p = 1.")
	rt.Prints(t, f.Panels[1].Y.Label, "Mean GOSPA missed error (m)")
	rt.Near(t, f.Panels[1].Series[0].Y, 24, 4, 12)
	rt.Near(t, f.Panels[2].Series[0].Y, 0, 0, 0)
	rt.Contains(t, named(t, r, "parts").Caption, "trajectory metric")

	f = named(t, rt.Results(t, rt.Uneven("gospa_missed"), "metric = { rank_by = 'gospa', tm = false }"), "parts")
	rt.Prints(t, f.Caption, "The parts of the RMS GOSPA. Their squares sum to its square.")
	rt.Near(t, f.Panels[1].Series[0].Y, 26, 5, 13)
}

func TestTheDistributionOfRunsStartsAtTheWorst(t *testing.T) {
	for _, c := range []struct {
		by, sum, count, caption string
		want                    []float64
	}{
		{"gospa", "gospa", "count", "large. A long tail to the right", []float64{6, 3, 1, 0}},
		{"completeness", "m.matches", "m.truths", "large. A long tail to the left", []float64{0.25, 0.75, 1.5}},
		{"nees", "m.nees", "m.nees_pairs", "NEES is at least so far from 1", []float64{0.75, 0.5, 0.25}},
	} {
		sums, counts := []float64{3, 0, 1, 6}, []float64{4, 0, 4, 4}
		data := func(_, _, run int) rt.Run { return rt.Run{c.sum: {sums[run]}, c.count: {counts[run]}} }
		f := named(t, rt.Results(t, data, "runs = 4", "metric.rank_by = '"+c.by+"'"), "runs")
		s := f.Panels[0].Series[0]
		rt.Contains(t, f.Caption, c.caption)
		rt.Near(t, s.X, c.want...)
		rt.Near(t, []float64{s.Y[0], s.Y[len(s.Y)-1]}, 1/float64(len(c.want)), 1)
	}
}

func TestTheCountHasAStandardDeviationAndTheTruth(t *testing.T) {
	data := rt.Runs(
		rt.Run{"count": {1}, "count2": {1}, "count_true": {1, 1, 0}},
		rt.Run{"count": {5}, "count2": {25}, "count_true": {1, 1, 0}})
	series := named(t, rt.Results(t, data), "count").Panels[0].Series
	rt.Near(t, []float64{series[0].Low[0], series[0].Y[0], series[0].High[0]}, 1, 3, 5)
	rt.Near(t, series[1].Y, 1, 1, 0)
}

func TestWhatIsLearntIsDrawnBesideTheTruth(t *testing.T) {
	run := rt.Run{"clutter_rate": {5, 6, 7}, "pd:1": {1, 0.25, 0}, "pd_n:1": {2, 1, 0}}
	r := rt.Results(t, rt.Runs(run, run), "report.pd = true", "detection.pd = 0.9", "clutter.rate = 8")
	clutter, pd := named(t, r, "clutter-rate").Panels[0].Series, named(t, r, "pd").Panels[0].Series
	rt.Near(t, clutter[0].Y, 5, 6, 7)
	rt.Near(t, clutter[1].Y, 8, 8, 8)
	rt.Near(t, pd[0].Y, 0.5, 0.25, math.NaN())
	rt.Near(t, pd[1].Y, 0.9, 0.9, math.NaN())
}

func TestTheRankingHasTheBestOnTop(t *testing.T) {
	r := rt.Results(t, rt.Levels([]float64{2, 5, 2}), rt.Filters("A", "B", "C"))
	f := named(t, r, "verdict")
	rt.Lines(t, f.Panels[0].Y.Names, "B", "C", "A")
	rt.Near(t, f.Panels[0].Series[0].X, 5, 5, 5)
	rt.Near(t, f.Panels[1].Series[1].X, 1, 2, 2)
	rt.Prints(t, f.Panels[0].Series[0].Label, "others")
	rt.Prints(t, f.Panels[0].Series[1].Label, "the best, or tied with it")

	b := named(t, r, "tm-vs-runtime").Panels[0].Series[1]
	rt.Near(t, []float64{b.X[0], b.Y[0]}, 2, 5)
}

func TestTheWinnersAreMappedWithTheirMargins(t *testing.T) {
	data := rt.Levels([]float64{1, 2}, []float64{4, 3}, []float64{2, 2}, []float64{1, 2})
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [1, 2]", "sweep.detection.pd = [0.9, 0.8]")
	f := named(t, r, "winners")
	best, margins := f.Panels[0].Series, f.Panels[1].Series[0]
	rt.Prints(t, []any{best[1].Label, best[1].X, best[1].Y, best[1].Shades, best[2].Shades}, "[B [0] [1] [1] [0.25]]")
	rt.Lines(t, margins.Texts, "50", "25", "0", "50")
	rt.Near(t, margins.Shades, 1, 0.5, 0, 1)
}

func TestASweptNumberIsDrawnInOrder(t *testing.T) {
	data := rt.Levels([]float64{3}, []float64{1}, []float64{2})
	for rates, log := range map[string]string{"[99, 1, 9]": "true", "[99, 1, 50]": "false", "[99, 0, 9]": "false"} {
		p := named(t, rt.Results(t, data, "sweep.clutter.rate = "+rates), "tm-vs-clutter.rate").Panels[0]
		rt.Near(t, p.Series[0].Y, 1, 2, 3)
		rt.Prints(t, p.X.Log, log)
		rt.Prints(t, p.X.Label, "clutter rate (per scan)")
	}
}

func TestEveryCaptionOfAValueNamesTheAverageAndTheSteps(t *testing.T) {
	r := rt.Results(t, rt.Uneven("ospa"), rt.Filters("A", "B", "C"), "sweep.clutter.rate = [1, 2]",
		"sweep.detection.pd = [0.9, 0.8]", "metric = { rank_by = 'ospa', average = 'rms', steps = [2, 3] }")
	for _, name := range []string{"winners", "verdict", "ospa-vs-clutter.rate", "ospa-vs-runtime"} {
		rt.Contains(t, named(t, r, name).Caption, "RMS OSPA (m) over steps 2 to 3")
	}
	rt.Contains(t, named(t, r, "runs").Caption, "RMS over steps 2 to 3 of the OSPA (m)")
	rt.Prints(t, RankAxis(r).Label, "RMS OSPA error (m), steps 2 to 3")
	_, leading := All(r)
	rt.Prints(t, leading, "2")
}

func TestPanelsShareAScaleThatCoversTheBands(t *testing.T) {
	panels := SameScale([]plots.Panel{
		{Series: []plots.Series{{Y: []float64{3, math.NaN()}, Low: []float64{2}}}},
		{Series: []plots.Series{{Y: []float64{5}, High: []float64{7}}}},
	}, 0)
	rt.Near(t, panels[0].Y.Include, 2, 7, 0)
}

func TestASceneSetsApartTheTargetsThatHaveEnded(t *testing.T) {
	scene := Scene{
		Setup: rt.Results(t, rt.Uneven("tm")).Drawn[0].Config, Now: 2,
		Truth:    [][][]float64{{{1, 10, 20}}, {{1, 30, 40}, {2, 31, 41}}},
		Estimate: [][][]float64{{{2, 32, 42}}},
	}
	drawn := map[string][2][]float64{}
	for _, s := range scene.Panels("")[0].Series {
		drawn[s.Label] = [2][]float64{s.X, s.Y}
	}
	rt.Prints(t, drawn["targets that have ended"], "[[10 NaN] [20 NaN]]")
	rt.Prints(t, drawn["true trajectories"], "[[30 31 NaN] [40 41 NaN]]")
	rt.Prints(t, drawn["estimated trajectories"], "[[32 NaN] [42 NaN]]")
}

func TestTheModesAreDrawnBesideTheTrueManoeuvre(t *testing.T) {
	run := rt.Run{"mode:1:1": {1, 0.5, 0.25}, "mode_n:1": {1}}
	r := rt.Results(t, rt.Runs(run, run),
		"target = [{ state = [0, 100, 10, 0], legs = [{ from = 2, turn_rate = 0.1 }] }]")
	series := named(t, r, "modes").Panels[0].Series
	rt.Near(t, series[0].Y, 1, 0.5, 0.25)
	rt.Near(t, series[1].Y, 0, 0, 1) // The turn leads from step 2 to step 3.
}

func TestSnapshotsHaveARowForEachStep(t *testing.T) {
	r := rt.Results(t, rt.Uneven("tm"), rt.Filters("A", "B"))
	r.Settings.Snapshots = []int{3, 1}
	for _, d := range r.Drawn {
		d.Snapshots = []store.Snapshot{{Step: 1}, {Step: 3}}
	}
	f := named(t, r, "trajectories")
	var titles []string
	for _, p := range f.Panels {
		titles = append(titles, p.Title)
	}
	rt.Lines(t, titles, "A; step 1", "B; step 1", "A; step 3", "B; step 3")
	rt.Prints(t, f.Columns, "2")
}
