package filters

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"trajbench/model"
)

func oneOf[T any](t *rapid.T, name string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, name)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// anyModel draws a small, crowded world of 1 to 3 axes.
func anyModel(t *rapid.T, rng *rand.Rand) Model {
	axes, dt := oneOf(t, "axes", 2, 1, 3), oneOf(t, "dt", 1, 0.5)
	m := Model{PD: oneOf(t, "pd", 0.9, 0.6)}
	m.Motion = oneOf(t, "motion", model.ConstantVelocity, model.ContinuousVelocity, model.ConstantAcceleration)(axes, dt, oneOf(t, "noise", 1, 0.1))
	n, _ := m.Motion.F.Dims()
	m.Sensor = model.PositionSensor(axes, n, 2)
	if axes > 1 && oneOf(t, "correlated", false, true) {
		m.Sensor.R.Set(0, 1, 1)
		m.Sensor.R.Set(1, 0, 1)
		m.Sensor.H.Set(0, 1, 0.3)
	}
	if axes == 2 && oneOf(t, "turning", false, true) {
		m.Motion, n = model.CoordinatedTurn(dt, 0.5, 1e-3), 5
		m.Sensor = model.PositionSensor(2, 5, 2)
	}
	radar := axes == 2 && oneOf(t, "radar", false, true)
	if radar { // the targets are on its seam
		m.Sensor = model.RangeBearing(n, [2]float64{150, 0}, 1.5, 0.02)
	}
	for range 2 {
		mean := make([]float64, n)
		for i := range axes {
			mean[i] = 20 * rng.NormFloat64()
		}
		m.Births = append(m.Births, model.Gaussian{Weight: 0.02 + 0.1*rng.Float64(), Mean: mean, Cov: model.Diagonal(slices.Repeat([]float64{4}, n)...)})
		if b := &m.Births[len(m.Births)-1]; n == 5 {
			b.Cov.Set(4, 4, 0.01)
			b.Schedule = model.Schedule{{From: 1, Value: 0.5}, {From: 3, Value: b.Weight}}
		}
	}
	m.Clutter = model.Clutter{
		Rate: model.Schedule{{From: 1, Value: 2}, {From: 5, Value: 4}}, Region: slices.Repeat(model.Region{{-100, 100}}, axes),
		Count: oneOf(t, "count", model.Poisson, model.NegativeBinomial, model.Binomial), Size: 12,
	}
	if radar {
		m.Clutter.Region, m.Clutter.Polar = model.Region{{0, 400}, {0, 2 * math.Pi}}, true
	} else if oneOf(t, "hotspot", false, true) {
		m.Clutter.Hotspots = []model.Hotspot{{Weight: 0.4, Mean: make([]float64, axes), Std: slices.Repeat([]float64{15}, axes)}}
	}
	return m
}

// anyScans follows a target from each birth, in clutter.
func anyScans(m *Model, rng *rand.Rand, steps int) (scans []model.Scan) {
	dim, n := m.Sensor.Map().Dims()
	var states []*mat.VecDense
	for _, b := range m.Births {
		state := mat.NewVecDense(n, slices.Clone(b.Mean))
		state.SetVec(dim, 3*rng.NormFloat64())
		states = append(states, state)
	}
	for range steps {
		scan := model.Scan{Dim: dim}
		for _, state := range states {
			z := make([]float64, dim)
			m.Motion.Map().Apply(state.RawVector().Data, mat.Col(nil, 0, state))
			m.Sensor.Map().Apply(z, state.RawVector().Data)
			for i := range dim * min(rng.IntN(6), 1) {
				scan.Data = append(scan.Data, z[i]+rng.NormFloat64()*math.Sqrt(m.Sensor.R.At(i, i)/2))
			}
		}
		for range dim * rng.IntN(4) {
			scan.Data = append(scan.Data, 30*rng.NormFloat64())
		}
		scans = append(scans, scan)
	}
	return scans
}

func sameEstimate(a, b []model.Trajectory, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y model.Trajectory) bool {
		return x.Start == y.Start && slices.Equal(x.Detections, y.Detections) && floats.EqualApprox(x.States.Data, y.States.Data, tolerance) &&
			math.Abs(x.Weight-y.Weight) <= tolerance && math.Abs(x.PD-y.PD) <= tolerance
	})
}

func TestFastEqualsDense(t *testing.T) {
	reported := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m, s, kind := anyModel(t, rng), Defaults(), oneOf(t, "kind", "gm-tphd", "gm-tcphd", "bg-u-tphd", "bg-u-tcphd")
		s.L, s.BetaPrior, s.BetaInflation = oneOf(t, "L", 1, 2, 5, 30), oneOf(t, "prior", [2]float64{8, 2}, [2]float64{1, 1}), oneOf(t, "inflation", 1.05, 1, 1.5)
		s.AbsorbCovariance, s.AbsorbBeta = oneOf(t, "covariance", "absorbed", "heaviest"), oneOf(t, "beta", "average", "heaviest")
		s.Renormalize, s.Survival = oneOf(t, "renormalize", true, false), oneOf(t, "survival", 0.99, 0.7, 1)
		s.MaxComponents, s.MaxCardinality, s.Prune, s.Absorb = oneOf(t, "cap", 20, 4), oneOf(t, "cardinality", 40, 6), oneOf(t, "prune", 1e-5, 1e-2), oneOf(t, "absorb", 4, 0.5, 20)
		s.Linearisation = oneOf(t, "linearisation", "extended", "cubature")
		fast := must(New(kind, m, s))
		s.Dense = true
		dense := must(New(kind, m, s))
		for k, scan := range anyScans(&m, rng, 12) {
			if errFast, errDense := fast.Update(scan), dense.Update(scan); errFast != nil || errDense != nil {
				t.Fatal(errFast, errDense)
			}
			if a, b := fast.Estimate(), dense.Estimate(); !sameEstimate(a, b, 1e-7) {
				t.Fatalf("step %d:\nfast  %+v\ndense %+v", k+1, a, b)
			}
			reported += len(fast.Estimate())
		}
	})
	if reported < 500 && !testing.Short() {
		t.Errorf("only %d trajectories were compared", reported)
	}
}
