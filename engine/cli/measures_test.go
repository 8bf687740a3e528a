package cli_test

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/cli"

	"trajbench/engine/internal/clitest"
)

func TestScoreMatchesTrackEval(t *testing.T) {
	t.Parallel()
	const keys = "../../tm/testdata/measures/"
	for _, want := range parseCSV(read(keys, "expected.csv")) {
		t.Run(want["case"], func(t *testing.T) {
			dir := keys + want["case"]
			args := []string{"-truth", dir + "/truth.csv", "-estimate", dir + "/estimate.csv", "-c", want["c"]}
			if want["c"] == "" {
				dir = realData(t, "mot15/"+want["case"])
				args = []string{"-truth", dir + "gt.txt", "-estimate", dir + "test.txt"}
			}
			got := measuresOf(t, append(args, "-measures", "all")...)
			for name := range want {
				if name != "case" && name != "c" && math.Abs(*got[name]-want.Number(name)) > 1e-8 {
					t.Errorf("%s is %v, want %v", name, *got[name], want[name])
				}
			}
		})
	}
}

func TestAMeasureThatCannotBeHadIsEmptyWithANote(t *testing.T) {
	dir := t.TempDir()
	truth, empty := write(t, dir, "truth.csv", "step,track,x,y\n1,1,0,0\n"), write(t, dir, "empty.csv", "step,track,x,y\n")
	out, warnings := expect(t, 0, "score", "-truth", truth, "-estimate", empty, "-measures", "motp,completeness,nees", "-format", "json")
	contains(t, out+warnings, `"motp":null`, `"completeness":0`, "nees is empty, as no matched state has a covariance")
	if got := measuresOf(t, "-truth", empty, "-estimate", empty, "-measures", "all"); len(got) != 5 {
		t.Errorf("two empty files have the measures %v", got)
	}
}

// With L = 1 a trajectory is the filter's present states, so score sees what the experiment saw.
func TestAnExperimentsMeasuresAreThoseOfScore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp := write(t, dir, "e.toml", "extends='scenario1'\nruns=1\nfilter=[{name='F',kind='oracle',L=1}]\nscenario={steps=30,truth='random'}\nmetric.measures=['all']")
	succeed(t, "-exp", exp, "-out", dir+"/out", "-set", clitest.NoFigures)
	succeed(t, "simulate", "-exp", exp, "-out", dir)
	tracks := write(t, dir, "tracks.csv", succeed(t, "track", "-exp", exp, "-run", "0", "-covariance"))
	got, want := measuresOf(t, "-truth", dir+"/truth.csv", "-estimate", tracks, "-measures", "radar,video,gospa_localization,position_std"), parseCSV(read(dir, "out/summary.csv"))[0]
	for _, name := range []string{"nees", "position_std", "velocity_rmse", "gospa", "gospa_localization", "hota", "idf1", "motp", "time_to_confirm"} {
		if math.Abs(*got[name]-want.Number(name)) > 1e-8 {
			t.Errorf("%s is %v, and %v in the experiment", name, *got[name], want[name])
		}
	}
}

func TestAnyMeasureRanksAndCanBeAddedLater(t *testing.T) {
	t.Parallel()
	dir, whole := t.TempDir(), t.TempDir()
	args := []string{"-exp", "scenario1", "-runs", "24", "-set", "detection.pd=0.7", "-set", "scenario.steps=40", "-set", "report.snapshots=[]",
		"-set", "filter=[{name='wary',kind='gnn',confirm_score=25},{name='eager',kind='gnn',confirm_score=0}]"}
	args = append(args, "-set", clitest.NoFigures)
	succeed(t, append(args, "-out", dir)...)
	args = append(args, "-set", "metric.measures=['radar','hota']", "-set", "metric.rank_by='completeness'")
	printed := succeed(t, append(args, "-out", dir, "-set", clitest.OnlySVG)...)
	contains(t, printed, "Higher is better for completeness")
	for _, shard := range []string{"0/2", "1/2"} {
		succeed(t, append(args, "-out", whole, "-shard", shard)...)
	}
	succeed(t, "merge", "-out", whole)
	sameTables(t, dir, whole)
	rows := parseCSV(read(dir, "summary.csv"))
	if rows[1]["rank_high"] != "1" || !(rows[1].Number("completeness_low") > rows[0].Number("completeness_high")) || parseCSV(read(dir, "paired.csv"))[0]["better"] != "eager" {
		t.Errorf("the more complete filter does not win: %v", rows)
	}
	must(os.Stat(filepath.Join(dir, "nees.svg")))
}

// The measures have no limit of their own, so the metric's must stop them from starting.
func TestScoreRefusesACrowdBeforeItFindsTheMeasures(t *testing.T) {
	t.Parallel()
	rows := []byte("step,track,x,y\n")
	for track := range 1500 {
		rows = fmt.Appendf(rows, "1,%d,%d.25,%d.5\n", track, track%3, track%5)
	}
	crowd := write(t, t.TempDir(), "crowd.csv", string(rows))
	var messages strings.Builder
	status := cli.Run([]string{"score", "-truth", crowd, "-estimate", crowd, "-measures", "nees"}, io.Discard, &messages)
	contains(t, messages.String(), "too many trajectories")
	if status != 2 || strings.Contains(messages.String(), "nees") {
		t.Errorf("the status is %d, after:\n%s", status, &messages)
	}
}
