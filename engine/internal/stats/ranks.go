package stats

import "math"

// contest compares two cells on one measure.
type contest struct {
	a, b int
	x, y *estimate

	// These are of each run's influence on x less that on y, if the cells have the same runs.
	difference, excess moments // of the values, and of the losses
}

func contestsOf(samples []sample, request int) (contests []contest) {
	for a := range samples {
		for b := a + 1; b < len(samples); b++ {
			contests = append(contests, contest{a: a, b: b, x: &samples[a].estimates[request], y: &samples[b].estimates[request]})
		}
	}
	return contests
}

func (c *contest) paired() bool { return c.x.runs == c.y.runs }

func (c *contest) addBlock() {
	if !c.paired() {
		return
	}
	_, slopeX := c.x.Better.Loss(c.x.value)
	_, slopeY := c.y.Better.Loss(c.y.value)
	for run, x := range c.x.block {
		c.difference.add(x - c.y.block[run])
		c.excess.add(slopeX*x - slopeY*c.y.block[run])
	}
}

// pairedMargins takes the wider of Student's margin and Hall's on each side.
// Hall's follows a true skew, but is misled by the chance skew of equal filters.
func pairedMargins(m *moments, runs int, t float64) (below, above float64) {
	below, above = m.margins(runs, t)
	plain := t * math.Sqrt(m.variance(float64(runs))/float64(runs))
	return max(below, plain), max(above, plain)
}

// interval returns the difference of a paired contest's values.
func (c *contest) interval() Interval {
	below, above := pairedMargins(&c.difference, c.x.runs, quantile(c.x.runs))
	difference := around(c.x.value-c.y.value, c.x.bias-c.y.bias, below, above)
	return difference.within(c.x.least-c.y.most, c.x.most-c.y.least)
}

// lossInterval returns x's loss less y's, for a paired contest.
func (c *contest) lossInterval() Interval {
	x, slopeX := c.x.Better.Loss(c.x.value)
	y, slopeY := c.y.Better.Loss(c.y.value)
	below, above := pairedMargins(&c.excess, c.x.runs, quantile(c.x.runs))
	excess := around(x-y, slopeX*c.x.bias-slopeY*c.y.bias, below, above)
	return excess.within(c.x.least-c.x.most, c.x.most-c.x.least)
}

// margins returns those of x's loss less y's. For unequal runs it adds the two
// cells' own margins, which holds whatever their correlation.
func (c *contest) margins(t float64) (below, above float64) {
	if c.paired() {
		return pairedMargins(&c.excess, c.x.runs, t)
	}
	xBelow, xAbove := c.x.lossMargins(t)
	yBelow, yAbove := c.y.lossMargins(t)
	return xBelow + yAbove, xAbove + yBelow
}

func (e *estimate) lossMargins(t float64) (below, above float64) {
	below, above = e.influence.margins(e.runs, t)
	if _, slope := e.Better.Loss(e.value); slope < 0 {
		return above, below
	}
	return below, above
}

// rank makes all the claims "a is better than b" that it can while the chance
// of any false one is 5%, by Holm's steps over both directions of every pair. A cell's
// possible ranks follow (Mogstad, Romano, Shaikh and Wilhelm, Rev. Econ. Stud. 91(1), 2024).
// A cell that lacks the measure has no rank.
func (p *Point) rank(request int, contests []contest) {
	var rivals []*Value
	for i := range p.Summaries {
		v := &p.Summaries[i].Values[request]
		v.Beats = make([]bool, len(p.Summaries))
		if !math.IsNaN(v.Value) {
			rivals = append(rivals, v)
		}
	}
	for _, v := range rivals {
		v.RankLow, v.RankHigh = 1, len(rivals)
	}
	for open, before := len(rivals)*(len(rivals)-1), 0; open != before; {
		before = open
		confidence := 1 - 0.05/float64(before)
		for i := range contests {
			winner, loser, ok := contests[i].decide(confidence)
			w, l := &p.Summaries[winner].Values[request], &p.Summaries[loser].Values[request]
			if ok && !w.Beats[loser] {
				w.Beats[loser] = true
				w.RankHigh--
				l.RankLow++
				open--
			}
		}
	}
}

// decide reports whether one cell is clearly the better.
func (c *contest) decide(confidence float64) (winner, loser int, ok bool) {
	const rounding = 1e-6 // The stored errors have seven digits.
	x, _ := c.x.Better.Loss(c.x.value)
	y, _ := c.y.Better.Loss(c.y.value)
	runs := min(c.x.runs, c.y.runs)
	if runs < 2 || !(math.Abs(x-y) > rounding*max(math.Abs(c.x.value), math.Abs(c.y.value))) {
		return 0, 0, false
	}
	below, above := c.margins(student(runs, confidence))
	if x > y {
		return c.b, c.a, x-y > below
	}
	return c.a, c.b, y-x > above
}
