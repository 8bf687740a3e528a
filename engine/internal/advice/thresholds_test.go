package advice_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBothSidesOfEachThreshold(t *testing.T) {
	const two = "target=[{state=[0,0,0,0]},{state=[1,1,0,0]}] "
	const radar = "birth=[{weight=0.1,mean=[0,900,0,0],std=[9,9,9,9]}] " +
		"sensor={model='range-bearing',range_std=5,bearing_std=0.01,coverage=[[0,3000],[-3,3]]} "
	for _, c := range []struct{ sets, quiet, loud, words string }{
		{two + "tracking.max_cardinality=", "5", "4", "max_cardinality"},
		{two + "tracking.max_components=", "4", "3", "max_components"},
		{"filter=[{name='A',kind='bg-u-tcphd',learn_clutter=true}] clutter.rate=10 " +
			"tracking.max_generators=", "30", "29", "max_generators"},
		{two + "scenario.steps=5 target[2].birth=", "5", "6", "1 targets"},
		{two + "scenario.region=[[-1,2],[-1,3]] metric.c=", "5", "5.1", "whole region"},
		{"scenario.steps=5 sensor.first=", "5", "6", "never looks"},
		{"detection.by_range=[[0,0.9],[9,0.8]] sweep.", "seed=[1]", "detection.pd=[1]", "takes its place"},
		{"sweep.tracking.L=[1,2] filter[1].", "prune=0.01", "L=3", "its own value"},
		{"sweep.clutter.rate=[1,2] sensor.", "detection.pd=1", "clutter.rate=1", "every sensor"},
		{"sweep.detection.pd=[1] sensor.", "clutter.rate=1", "detection.pd=1", "every sensor"},
		{"filter=[{name='A',kind='tpmb'}] filter[1].assumed_by_range=", "false", "true", "needs detection.by_range"},
		{radar + "sensor.bearing_std=", "0.2", "0.21", "12 degrees"},
		{radar + "birth[1].std[2]=", "300", "301", "birth[1] has a deviation"},
	} {
		for value, want := range map[string]bool{c.quiet: false, c.loud: true} {
			if said := warningsOf(t, strings.Fields(c.sets+value)...); strings.Contains(said, c.words) != want {
				t.Errorf("%s%s warns %q", c.sets, value, said)
			}
		}
	}
}

// With H P Hᵀ + R = 25 I, the odds are 0.01 / (2π 25) × 100² / 10 = 0.0637, and the margin is 10.
func TestABirthIsWeighedAgainstPrune(t *testing.T) {
	for prune, want := range map[string]bool{"0.0063": false, "0.0064": true} {
		said := warningsOf(t, "birth=[{weight=0.01,mean=[0,0,0,0],std=[4,4,1,1]}]", "sensor.noise_variance=9",
			"scenario.region=[[-50,50],[-50,50]]", "clutter.rate=10", "tracking.prune="+prune)
		if strings.Contains(said, "at most 0.064") != want {
			t.Errorf("prune = %s warns %q", prune, said)
		}
	}
}

// A fatal streak is log(0.1/1e-7) / log 2 = 20 detections, and one miss must follow it.
func TestARecordedTargetMustOutliveAFatalStreak(t *testing.T) {
	for steps, want := range map[int]bool{20: false, 21: true} {
		rows := "step,track,x,y\n"
		for k := range steps {
			rows += fmt.Sprintf("%d,1,0,0\n", k+1)
		}
		path := filepath.Join(t.TempDir(), "truth.csv")
		if err := os.WriteFile(path, []byte(rows), 0o600); err != nil {
			t.Fatal(err)
		}
		said := warningsOf(t, "target=[]", "scenario.truth_file="+path, "detection.pd=0.95",
			"filter=[{name='A',kind='bg-tpmb',beta_inflation=2,prune=1e-5,survival=0.99}]")
		if strings.Contains(said, "20 times") != want {
			t.Errorf("%d steps warn %q", steps, said)
		}
	}
}
