package cli_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/clitest"
)

func TestSimulateTrackAndScore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeed(t, "simulate", "-exp", "scenario1", "-run", "3", "-out", dir)
	track := []string{"track", "-exp", "scenario1", "-filter", "BG-U-TCPHD"}
	tracks := succeed(t, append(track, "-scans", dir+"/scans.csv", "-plot", dir+"/tracks.svg")...)
	if succeed(t, append(track, "-run", "3")...) != tracks {
		t.Error("the file of scans is not run 3")
	}
	contains(t, read(dir, "tracks.svg"), "estimated trajectories")
	// Ten targets have 645 states. A duplicate branch would be dozens of false ones, at 50 each.
	got := scoreJSON(t, "-truth", dir+"/truth.csv", "-estimate", write(t, dir, "tracks.csv", tracks), "-gospa")
	if got.Missed > 500 || got.False > 1000 || len(got.Steps) != 100 {
		t.Errorf("got %+v over %d steps", got.Result, len(got.Steps))
	}
	write(t, dir, "truth.csv", "a recording")
	expect(t, 2, "simulate", "-exp", "scenario1", "-out", dir)
}

// Recorded truth and matrices that spell out a preset must each give its numbers.
func TestOwnTruthAndModel(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	base := []string{"runs=4", "scenario.steps=30", "filter=[{name='C',kind='bg-u-tcphd'},{name='B',kind='tpmb'},{name='O',kind='oracle'}]"}
	target, birth := "target=[{state=[0,500,3,4]}]", "birth=[{weight=0.1,mean=[0,500,0,0],std=[9,9,5,5]}]"
	want, _ := summarise(t, "scenario1", append(base, target, birth)...)
	succeed(t, "simulate", "-exp", "scenario1", "-set", target, "-set", "scenario.steps=30", "-out", dir)
	for name, sets := range map[string][]string{
		"recorded": {birth, "target=[]", "scenario.truth_file=" + filepath.Join(dir, "truth.csv")},
		"matrices, as x, vx, y, vy": {
			"target=[{state=[0,3,500,4]}]", "birth=[{weight=0.1,mean=[0,0,500,0],covariance=[[81,0,0,0],[0,25,0,0],[0,0,81,0],[0,0,0,25]]}]",
			"motion={model='linear',F=[[1,1,0,0],[0,1,0,0],[0,0,1,1],[0,0,0,1]],Q=[[0.25,0.5,0,0],[0.5,1,0,0],[0,0,0.25,0.5],[0,0,0.5,1]]}",
			"sensor={model='linear',H=[[1,0,0,0],[0,0,1,0]],R=[[2,0],[0,2]]}", "metric.components=[1,3]",
		},
	} {
		got, _ := summarise(t, "scenario1", append(base, sets...)...)
		for i := range want {
			if !(math.Abs(got[i].Number("tm")-want[i].Number("tm")) < 1e-6) {
				t.Errorf("%s: got %v, want %v", name, got[i], want[i])
			}
		}
	}
}

func TestMismatchedDimensions(t *testing.T) {
	dir := t.TempDir()
	_, stderr := expect(t, 2, "score", "-truth", write(t, dir, "a.csv", "step,track,x,y\n1,1,0,0"), "-estimate", write(t, dir, "b.csv", "step,track,x,y,z\n1,1,0,0,0"))
	contains(t, stderr, "b.csv: line 1: has 3 dimensions", "a.csv has 2", "-estimate-columns z=")
}

// realData returns a folder of recordings, ending in a slash. They are not ours to ship,
// so they lie beside the checkout.
func realData(t *testing.T, name string) string {
	t.Helper()
	dir := "../../../shared/data/" + name + "/"
	if _, err := os.Stat(dir); err != nil {
		clitest.Missing(t, err)
	}
	return dir
}

// The expected score is by the metric's authors' code.
func TestPedestrians(t *testing.T) {
	dir := realData(t, "mot15/TUD-Campus")
	score := func(estimate string) scores {
		return scoreJSON(t, append(strings.Fields("-c 50 -gamma 50 -truth "+dir+"gt.txt -estimate"), estimate)...)
	}
	theirs := score(dir + "test.txt")
	if !floats.EqualApprox(parts(theirs.Result), []float64{499.1840436, 50434.7094, 177500, 6250, 15000}, 1e-8) {
		t.Errorf("got %+v", theirs.Result)
	}
	tracks := succeed(t, "track", "-exp", "pedestrians", "-filter", "BG-TPMB", "-scans", dir+"det.txt")
	if ours := score(write(t, t.TempDir(), "tracks.csv", tracks)); ours.Distance > theirs.Distance {
		t.Errorf("BG-TPMB scores %v", ours.Distance)
	}
}
