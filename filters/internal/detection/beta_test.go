package detection

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"trajbench/filters/internal/kalman"
)

func look(m Model, pd, visible []float64) {
	m.Predict(len(pd), 1, 1)
	m.Observe(pd, visible)
}

// A target that is covered with the chance v is missed with the chance 1 − v·pD.
func TestThePosteriorMeanIsThatOfBayesRule(t *testing.T) {
	prior := distuv.Beta{Alpha: 8, Beta: 2}
	for _, visible := range []float64{0, 0.3, 0.9, 1} {
		for z, likelihood := range map[int32]func(float64) float64{0: func(a float64) float64 { return a }, kalman.Missed: func(a float64) float64 { return 1 - visible*a }} {
			moment := func(power float64) float64 {
				return quad.Fixed(func(a float64) float64 { return math.Pow(a, power) * likelihood(a) * prior.Prob(a) }, 0, 1, 20, nil, 0)
			}
			for tolerance, m := range map[float64]Model{1e-12: NewBetaGaussian([2]float64{8, 2}, 1.5, true), 1e-5: NewGrid(1000, [2]float64{8, 2}, 0)} {
				look(m, make([]float64, 1), []float64{visible})
				m.Keep([]kalman.Child{{Z: z}})
				if want := moment(1) / moment(0); math.Abs(m.Mean(0)-want) > tolerance {
					t.Errorf("%T, covered %v, measurement %d: the mean is %v, want %v", m, visible, z, m.Mean(0), want)
				}
			}
		}
	}
}

func TestInflationAndAbsorptionByHand(t *testing.T) {
	m, pd := NewBetaGaussian([2]float64{8, 2}, 1.5, true), make([]float64, 1)
	look(m, pd, nil)
	children := []kalman.Child{{Weight: 0.6}, {Weight: 0.2, Z: kalman.Missed}}
	m.Absorb(children, []int32{0, 0}, []float64{0.8, 0}, []int32{0})
	m.Keep(children[:1])
	hit, miss := distuv.Beta{Alpha: 9, Beta: 2}, distuv.Beta{Alpha: 8, Beta: 3}
	mean, variance := 0.75*hit.Mean()+0.25*miss.Mean(), 1.5*(0.75*hit.Variance()+0.25*miss.Variance())
	look(m, pd, nil)
	m.Keep(children[:1])
	size := mean*(1-mean)/variance - 1
	if want := (size*mean + 1) / (size + 1); math.Abs(pd[0]-mean) > 1e-12 || math.Abs(m.Mean(0)-want) > 1e-12 {
		t.Errorf("the means are %v and %v, want %v and %v", pd[0], m.Mean(0), mean, want)
	}
}

func TestAnyInflationLeavesADensity(t *testing.T) {
	wide := NewBeta(8, 2).Inflated(1e9)
	if after := wide.After(0).Mean; !(after > 0 && wide.Variance() < 0.8*0.2) {
		t.Errorf("its variance is %v, and after a miss its mean is %v", wide.Variance(), after)
	}
}
