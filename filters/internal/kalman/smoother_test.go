package kalman

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/model"
)

// lineage is a component's birth step, and its measurement or Missed in each look since.
type lineage struct {
	born    int
	choices []int32
}

// forest is a bank with two sensors that look at every step, beside a plain record of what it was told.
type forest struct {
	*Bank
	scans []model.Scan // two for each step
	lines []lineage
}

func twoSensors() *Bank {
	return New(Model{Motion: motion, Sensors: []model.Observer{{Sensor: sensor}, {Sensor: sensor}}, Births: births}, Options{})
}

// look keeps some random children. It calls between before that, when the slots are known.
func (f *forest) look(rng *rand.Rand, index int, between func()) {
	scan := model.Scan{Dim: 2, Data: []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}}
	f.scans = append(f.scans, scan)
	f.Predict(&model.Look{Sensor: index, Scan: scan})
	between()
	slots := f.lines
	if index == 0 {
		slots = append(slots, lineage{born: f.step})
	}
	children := make([]Child, 1+rng.IntN(4))
	f.lines = nil
	for i := range children {
		children[i] = Child{Slot: int32(rng.IntN(len(slots))), Z: int32(rng.IntN(3) - 1)}
		parent := slots[children[i].Slot]
		f.lines = append(f.lines, lineage{parent.born, append(slices.Clone(parent.choices), children[i].Z)})
	}
	f.Keep(children)
}

// alone follows one lineage up to a step in a bank of its own, in which nothing is shared or reused.
func (f *forest) alone(l lineage, last, window int) (t model.Trajectory, detections []int32, hits []uint32) {
	b := twoSensors()
	for k := range max(last-l.born+1, 1) {
		_ = b.Advance(b.dt)
		first, bits := int32(Missed), uint32(0)
		for index := range 2 {
			z := l.choices[2*k+index]
			b.Predict(&model.Look{Sensor: index, Scan: f.scans[2*(l.born-1+k)+index]})
			b.Keep([]Child{{Z: z}})
			if z != Missed && bits == 0 {
				first = int32(2*index) + z
			}
			if z != Missed {
				bits |= 1 << index
			}
		}
		detections, hits = append(detections, first), append(hits, bits)
	}
	b.Report(&t, 0, window, 0)
	return t, detections, hits
}

func TestABranchedOrRetiredTrajectoryIsThatOfItsOwnMeasurements(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := source(t)
		f, window := forest{Bank: twoSensors()}, 1+rng.IntN(6)
		check := func(got *model.Trajectory, l lineage, last int) {
			want, detections, hits := f.alone(l, last, window)
			if got.Start != l.born || !floats.EqualApprox(got.States.Data, want.States.Data, 1e-9) || !slices.Equal(got.Detections, detections) || !slices.Equal(f.Hits(got), hits) {
				t.Fatalf("%v up to step %d: got %v, want %v with %v", l, last, got, want, detections)
			}
		}
		shown := map[int][]float64{} // by ID
		for step := 1; step <= 14; step++ {
			_ = f.Advance(f.dt)
			f.look(rng, 0, func() {
				if step > 1 {
					component, last := rng.IntN(len(f.lines)), 1+rng.IntN(step-1)
					ended := model.Trajectory{ID: f.Retire(component, last)}
					f.ReportRetired(&ended, window)
					check(&ended, f.lines[component], last)
				}
			})
			f.look(rng, 1, func() {})
			reports, ids := make([]model.Trajectory, len(f.lines)), map[int]bool{}
			for i := range reports {
				f.Report(&reports[i], i, window, 0)
			}
			for i, r := range reports {
				check(&r, f.lines[i], step)
				if settled := 4 * r.Settled; ids[r.ID] || settled > len(shown[r.ID]) || !slices.Equal(r.States.Data[:settled], shown[r.ID][:settled]) {
					t.Fatalf("the ID %d is used twice, or its %d settled states have changed", r.ID, r.Settled)
				}
				ids[r.ID], shown[r.ID] = true, slices.Clone(r.States.Data)
			}
		}
	})
}

func TestATrajectoryThatGoesOnIsNotSmoothedAgain(t *testing.T) {
	const window = 3
	b := newWithOne(motion, sensor, births, Options{})
	for step := 1; step <= 20; step++ {
		predict(b, model.Scan{Dim: 2, Data: []float64{float64(step), 0}})
		children := []Child{{Z: Missed}, {}}
		if step > 1 {
			children[1].Slot = int32((step - 1) % 2)
		}
		slices.Reverse(children[:2*(1-step%2)]) // The component changes its place at each step.
		b.Keep(children)
		var got model.Trajectory
		if b.Report(&got, step%2, window, 0); got.ID != 1 || got.Settled != max(step-window, 0) {
			t.Fatalf("step %d: the ID is %d, with %d settled states", step, got.ID, got.Settled)
		}
	}
}
