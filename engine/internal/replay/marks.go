package replay

import (
	"math"
	"time"

	"trajbench/model"
	"trajbench/tm"
)

// mostMarking bounds the time for a page's marks. Each step's take a fresh solution of the metric.
const mostMarking = 20 * time.Second

// mark notes what the metric charges at a step.
func (r *Replay) mark(f *frame, step int, estimate []model.Trajectory) {
	began := time.Now()
	defer func() { r.marking += time.Since(began) }()
	truth := make([]model.Trajectory, 0, len(r.run.Truth))
	var indices []int
	for i, t := range r.run.Truth {
		if t.Start <= step && (step <= t.End() || r.setup.Metric.All) {
			t.States.Data = t.States.Data[:(min(step, t.End())-t.Start+1)*t.States.Dim]
			truth, indices = append(truth, t), append(indices, i)
		}
	}
	var charges tm.Charges
	if f.Unmarked = r.marking > mostMarking; !f.Unmarked {
		var err error
		charges, err = r.setup.Metric.Charges(truth, estimate)
		f.Unmarked = err != nil
	}
	f.Missed, f.False, f.Switched = stretches(charges.Missed, indices), stretches(charges.False, nil), stretches(charges.Switches, indices)
}

// stretches puts charges in the page's form, with their trajectories' indices looked up if a list is given.
func stretches(charges []tm.Charge, indices []int) [][3]int {
	out := make([][3]int, len(charges))
	for i, c := range charges {
		out[i] = [3]int{c.Trajectory, c.First, c.Last}
		if indices != nil {
			out[i][0] = indices[c.Trajectory]
		}
	}
	return out
}

// ellipse returns the axes and the angle of a present position's covariance, or nil.
func (r *Replay) ellipse(t *model.Trajectory, step int) []float64 {
	n := t.States.Dim
	if len(t.Covariance) != n*n || t.End() != step || r.Flat {
		return nil
	}
	x, y := 0, 1
	if components := r.setup.Metric.Components; n > len(components) {
		x, y = components[0], components[1]
	}
	xx, xy, yy := t.Covariance[x*n+x], t.Covariance[x*n+y], t.Covariance[y*n+y]
	middle, half := (xx+yy)/2, math.Hypot((xx-yy)/2, xy)
	ticks := func(variance float64) float64 { return math.Round(math.Sqrt(min(max(variance, 0), 1e30)) / r.Tick) }
	return []float64{ticks(middle + half), ticks(middle - half), math.Round(50*math.Atan2(2*xy, xx-yy)) / 100}
}
