package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestModesBeatEverySingleModeAndFindTheTurns(t *testing.T) {
	long(t)
	rows, dir := summarise(t, "manoeuvres", "runs=12", clitest.OnlySVG)
	for _, single := range rows[2:] {
		atMost(t, rows, single.Number("tm"), single.Number("tm"))
	}
	contains(t, read(dir, "modes.svg"), "true manoeuvre", "mode 3")
	for _, row := range parseCSV(read(dir, "modes.csv")) {
		if row["filter"] == "three modes" && row["target"] == "3" && row["mode"] == "3" && (row["step"] == "45" || row["step"] == "56") && math.Abs(row.Number("probability")-row.Number("manoeuvre")) > 0.2 {
			t.Errorf("got %v", row)
		}
	}
}

func TestModesWorkWithEveryKindAndARadar(t *testing.T) {
	t.Parallel()
	rows, _ := summarise(t, "swerving", "runs=2", "scenario.steps=25", "tracking.assumed_motion.modes=[{model='cv'},{}]", "tracking.learn_clutter=true", "tracking.clutter_estimator=rate")
	for _, row := range rows {
		atMost(t, []record{row}, 85) // reporting nothing scores about 110
	}
}

func TestInitWritesAFilterForOwnData(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeed(t, "init", dir, "-data")
	succeed(t, "simulate", "-exp", "manoeuvres", "-out", dir)
	args := []string{"track", "-exp", filepath.Join(dir, "experiment.toml"), "-scans", dir + "/scans.csv"}
	contains(t, succeed(t, append(args, "-format", "jsonl")...), `"modes":[`, `"clutter_rate":`)
	// Of 291 true states.
	if got := scoreJSON(t, "-truth", dir+"/truth.csv", "-estimate", write(t, dir, "tracks.csv", succeed(t, args...))); (got.Missed+got.False)/50 > 15 {
		t.Errorf("got %+v", got.Result)
	}
}

func TestALongStreakOfDetectionsIsWarnedOfAndTheMendWorks(t *testing.T) {
	t.Parallel()
	const warning, heaviest = "about 284 times in a row", "about 189 times in a row" // log(0.1/1e-7) and log(0.1/1e-5), over log 1.05
	streakIn := regexp.MustCompile(`about \S+ times in a row`).FindString
	for _, c := range []struct {
		streak          int
		filter, warning string
		cut             bool
	}{
		{230, "kind='bg-tpmb'", "", false},
		{300, "kind='bg-tpmb'", warning, true},
		{340, "kind='bg-tpmb',beta_inflation=1", "", false},
		{230, "kind='bg-u-tcphd'", "", false},
		{300, "kind='bg-u-tcphd'", warning, true},
		{600, "kind='bg-u-tphd'", "", false},
		{160, "kind='bg-u-tphd',absorb_beta='heaviest'", "", false},
		{200, "kind='bg-u-tphd',absorb_beta='heaviest'", heaviest, true},
	} {
		scans, last := "step,x,y\n", c.streak+20
		for step := 1; step <= last; step++ {
			if step != c.streak+1 {
				scans += fmt.Sprintf("%d,%d,250\n", step, -1500+5*step)
			}
		}
		out, stderr := expect(t, 0, "track", "-exp", "scenario1", "-scans", write(t, t.TempDir(), "scans.csv", scans),
			"-set", "filter=[{name='A',"+c.filter+"}]")
		rows := parseCSV(out)
		if cut := rows[len(rows)-1].Number("step") < float64(last); cut != c.cut || streakIn(stderr) != c.warning {
			t.Errorf("%+v: the last row is %v, after\n%s", c, rows[len(rows)-1], stderr)
		}
	}
}
