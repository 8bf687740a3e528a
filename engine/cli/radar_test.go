package cli

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func TestRadarKeysThatDoNotFit(t *testing.T) {
	for set, want := range map[string]string{
		"target[1].state=[0,0,1,1]":              "target[1].state: has 4 values, but needs 5",
		"sensor.bearing_std=2":                   `write "2 deg"`,
		"sensor.bearing_std='2 dog'":             `text such as "2 deg"`,
		"sensor.coverage=[[0,2000],[0,180]]":     `"180 deg"`,
		"sensor.noise_variance=9":                "no effect on a range-bearing",
		"sensor.model=position":                  "ignores range_std",
		"motion.model=cv":                        "motion.turn_variance",
		"target[1].legs=[{from=5,turn_rate=3}]":  `write "3 deg"`,
		"tracking.assumed_sensor.range_sd=1":     `tracking.assumed_sensor.range_sd: unknown key: did you mean "range_std"`,
		"tracking.assumed_sensor.model=position": "another kind of measurement",
		"tracking.assumed_motion.model=ca":       "assumed_births: is needed",
		"detection.by_range=[[0.9,100]]":         "each pair is [range, pd]",
		"scenario.survival=0.9":                  "population",
		"birth[1].weight=[{from=1,rate=1}]":      "weight = 0.9",
		"filter[2].linearisation=unscented":      "filter[2].linearisation",
	} {
		_, stderr := expect(t, 2, "check", "turning", "-resolved", "-set", set)
		contains(t, stderr, want)
	}
	_, stderr := expect(t, 0, "check", "turning", "-resolved", "-set", "birth[3].std=[900,900,9,9,0.1]")
	contains(t, stderr, "birth[3]", "too wide")
}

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
	got, out := summarise(t, "turning", append(sets, "target=[]", "scenario.truth_file="+filepath.Join(dir, "truth.csv"))...)
	if contains(t, read(out, "trajectories.svg"), "coverage", "sensor"); math.Abs(got[0].number("tm")/want[0].number("tm")-1) > 0.3 {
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
	if rows, _ := summarise(t, filepath.Join(dir, "experiment.toml"), "runs=10"); rows[0].number("tm") > 45 {
		t.Errorf("got %v", rows)
	}
}
