package tracker

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/filters"
	"trajbench/model"
)

// constant always gives one estimate.
type constant struct {
	filters.Filter
	estimate []model.Trajectory
}

func (c constant) Estimate() []model.Trajectory { return c.estimate }

func TestARegisteredKindsEstimateIsCheckedAtStepTwo(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		start, dim int
		states     []float64
		ended      bool
		want       string
	}{
		{1, 2, []float64{1, 2, 3, 4}, false, "<nil>"},
		{2, 4, []float64{1, 2, 3, 4}, false, "<nil>"},
		{1, 2, []float64{nan, nan, 3, 4}, false, "<nil>"},
		{1, 2, []float64{1, 2}, true, "<nil>"},
		{1, 2, []float64{1, 2}, false, "trajectory 1 has"},
		{0, 2, []float64{1, 2}, true, "Start 0"},
		{2, 2, []float64{1, 2, 3, 4}, true, "Start 2"},
		{2, 3, []float64{1, 2, 3}, false, "states of 3"},
		{2, 2, []float64{1, 2, 3}, false, "3 values"},
		{2, 2, nil, true, "0 values"},
		{2, 2, []float64{nan, 1}, false, "not finite"},
		{1, 2, []float64{1, 2e100, 3, 4}, false, "not finite"},
	} {
		states := model.Points{Dim: c.dim, Data: c.states}
		filter := constant{estimate: []model.Trajectory{{Start: c.start, States: states}}}
		g := &guarded{builtIn: &builtIn{Filter: filter}, sizes: [2]int{2, 4}, ended: c.ended}
		g.step = 2
		if _, err := g.Estimate(1, Want{}); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%+v gives %v", c, err)
		}
	}
}

func TestARecordedTrackIsGivenUpToEachStep(t *testing.T) {
	r := &recorded{output: world.Output{0: {{Start: 2, States: model.Points{Dim: 2, Data: []float64{1, 2, 3, 4}}}}}}
	if err := r.Start(&simulate.Run{Index: 1}); !strings.Contains(fmt.Sprint(err), "no run 1") {
		t.Errorf("a missing run gives %v", err)
	}
	must(0, r.Start(&simulate.Run{}))
	for i, want := range []string{"", "[1 2]", "[1 2 3 4]", ""} {
		must(0, r.Update(nil))
		got := ""
		for _, track := range must(r.Estimate(1, Want{})) {
			got += fmt.Sprint(track.States.Data)
		}
		if got != want {
			t.Errorf("step %d: got %q, want %q", i+1, got, want)
		}
	}
}
