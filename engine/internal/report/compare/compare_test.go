package compare

import (
	"fmt"
	"strings"
	"testing"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	rt "trajbench/engine/internal/report/reporttest"
)

func added(t *testing.T, folders ...*folder.Folder) *Comparison {
	t.Helper()
	c := &Comparison{}
	for _, f := range folders {
		rt.Check(t, c.Add(t.Context(), f, 1))
	}
	return c
}

func chosen(t *testing.T, folders ...*folder.Folder) *Comparison {
	t.Helper()
	c := added(t, folders...)
	rt.Check(t, c.Choose("", t.Errorf))
	return c
}

// single is an experiment with one point, at which A has 1 and B has 2.
func single(t *testing.T, name string, lines ...string) *folder.Folder {
	t.Helper()
	return rt.Folder(t, rt.Levels([]float64{1, 2}), append(lines, rt.Filters("A", "B"), "name = '"+name+"'")...)
}

func TestAnExperimentWithManyPointsWeighsNoMore(t *testing.T) {
	// B scores 1, 1, 1 and 1/2 in the sweep, and 0 in the other experiment: (7/8 + 0)/2, and not 3.5/5.
	data := rt.Levels([]float64{2, 1}, []float64{2, 1}, []float64{2, 1}, []float64{1, 1})
	c := chosen(t, rt.Folder(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [1, 2, 3, 4]"), single(t, "one"))
	all := c.standings()
	rt.Rows(t, standingTable(all, 5), "filter|score (%)|best or tied|scenarios", "A|56|2|5", "B|44|4|5")
	rt.Lines(t, c.verdict(all),
		"A has the highest score by TM, 56%. It is best or tied with the best in 2 of its 5 scenarios.")
	p := standingFigure(all).Panels[0]
	rt.Lines(t, p.Y.Names, "B", "A")
	rt.Near(t, p.Series[0].X, 0, 43.75)
}

func TestAFilterIsScoredOnlyWhereItCompetes(t *testing.T) {
	wide := rt.Folder(t, rt.Levels([]float64{1, 4, 2, 3}), rt.Filters("oracle", "A", "B", "C"))
	c := chosen(t, wide, single(t, "one"))
	all := c.standings()
	rt.Rows(t, c.table(all), "filter|tiny|one|score (%)",
		"A|4.000 ± 0.000|*1.000 ± 0.000|50", "B|*2.000 ± 0.000|2.000 ± 0.000|50",
		"C|3.000 ± 0.000|–|50", "oracle|1.000 ± 0.000|–|–")
	rt.Contains(t, strings.Join(c.verdict(all), " "), "A shares the highest score", "not in every scenario")
	rt.Prints(t, len(standingTable(all, 2).Rows), "3")
}

func TestTheTitlesSayWhatDiffersBetweenExperiments(t *testing.T) {
	const own = "Trajectory metric under each experiment's own average,"
	for line, want := range map[string][3]string{
		"":                          {"Mean RMS trajectory metric (m),", "a", "b"},
		"report.length_unit = 'km'": {"Mean RMS trajectory metric,", "a (m)", "b (km)"},
		"metric.average = 'mean'":   {own, "a: mean RMS TM (m)", "b: mean TM (m)"},
		"metric.steps = [2, 3]":     {own, "a: mean RMS TM (m)", "b: mean RMS TM (m) over steps 2 to 3"},
	} {
		c := chosen(t, single(t, "a"), single(t, "b", line))
		table := c.table(c.standings())
		rt.Contains(t, table.Title, want[0])
		rt.Lines(t, table.Header[1:3], want[1:]...)
	}
}

func TestManyScenariosAreRows(t *testing.T) {
	data := func(_, filter, _ int) rt.Run { return rt.Run{"tm": {float64(2 - filter)}} }
	c := chosen(t, rt.Folder(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [1,2,3,4,5,6,7,8,9,10,11,12,13]"))
	table := c.table(c.standings())
	table.Rows = table.Rows[:2]
	rt.Rows(t, table, "scenario|B|A", "score (%)|100|0", "tiny, clutter rate = 1|*1.000 ± 0.000|2.000 ± 0.000")
}

func TestTheFileHasAColumnForEverySweptKey(t *testing.T) {
	c := chosen(t, single(t, "a", "sweep.clutter.rate = [5]"), single(t, "b", "sweep.detection.pd = [0.5]"))
	rt.Lines(t, strings.Fields(string(c.csv())),
		"experiment,filter,clutter.rate,detection.pd,runs,tm,tm_low,tm_high,rank_low,rank_high,offline",
		"a,A,5,,2,1,1,1,1,1,0", "a,B,5,,2,2,2,2,2,2,0", "b,A,,0.5,2,1,1,1,1,1,0", "b,B,,0.5,2,2,2,2,2,2,0")
}

func TestExperimentsOfOneNameAreToldApart(t *testing.T) {
	c := added(t, single(t, "a"), single(t, "a"))
	if c.studies[0].name != "a" || c.studies[1].name == "a" {
		t.Errorf("got %s and %s", c.studies[0].name, c.studies[1].name)
	}
}

func TestTheMeasureMustBeInEveryExperiment(t *testing.T) {
	c := added(t, single(t, "a", "metric.gospa = true"), single(t, "b", "metric.rank_by = 'gospa'"))
	for name, want := range map[string]string{
		"":      "a ranks by tm, and b by gospa",
		"gospa": "a has no gospa with an interval",
		"what":  "-rank-by",
	} {
		rt.Contains(t, fmt.Sprint(c.Choose(name, input.Quiet)), want)
	}
	rt.Check(t, c.Choose("tm", t.Errorf))
}

func TestOneNameForTwoKindsGivesAWarning(t *testing.T) {
	c := added(t, single(t, "a"), rt.Folder(t, rt.Uneven("tm"), "filter = [{ name = 'A', kind = 'gm-tcphd' }]"))
	var warning string
	rt.Check(t, c.Choose("", func(format string, args ...any) { warning = fmt.Sprintf(format, args...) }))
	rt.Contains(t, warning, "of the kind gm-tcphd in tiny, and gm-tphd in an earlier folder")
}

func TestAnIncompleteFolderIsRefused(t *testing.T) {
	rt.Contains(t, fmt.Sprint(new(Comparison).Add(t.Context(), rt.Folder(t, nil), 1)), "2 runs are missing")
}
