package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"trajbench/model"
)

// gaussian is one mode of a textbook filter.
type gaussian struct {
	chance float64
	mean   *mat.VecDense
	cov    *mat.Dense
}

func (g gaussian) predicted(m model.Motion) gaussian {
	out := gaussian{g.chance, new(mat.VecDense), new(mat.Dense)}
	out.mean.MulVec(m.F, g.mean)
	out.cov.Product(m.F, g.cov, m.F.T())
	out.cov.Add(out.cov, m.Q)
	return out
}

func (g gaussian) updated(s model.Sensor, z []float64) gaussian {
	var innovation, inverse, gain, shrink mat.Dense
	var residual mat.VecDense
	innovation.Product(s.H, g.cov, s.H.T())
	innovation.Add(&innovation, s.R)
	_ = inverse.Inverse(&innovation)
	gain.Product(g.cov, s.H.T(), &inverse)
	residual.MulVec(s.H, g.mean)
	normal, _ := distmv.NewNormal(residual.RawVector().Data, mat.NewSymDense(len(z), innovation.RawMatrix().Data), nil)
	out := gaussian{g.chance * normal.Prob(z), new(mat.VecDense), new(mat.Dense)}
	residual.SubVec(mat.NewVecDense(len(z), z), &residual)
	out.mean.MulVec(&gain, &residual)
	out.mean.AddVec(out.mean, g.mean)
	shrink.Product(&gain, s.H, g.cov)
	out.cov.Sub(g.cov, &shrink)
	return out
}

// mixed returns the Gaussian with the moments of the modes, each weighted by its chance times a factor.
func mixed(modes []gaussian, factor func(mode int) float64) gaussian {
	n := modes[0].mean.Len()
	out := gaussian{0, mat.NewVecDense(n, nil), mat.NewDense(n, n, nil)}
	for i, g := range modes {
		out.chance += g.chance * factor(i)
	}
	for i, g := range modes {
		out.mean.AddScaledVec(out.mean, g.chance*factor(i)/out.chance, g.mean)
	}
	for i, g := range modes {
		var offset mat.VecDense
		var spread mat.Dense
		offset.SubVec(g.mean, out.mean)
		spread.RankOne(g.cov, 1, &offset, &offset)
		spread.Scale(g.chance*factor(i)/out.chance, &spread)
		out.cov.Add(out.cov, &spread)
	}
	return out
}

// The general kernel is the interacting multiple model filter. The kernel for two
// like axes averages their spreads, and docs/learning.md gives the size of that.
func TestSwitchingAgainstATextbookIMM(t *testing.T) {
	const change, tracks, steps = 0.01, 50, 40
	sensor := model.PositionSensor(2, 4, 2)
	motions := []model.Motion{model.ConstantVelocity(2, 1, 0.01), model.ConstantVelocity(2, 1, 1), model.ConstantVelocity(2, 1, 100)}
	motion := motions[0]
	motion.Switching = &model.Switching{Modes: motions, Change: change}
	for _, c := range []struct {
		general     bool
		least, most float64
	}{{true, 0, 1e-9}, {false, 0.01, 0.1}} {
		rng, mean, worst := rand.New(rand.NewPCG(1, 1)), 0.0, 0.0
		for range tracks {
			bank := newWithOne(motion, sensor, births, Options{Merges: c.general})
			first := gaussian{1.0 / 3, mat.NewVecDense(4, births[0].Mean), births[0].Cov}
			modes := []gaussian{first, first, first}
			for k := range steps {
				z := []float64{3*float64(k) + math.Sqrt2*rng.NormFloat64(), 12*float64(max(k-20, 0)) + math.Sqrt2*rng.NormFloat64()}
				next := make([]gaussian, len(modes))
				for j := range modes {
					if next[j] = modes[j]; k > 0 {
						next[j] = mixed(modes, func(i int) float64 { return map[bool]float64{true: 1 - change, false: change / 2}[i == j] }).predicted(motions[j])
					}
					next[j] = next[j].updated(sensor, z)
				}
				modes = next
				predict(bank, model.Scan{Dim: 2, Data: z})
				bank.Keep([]Child{{}})
				var got model.Trajectory
				bank.Report(&got, 0, 1, 0)
				apart := floats.Distance(got.States.At(k)[:2], mixed(modes, func(int) float64 { return 1 }).mean.RawVector().Data[:2], 2)
				mean, worst = mean+apart/(tracks*steps), max(worst, apart)
			}
		}
		if t.Logf("general %v: positions differ by %.3g on average, and by %.3g at most", c.general, mean, worst); !(mean >= c.least && mean <= c.most) {
			t.Fail()
		}
	}
}

// Each state is smoothed with the measurements up to L − 1 steps after it, by Rauch, Tung and Striebel.
func TestReportsEqualATextbookSmoother(t *testing.T) {
	const steps = 300 // The ancestry is collected in that time, as each step leaves 20 dead ends.
	for _, window := range []int{1, 4, 400} {
		bank, rng := newWithOne(motion, sensor, births, Options{Merges: window == 4}), rand.New(rand.NewPCG(1, 1))
		filtered := []gaussian{}
		for k := range steps {
			g, z, children := gaussian{1, mat.NewVecDense(4, births[0].Mean), births[0].Cov}, []float64{rng.NormFloat64(), rng.NormFloat64()}, make([]Child, 21)
			if k > 0 {
				g = filtered[k-1].predicted(motion)
			}
			if children[0].Z = int32(-rng.IntN(2)); children[0].Z != Missed {
				g = g.updated(sensor, z)
			}
			filtered = append(filtered, g)
			predict(bank, model.Scan{Dim: 2, Data: z})
			bank.Keep(children)
			if k%7 > 0 {
				continue
			}
			var got model.Trajectory
			bank.Report(&got, 0, window, 0)
			for _, s := range []int{0, k / 2, max(k-2, 0), k} {
				state := mat.VecDenseCopyOf(filtered[min(k, s+window-1)].mean)
				for i := min(k, s+window-1) - 1; i >= s; i-- {
					var inverse, gain mat.Dense
					next := filtered[i].predicted(motion)
					_ = inverse.Inverse(next.cov)
					gain.Product(filtered[i].cov, motion.F.T(), &inverse)
					next.mean.SubVec(state, next.mean)
					state.MulVec(&gain, next.mean)
					state.AddVec(state, filtered[i].mean)
				}
				if !floats.EqualApprox(got.States.At(s), state.RawVector().Data, 1e-8) {
					t.Fatalf("L = %d, step %d: state %d is %v, want %v", window, k+1, s+1, got.States.At(s), state.RawVector().Data)
				}
			}
		}
	}
}

func TestVisibilityByHand(t *testing.T) {
	radar := model.RangeBearing(4, [2]float64{}, 1, 0.01)
	for _, c := range []struct {
		sensor model.Sensor
		x, y   float64
		region model.Region
		want   float64
	}{
		{sensor, 0, 0, model.Region{{0, 100}, {-2, 100}}, 0.5 * 0.8413447},
		{sensor, 50, 50, model.Region{{0, 100}, {0, 100}}, 1},
		{radar, -100, 0, model.Region{{0, 102}, {-math.Pi, 0}}, 0.8413447 * 0.5},
		{radar, 1, 0, model.Region{{0, 100}, {-math.Pi, math.Pi}}, 1},
	} {
		bank, got := newWithOne(motion, c.sensor, []model.Gaussian{{Mean: []float64{c.x, c.y, 0, 0}, Cov: model.Diagonal(2, 2, 1, 1)}}, Options{}), []float64{0}
		predict(bank, model.Scan{})
		bank.Sensor(0).Coverage = c.region
		if bank.Visibility(got); math.Abs(got[0]-c.want) > 1e-6 {
			t.Errorf("%+v: got %v", c, got[0])
		}
	}
}
