package datafile

import (
	"math"
	"testing"

	"trajbench/tm"
)

func TestDetails(t *testing.T) {
	for text, expected := range map[string]string{
		"k,id,x,y,vx\n1,a,1,2,3":         "[{false false false} 0]",
		"k,id,x,vx\n1,a,1,2":             "[{false true false} 1]",
		"k,id,x,cov_x_x\n1,a,1,2":        "[{false false true} 0]",
		"k,id,left,top,w,h\n1,a,1,2,3,4": "[{true false false} 0]",
	} {
		table := mustLoad(t, Options{Details: true}, truth(text))
		_, details, _ := table.Detailed()
		moving, _ := table.WithVelocities()
		checkPrints(t, []any{details, len(moving)}, expected)
		for _, track := range moving {
			checkPrints(t, track.States.Data, "[1 2]")
		}
	}
}

func TestUnpack(t *testing.T) {
	states := []tm.State{{Values: []float64{1, 2, 3, 4, 4, 5}}, {Values: []float64{1, 2, math.NaN()}}}
	Details{Velocity: true, Covariance: true}.Unpack(states, 1)
	checkPrints(t, []any{states[0].Values, states[0].Covariance, states[1].Covariance}, "[[1 2] [3 4 4 5] []]")
	states = []tm.State{{Values: []float64{1, 2, 3, 4}}}
	Details{Box: true}.Unpack(states, 2)
	checkPrints(t, []any{states[0].Values, states[0].Size}, "[[1 2] [3 4]]")
}

func TestRunsAndLastStep(t *testing.T) {
	o := Options{ByRun: true}
	table := mustLoad(t, o, result("run,k,id,x\n0,1,a,5\n1,1,a,6\n1,3,b,7\n2,1,,"))
	runs, err := table.ByRun()
	checkPrints(t, []any{err, len(runs), len(runs[0]), len(runs[1]), len(runs[2])}, "[<nil> 3 1 2 0]")
	checkPrints(t, []any{runs[1][1].Label, runs[1][1].States.Data}, "[2 [7]]")
	last, err := table.LastStep(3)
	checkPrints(t, []any{last, err}, "[3 <nil>]")
	if _, err = table.LastStep(2); err == nil {
		t.Error("a step past the limit is accepted")
	}
	check(t, []example{
		{"no runs", result(stepX + "1,a,5"), o, want{fails: "column run"}},
		{"negative run", result("run,k,id,x\n-1,1,a,5"), o, want{fails: "line 2|from 0"}},
	})
}
