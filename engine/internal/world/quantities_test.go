package world_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// A new row in model/quantity.go must be enough for all of this.
func TestEveryQuantityIsSimulatedWrittenReadAndTracked(t *testing.T) {
	for _, q := range model.Quantities() {
		t.Run(q.String(), func(t *testing.T) {
			coverage := "[0, 500]"
			if q.IsAngle() {
				coverage = "[-1.5, 1.5]"
			}
			s := setUp("scenario = {steps = 8, region = [[0, 500], [0, 500], [0, 500]]}; detection.pd = 1; clutter.rate = 0.1;" +
				"target = [{state = [100, 200, 50, 9, 5, 2]}];" +
				"birth = [{weight = 0.1, mean = [100, 200, 50, 8, 6, 1], std = [5, 5, 5, 2, 2, 2]}];" +
				fmt.Sprintf("sensor = [{}, {measures = [%q], std = [0.05], coverage = [%s], ", q, coverage) +
				"position = [10, 20, 5], velocity = [1, -2, 0.5], heading = 0.3}]")
			checkJacobian(t, q, s.Stations[1].Sensor.Map(), s.Targets[0].State)

			simulated := must(simulate.New(s)).Run(0)
			file := datafile.File{Path: save(t, scansOf(s, simulated))}
			table := must(datafile.Load(s.ScanOptions(datafile.Options{}), t.Errorf, file))[0]
			fitted := must(world.ForScans(s.Config, 0, table))
			read := must(simulate.Recorded(fitted, table, input.Quiet))
			prints(t, scansOf(s, simulated), scansOf(fitted, read))

			direct, fromFile := lastState(t, s, simulated), lastState(t, fitted, read)
			if truth := []float64{163, 235, 64}; !slices.Equal(direct, fromFile) || floats.Distance(direct[:3], truth, 2) > 5 {
				t.Errorf("the track ends at %v, and from the file at %v, but the target at %v", direct, fromFile, truth)
			}
		})
	}
}

func checkJacobian(t *testing.T, q model.Quantity, f model.Function, x []float64) {
	t.Helper()
	got, want := make([]float64, len(x)), mat.NewDense(1, len(x), nil)
	f.Jacobian(got, x)
	fd.Jacobian(want, f.Apply, x, &fd.JacobianSettings{Formula: fd.Central})
	near(t, got, want.RawRowView(0)...)
	if byVelocity := floats.Norm(want.RawRowView(0)[3:], 2); q.UsesVelocity() != (byVelocity > 0) {
		t.Errorf("its slope by the velocity is %v, but UsesVelocity is %v", byVelocity, q.UsesVelocity())
	}
}

func scansOf(s *world.Setup, run *simulate.Run) string {
	var text strings.Builder
	w := datafile.NewScanWriter(&text, s.FileSensors(), s.Axes)
	for k, step := range run.Steps {
		for i := range step.Looks {
			w.Write("", k+1, &step.Looks[i])
		}
	}
	must(0, w.Flush())
	return strings.TrimSpace(text.String())
}

func lastState(t *testing.T, s *world.Setup, run *simulate.Run) (state []float64) {
	t.Helper()
	must(0, tracker.Follow(t.Context(), s, 0, run, tracker.Want{}, func(p *tracker.Progress) error {
		if p.Step == len(run.Steps) && len(p.Estimate) == 1 {
			states := p.Estimate[0].States
			state = slices.Clone(states.At(states.Len() - 1))
		}
		return nil
	}))
	if state == nil {
		t.Fatal("there is not one track at the last step")
	}
	return state
}
