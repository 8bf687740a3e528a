package kalman

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// kernels returns a bank with each kernel for one model. Two equal modes are one motion.
func kernels() map[string]*Bank {
	banks := map[string]*Bank{}
	for name, c := range map[string]struct{ modes, merges bool }{"planar": {}, "paired": {merges: true}, "planar modes": {modes: true}, "modes": {true, true}} {
		over := func(interval float64) model.Motion {
			m := model.ContinuousVelocity(2, interval, 1.5)
			if c.modes {
				m.Switching = &model.Switching{Modes: []model.Motion{m, m}, Change: 0.2}
			}
			return m
		}
		banks[name] = New(Model{Motion: over(1), DT: 1, Dynamics: model.DynamicsFunc(over), Sensors: []model.Observer{{Sensor: sensor}, {Sensor: sensor}}, Births: births}, Options{Merges: c.merges})
	}
	return banks
}

// The positions x of all steps are jointly Gaussian, so one linear solve gives their smoothed means.
func TestEachKernelSmoothsAtUnevenTimesAsABatchSolution(t *testing.T) {
	const looks = 2
	times, xs := []float64{0, 0.3, 2.8, 3.8, 4}, []float64{2, 1, 5, 4, 7}
	n := len(times)
	prior, noisy, residual := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for i, a := range times {
		for j, b := range times {
			first := min(a, b)
			prior.Set(i, j, 25+4*a*b+1.5*first*first*(max(a, b)/2-first/6))
			noisy.Set(i, j, prior.At(i, j))
		}
		noisy.Set(i, i, prior.At(i, i)+2.0/looks)
		residual.SetVec(i, xs[i]-(1+0.5*a))
	}
	var gain, explained mat.Dense
	_ = gain.Solve(noisy, prior)
	explained.Mul(prior, &gain)
	for name, b := range kernels() {
		var got model.Trajectory
		for k, x := range xs {
			_ = b.Advance(times[k] - append([]float64{-1}, times...)[k])
			for index := range looks {
				b.Predict(&model.Look{Sensor: index, Scan: model.Scan{Dim: 2, Data: []float64{x, 0}}})
				b.Keep([]Child{{}})
			}
			b.Report(&got, 0, n, 0)
		}
		for k, time := range times {
			if want := 1 + 0.5*time + mat.Dot(gain.ColView(k), residual); math.Abs(got.States.At(k)[0]-want) > 1e-9 {
				t.Errorf("%s, step %d: x is %v, want %v", name, k+1, got.States.At(k)[0], want)
			}
		}
		if got, want := b.Covariance(nil, 0)[0], prior.At(n-1, n-1)-explained.At(n-1, n-1); math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: the variance is %v, want %v", name, got, want)
		}
	}
}

func TestEachKernelWeighsAndGroupsByHand(t *testing.T) {
	for name, b := range kernels() {
		_ = b.Advance(1)
		b.Predict(&model.Look{Scan: model.Scan{Dim: 2, Data: []float64{4, 6, 4.1, 6, 20, 2, 900, 0}}})
		hits := b.Gate(nil, []float64{3}, 1e-12)
		if want := 3 * math.Exp(-25.0/54) / (2 * math.Pi * 27); len(hits) != 3 || math.Abs(hits[0].Weight/want-1) > 1e-12 {
			t.Fatalf("%s: the hits are %v, and the first should weigh %v", name, hits, want)
		}
		if leaders := b.Absorb(nil, hits, 4, true); leaders[1] != 0 || leaders[2] != 2 {
			t.Errorf("%s: the leaders are %v", name, leaders)
		}
	}
}

func TestMergingKeepsTheMomentsOfTheMixture(t *testing.T) {
	for _, name := range []string{"paired", "modes"} {
		b := kernels()[name]
		_ = b.Advance(1)
		b.Predict(&model.Look{Scan: model.Scan{Dim: 2, Data: []float64{28, 2}}})
		children := []Child{{Weight: 0.6}, {Weight: 0.2, Z: Missed}}
		b.Keep(children[:1])
		b.Merge(0, children)
		var got model.Trajectory
		b.Report(&got, 0, 1, 0)
		// The hit moves x by 25, and leaves it a variance of 50/27.
		if found := []float64{got.States.Data[0], b.Covariance(nil, 0)[0]}; !floats.EqualApprox(found, []float64{1 + 0.75*25, 0.75*50/27 + 0.25*25 + 0.75*0.25*625}, 1e-12) {
			t.Errorf("%s: the mean and the variance are %v", name, found)
		}
	}
}
