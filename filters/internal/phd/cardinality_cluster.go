package phd

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// clusterCount is the CPHD filter's model: a whole distribution ρ(n).
//
// With W the mass, Wq the missed mass, e_j the elementary symmetric functions
// of the supports and C(m) = m!·ρ_c(m), the paper's inner products are
//
//	⟨Υᵘ, ρ⟩ = Σ_j C(M−j)·e_j·G_{j+u},   G_j = Σ_m R(j+m)·Q(m),
//	R(n) = ρ(n)·n!/Wⁿ,   Q(m) = Wq^m/m!.
//
// Nothing overflows because each factor is held as a probability or a ratio of
// them: R is ρ over a Poisson law, Q is a Poisson law, and e_j is the chance of
// j successes in trials of odds support/rate.
type clusterCount struct {
	renormalize bool
	hybrid      bool // ρ counts clutter generators as well as targets
	rho         []float64
	mean        float64
	mode        int

	slide          vec.Correlator
	trials         trials
	reciprocal     []float64 // 1/n
	ratio, work, g []float64
	terms, clutter []float64

	deaths, survivors, births, misses poissonLaw
}

func newClusterCount(s *Settings, generating int) cardinality {
	n := s.MaxCardinality + 1
	if s.Generators != nil {
		n += generating * s.Generators.Most
	}
	c := &clusterCount{renormalize: s.Renormalize, hybrid: s.Generators != nil}
	for _, buffer := range []*[]float64{&c.rho, &c.reciprocal, &c.ratio, &c.work} {
		*buffer = make([]float64, n)
	}
	for i := 1; i < n; i++ {
		c.reciprocal[i] = 1 / float64(i)
	}
	return c
}

func (c *clusterCount) reset() {
	clear(c.rho)
	c.rho[0], c.mean, c.mode = 1, 0, 0
}

// level uses G_{j+1}/G_j ≤ n_max/Wq.
func (c *clusterCount) level(e *evidence) float64 {
	if c.hybrid {
		return e.rate
	}
	least := min(e.clutterRatio(1), e.clutterRatio(max(len(e.support), 1)))
	return max(least, 0) * min(e.missedMass/float64(len(c.rho)), 1)
}

// clutterRatio returns C(m)/C(m−1), which is monotonic in m.
func (e *evidence) clutterRatio(m int) float64 {
	switch e.law {
	case model.NegativeBinomial:
		return (e.size + float64(m-1)) * e.rate / (e.size + e.rate)
	case model.Binomial:
		return (e.size - float64(m-1)) * e.rate / (e.size - e.rate)
	default:
		return e.rate
	}
}

// predict thins ρ by survival and adds the births. Thinning is a correlation
// of R with the Poisson law of the deaths. Any W near the mean serves, so it is
// rounded up, and the tables seldom change.
func (c *clusterCount) predict(e *evidence) {
	if e.survival == 1 && e.birthMass == 0 {
		return
	}
	root := 4*math.Floor(math.Sqrt(c.mean)/4) + 4
	mass := root * root
	c.deaths.set((1-e.survival)*mass, c.reciprocal)
	c.survivors.set(e.survival*mass, c.reciprocal)
	c.births.set(e.birthMass, c.reciprocal)
	r := overPoisson(c.ratio, c.rho, mass)
	thinned := c.work[:min(len(r), len(c.survivors.p))]
	c.slide.Correlate(thinned, r, c.deaths.against(r))
	floats.Mul(thinned, c.survivors.p[:len(thinned)])
	c.slide.Convolve(c.rho, thinned, c.births.p)
}

func (c *clusterCount) update(e *evidence) (missed float64) {
	r := overPoisson(c.ratio, c.rho, e.mass)
	c.misses.set(e.missedMass, c.reciprocal)
	poissonCount{}.update(e)

	var detections []float64 // the law of the number detected, as the PHD filter sees it
	if c.hybrid {
		// Every measurement comes from a target or a generator.
		c.terms = vec.Resize(c.terms, len(e.support)+1)
		clear(c.terms)
		c.terms[len(e.support)] = 1
		detections = c.terms
	} else {
		detections = c.trials.forward(e, len(c.rho)+2) // ρ rules out more
	}
	factors := c.clutterFactors(e, len(detections))
	c.terms, c.g = vec.Resize(c.terms, len(detections)), vec.Resize(c.g, len(detections)+1)
	floats.MulTo(c.terms, detections, factors)
	c.slide.Correlate(c.g, r, c.misses.against(r))
	norm := floats.Dot(c.terms, c.g[:len(c.terms)])
	if !(norm > negligible && norm < math.MaxFloat64) {
		c.restart(detections)
		return 1
	}
	missed = floats.Dot(c.terms, c.g[1:]) / norm

	c.slide.Convolve(c.rho[:len(r)], c.misses.p, c.terms)
	clear(c.rho[len(r):])
	c.weigh(r, 1/norm)
	if !c.hybrid {
		for j, f := range factors {
			c.g[j] *= f * (1 / norm)
		}
		c.trials.leaveOneOut(e.detected, c.g[1:len(factors)])
	}
	return missed
}

// clutterFactors returns C(M−j)·rateʲ for j < n, up to a common factor.
func (c *clusterCount) clutterFactors(e *evidence, n int) []float64 {
	c.clutter = vec.Resize(c.clutter, n)
	factors := c.clutter
	if e.law != model.NegativeBinomial && e.law != model.Binomial {
		for j := range factors {
			factors[j] = 1
		}
		return factors
	}
	factors[n-1] = 0
	for j := n - 2; j >= 0; j-- {
		factors[j] = factors[j+1] + math.Log(max(e.clutterRatio(len(e.support)-j), 0)/e.rate)
	}
	highest := floats.Max(factors)
	for j, f := range factors {
		factors[j] = math.Exp(f - highest)
	}
	return factors
}

// restart handles a scan that ρ rules out, such as more detections than
// max_cardinality with no clutter. The step is then the PHD filter's, and ρ
// begins again from the number of detections.
func (c *clusterCount) restart(detections []float64) {
	clear(c.rho)
	for j, p := range detections {
		c.rho[min(j, len(c.rho)-1)] += p
	}
	c.skip()
}

// skip scales ρ to sum to 1, and finds its mean and its mode.
func (c *clusterCount) skip() {
	for n := range c.ratio {
		c.ratio[n] = 1
	}
	total := floats.Sum(c.rho)
	if !(total > negligible) { // There are far more births than ρ has room for.
		c.rho[len(c.rho)-1], total = 1, 1
	}
	c.weigh(c.ratio, 1/total)
}

// weigh multiplies ρ by scale·r, and finds its mean and its mode.
func (c *clusterCount) weigh(r []float64, scale float64) {
	rho, mean, mode, highest := c.rho[:len(r)], 0.0, 0, 0.0
	for n, v := range r {
		p := rho[n] * (v * scale)
		rho[n], mean = p, mean+float64(n)*p
		if p > highest {
			mode, highest = n, p
		}
	}
	c.mean, c.mode = mean, mode
}

func (c *clusterCount) count(weights []float64) int {
	if c.hybrid {
		return poissonCount{}.count(weights) // ρ does not say which are targets
	}
	if total := floats.Sum(weights); c.renormalize && total > 0 {
		floats.Scale(c.mean/total, weights)
	}
	return c.mode
}
