package simulate

import (
	"fmt"
	"math"
	"slices"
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
		states += float64(truth.States.Len())
	}
	for k, step := range run.Steps {
		for z, target := range step.Origins[0] {
			if target < 0 {
				continue
			}
			if detected++; floats.Distance(step.Looks[0].Scan.At(z), stateAt(&run.Truth[target], k+1)[:2], 2) > 1e-4 {
				t.Fatalf("measurement %d of step %d is not its target's", z, k+1)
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

func TestAPopulationHasItsExpectedSize(t *testing.T) {
	s := simulator(t, "scenario1", "target=[]", "clutter.rate=0", "scenario={truth='population',survival=0.8,steps=6}",
		"birth=[{weight=[{from=1,weight=4},{from=2,weight=0.5}],mean=[7,0,0,0],std=[3,1,1,1]}]")
	const runs = 3000
	var alive, born, squares float64
	for i := range runs {
		for _, truth := range s.Run(i).Truth {
			if born, squares = born+1, squares+(truth.States.Data[0]-7)*(truth.States.Data[0]-7); truth.End() == 6 {
				alive++
			}
		}
	}
	if want := 4*math.Pow(0.8, 5) + 0.5*(1-math.Pow(0.8, 5))/0.2; math.Abs(alive/runs-want) > 3*math.Sqrt(want/runs) || math.Abs(squares/born-9) > 0.3 {
		t.Errorf("%v are alive, want %v; their variance is %v", alive/runs, want, squares/born)
	}
}

func TestDetectionFollowsRangeAndCoverage(t *testing.T) {
	s := simulator(t, "fading", "clutter.rate=0", "target=[{state=[1650,0,0,0]},{state=[0,-100,0,0]},{state=[-900,1,0,0],state_std=[5,0,0,0],at=50}]")
	var seen [2]float64
	for i := range 40 {
		run := s.Run(i)
		for _, step := range run.Steps {
			for target := range seen {
				if slices.Contains(step.Origins[0], int32(target)) {
					seen[target] += 1.0 / 4000
				}
			}
			scan := step.Looks[0].Scan
			for j := range scan.Len() {
				if b := scan.At(j)[1]; b < -0.1 || b > math.Pi+0.1 || run.Truth[2].States.Data[0] == -900 {
					t.Fatalf("a bearing is %v, or the third target has no spread", b)
				}
			}
		}
	}
	if math.Abs(seen[0]-0.715) > 0.022 || seen[1] != 0 {
		t.Errorf("they are detected at the rates %v", seen)
	}
}
