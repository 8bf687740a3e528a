package results_test

import (
	"testing"

	"trajbench/engine/internal/measure"
	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
)

func TestAPointIsDescribedInTheFieldsWords(t *testing.T) {
	for sweep, want := range map[string]string{
		"detection.pd = [0.9, 0.8]":           "pD = 0.8",
		"tracking.L = [1, 5]":                 "L = 5",
		"metric.steps = [[1, 2], [2, 3]]":     "metric.steps = [2, 3]",
		"'filter[2].assumed_pd' = [0.9, 0.5]": "assumed pD of B = 0.5",

		"detection.pd = [1, [{ from = 1, pd = 1 }, { from = 2, pd = 0.5 }]]": "pD = 1 from step 1, 0.5 from step 2",
	} {
		rt.Prints(t, unread(t, rt.Filters("A", "B"), "[sweep]", sweep).Describe(1, 0), want)
	}
}

func TestUnitsAreThoseOfTheReport(t *testing.T) {
	speed, err := measure.Named("velocity_rmse")
	rt.Check(t, err)
	r := unread(t, "report = { length_unit = 'km', time_unit = 'h' }")
	got := []string{r.WithUnit("x", measure.TM), r.WithUnit("x", speed), r.WithUnit("x", measure.NEES)}
	rt.Lines(t, got, "x (km)", "x (km/h)", "x")
}

func TestAFilterOnUnequalTermsIsMarked(t *testing.T) {
	r := rt.Results(t, rt.Levels([]float64{1, 2, 3}), rt.Filters("A", "B", "C"))
	rt.Prints(t, r.Handicap(), "")
	r.Summaries[1].Unsmoothed = true
	r.First.Filters[2].Traits.Offline = true
	rt.Lines(t, []string{r.MarkedName(0), r.MarkedName(1), r.MarkedName(2)}, "A", "B (unsmoothed)", "C (offline)")
	rt.Contains(t, r.Handicap(), "An unsmoothed tracker", "An offline tracker")
}

func TestWordsAreJoined(t *testing.T) {
	rt.Prints(t, results.List([]string{"a"}), "a")
	rt.Prints(t, results.List([]string{"a", "b", "c"}), "a, b and c")
	rt.Prints(t, results.Join("a", "", "b"), "a; b")
	rt.Prints(t, results.Capital("écart type"), "Écart type")
}
