package simulate

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/experiment"
)

func simulator(t *testing.T, name string, sets ...string) *Simulator {
	t.Helper()
	e, err := experiment.Load(name, sets, t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	setup, _ := e.Setup(0)
	s, err := New(setup)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestARunDependsOnItsIndexAlone(t *testing.T) {
	used := simulator(t, "crossing")
	other := fmt.Sprint(*used.Run(8))
	if got, want := fmt.Sprint(*used.Run(3)), fmt.Sprint(*simulator(t, "crossing").Run(3)); got != want || got[2:] == other[2:] {
		t.Error("run 3 depends on the run before it, or is run 8")
	}
}

func TestDetectionsPointAtTheirMeasurements(t *testing.T) {
	run := simulator(t, "scenario1", "detection.pd=0.7", "sensor.noise_variance=1e-12").Run(0)
	states, detected := 0.0, 0.0
	for _, truth := range run.Truth {
		for k, z := range truth.Detections {
			if states++; z < 0 {
				continue
			}
			if detected++; floats.Distance(run.Scans[truth.Start+k-1].At(int(z)), truth.States.At(k)[:2], 2) > 1e-4 {
				t.Fatalf("measurement %d of step %d is not its target's", z, truth.Start+k)
			}
		}
	}
	if math.Abs(detected/states-0.7) > 3*math.Sqrt(0.21/states) {
		t.Errorf("%v of %v states were detected", detected, states)
	}
}

func TestStreamsNeverCoincide(t *testing.T) {
	seen := map[uint64]bool{}
	for i := range 3 * 200 * 12 {
		high, _ := streamSeed(i%3, i/3%200-1, i/600)
		if seen[high] {
			t.Fatalf("seed %d, run %d, stream %d repeats another", i%3, i/3%200-1, i/600)
		}
		seen[high] = true
	}
}
