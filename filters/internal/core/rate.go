package core

import "math"

// rateBelief is a Gamma posterior on the clutter rate, with forgetting: a count
// of false alarms over a number of scans, both discounted at each step.
type rateBelief struct{ alarms, scans float64 }

const (
	remembered = 0.95 // of the evidence, in a step
	surprise   = 4.0  // deviations, past which the rate is taken to have jumped
)

// predict returns the rate for a scan. Before any evidence, all its measurements count.
func (b *rateBelief) predict(measurements int) float64 {
	if b.scans == 0 {
		return float64(measurements) + 0.5
	}
	return (b.alarms + 0.5) / b.scans // Jeffreys' prior keeps it above 0
}

func (b *rateBelief) update(alarms float64) {
	keep := remembered
	// The root of a Poisson count has the deviation 1/2, whatever its mean.
	if b.scans > 0 && 2*math.Abs(math.Sqrt(alarms+0.375)-math.Sqrt(b.alarms/b.scans+0.375)) > surprise*math.Sqrt(1+1/b.scans) {
		keep = 0.1 / b.scans
	}
	b.alarms, b.scans = keep*b.alarms+alarms, keep*b.scans+1
}

// CountAlarms takes the expected number of the scan's measurements that targets
// do not explain, and makes Rate the posterior mean.
func (c *Core) CountAlarms(alarms float64) {
	c.belief.update(max(alarms, 0))
	c.Rate = c.belief.predict(0)
}
