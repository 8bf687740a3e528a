package tables

import (
	"strings"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
)

func named(t *testing.T, r *results.Results, name string) *table.Table {
	t.Helper()
	all, _ := All(r)
	for _, one := range all {
		if one.Name == name {
			return one
		}
	}
	t.Fatalf("there is no table %s", name)
	return nil
}

func TestEveryTableOfErrorsNamesTheAverageAndTheSteps(t *testing.T) {
	all, leading := All(rt.Results(t, rt.Uneven("tm"), rt.Filters("A", "B"), "sweep.clutter.rate = [1, 2]",
		"metric = { average = 'rms', steps = [2, 3], measures = ['ospa'] }"))
	var names []string
	for _, one := range all {
		names = append(names, one.Name)
		if one.Name == "runtime" {
			continue
		}
		words := one.Title + strings.Join(one.Header, " ")
		rt.Contains(t, words, "RMS", "steps 2 to 3")
		if strings.Contains(strings.ToLower(words), "mean") {
			t.Errorf("%s names another average: %s", one.Name, words)
		}
	}
	rt.Prints(t, names, "[verdict wins effects summary measures tm-table paired worst-runs runtime]")
	rt.Prints(t, leading, "1")
}

func TestTheSummaryFollowsRankBy(t *testing.T) {
	data := func(_, filter, _ int) rt.Run {
		return []rt.Run{
			{"tm": {1}, "ospa": {4}, "gospa": {7}, "gospa_localization": {2}, "gospa_missed": {3}, "gospa_false": {6}},
			{"tm": {2}, "ospa": {1}, "gospa": {5}, "gospa_localization": {3}, "gospa_missed": {4}},
		}[filter]
	}
	r := rt.Results(t, data, rt.Filters("A", "B"), "metric = { rank_by = 'gospa', gospa = true }")
	summary := named(t, r, "summary")
	rt.Prints(t, summary.Title, "Mean over steps of the RMS GOSPA (m), and of its parts.")
	rt.Rows(t, summary,
		"filter|runs|mean RMS GOSPA|95% interval|localization|missed|false|mean RMS OSPA",
		"A|2|7.000|7.000 to 7.000|2.000|3.000|6.000|4.000",
		"B|2|*5.000|5.000 to 5.000|3.000|4.000|0.000|1.000")
	rt.Lines(t, summary.Remarks)
	measures := named(t, r, "measures")
	rt.Rows(t, measures, "filter|mean RMS TM (m)|mean RMS GOSPA (m)",
		"A|*1.000 ± 0.000|7.000 ± 0.000", "B|2.000 ± 0.000|*5.000 ± 0.000")
	rt.Lines(t, measures.Remarks,
		"The measures disagree about the winner: B is best by GOSPA, but is beaten by A by TM.")
}

func TestTheMeasuresAreExplained(t *testing.T) {
	run := rt.Run{"m.truths": {1}, "m.estimates": {1}}
	r := rt.Results(t, rt.Runs(run, run),
		"metric = { steps = [2, 3], measures = ['completeness', 'nees', 'false_tracks'] }")
	rt.Lines(t, named(t, r, "measures").Remarks,
		"Higher is better for completeness.", "Nearer to 1 is better for NEES.",
		"The whole run counts for false tracks.", "NEES is empty for A, as no matched state has a covariance.",
		"A PHD or CPHD component has the covariance of its heaviest part, as absorption keeps that part whole.")
}

func TestTheVerdictGivesRangesOfRanks(t *testing.T) {
	r := rt.Results(t, rt.Levels([]float64{3, 2, 2, 1}), rt.Filters("A", "B", "C", "oracle"))
	rt.Rows(t, named(t, r, "verdict"), "rank|filter|verdict|mean RMS TM|95% interval",
		"1|oracle|a floor|1.000|1.000 to 1.000",
		"2–3|B|best|*2.000|2.000 to 2.000",
		"2–3|C|tied with the best|~2.000|2.000 to 2.000",
		"4|A||3.000|3.000 to 3.000")
	rt.Lines(t, named(t, r, "paired").Rows[0], "A", "B", "1.000", "1.000 to 1.000", "B")
	rt.Lines(t, named(t, r, "paired").Rows[3], "B", "C", "0.000", "0.000 to 0.000", "unclear")

	r = rt.Results(t, rt.Levels([]float64{1, 2}), rt.Filters("A", "oracle"))
	rt.Contains(t, named(t, r, "verdict").Rows[1][2], "no floor")
}

func TestTheWinsLeadALongSweep(t *testing.T) {
	data := rt.Levels([]float64{3, 2, 1}, []float64{3, 2, 1}, []float64{2, 3, 1}, []float64{2, 2, 1})
	all, _ := All(rt.Results(t, data, rt.Filters("A", "B", "oracle"), "sweep.clutter.rate = [1, 2, 3, 4]"))
	rt.Rows(t, all[0], "filter|wins|ties|losses", "B|2|1|1", "A|1|1|2")
}

func TestVariantsAreListedOnce(t *testing.T) {
	data := rt.Levels([]float64{3, 2}, []float64{1, 2})
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.'filter[1].L' = [1, 2]")
	rt.Rows(t, named(t, r, "verdict"), "rank|filter|verdict|mean RMS TM|95% interval",
		"1|A (L = 2)|best|*1.000|1.000 to 1.000", "2|B||2.000|2.000 to 2.000", "3|A (L = 1)||3.000|3.000 to 3.000")
	summary := named(t, r, "summary")
	var got []string
	for i, row := range summary.Rows {
		got = append(got, row[0]+" "+row[1]+summary.MarkAt(i, 3))
	}
	rt.Lines(t, got, "A 1", "B –", "A 2best")
}

func TestSweptStepsShowInTheEffects(t *testing.T) {
	run := rt.Run{"tm": {1, 2, 6}}
	r := rt.Results(t, rt.Runs(run, run), "sweep.metric.steps = [[1, 1], [2, 3]]")
	rt.Rows(t, named(t, r, "effects"), "filter|metric.steps|against|change|95% interval",
		"A|[2, 3]|metric.steps = [1, 1]|3.000|3.000 to 3.000")
}

func TestPublishedFiguresOfAnyMeasureStandBelowOurs(t *testing.T) {
	data := func(point, filter, _ int) rt.Run { return rt.Run{"ospa": {float64(1 + 2*point + filter)}} }
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [10, 20]",
		"[report.published]", "source = 'Table I'", "quantity = 'ospa'", "note = 'Theirs has c = 100.'",
		"keys = ['clutter.rate']", "rows = [['A', 20, 3.5]]")
	ospa := named(t, r, "ospa-table")
	rt.Rows(t, ospa, "filter|source|clutter rate = 10|clutter rate = 20",
		"A|this run|*1.000 ± 0.000|*3.000 ± 0.000", "A|published||3.5", "B|this run|2.000 ± 0.000|4.000 ± 0.000")
	rt.Contains(t, ospa.Title, "RMS OSPA (m)", "Published figures are from Table I.")
	rt.Lines(t, ospa.Remarks, "Theirs has c = 100.")
	rt.Lines(t, named(t, r, "tm-table").Remarks)
	rt.Rows(t, named(t, r, "runtime"), "filter|clutter rate = 10|clutter rate = 20", "A|1.000|1.000", "B|2.000|2.000")
}

func TestTheOverviewHasTheBestMedianAndWorstCell(t *testing.T) {
	r := rt.Results(t, rt.Levels([]float64{2}, []float64{9}, []float64{1}), "sweep.clutter.rate = [10, 20, 30]")
	rt.Rows(t, (&maker{r}).overview(), "filter|cell|clutter rate|mean RMS TM|95% interval",
		"A|best|30|1.000|1.000 to 1.000", "A|median|10|2.000|2.000 to 2.000", "A|worst|20|9.000|9.000 to 9.000")
}
