package kalman

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

func source(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

func heaviestFirst(a, b Child) int { return cmp.Compare(b.Weight, a.Weight) }

func TestSorterEqualsStableSort(t *testing.T) {
	var s Sorter
	rapid.Check(t, func(t *rapid.T) {
		rng := source(t)
		got, levels := make([]Child, rng.IntN(600)), 1+rng.IntN(300)
		// Some weights differ only past the bits that are ranked, and they come in several units.
		unit := rapid.SampledFrom([]float64{1, 1e-3, 1e-200}).Draw(t, "unit")
		for i := range got {
			weight := float64(rng.IntN(levels)) + 1e-9*float64(rng.IntN(3))
			got[i] = Child{Weight: unit * weight, Slot: int32(i)}
		}
		want := slices.SortedStableFunc(slices.Values(got), heaviestFirst)
		if s.Sort(got); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestFinderEqualsEveryPair(t *testing.T) {
	var f finder
	rapid.Check(t, func(t *rapid.T) {
		rng := source(t)
		f.reserve(rng.IntN(150), rng.IntN(2*mostUnsorted))
		for i := range f.xs {
			f.xs[i], f.ys[i] = math.Round(10*rng.NormFloat64()), rng.NormFloat64()
		}
		for i := range f.circles {
			f.circles[i] = vec.Circle{X: 20 * rng.NormFloat64(), Y: rng.NormFloat64(), Size: math.Exp(3*rng.NormFloat64()) - 0.1}
		}
		f.prepare()
		from, which := len(f.circles)/3, vec.Side(rng.IntN(3))
		var want []match
		for i, c := range f.circles {
			for j := range f.xs {
				if dx, dy := f.xs[j]-c.X, f.ys[j]-c.Y; i >= from && dx*dx+dy*dy <= c.Size && (which == vec.AnyPoint || which == vec.Earlier && j < i || which == vec.Later && j > i) {
					want = append(want, match{Circle: int32(i), Point: int32(j)})
				}
			}
		}
		got := f.find(from, len(f.circles), which)
		ordered := slices.IsSortedFunc(got, func(a, b match) int { return cmp.Compare(a.Circle, b.Circle) })
		slices.SortFunc(got, func(a, b match) int { return cmp.Or(cmp.Compare(a.Circle, b.Circle), cmp.Compare(a.Point, b.Point)) })
		if !ordered || !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

var (
	motion = model.ConstantVelocity(2, 0.7, 1.5)
	sensor = model.PositionSensor(2, 4, 2)
	births = []model.Gaussian{{Mean: []float64{1, 2, 0.5, 0}, Cov: model.Diagonal(5, 5, 2, 2)}}
)

func TestTunedKernelsEqualGeneral(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := source(t)
		motion, sensor, births, which := motion, sensor, births, rng.IntN(3)
		if which == 2 {
			motion, sensor = model.CoordinatedTurn(0.7, 1.5, 0.01), model.RangeBearing(5, [2]float64{9, 2}, 8, 0.9)
			births = []model.Gaussian{{Mean: []float64{1, 2, 0.5, 0, 0.1}, Cov: model.Diagonal(2, 2, 2, 2, 0.1)}}
		}
		sensors := []*Sensor{newSensor(model.Observer{Sensor: sensor})}
		tuned, general := newBank(newPaired(newGeneral(motion, sensors, births, false)), sensors), newBank(newGeneral(motion, sensors, births, false), sensors)
		if which == 0 {
			tuned = newBank(newPlanar(motion, sensors, births), sensors)
		}
		scale, own := []float64{1}, rng.IntN(2) == 0
		for range 10 {
			scan := model.Scan{Dim: 2}
			for range 2 * rng.IntN(40) {
				scan.Data = append(scan.Data, 8*rng.NormFloat64())
			}
			predict(tuned, scan)
			predict(general, scan)
			children := tuned.Gate(nil, scale, 1e-9)
			if other := general.Gate(nil, scale, 1e-9); !slices.EqualFunc(children, other, func(a, b Child) bool {
				return a.Slot == b.Slot && a.Z == b.Z && math.Abs(a.Weight/b.Weight-1) < 1e-9
			}) {
				t.Fatalf("gate: %v, and %v", children, other)
			}
			children = append(children, Child{Weight: 1, Z: Missed})
			slices.SortStableFunc(children, heaviestFirst)
			if a, b := tuned.Absorb(nil, children, 4, own), general.Absorb(nil, children, 4, own); !slices.Equal(a, b) {
				t.Fatalf("leaders: %v, and %v", a, b)
			}
			children = children[:min(len(children), 12)]
			tuned.Keep(children)
			general.Keep(children)
			var a, b model.Trajectory
			tuned.Report(&a, len(children)-1, 4, 0)
			if general.Report(&b, len(children)-1, 4, 0); !floats.EqualApprox(a.States.Data, b.States.Data, 1e-9) {
				t.Fatalf("states: %v, and %v", a.States, b.States)
			}
			scale = slices.Repeat([]float64{1}, len(children)+1)
		}
	})
}

func TestDeadAncestryIsReleased(t *testing.T) {
	const steps = 5000
	crowded, alone := newWithOne(motion, sensor, births, Options{}), newWithOne(motion, sensor, births, Options{})
	for k := range steps {
		scan := model.Scan{Dim: 2, Data: []float64{float64(k), math.Sin(float64(k))}}
		predict(crowded, scan)
		predict(alone, scan)
		crowded.Keep(append([]Child{{}}, slices.Repeat([]Child{{Z: Missed}}, 50)...)) // only the first has children
		alone.Keep([]Child{{}})
		if len(crowded.nodes) > 2*(k+51)+2*slack+10*51 {
			t.Fatalf("%d nodes at step %d", len(crowded.nodes), k+1)
		}
	}
	var a, b model.Trajectory
	crowded.Report(&a, 0, 5, 0)
	if alone.Report(&b, 0, 5, 0); a.States.Len() != steps || !slices.Equal(a.States.Data, b.States.Data) {
		t.Error("collection changed the surviving trajectory")
	}
}

func newWithOne(motion model.Motion, sensor model.Sensor, births []model.Gaussian, o Options) *Bank {
	return New(Model{Motion: motion, Sensors: []model.Observer{{Sensor: sensor}}, Births: births}, o)
}

func predict(b *Bank, scan model.Scan) {
	_ = b.Advance(b.dt) // The usual interval cannot fail.
	b.Predict(&model.Look{Scan: scan})
}
