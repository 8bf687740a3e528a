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

func TestTheVerdict(t *testing.T) {
	t.Parallel()
	rows, dir := summarise(t, "scenario1", "runs=20", "filter=[{name='P',kind='gm-tphd'},{name='A',kind='tpmb'},{name='twin',kind='tpmb'},{name='O',kind='oracle'},{name='few',kind='gm-tphd',L=1,max_runs=9}]")
	var ranks []string
	for _, row := range rows {
		ranks = append(ranks, row["rank_low"]+row["rank_high"])
	}
	contains(t, strings.Join(ranks, " "), "44 23 23 11 55")
	tm := fmt.Sprintf("{%.3f}", rows[1].Number("tm"))
	contains(t, read(dir, "summary.tex"), `\textbf`+tm, `\underline`+tm)
	if pairs := parseCSV(read(dir, "paired.csv")); pairs[0]["better"] != "A" || pairs[3]["better"] != "" {
		t.Errorf("got %v", pairs)
	}
	// The mean square over runs and steps is the same from either side.
	var byRun, byStep float64
	for i, name := range []string{"runs.csv", "curves.csv"} {
		for _, row := range parseCSV(read(dir, name)) {
			if square := math.Pow(row.Number("tm"), 2); row["filter"] == "P" && i == 0 {
				byRun += square / 20
			} else if row["filter"] == "P" {
				byStep += square / 100
			}
		}
	}
	if math.Abs(byRun/byStep-1) > 1e-6 {
		t.Errorf("the runs give %v, and the curve %v", byRun, byStep)
	}
}

func TestPrecisionStopsAtOnePointHoweverItIsRun(t *testing.T) {
	t.Parallel()
	work := t.TempDir()
	exp, whole := write(t, work, "e.toml", clitest.Precise), filepath.Join(work, "whole")
	succeed(t, "-exp", exp, "-out", whole, "-workers", "1")
	rows := parseCSV(read(whole, "summary.csv"))
	for i, row := range rows {
		if wide := row.Number("tm_high")/row.Number("tm") > 1.02; row["filter"] != "C" && (wide || row["runs"] != rows[i/3*3]["runs"] || row.Number("runs") > 2500) {
			t.Errorf("got %v", row)
		}
	}
	if rows[0]["runs"] == rows[3]["runs"] {
		t.Error("the points share a pass, and should stop apart to test that")
	}
	capped := filepath.Join(work, "capped")
	_, stderr := expect(t, 0, "-exp", exp, "-out", capped, "-runs", "70")
	contains(t, stderr, "not reached", "more runs are needed")
	succeed(t, "-exp", exp, "-out", capped)
	sameTables(t, whole, capped)
	for name, folders := range map[string][]string{"shared": {"s", "s"}, "apart": {"a", "b"}} {
		merged := filepath.Join(work, map[string]string{"shared": "s", "apart": "m"}[name])
		for round := 0; ; round++ {
			merge := []string{"merge", "-out", merged}
			for i, folder := range folders {
				succeed(t, "-exp", exp, "-out", filepath.Join(work, folder), "-shard", fmt.Sprint(i, "/2"))
				if name == "apart" {
					merge = append(merge, filepath.Join(work, folder))
				}
			}
			var said strings.Builder
			if cli.Run(merge, io.Discard, &said) == 0 && round > 0 {
				break
			}
			if contains(t, said.String(), "more runs are needed"); round == 4 {
				t.Fatal(name, "never ends")
			}
		}
		sameTables(t, whole, merged)
	}
}

func TestTuneFindsTheNoiseAndResumes(t *testing.T) {
	long(t)
	work := t.TempDir()
	exp := write(t, work, "e.toml", `
extends = "scenario1"
runs = 40
report.formats = []
filter = [{ name = "A", kind = "bg-tpmb", tune = { "assumed_motion.accel_variance" = { low = 1e-5, high = 1000, log = true } } }, { name = "B", kind = "gm-tphd", tune = { L = [1, 5] } }]
`)
	a, b := filepath.Join(work, "a"), filepath.Join(work, "b")
	_, stderr := expect(t, 0, "tune", "-exp", exp, "-out", a, "-budget", "12", "-workers", "8")
	contains(t, stderr, "at the edge")
	outcome := parseCSV(read(a, "tuning.csv"))[0]
	if rows, _ := summarise(t, filepath.Join(a, "tuned.toml")); rows[0].Number("tm") > 2.06 || rows[0]["tm"] != outcome["tm_tuned"] {
		t.Errorf("got %v after %v", rows[0], outcome)
	}
	if parseCSV(read(a, "candidates.csv"))[0]["tm"] == outcome["tm_default"] {
		t.Error("the search saw the reported scans")
	}
	// As a killed search leaves it.
	if err := os.MkdirAll(b+"/search/store", 0o700); err != nil {
		t.Fatal(err)
	}
	stored := must(filepath.Glob(a + "/search/store/*.tbs"))[0]
	write(t, b+"/search/store", filepath.Base(stored), read(stored)[:len(read(stored))*2/3])
	succeed(t, "tune", "-exp", exp, "-out", b, "-budget", "12", "-workers", "1")
	if read(a, "candidates.csv")+read(a, "tuned.toml") != read(b, "candidates.csv")+read(b, "tuned.toml") {
		t.Error("the resumed search differs")
	}
}

func TestTuneRefusesWhatItCannotSearch(t *testing.T) {
	t.Parallel()
	for table, want := range map[string]string{
		"{}":                                 "no filter has ranges",
		"{l=[1,2]}":                          `did you mean "L"`,
		"{L=3}":                              "a list of choices",
		"{L={low=0,high=5}}":                 "with tune's L = 0",
		"{L={low=1,hi=5}}":                   `did you mean "filter[1].tune.L.high"`,
		"{prune={low=0,high=0.1,log=true}}":  "above 0 for log",
		"{max_hypotheses=[1,2]}":             "has no effect",
		"{beta_prior=[[1,1],[2,1]]}":         "also swept",
		"{assumed_motion.accel_varance=[1]}": "unknown key",
	} {
		_, stderr := expect(t, 2, "tune", "-exp", "priors", "-out", t.TempDir(), "-set", "filter[1].tune="+table)
		contains(t, stderr, want)
	}
}
