package cli_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestWhatAFilterIsToldIsApartFromTheTruth(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeed(t, "simulate", "-exp", "turning", "-out", dir)
	contains(t, read(dir, "scans.csv")+read(dir, "truth.csv"), "step,range,bearing\n", "vx,vy,turn_rate\n")
	track := func(args ...string) string {
		return succeed(t, append([]string{"track", "-exp", "turning", "-filter", "GM-TCPHD"}, args...)...)
	}
	const birth = "[{weight=0.1,broad=true,speed_std=30}]"
	told := track("-run", "0", "-set", "tracking.assumed_sensor.range_std=20", "-set", "filter[2].assumed_motion.accel_variance=9", "-set", "tracking.assumed_births="+birth)
	if told != track("-scans", dir+"/scans.csv", "-set", "sensor.range_std=20", "-set", "motion.accel_variance=9", "-set", "birth="+birth) || told == track("-run", "0") {
		t.Error("being told a model is not the same as having it on the same scans")
	}
	if straight := track("-run", "0", "-set", "tracking.assumed_motion.model=cv"); !strings.HasPrefix(straight, "step,track,x,y,vx,vy\n") {
		t.Errorf("got %.80s", straight)
	}
	sets := []string{"runs=3", "tracking.linearisation=extended", "filter=[{name='A',kind='tpmb'},{name='O',kind='oracle',assumed_motion={model='cv'}}]"}
	want, _ := summarise(t, "turning", sets...)
	got, out := summarise(t, "turning", append(sets, clitest.OnlySVG, "target=[]", "scenario.truth_file="+filepath.Join(dir, "truth.csv"))...)
	if contains(t, read(out, "trajectories.svg"), "coverage", "sensor"); math.Abs(got[0].Number("tm")/want[0].Number("tm")-1) > 0.3 {
		t.Errorf("the recording gives %v, and the targets %v", got, want)
	}
}

// The scans have 198 true states, of which one Gaussian on the sensor finds none.
func TestABroadBirthWorksWithARadar(t *testing.T) {
	t.Parallel()
	const seam = "../testdata/keys/seam/"
	dir := t.TempDir()
	succeed(t, "simulate", "-exp", seam+"experiment.toml", "-out", dir)
	tracks := succeed(t, "track", "-exp", seam+"experiment.toml", "-scans", seam+"scans.csv", "-set", "filter=[{name='A',kind='tpmb'}]", "-set", "birth=[{weight=0.1,broad=true,speed_std=15}]")
	got := scoreJSON(t, "-truth", dir+"/truth.csv", "-estimate", write(t, dir, "tracks.csv", tracks), "-c", "100", "-gamma", "10")
	if t.Logf("%v missed and %v false", got.Missed/5000, got.False/5000); got.Missed/5000 > 20 || got.False/5000 > 20 {
		t.Fail()
	}
}

func TestInitWritesARadar(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeed(t, "init", dir, "-radar")
	// Reporting nothing scores about 90.
	if rows, _ := summarise(t, filepath.Join(dir, "experiment.toml"), "runs=10"); rows[0].Number("tm") > 45 {
		t.Errorf("got %v", rows)
	}
}
