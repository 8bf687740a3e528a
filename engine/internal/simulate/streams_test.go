package simulate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// gauge is a sensor's entry that measures x and y with a standard deviation of 1.
const gauge = "{measures=['x','y'],std=[1,1],coverage=[[-1000,1000],[0,1000]]}"

func TestEachSensorHasItsOwnNoise(t *testing.T) {
	s := simulator(t, "scenario1", "target=[{state=[0,500,0,0]}]", "detection.pd=1", "clutter.rate=0",
		"sensor=["+gauge+","+gauge+","+gauge+"]")
	for a := range 3 {
		for b := range a {
			// Of 1,000 independent pairs, the correlation has a standard deviation of 0.032.
			correlation := stat.Correlation(gather(s, a, 10)[0], gather(s, b, 10)[0], nil)
			near(t, fmt.Sprint("the correlation of sensors ", a, " and ", b), correlation, 0, 0.1)
		}
	}
}

func TestNoTwoStreamsOfAnySensorsStartAlike(t *testing.T) {
	seen := map[uint64]bool{}
	for sensor := range 5 {
		var g generators
		g.seed(1, 0, sensor)
		for stream, rng := range g.rng {
			first := rng.Uint64()
			if seen[first] {
				t.Errorf("stream %d of sensor %d repeats another", stream, sensor)
			}
			seen[first] = true
		}
	}
}

func TestMoreClutterOrSensorsLeaveTheDetectionsAlone(t *testing.T) {
	detections := func(sets ...string) (values []float64) {
		base := []string{"target=[{state=[0,500,1,0]}]", "scenario.truth=random", "detection.pd=0.7",
			"sensor=[" + gauge + "]"}
		for _, step := range simulator(t, "scenario1", append(base, sets...)...).Run(2).Steps {
			if at := slices.Index(step.Origins[0], 0); at >= 0 {
				values = append(values, step.Looks[0].Scan.At(at)...)
			}
		}
		return values
	}
	if !slices.Equal(detections("clutter.rate=0"), detections("clutter.rate=9", "sensor=["+gauge+","+gauge+"]")) {
		t.Error("the detections differ")
	}
}

func TestMixIsSplitMix64(t *testing.T) {
	if got := mix(0); got != 0xe220a8397b1dcdaf { // its first output from the seed 0
		t.Errorf("got %#x", got)
	}
}

// A seed keeps its scans from release to release, so the layout of the streams is fixed.
func TestTheLayoutOfTheStreams(t *testing.T) {
	order := []int{motionStream, detectionStream, clutterStream, orderStream, trackerStream, startStream, outlierStream}
	if !slices.Equal(order, []int{0, 1, 2, 3, 4, 5, 6}) {
		t.Errorf("the streams are %v", order)
	}
	for stream, want := range map[int]uint64{4: mix(mix(7) + 3*5 + 4), 5: mix(mix(mix(7)^5) + 3)} {
		if high, low := streamSeed(7, 3, stream); high != want || low != mix(want^7) {
			t.Errorf("stream %d has the seed %#x, %#x", stream, high, low)
		}
	}
	if got, want := TrackerSeed(7, 3), mix(mix(mix(7)+3*5+4)^7)>>33; uint64(got) != want || got > math.MaxInt32 {
		t.Errorf("the tracker's seed is %d, want %d", got, want)
	}
}

// The values are those that the third release's simulate writes.
func TestASeedKeepsItsDraws(t *testing.T) {
	const second = "{measures=['x','y'],std=[1,1],coverage=[[-1000,1000],[0,1000]],outliers={share=0.5,factor=9}}"
	for truth, c := range map[string]struct{ targets, want string }{
		"fixed":      {"[{state=[0,500,1,0],state_std=[1,1,1,1]}]", "[0.13 641.65 0.73 647.77]"},
		"random":     {"[{state=[0,500,1,0],state_std=[1,1,1,1]}]", "[2.04 641.65 2.64 647.77]"},
		"population": {"[]", "[6.60 641.65 -9.73 0.67 -4.23 2.48 -11.32 647.77 -1.34 -28.02]"},
	} {
		run := simulator(t, "scenario1", "seed=7", "scenario={steps=3,truth='"+truth+"'}", "target="+c.targets,
			"birth=[{weight=1,mean=[0,500,0,0],std=[9,9,1,1]}]", "clutter.rate=1",
			"sensor=["+gauge+","+second+"]").Run(3)
		var xs []float64
		for _, look := range run.Steps[2].Looks {
			for i := range look.Scan.Len() {
				xs = append(xs, look.Scan.At(i)[0])
			}
		}
		if got := fmt.Sprintf("%.2f", xs); got != c.want {
			t.Errorf("%s: at step 3, x is measured as %s, want %s", truth, got, c.want)
		}
	}
}
