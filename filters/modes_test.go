package filters

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"

	"trajbench/model"
)

// enumerate conditions the joint Gaussian of all states on the measurements, for
// every sequence of modes. It returns the mean states, and the last step's modes.
func enumerate(m *Model, zs []float64) (states, last []float64) {
	s, steps := m.Motion.Switching, len(zs)/2
	count, total := len(s.Modes), 0.0
	states, last = make([]float64, 4*steps), make([]float64, count)
	for code := range int(math.Pow(float64(count), float64(steps))) {
		// With noises w, the states are A w.
		a, noise, h, r := mat.NewDense(4*steps, 4*steps, nil), mat.NewDense(4*steps, 4*steps, nil), mat.NewDense(2*steps, 4*steps, nil), mat.NewDense(2*steps, 2*steps, nil)
		block := func(of *mat.Dense, k, rows, cols int) *mat.Dense {
			return of.Slice(k*rows, (k+1)*rows, k*cols, (k+1)*cols).(*mat.Dense)
		}
		weight, mode := 1.0, 0
		for k := range steps {
			q, next := m.Births[0].Cov, code%count
			if k > 0 {
				q, weight = s.Modes[next].Q, weight*map[bool]float64{true: 1 - s.Change, false: s.Change / float64(count-1)}[next == mode]
				a.Slice(4*k, 4*k+4, 0, 4*k).(*mat.Dense).Mul(s.Modes[next].F, mat.DenseCopyOf(a.Slice(4*k-4, 4*k, 0, 4*k)))
			}
			mode, code = next, code/count
			block(a, k, 4, 4).Copy(model.Diagonal(1, 1, 1, 1))
			block(noise, k, 4, 4).Copy(q)
			block(h, k, 2, 4).Copy(m.Sensor.H)
			block(r, k, 2, 2).Copy(m.Sensor.R)
		}
		var cross, innovation mat.Dense
		var solved, mean mat.VecDense
		cross.Product(a, noise, a.T(), h.T())
		innovation.Mul(h, &cross)
		innovation.Add(&innovation, r)
		_ = solved.SolveVec(&innovation, mat.NewVecDense(len(zs), zs))
		mean.MulVec(&cross, &solved)
		density, _ := distmv.NewNormal(make([]float64, len(zs)), mat.NewSymDense(len(zs), innovation.RawMatrix().Data), nil)
		weight *= density.Prob(zs)
		floats.AddScaled(states, weight, mean.RawVector().Data)
		last[mode], total = last[mode]+weight, total+weight
	}
	floats.Scale(1/total, states)
	floats.Scale(1/total, last)
	return states, last
}

// The method is exact for two steps. After that it merges Gaussians, and must be
// at most half as far from the exact means as the smoother of any one mode is.
func TestModesAgainstEnumeration(t *testing.T) {
	const steps, tracks = 5, 12
	for name, noise := range map[string]*mat.Dense{"planar": model.Diagonal(1.4, 1.4), "general": model.Diagonal(1.4, 1.41)} {
		m, s, rng := plainModel(), Defaults(), rand.New(rand.NewPCG(1, 1))
		m.Sensor.R, m.PD, m.Clutter.Rate = noise, 1, model.Constant(0)
		m.Births[0].Schedule = model.Schedule{{From: 1, Value: 1}, {From: 2}}
		m.Motion.Switching = &model.Switching{Change: 0.1, Modes: []model.Motion{model.ConstantVelocity(2, 1, 0.01), model.ConstantVelocity(2, 1, 1), model.ConstantVelocity(2, 1, 100)}}
		modeError, apart := 0.0, make([]float64, 4) // for all modes together, and for each alone
		for range tracks {
			all, turn := []Filter{must(New("tpmb", m, s))}, 2+rng.IntN(5)
			for _, mode := range m.Motion.Switching.Modes {
				alone := m
				alone.Motion = mode
				all = append(all, must(New("tpmb", alone, s)))
			}
			var zs []float64
			for k := range steps {
				zs = append(zs, 3*float64(k)+1.4*rng.NormFloat64(), 12*float64(max(k-turn, 0))+1.4*rng.NormFloat64())
				for _, f := range all {
					_ = f.Update(model.Scan{Dim: 2, Data: zs[2*k:]})
				}
				got := all[0].Estimate()[0]
				states, modes := enumerate(&m, zs)
				if k < 2 && !floats.EqualApprox(slices.Concat(got.States.Data, got.Modes), slices.Concat(states, modes), 1e-9) {
					t.Fatalf("%s, step %d: got %v and %v, want %v and %v", name, k+1, got.States.Data, got.Modes, states, modes)
				}
				for i := 0; k == steps-1 && i < steps; i++ {
					for j, f := range all {
						apart[j] += floats.Distance(f.Estimate()[0].States.At(i)[:2], states[4*i:4*i+2], 2) / (steps * tracks)
					}
					modeError += floats.Distance(got.Modes, modes, math.Inf(1)) / (steps * tracks)
				}
			}
		}
		if t.Logf("%s: positions differ by %.3f and modes by %.3f, on average", name, apart, modeError); apart[0] > slices.Min(apart[1:])/2 || modeError > 0.05 {
			t.Fail()
		}
	}
}

func TestEqualModesAreOneMode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := anyModel(t, rng)
		kind, s := anyKind(t)
		s.MaxHypotheses = 1e5 // or rounding decides which of two equal ones makes the cut
		one, several := must(New(kind, m, s)), m
		several.Motion.Switching = &model.Switching{Change: oneOf(t, "change", 0, 0.1, 1), Modes: []model.Motion{m.Motion, m.Motion, m.Motion}}
		f := must(New(kind, several, s))
		for k, scan := range anyScans(&m, rng, 12) {
			_, _ = one.Update(scan), f.Update(scan)
			got, want := f.Estimate(), one.Estimate()
			for _, set := range [][]model.Trajectory{got, want} { // rounding may order equal weights either way
				slices.SortFunc(set, func(a, b model.Trajectory) int { return slices.Compare(a.States.Data, b.States.Data) })
			}
			if !sameEstimate(got, want, 1e-6) {
				t.Fatalf("step %d: got %v, want %v", k+1, got, want)
			}
		}
	})
}
