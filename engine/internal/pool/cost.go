package pool

import (
	"time"

	"trajbench/engine/internal/measure"
)

// cost compares the time that a pass spends on scoring with that in its filter, so that a slow metric does not look like a hang.
type cost struct {
	warn func(format string, args ...any)

	scoring, filtering time.Duration // The second is of the finished runs.
	runs               int
	warned             bool
}

// note adds some time of scoring. It warns once that is long in all, long for each run, and far longer than the filter's.
func (c *cost) note(scoring time.Duration, r *recorder) {
	const inAll, eachRun, factor = 3 * time.Second, 50 * time.Millisecond, 5
	c.scoring += scoring
	if c.scoring < inAll || c.warned {
		return
	}
	filtering := c.filtering + r.elapsed
	if c.scoring < eachRun*time.Duration(c.runs+1) || c.scoring < factor*filtering {
		return
	}
	mend := "lower metric.c"
	if r.setup.Metric.All {
		mend += `, or set metric.trajectories = "alive"`
	}
	if measure.Has(r.plan.Requests, measure.TM) {
		mend += ". If another measure will do, set metric.tm = false"
	}
	c.warned = true
	c.warn("the metric has taken %.0f times as long as the filter %q, because many trajectories stay within c of one another. The job goes on; to make it quicker, %s",
		c.scoring.Seconds()/max(filtering.Seconds(), 1e-3), r.setup.Filters[r.cell.Filter].Name, mend)
}

func (c *cost) endRun(r *recorder) {
	c.filtering += r.elapsed
	c.runs++
}
