package cli_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestNoCommandReplacesAUsersFile(t *testing.T) {
	t.Parallel()
	exp := write(t, t.TempDir(), "e.toml", clitest.Tiny)
	_, results := summarise(t, exp, "runs=2")
	run := []string{"-exp", exp, "-runs", "2"}
	for _, c := range []struct {
		command []string
		files   string
	}{
		{append(run, "-set", clitest.OnlySVG), "summary.tex runs.csv report.html tm.svg resolved.toml"},
		{append(run, "-replace"), "summary.md"}, {append(run, "-shard", "0/2"), "curves.csv"},
		{[]string{"merge", results}, "worst-runs.md resolved.toml"},
		{[]string{"compare", results}, "compare.tex compare.csv report.html"},
		{[]string{"tune", "-exp", exp, "-runs", "2", "-budget", "1", "-set", "tracking.tune.L=[1, 2]"}, "tuned.toml tuning.tex report.html"},
		{[]string{"simulate", "-exp", exp}, "truth.csv scans.csv"},
		{[]string{"suite", "-scenario", "crossing", "-scenario", "meeting"}, "standing.md meeting/summary.csv"},
	} {
		for name := range strings.FieldsSeq(c.files) {
			dir := t.TempDir()
			must(0, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
			write(t, dir, name, "mine")
			_, message := expect(t, 2, append(slices.Clone(c.command), "-out", dir)...)
			contains(t, message, filepath.Base(name))
			if read(dir, name) != "mine" || len(must(os.ReadDir(dir))) != 1 {
				t.Errorf("%v has written beside %s", c.command, name)
			}
		}
	}
}

func TestCompareWritesAgainInTheFolderOfARelease(t *testing.T) {
	t.Parallel()
	_, results := summarise(t, write(t, t.TempDir(), "e.toml", clitest.Tiny), "runs=2")
	_, other := summarise(t, filepath.Join(results, "resolved.toml"), "metric.c=20")
	out := t.TempDir()
	succeed(t, "compare", results, "-out", out)
	must(0, os.Remove(filepath.Join(out, ".written-compare"))) // A release wrote none.
	printed, warnings := expect(t, 0, "compare", results, other, "-out", out)
	contains(t, warnings, "c = 20, p = 2", "not on one scale")
	contains(t, printed, "c = 10, p = 2, γ = 1.")
}

func TestTheSuiteCarriesSettingsOverOrSaysThatItDoesNot(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mine := write(t, dir, "mine.toml", `extends = "scenario1"
metric.c = 5
tracking = { delete_score = -1, L = 2 }
filter = [{ name = "GNN", kind = "gnn" }, { name = "mine", kind = "gnn", L = 3 }]`)
	_, warnings := expect(t, 0, "suite", "-exp", mine, "-scenario", "crossing", "-runs", "1", "-set", clitest.NoFigures, "-out", dir)
	contains(t, warnings, "runs its own GNN", "and not its metric")
	contains(t, read(dir, "crossing", "resolved.toml"), `{ L = 3, delete_score = -1, kind = "gnn", name = "mine" }`)
}

func TestSimulateRefusesVeryManySmallRuns(t *testing.T) {
	t.Parallel()
	_, message := expect(t, 2, "simulate", "-exp", "scenario1", "-set", "clutter.rate=0", "-set", "scenario.steps=2",
		"-set", "target=[{state=[0, 0, 0, 0]}]", "-runs", "2000000000", "-out", t.TempDir())
	contains(t, message, "would write about")
}

func TestNewScansWarnOfTheTracksBesideThem(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, "tracks.csv", "")
	for _, c := range []struct {
		seed  string
		warns bool
	}{{"1", false}, {"1", false}, {"2", true}} {
		_, said := expect(t, 0, "simulate", "-exp", "scenario1", "-seed", c.seed, "-out", dir)
		if strings.Contains(said, "if tracks.csv has tracks of those") != c.warns {
			t.Errorf("the seed %s gives %q", c.seed, said)
		}
	}
}
