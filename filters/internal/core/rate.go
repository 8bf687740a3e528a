package core

import "math"

// rateBelief is a Gamma posterior on the clutter rate, with forgetting: a count
// of false alarms over a number of scans, both discounted at each step.
type rateBelief struct{ alarms, scans float64 }

const (
	remembered = 0.95 // of the evidence, in a step
	surprise   = 4.0  // deviations, past which the rate is taken to have jumped
)

// predict returns the rate of a whole scan. Before any evidence, all the measurements
// of a look count, which covers a share of a scan.
func (b *rateBelief) predict(measurements, share float64) float64 {
	if b.scans == 0 {
		return (measurements + 0.5) / share
	}
	return (b.alarms + 0.5) / b.scans // Jeffreys' prior keeps it above 0.
}

// estimate returns the rate to report. Within the first scan the prior counts only
// by the share that was seen, or a narrow beam would magnify it.
func (b *rateBelief) estimate() float64 {
	if b.scans == 0 {
		return 0
	}
	return (b.alarms + 0.5*min(b.scans, 1)) / b.scans
}

func (b *rateBelief) update(alarms, share float64) {
	keep := math.Pow(remembered, share)
	// The root of a Poisson count has the deviation 1/2, whatever its mean.
	change := 2 * math.Abs(math.Sqrt(alarms+0.375)-math.Sqrt(share*b.alarms/b.scans+0.375))
	if b.scans > 0 && change > surprise*math.Sqrt(1+share/b.scans) {
		keep = 0.1 * share / b.scans
	}
	b.alarms, b.scans = keep*b.alarms+alarms, keep*b.scans+share
}

// CountAlarms takes the expected number of the look's measurements that targets
// do not explain, and makes its sensor's rate the posterior mean.
func (c *Core) CountAlarms(alarms float64) {
	l := &c.Look
	if l.IsBlind() {
		return
	}
	if !l.IsOutside() {
		c.beliefs[l.Sensor].update(max(alarms, 0), l.share)
	}
	c.rates[l.Sensor] = c.beliefs[l.Sensor].estimate()
}

// NoteRate takes a family's own estimate of the mean number of false alarms in a whole scan.
func (c *Core) NoteRate(rate float64) { c.rates[c.Look.Sensor] = rate }

// ClutterRate implements filters.ClutterLearner.
func (c *Core) ClutterRate() float64 { return c.rates[0] }

// ClutterRates implements filters.ClutterLearners.
func (c *Core) ClutterRates() []float64 { return c.rates }
