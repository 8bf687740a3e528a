package phd

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/vec"
)

// trials computes the CPHD filter's symmetric functions, scaled to be the law
// of a sum of Bernoulli trials, and all their leave-one-out forms. One sweep
// each way does it in O(M²), with no subtraction or division.
type trials struct {
	trials   []trial
	prefixes []float64 // the law of the first 0, 1, 2… trials, end to end
	width    int       // of a law, whose last term then stands for all higher counts
}

type trial struct {
	success, failure float64
	z                int
}

// forward returns the law of the number of measurements that come from targets.
// It needs e.detected to hold the PHD filter's factors. A measurement near no
// component is clutter for certain, and drops out.
func (t *trials) forward(e *evidence, width int) []float64 {
	t.trials, t.width = t.trials[:0], width
	for z, s := range e.support {
		if s > 0 {
			t.trials = append(t.trials, trial{s * e.detected[z], e.rate * e.detected[z], z})
		}
	}
	n := len(t.trials)
	t.prefixes = vec.Resize(t.prefixes, t.offset(n+1))
	law, rest := t.prefixes[:1], t.prefixes[1:]
	law[0] = 1
	for _, trial := range t.trials {
		next, before := rest[:min(len(law)+1, width)], law[len(law)-1]
		next[0] = trial.failure * law[0]
		vec.Blend(next[1:], law, trial.success, trial.failure)
		if len(law) < width {
			next[len(law)] = trial.success * before
		} else {
			next[width-1] += trial.success * before
		}
		law, rest = next, rest[len(next):]
	}
	return law
}

// offset returns where the law of the first n trials begins.
func (t *trials) offset(n int) int {
	full := max(n-t.width, 0)
	return (n-full)*(n-full+1)/2 + full*t.width
}

// leaveOneOut multiplies each measurement's factor by the mean of g over the
// number of successes in the other trials. It overwrites g.
func (t *trials) leaveOneOut(factors, g []float64) {
	for i := len(t.trials) - 1; i >= 0; i-- {
		trial, law := t.trials[i], t.prefixes[t.offset(i):t.offset(i+1)]
		last := min(len(law), len(g)) - 1
		sum := floats.Dot(law[:last+1], g[:last+1])
		vec.Blend(g, g[:last+1], trial.failure, trial.success)
		factors[trial.z] = min(factors[trial.z]*sum, math.MaxFloat64) // 1/support may overflow
	}
}
