package results_test

import (
	"testing"

	"trajbench/engine/internal/measure"
	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
)

// unread returns results of which only the experiment is known.
func unread(t *testing.T, lines ...string) *results.Results {
	t.Helper()
	return results.New(rt.Folder(t, nil, lines...).Experiment)
}

func TestTheWordsNameTheAverageAndTheSteps(t *testing.T) {
	for metric, want := range map[string][]string{
		"metric.steps = [1, 3]": { // all of them
			"mean RMS TM (m)", "mean RMS trajectory metric (m)",
			"mean over steps of the RMS trajectory metric (m)", "RMS over steps of the trajectory metric (m)",
		},
		"metric = { average = 'mean', steps = [2, 3] }": {
			"mean TM (m) over steps 2 to 3", "mean trajectory metric (m) over steps 2 to 3",
			"mean over runs and steps 2 to 3 of the trajectory metric (m)",
			"mean over steps 2 to 3 of the trajectory metric (m)",
		},
		"metric.average = 'rms'": {
			"RMS TM (m)", "RMS trajectory metric (m)",
			"RMS over runs and steps of the trajectory metric (m)", "RMS over steps of the trajectory metric (m)",
		},
		"sweep.metric.steps = [[1, 3], [2, 3]]": {
			"mean RMS TM (m) over the steps in metric.steps",
			"mean RMS trajectory metric (m) over the steps in metric.steps",
			"mean over the steps in metric.steps of the RMS trajectory metric (m)",
			"RMS over the steps in metric.steps of the trajectory metric (m)",
		},
	} {
		r, m := unread(t, metric), measure.TM
		rt.Lines(t, []string{r.Brief(m), r.Phrase(m), r.Definition(m), r.OfOneRun(m)}, want...)
	}
}

func TestOnlyADistanceHasAnAverage(t *testing.T) {
	whole, err := measure.Named("time_to_confirm")
	rt.Check(t, err)
	r := unread(t, "metric = { average = 'mean', steps = [2, 3] }")
	rt.Prints(t, r.Heading(measure.NEES), "NEES")
	rt.Prints(t, r.OfOneRun(measure.NEES), "NEES over steps 2 to 3")
	rt.Prints(t, r.Definition(whole), "time to confirm (s) over the whole run")
	rt.Lines(t, r.Gloss(measure.NEES), "NEES here is the NEES over steps 2 to 3.")
	rt.Lines(t, unread(t).Gloss(measure.NEES))
}
