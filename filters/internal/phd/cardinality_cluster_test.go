package phd

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"trajbench/filters/internal/core"
	"trajbench/model"
)

// site is a place where a target can be, in a world with only a few.
type site struct {
	weight, pd float64
	ratio      []float64 // for each measurement, its likelihood over the clutter density
}

// bayes enumerates every number of targets, site of each and measurement of
// each. It returns the posterior cardinality, and the mean count at each site.
// clutter(m) is the chance of m false alarms.
func bayes(prior []float64, sites []site, clutter func(m int) float64) (rho, intensity []float64) {
	measurements, mass := len(sites[0].ratio), 0.0
	for _, s := range sites {
		mass += s.weight
	}
	rho, intensity = make([]float64, len(prior)), make([]float64, len(sites))
	counts := make([]float64, len(sites))
	var place func(n, taken, free int, p float64)
	place = func(n, taken, free int, p float64) {
		joint := prior[n] * p * clutter(free) * math.Gamma(float64(free+1))
		rho[n] += joint
		floats.AddScaled(intensity, joint, counts)
		for i := 0; n+1 < len(prior) && i < len(sites); i++ {
			s := sites[i]
			counts[i]++
			place(n+1, taken, free, p*s.weight/mass*(1-s.pd))
			for z, ratio := range s.ratio {
				if taken>>z&1 == 0 {
					place(n+1, taken|1<<z, free-1, p*s.weight/mass*s.pd*ratio)
				}
			}
			counts[i]--
		}
	}
	place(0, 0, measurements, 1)
	floats.Scale(1/floats.Sum(rho), intensity)
	floats.Scale(1/floats.Sum(rho), rho)
	return rho, intensity
}

func countLaw(law model.CountLaw, rate, size float64) func(int) float64 {
	return func(count int) float64 {
		m := float64(count)
		switch law {
		case model.Binomial:
			return distuv.Binomial{N: size, P: rate / size}.Prob(m)
		case model.NegativeBinomial:
			return math.Gamma(m+size) / math.Gamma(size) / math.Gamma(m+1) * math.Pow(size/(size+rate), size) * math.Pow(rate/(size+rate), m)
		default:
			return distuv.Poisson{Lambda: rate}.Prob(m)
		}
	}
}

func TestCPHDUpdateAgainstBayes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		measurements, learn := rng.IntN(5), oneOf(t, "generators", false, true)
		e := evidence{
			survival: 1, rate: 0.5 + 2*rng.Float64(), law: oneOf(t, "law", model.Poisson, model.NegativeBinomial, model.Binomial), size: 3,
			support: make([]float64, measurements), detected: make([]float64, measurements),
		}
		sites, clutter := make([]site, 3), countLaw(e.law, e.rate, e.size)
		for i := range sites {
			s := site{rng.Float64(), rng.Float64(), make([]float64, measurements)}
			for z := range s.ratio {
				if s.ratio[z] = 1; !learn || i > 0 {
					s.ratio[z] = math.Exp(2*rng.NormFloat64()) * float64(min(rng.IntN(3)+z%2, 1))
					e.support[z] += s.weight * s.pd * s.ratio[z]
				}
			}
			sites[i], e.mass, e.missedMass = s, e.mass+s.weight, e.missedMass+s.weight*(1-s.pd)
		}
		if learn { // site 0 holds the generators, and there is no other clutter
			e.rate, e.law, clutter = sites[0].weight*sites[0].pd, model.Poisson, func(m int) float64 { return float64(1 - min(m, 1)) }
		}
		s := Settings{MaxCardinality: 4}
		if learn {
			s.Generators = &Generators{}
		}
		c := newClusterCount(&s, 1).(*clusterCount)
		for n := range c.rho {
			c.rho[n] = rng.Float64()
		}
		wantRho, wantIntensity := bayes(c.rho, sites, clutter)
		missed := step(c, &e)
		intensity := make([]float64, len(sites))
		for i, s := range sites {
			intensity[i] = s.weight * ((1-s.pd)*missed + s.pd*floats.Dot(s.ratio, e.detected))
		}
		if !floats.EqualApprox(c.rho, wantRho, 1e-12) || !floats.EqualApprox(intensity, wantIntensity, 1e-12) {
			t.Errorf("ρ %v, want %v\nintensity %v, want %v", c.rho, wantRho, intensity, wantIntensity)
		}
	})
}

// A Poisson count stays Poisson when nothing is seen, out to its far tail.
// pD is low, so that the prior of every count compared is itself a float64.
func TestCardinalityKeepsItsTail(t *testing.T) {
	for _, births := range []float64{0.5, 40, 900} {
		c, mean := newClusterCount(&Settings{MaxCardinality: 100 + 4*int(births)}, 1).(*clusterCount), 0.0
		c.reset()
		for range 6 {
			mean = 0.9*mean + births
			step(c, &evidence{survival: 0.9, birthMass: births, mass: mean, missedMass: 0.9 * mean, rate: 1})
			mean *= 0.9
		}
		for n, got := range c.rho {
			if want := (distuv.Poisson{Lambda: mean}).Prob(float64(n)); want > 1e-80 && n < len(c.rho)/2 && !(math.Abs(got/want-1) < 1e-9) {
				t.Fatalf("with %v births ρ(%d) is %v, want %v", births, n, got, want)
			}
		}
	}
}

// One trial allows one false alarm, so a target must explain a measurement
// whose support has all but underflowed.
func TestAForcedDetectionStaysFinite(t *testing.T) {
	c := newClusterCount(&Settings{MaxCardinality: 20}, 1)
	c.reset()
	e := &evidence{birthMass: 3, mass: 3, missedMass: 0.3, rate: core.LeastRate, law: model.Binomial, size: 1, support: []float64{0, 1e-310}, detected: make([]float64, 2)}
	step(c, e)
	if weight := e.support[1] * e.detected[1]; !(weight > 0 && weight <= 1) {
		t.Errorf("its weight is %v", weight)
	}
}

func step(c cardinality, e *evidence) float64 {
	c.predict(e)
	return c.update(e)
}
