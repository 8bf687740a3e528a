package filters_test

import (
	"math"
	"testing"

	"trajbench/filters"
	"trajbench/model"
)

// A birth waits through six steps with no look. Then a still target is seen at (600, 700), far from its mean.
func TestABroadBirthsTrackStartsAtItsTarget(t *testing.T) {
	motion := func(interval float64) model.Motion { return model.ConstantVelocity(2, interval, 1) }
	birth := model.Gaussian{Weight: 0.01, Mean: make([]float64, 4), Cov: model.Diagonal(1e3, 1e3, 3, 3), Broad: true}
	m := filters.Model{
		Motion: motion(1), Dynamics: model.DynamicsFunc(motion), Sensor: model.PositionSensor(2, 4, 4), PD: 0.9,
		Births:  []model.Gaussian{birth},
		Clutter: model.Clutter{Rate: model.Constant(0.1), Region: model.Region{{-1e3, 1e3}, {-1e3, 1e3}}},
	}
	settings := filters.Defaults()
	settings.L = 3
	for _, kind := range filters.Kinds() {
		if kind.Registered() {
			continue
		}
		f, err := filters.New(kind.Name, m, settings)
		if err != nil {
			t.Fatal(err)
		}
		for step, interval := range []float64{1.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 2, 2, 2} {
			var looks []model.Look
			if step >= 6 {
				looks = []model.Look{{Scan: model.Scan{Dim: 2, Data: []float64{600, 700}}}}
			}
			if err := f.(filters.Fuser).UpdateLooks(interval, looks); err != nil {
				t.Fatal(err)
			}
		}
		estimate := f.Estimate()
		if len(estimate) != 1 || estimate[0].Start > 7 || estimate[0].End() != 10 {
			t.Fatalf("%s reports %+v", kind.Name, estimate)
		}
		if first := estimate[0].States.At(0); math.Hypot(first[0]-600, first[1]-700) > 5 {
			t.Errorf("%s starts its track at %v", kind.Name, first)
		}
	}
}
