package simulate

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/schema"
)

func writeFile(t *testing.T, text string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "file.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// prints checks how a value is printed, to three digits.
func prints(t *testing.T, what string, value any, want string) {
	t.Helper()
	if got := fmt.Sprintf("%.3g", value); got != want {
		t.Errorf("%s: got %s, want %s", what, got, want)
	}
}

func TestWhichTruthsDifferBetweenRuns(t *testing.T) {
	const exact, spread = "target=[{state=[0,500,1,0]}]", "target=[{state=[0,500,1,0],state_std=[1,1,0,0]}]"
	for _, c := range []struct {
		truth, target    string
		varies, straight bool
	}{
		{"noiseless", exact, false, true},
		{"noiseless", spread, true, true},
		{"fixed", exact, false, false},
		{"fixed", spread, false, false},
		{"random", exact, true, false},
	} {
		s := simulator(t, "scenario1", "scenario={steps=3,truth='"+c.truth+"'}", c.target)
		first := slices.Clone(s.Run(0).Truth[0].States.At(2))
		second := s.Run(1)
		varies, straight := !slices.Equal(first, second.Truth[0].States.At(2)), first[2] == 1
		if varies != c.varies || straight != c.straight || second.Index != 1 {
			t.Errorf("%+v: the last states are %v and %v", c, first, second.Truth[0].States.At(2))
		}
	}
}

func TestARecordedTruthIsMeasuredWhereItHasAState(t *testing.T) {
	file := writeFile(t, "step,track,x,y\n2,a,10,20\n4,a,30,40\n5,a,30,-40\n")
	run := simulator(t, "scenario1", "target=[]", "scenario={steps=6,death_outside=true}", "scenario.truth_file="+file,
		"detection.pd=1", "clutter.rate=0", "sensor.noise_variance=1e-18").Run(0)
	var scans [][]float64
	for _, step := range run.Steps {
		scans = append(scans, step.Looks[0].Scan.Data)
	}
	prints(t, "the scans", scans, "[[] [10 20] [] [30 40] [] []]")
}

func TestATargetEndsWhenItLeavesTheRegionOrEveryCoverage(t *testing.T) {
	const (
		west = "{measures=['x','y'],std=[1,1],coverage=[[-5,25],[0,999]]}"
		east = "{measures=['x','y'],std=[1,1],coverage=[[15,45],[0,999]]}"
		ship = "{measures=['range','bearing'],std=[1,0.1],coverage=[[0,25],[-3,3]],position=[-1,500],velocity=[5,0]}"
	)
	// The target is at x = 10 (k − 1) in step k.
	for want, sets := range map[int][]string{
		3: {"sensor=[" + west + "]"},
		5: {"sensor=[" + west + "," + east + "]"},
		4: {"sensor=[" + west + "," + east + "]", "scenario.region=[[-5,35],[0,999]]"},
		6: {"sensor=[" + ship + "]", "sensor[1].position=[4,499]"},
		9: {"sensor=[" + west + "]", "scenario.death_outside=false"},
	} {
		base := []string{"target=[{state=[0,500,10,0]}]", "scenario={steps=9,death_outside=true}"}
		if got := simulator(t, "scenario1", append(base, sets...)...).Run(0).Truth[0].End(); got != want {
			t.Errorf("%v: it ends at step %d, want %d", sets, got, want)
		}
	}
}

func TestTheTruePDIsNotedForEachSensorAndState(t *testing.T) {
	run := simulator(t, "scenario1", "scenario.steps=4", "report.pd=true",
		"target=[{state=[100,0,0,0],birth=2},{state=[100,0,0,0],death=2,pd=0.25}]",
		"sensor=[{measures=['x','y'],std=[1,1],coverage=[[0,999],[-9,9]],detection.pd=[{from=1,pd=0.9},{from=3,pd=0.8}]},"+
			"{measures=['range','bearing'],std=[1,0.1],coverage=[[0,125],[-1,1]],limited=true,velocity=[-10,0],every=4,"+
			"detection.by_range=[[100,1],[200,0]]}]").Run(0)
	// The second sensor is 110, 120 and 130 away, and sees up to 125.
	prints(t, "the first target", run.Truth[0].PDHistories, "[[0.9 0.8 0.8] [0.9 0.8 0]]")
	prints(t, "the second target", run.Truth[1].PDHistories, "[[0.25 0.25] [0.25 0.25]]")
}

func TestAPopulationHasItsBirthsCovariance(t *testing.T) {
	s := simulator(t, "scenario1", "target=[]", "clutter.rate=0", "scenario={truth='population',survival=1,steps=2}",
		"birth=[{weight=0,mean=[0,0,0,0],std=[1,1,1,1]},"+
			"{weight=20,mean=[7,500,0,0],covariance=[[4,3,0,0],[3,9,0,0],[0,0,1,0],[0,0,0,1]]}]")
	var xs, ys []float64
	for i := range 100 {
		for _, truth := range s.Run(i).Truth {
			xs, ys = append(xs, truth.States.At(0)[0]), append(ys, truth.States.At(0)[1])
			if truth.End() != 2 {
				t.Fatalf("with a survival of 1, a target ends at step %d", truth.End())
			}
		}
	}
	near(t, "the number born", float64(len(xs)), 4000, 200)
	near(t, "the mean of x", stat.Mean(xs, nil), 7, 0.1)
	near(t, "the variance of y", stat.Variance(ys, nil), 9, 0.6)
	near(t, "the covariance", stat.Covariance(xs, ys, nil), 3, 0.35)
}

func TestNoTargetIsBornOutside(t *testing.T) {
	born := simulator(t, "scenario1", "target=[]", "scenario={truth='population',steps=1,death_outside=true}",
		"birth=[{weight=400,mean=[0,0,0,0],std=[9,9,1,1]}]").Run(0).Truth
	near(t, "the number born in the upper half", float64(len(born)), 200, 45)
	for _, truth := range born {
		if y := truth.States.At(0)[1]; y < 0 {
			t.Fatalf("a target is born at y = %v", y)
		}
	}
}

func TestALifeEndsAtTheLastStepWithinIt(t *testing.T) {
	even, uneven := schema.Scenario{Steps: 5, DT: 2}, schema.Scenario{Steps: 5, DT: 2}
	uneven.SetTimes([]float64{0, 1, 2, 5, 11})
	for life, want := range map[float64][2]int{0.4: {2, 2}, 0.5: {2, 3}, 1.9: {3, 3}, 2: {4, 4}, 4.9: {5, 4}, 1e30: {5, 5}} {
		if got := [2]int{lastStepWithin(&even, 2, life), lastStepWithin(&uneven, 2, life)}; got != want {
			t.Errorf("a life of %v from step 2 ends at %v, want %v", life, got, want)
		}
	}
}
