package tables

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/results"
)

// file is the rows of a CSV file, with the header first.
type file [][]string

func written(t *testing.T, data rt.Data, lines ...string) map[string]file {
	t.Helper()
	f := rt.Folder(t, data, lines...)
	names, err := WriteCSV(t.Context(), results.New(f.Experiment), f.Store, f.Dir, 2)
	rt.Check(t, err)
	files := map[string]file{}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(f.Dir, name))
		rt.Check(t, err)
		files[name], err = csv.NewReader(strings.NewReader(string(text))).ReadAll()
		rt.Check(t, err)
	}
	return files
}

func (f file) lines() (lines []string) {
	for _, row := range f {
		lines = append(lines, strings.Join(row, ","))
	}
	return lines
}

func (f file) column(t *testing.T, name string) (fields []string) {
	t.Helper()
	at := slices.Index(f[0], name)
	if at < 0 {
		t.Fatalf("%s is not among %v", name, f[0])
	}
	for _, row := range f[1:] {
		fields = append(fields, row[at])
	}
	return fields
}

func (f file) numbers(t *testing.T, name string) (values []float64) {
	t.Helper()
	for _, field := range f.column(t, name) {
		v, err := strconv.ParseFloat(field, 64)
		rt.Check(t, err)
		values = append(values, v)
	}
	return values
}

func TestTheFilesFollowTheAverageAndTheSteps(t *testing.T) {
	means, roots := []float64{24, 4, 12}, []float64{26, 5, 13}
	wholeRuns := []float64{math.Sqrt((196 + 1 + 49) / 3), math.Sqrt((1156 + 49 + 289) / 3)}
	for metric, want := range map[string]struct {
		summary     float64
		curve, runs []float64
	}{
		"":                                 {44.0 / 3, roots, wholeRuns},
		"average = 'mean'":                 {40.0 / 3, means, []float64{22.0 / 3, 58.0 / 3}},
		"average = 'rms'":                  {math.Sqrt((676 + 25 + 169) / 3), roots, wholeRuns},
		"steps = [2, 3]":                   {9, roots, []float64{5, 13}},
		"average = 'mean', steps = [2, 3]": {8, means, []float64{4, 12}},
		"average = 'rms', steps = [2, 3]":  {math.Sqrt((25 + 169) / 2), roots, []float64{5, 13}},
	} {
		t.Run(metric, func(t *testing.T) {
			data := func(_, _, run int) rt.Run {
				d := rt.Uneven("tm")(0, 0, run)["tm"]
				return rt.Run{"tm": d, "missed": d, "ospa": d}
			}
			files := written(t, data, "metric = { "+strings.TrimSuffix("measures = ['ospa'], "+metric, ", ")+" }")
			for _, name := range []string{"tm", "missed", "ospa"} {
				rt.Near(t, files[summaryCSV].numbers(t, name), want.summary)
				rt.Near(t, files[curvesCSV].numbers(t, name), want.curve...)
			}
			rt.Near(t, files[runsCSV].numbers(t, "tm"), want.runs...)
			rt.Near(t, files[runsCSV].numbers(t, "ospa"), want.runs...)
		})
	}
}

func TestWithoutTMItsColumnsAreEmptyAndGOSPAsPartsComeLast(t *testing.T) {
	run := rt.Run{
		"gospa": {7}, "gospa_localization": {2}, "gospa_missed": {3}, "gospa_false": {6},
		"count_true": {1}, "count": {3}, "count2": {13},
	}
	files := written(t, rt.Runs(run, run), "metric = { tm = false, rank_by = 'gospa' }")
	const parts = "gospa_localization,gospa_missed,gospa_false"
	rt.Lines(t, files[summaryCSV].lines(),
		"filter,runs,tm,tm_low,tm_high,localization,missed,false,switch,gospa,gospa_low,gospa_high,"+
			"rank_low,rank_high,unsmoothed,offline,"+parts,
		"A,2,,,,,,,,7,7,7,1,1,0,0,2,3,6")
	rt.Lines(t, files[curvesCSV].lines()[:2],
		"filter,step,tm,localization,missed,false,switch,count_true,count_mean,count_std,tm_low,tm_high,"+
			"gospa,gospa_low,gospa_high,"+parts,
		"A,1,,,,,,1,3,2,,,7,7,7,2,3,6")
	rt.Lines(t, files[runsCSV].lines(), "filter,run,tm,gospa", "A,0,,7", "A,1,,7")
}

func TestAPartThatIsAMeasureHasOneColumn(t *testing.T) {
	files := written(t, rt.Uneven("gospa"), "metric.measures = ['gospa', 'gospa_missed']")
	for _, name := range []string{summaryCSV, curvesCSV} {
		header := files[name][0]
		rt.Lines(t, header[len(header)-2:], "gospa_localization", "gospa_false")
	}
}

func TestARatioCountsOnlyTheGivenSteps(t *testing.T) {
	data := rt.Runs(
		rt.Run{"m.truths": {4, 1, 1}, "m.matches": {0, 1, 1}},
		rt.Run{"m.truths": {4, 3, 3}, "m.matches": {0, 3, 0}})
	files := written(t, data, "metric = { measures = ['completeness'], steps = [2, 3] }")
	rt.Near(t, files[summaryCSV].numbers(t, "completeness"), 5.0/8)
	rt.Near(t, files[curvesCSV].numbers(t, "completeness"), 0, 1, 0.25)
	rt.Near(t, files[runsCSV].numbers(t, "completeness"), 1, 0.5)
}

func TestTheFilesOfASweep(t *testing.T) {
	data := rt.Levels([]float64{3, 1}, []float64{5, 5})
	files := written(t, data, rt.Filters("A", "B"), "sweep.clutter.rate = [10, 20]")
	rt.Near(t, files[summaryCSV].numbers(t, "rank_low"), 2, 1, 1, 1)
	rt.Near(t, files[summaryCSV].numbers(t, "rank_high"), 2, 1, 2, 2)
	rt.Lines(t, files[pairedCSV].lines(),
		"filter_a,filter_b,clutter.rate,runs,difference,difference_low,difference_high,better",
		"A,B,10,2,2,2,2,B", "A,B,20,2,0,0,0,")
	rt.Lines(t, files[effectsCSV].lines()[1:], "A,20,clutter.rate,10,2,2,2", "B,20,clutter.rate,10,4,4,4")
	rt.Lines(t, files[runtimeCSV].lines()[1:3], "A,10,1,,,processor", "B,10,2,,,processor")
}

func TestLimitsLieOnEitherSideOfTheValue(t *testing.T) {
	// The runs' means are 4 and 12, so the standard error is 4. Student's point is tan(0.475π).
	margin := 4 * math.Tan(0.475*math.Pi)
	files := written(t, rt.Uneven("tm"), "metric = { average = 'mean', steps = [2, 3] }")
	rt.Near(t, files[summaryCSV].numbers(t, "tm_low"), 0)
	rt.Near(t, files[summaryCSV].numbers(t, "tm_high"), 8+margin)
	rt.Near(t, files[curvesCSV].numbers(t, "tm_low"), 0, 0, 0)
}

func TestWhatIsLearntIsWritten(t *testing.T) {
	run := rt.Run{
		"clutter_rate": {5, 6, 7},
		"pd:0":         {0}, "pd_n:0": {0}, "history:0": {0}, "history_n:0": {0},
		"pd:1": {1, 0.25, 0}, "pd_n:1": {2, 1, 0}, "history:1": {0.75}, "history_n:1": {1},
	}
	files := written(t, rt.Runs(run, run), "report.pd = true", "detection.pd = 0.9")
	rt.Near(t, files[curvesCSV].numbers(t, "clutter_rate"), 5, 6, 7)
	rt.Lines(t, files[pdCSV].lines()[1:], "A,1,1,0.9,0.5,2,0.75", "A,1,2,0.9,0.25,1,0.75")
}
