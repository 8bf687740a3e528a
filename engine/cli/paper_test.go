package cli_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestAnEffectIsThePairedDifferenceOfTwoFilters(t *testing.T) {
	t.Parallel()
	common := []string{"runs=30", "scenario.steps=30"}
	rows, swept := summarise(t, "scenario1", append(common, "filter=[{name='A',kind='tpmb'},{name='R',kind='gnn'}]", "sweep.filter[1].L=[1,5]", "sweep.filter[1].survival=[0.99,0.8]")...)
	_, plain := summarise(t, "scenario1", append(common, "filter=[{name='5',kind='tpmb',L=5,survival=0.8},{name='1',kind='tpmb',L=1,survival=0.8}]")...)
	want, found := parseCSV(read(plain, "paired.csv"))[0], 0
	for _, row := range parseCSV(read(swept, "effects.csv")) {
		if row["filter"] == "A" && row["key"] == "filter[1].L" && row["filter[1].survival"] == "0.8" {
			found++
			if got := fmt.Sprint(row["baseline"], row["difference"], row["difference_low"], row["difference_high"]); got != fmt.Sprint("1", want["difference"], want["difference_low"], want["difference_high"]) {
				t.Errorf("got %v, want %v", row, want)
			}
		}
	}
	if verdict := read(swept, "verdict.md"); found != 1 || len(rows) != 8 || strings.Count(verdict, "| R ") != 1 || strings.Count(read(swept, "summary.md"), "| R ") != 1 {
		t.Errorf("%d effects, and %s", found, verdict)
	}
	contains(t, read(swept, "effects.tex"), "L of A = 1")
}

func TestASweepSaysWhoWinsWhere(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	printed := succeed(t, "-exp", "scenario1", "-runs", "20", "-out", dir, "-set", "scenario.steps=30", "-set", "filter=[{name='sure',kind='tpmb',assumed_pd=1},{name='wary',kind='tpmb',assumed_pd=0.5,L=1}]",
		"-set", "sweep.detection.pd=[0.5,1]", "-set", "sweep.clutter.rate=[1,2,3]", "-set", clitest.OnlySVG)
	for _, text := range []string{printed, read(dir, "report.html")} {
		contains(t, text, "sure beats every rival by TM at 3 of 6 points, all with pD = 1.", "wary beats every rival by TM at 3 of 6 points, all with pD = 0.5.")
	}
	noTextOverlaps(t, "winners", read(dir, "winners.svg"))
}

func TestCompareJoinsFoldersAndStatesAStanding(t *testing.T) {
	t.Parallel()
	const filters = "filter=[{name='good',kind='tpmb'},{name='twin',kind='tpmb'},{name='bad',kind='tpmb',assumed_pd=0}]"
	a, first := summarise(t, "scenario1", "runs=9", "scenario.steps=20", filters, "sweep.detection.pd=[0.8,0.9]")
	b, second := summarise(t, "scenario1", "runs=9", "scenario.steps=20", filters, "name='other'", "metric.rank_by='gospa'")
	out := t.TempDir()
	_, stderr := expect(t, 2, "compare", first, second, "-out", out)
	contains(t, stderr, "choose one with -rank-by")
	expect(t, 2, "compare", first, "-out", second)
	succeed(t, "compare", first, second, "-rank-by", "tm", "-out", out)
	rows := parseCSV(read(out, "compare.csv"))
	for i, want := range append(a, b...) {
		if got := rows[i]; got["filter"] != want["filter"] || got["tm"] != want["tm"] || got["tm_high"] != want["tm_high"] || got["detection.pd"] != want["detection.pd"] {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	// Each of the twins beats one rival and ties with the other.
	contains(t, strings.Join(strings.Fields(read(out, "standing.md")), " "), "| good | 75 | 3 | 3 |", "| bad | 0 | 0 | 3 |")
}

func TestAnOfflineTrackerScoresAsItWouldOnline(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp := write(t, dir, "e.toml", `runs = 12
target = [{ state = [0, 900, 5, 0] }]
birth = [{ weight = 0.1, broad = true, speed_std = 5 }]
filter = [{ name = "net", kind = "recorded", file = "tracks.csv" }]
detection.pd = 1
clutter.rate = 0
scenario.steps = 40`)
	succeed(t, "simulate", "-exp", exp, "-runs", "12", "-out", dir+"/runs")
	truth, squares, tracks := parseCSV(read(dir, "runs/truth.csv")), make([]float64, 40), ""
	for i, z := range parseCSV(read(dir, "runs/scans.csv")) {
		tracks += fmt.Sprintf("%d,%s,7,%s,%s\n", i/40, z["step"], z["x"], z["y"])
		for k := i % 40; k < 40; k++ {
			squares[k] += math.Pow(math.Hypot(z.Number("x")-truth[i].Number("x"), z.Number("y")-truth[i].Number("y")), 2) / float64(12*(k+1))
		}
	}
	want := 0.0
	for _, square := range squares {
		want += math.Sqrt(square) / 40
	}
	const header = "run,step,track,x,y\n"
	write(t, dir, "tracks.csv", header+tracks)
	if rows, _ := summarise(t, exp, "metric.measures=['all']"); math.Abs(rows[0].Number("tm")/want-1) > 1e-6 || rows[0]["offline"] != "1" {
		t.Errorf("got %v, want %v", rows, want)
	}
	_, stderr := expect(t, 2, "check", exp, "-set", "sweep.detection.pd=[1,0.5]")
	contains(t, stderr, "the sweep changes the scans")
	beside := "filter[1].file=" + write(t, dir, "runs/tracks.csv", header+tracks)
	succeed(t, "check", exp, "-resolved", "-set", beside)
	_, stderr = expect(t, 2, "check", exp, "-set", beside, "-seed", "5")
	contains(t, stderr, "another seed")
	_, stderr = expect(t, 0, "check", exp, "-resolved", "-set", "target[1].state=[0,100,5,0]")
	contains(t, stderr, "warning", "far from")
	// A hole, and a run with no tracks.
	write(t, dir, "tracks.csv", header+"0,1,1,0,900\n0,3,1,10,900\n1,1,1,,\n")
	summarise(t, exp, "runs=2", "metric.measures=['all']", "metric.trajectories='all'", "report={snapshots=[2],pd=true}")
}
