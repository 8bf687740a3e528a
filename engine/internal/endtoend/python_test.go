package endtoend

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestTheSuiteTakesAUsersTracker(t *testing.T) {
	need(t, "python3")
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, "tracker.py", read("../../../docs/examples/python/tracker.py"))
	exp := write(t, dir, "e.toml", `extends = "crossing"
add_filter = { name = "mine", kind = "external", protocol = 2, command = ["python3", "tracker.py"] }`)
	contains(t, succeed(t, "suite", "-exp", exp, "-runs", "2", "-scenario", "meeting", "-scenario", "uneven", "-out", dir+"/out",
		"-set", clitest.NoFigures), "mine (unsmoothed)", "meeting", "uneven", "score")
}

func TestAFolderCanBeMovedAndBundled(t *testing.T) {
	need(t, "python3")
	t.Parallel()
	root := t.TempDir()
	before, after := filepath.Join(root, "before"), filepath.Join(root, "after")
	must(0, os.MkdirAll(before+"/code", 0o777))
	write(t, before, "code/main.py", "import tracker\ntracker.main()")
	write(t, before, "code/tracker.py", read("../../../docs/examples/python/tracker.py"))
	write(t, before, "t.csv", "step,track,x,y\n1,1,0,900\n2,1,5,900\n3,1,10,900\n4,1,15,900\n")
	exp := write(t, before, "e.toml", `runs = 3
report.formats = []
birth = [{ weight = 0.1, mean = [0, 900, 5, 0], std = [5, 5, 1, 1] }]
filter = [{ name = "mine", kind = "external", command = ["python3", "code/main.py"] }]
scenario = { steps = 4, truth_file = "t.csv" }`)
	succeed(t, "-exp", exp, "-out", before+"/out")
	must(0, os.Rename(before, after))
	write(t, after, "code/plot.py", "import tracker")
	succeed(t, "view", after+"/out", "-out", root+"/run.html")
	succeed(t, "bundle", after+"/out", "-out", root+"/b.zip")
	_, stderr := expect(t, 0, "-exp", after+"/out/resolved.toml", "-out", after+"/out")
	contains(t, stderr, "already stored")
	want := read(after, "out/summary.csv")

	write(t, after, "code/tracker.py", "# edited")
	expect(t, 2, "bundle", after+"/out", "-out", root+"/c.zip")
	must(0, os.RemoveAll(after))
	archive := must(zip.OpenReader(root + "/b.zip"))
	must(0, os.CopyFS(root+"/unpacked", archive))
	must(0, archive.Close())
	succeed(t, "-exp", root+"/unpacked/experiment.toml", "-out", root+"/again")
	if read(root, "again/summary.csv") != want || read(root, "unpacked/expected/summary.csv") != want || strings.Contains(read(root, "unpacked/experiment.toml"), root) {
		t.Error("the bundle gives other results, or names this machine's paths")
	}
}

func TestATrackerThatDoesNotRepeatIsNoticed(t *testing.T) {
	need(t, "python3")
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, "t.py", `import json, random, sys
for m in map(json.loads, sys.stdin):
    if "step" in m: print(json.dumps({"step": m["step"], "tracks": [{"id": 1, "state": [random.random(), 900]}]}))`)
	exp := write(t, dir, "e.toml", "runs = 2\nreport.formats = []\nscenario.steps = 3\ntarget = [{ state = [0, 900, 0, 0] }]\nfilter = [{ name = 'r', kind = 'external', command = ['python3', 't.py'] }]")
	succeed(t, "-exp", exp, "-out", dir+"/out")
	for _, args := range [][]string{{"view", dir + "/out", "-out", dir + "/run.html"}, {"-exp", exp, "-out", dir + "/out", "-set", "report.snapshots=[2]"}, {"-exp", exp, "-out", dir + "/out", "-set", "metric.measures=['mota']"}} {
		_, stderr := expect(t, 0, args...)
		contains(t, stderr, "does not repeat exactly")
	}
}

func TestTuneSearchesATrackersOptions(t *testing.T) {
	need(t, "python3")
	long(t)
	dir := t.TempDir()
	succeed(t, "init", dir, "-tracker", "python")
	succeed(t, "tune", "-exp", dir+"/experiment.toml", "-out", dir+"/out", "-runs", "4", "-budget", "4", "-set", "scenario.steps=25", "-set", "detection.pd=0.7",
		"-set", clitest.NoFigures, "-set", "filter[3].options.patience=1", "-set", "filter[3].tune={'options.patience'={low=1,high=4}}")
	if outcome := parseCSV(read(dir, "out/tuning.csv"))[0]; outcome.Number("difference") >= 0 || len(outcome["settings"]) != len("options.patience = 3") {
		t.Errorf("got %v", outcome)
	}
}
