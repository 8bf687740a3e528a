package cli_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

// lateTarget is one run of a tracker that never revises a state, so that score sees what the experiment does.
const lateTarget = `
runs = 1
scenario.steps = 20
target = [{ state = [0, 500, 1, 0], birth = 6, death = 17 }]
birth = [{ weight = 0.05, mean = [0, 500, 0, 0], std = [10, 10, 2, 2] }]
filter = [{ name = "A", kind = "gnn", L = 1 }]
report.formats = []
metric.measures = ["gospa", "ospa", "ospa2", "completeness", "gospa_missed"]
`

func TestScoreAgreesWithAnExperimentUnderEachAverage(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp, out := write(t, dir, "e.toml", lateTarget), filepath.Join(dir, "out")
	succeed(t, "simulate", "-exp", exp, "-run", "0", "-out", filepath.Join(dir, "run"))
	tracks := write(t, dir, "tracks.csv", succeed(t, "track", "-exp", exp, "-run", "0"))
	succeed(t, "-exp", exp, "-out", out)
	stored := read(clitest.StoreFiles(out)[0])
	for average, steps := range map[string]string{"mean-of-rms": "1,20", "mean": "4,12", "rms": "7,19"} {
		succeed(t, "-exp", exp, "-out", out, "-set", "metric.average="+average, "-set", "metric.steps=["+steps+"]")
		want := parseCSV(read(out, "summary.csv"))[0]
		var got map[string]float64
		text := succeed(t, "score", "-truth", filepath.Join(dir, "run", "truth.csv"), "-estimate", tracks, "-format", "json",
			"-measures", "gospa,ospa,ospa2,completeness,gospa_missed", "-average", average, "-steps", steps)
		must(0, json.Unmarshal([]byte(text), &got))
		for name := range strings.FieldsSeq("gospa ospa ospa2 completeness gospa_missed") {
			if math.Abs(got[name]-want.Number(name)) > 1e-6 {
				t.Errorf("%s under %s is %v by score, and %v by the experiment", name, average, got[name], want[name])
			}
		}
	}
	if files := clitest.StoreFiles(out); len(files) != 1 || read(files[0]) != stored {
		t.Error("some run was computed again")
	}
}

func TestScoreRefusesBadAverages(t *testing.T) {
	t.Parallel()
	file := write(t, t.TempDir(), "a.csv", "step,track,x,y\n1,1,0,0\n")
	for flags, want := range map[string]string{
		"-steps 3,2": "first step and the last", "-steps 4": "first step and the last", "-average median": "did you mean",
		"-gospa -measures ospa2 -average rms": "remove one", "-steps 2,9": "has no state", "-average rms -measures hota": "applies to distances",
	} {
		_, message := expect(t, 2, append([]string{"score", "-truth", file, "-estimate", file}, strings.Fields(flags)...)...)
		contains(t, message, want)
	}
}

func TestAllStepsMarksTheEmptyOnes(t *testing.T) {
	t.Parallel()
	exp := write(t, t.TempDir(), "e.toml", lateTarget)
	plain, marked := succeed(t, "track", "-exp", exp, "-run", "0"), succeed(t, "track", "-exp", exp, "-run", "0", "-all-steps")
	blanks, ok := strings.CutPrefix(marked, plain)
	if !ok || !strings.HasPrefix(blanks, "1,,,,,\n2,,,,,\n") || !strings.HasSuffix(blanks, "20,,,,,\n") || strings.Contains(blanks, "12,") {
		t.Errorf("got\n%s", marked)
	}
}

func TestComparedVelocitiesKeepTheirHeadings(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp := write(t, dir, "e.toml", lateTarget+"metric.components = [1, 2, 3, 4]")
	succeed(t, "simulate", "-exp", exp, "-runs", "1", "-out", dir)
	contains(t, read(dir, "truth.csv"), "run,step,track,x,y,vx,vy\n")
	contains(t, succeed(t, "track", "-exp", exp, "-run", "0"), "step,track,x,y,vx,vy\n")
	rows, _ := summarise(t, exp, "filter=[{name='A', kind='recorded', file='"+filepath.Join(dir, "truth.csv")+"'}]")
	if got := rows[0].Number("tm"); got != 0 {
		t.Errorf("the truth scores %v against itself", got)
	}
}
