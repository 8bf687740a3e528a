package filters

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/model"
)

func radarModel(birth ...float64) Model {
	return Model{
		Motion: model.CoordinatedTurn(1, 1, 1e-4), Sensor: model.RangeBearing(5, [2]float64{}, 3, 0.01), PD: 0.9,
		Births:  []model.Gaussian{{Weight: 0.1, Mean: birth, Cov: model.Diagonal(10, 10, 8, 8, 0.05)}},
		Clutter: model.Clutter{Rate: model.Constant(2), Region: model.Region{{0, 500}, {-math.Pi, math.Pi}}, Polar: true},
	}
}

func turned(state []float64, angle float64) []float64 {
	p, v := complex(state[0], state[1])*cmplx.Rect(1, angle), complex(state[2], state[3])*cmplx.Rect(1, angle)
	return []float64{real(p), imag(p), real(v), imag(v), state[4]}
}

func TestTurningTheSceneTurnsTheEstimates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng, angle := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.Float64Range(-7, 7).Draw(t, "angle")
		start := []float64{-300, 40, 0, -9, 0.02} // it crosses the seam
		kind, s := anyKind(t)
		m := radarModel(start...)
		plain, other := must(New(kind, m, s)), must(New(kind, radarModel(turned(start, angle)...), s))
		for _, scan := range anyScans(&m, rng, 15) {
			_ = plain.Update(scan)
			for i := range scan.Len() {
				scan.At(i)[1] = model.Wrap(scan.At(i)[1] + angle)
			}
			_ = other.Update(scan)
			for _, a := range plain.Estimate() {
				if !slices.ContainsFunc(other.Estimate(), func(b model.Trajectory) bool {
					same := a.Start == b.Start
					for k := 0; same && k < a.States.Len(); k++ {
						same = floats.EqualApprox(turned(a.States.At(k), angle), b.States.At(k), 1e-6)
					}
					return same
				}) {
					t.Fatalf("%+v is not among %+v", a, other.Estimate())
				}
			}
		}
	})
}

func TestATargetMayPassOverTheSensor(t *testing.T) {
	for _, k := range Kinds() {
		for _, rule := range []string{"extended", "cubature"} {
			m, s := radarModel(-100, 0, 10, 0, 0), Defaults()
			s.Linearisation, m.Limited = rule, true
			m.Births = append(m.Births, model.Gaussian{Weight: 0.01, Mean: make([]float64, 5), Cov: model.Diagonal(1, 1, 0, 0, 0)})
			f := must(New(k.Name, m, s))
			for x := -100.0; x <= 100; x += 10 {
				_ = f.Update(model.Scan{Dim: 2, Data: []float64{math.Abs(x), math.Atan2(0, x)}})
				for _, e := range f.Estimate() {
					if floats.HasNaN(e.States.Data) || math.IsNaN(e.Weight+e.PD) || x == -50 && math.Abs(e.States.At(e.States.Len() - 1)[0]-x) > 3 {
						t.Fatalf("%s, %s: %+v at x = %v", k.Name, rule, e, x)
					}
				}
			}
		}
	}
}

// A target that leaves the coverage is not missed there, so it lives on, and its pD stands.
func TestALimitedSensorDoesNotMissWhatItCannotSee(t *testing.T) {
	for _, kind := range []string{"bg-tpmb", "u-tcphd", "bg-u-tphd"} {
		m, s := radarModel(300, 0, 10, 0, 0), Defaults()
		m.Limited, s.AbsorbBeta = true, "heaviest"
		f := must(New(kind, m, s))
		for x := 300.0; x < 600; x += 10 {
			scan := model.Scan{Dim: 2}
			if x <= 500 {
				scan.Data = []float64{x, 0}
			}
			_ = f.Update(scan)
		}
		if e := f.Estimate(); len(e) != 1 || e[0].Start != 1 || e[0].PD < 0.85 || e[0].PDHistory != nil && floats.Min(e[0].PDHistory) < 0.85 {
			t.Errorf("%s: %+v", kind, e)
		}
	}
}

// bearingFirst is a user's own sensor.
type bearingFirst struct{ model.Polar }

func (b bearingFirst) IsAngle(i int) bool { return i == 0 }

func (b bearingFirst) Apply(z, x []float64) {
	b.Polar.Apply(z, x)
	slices.Reverse(z)
}

func (b bearingFirst) Jacobian(a, x []float64) {
	b.Polar.Jacobian(a, x)
	copy(a, slices.Concat(a[5:], a[:5]))
}

func TestAUsersOwnSensor(t *testing.T) {
	for _, rule := range []string{"extended", "cubature"} {
		m, own, s := radarModel(-300, 40, 0, -9, 0.02), radarModel(-300, 40, 0, -9, 0.02), Defaults()
		own.Sensor, s.Linearisation = model.Sensor{Function: bearingFirst{model.Polar{StateSize: 5}}, R: model.Diagonal(0.01, 3)}, rule
		a, b := must(New("tpmb", m, s)), must(New("tpmb", own, s))
		for _, scan := range anyScans(&m, rand.New(rand.NewPCG(1, 1)), 15) {
			_ = a.Update(scan)
			for i := range scan.Len() {
				slices.Reverse(scan.At(i))
			}
			_ = b.Update(scan)
		}
		if len(a.Estimate()) != 1 || !sameEstimate(a.Estimate(), b.Estimate(), 1e-8) {
			t.Errorf("%s: %+v, and %+v", rule, a.Estimate(), b.Estimate())
		}
	}
}
