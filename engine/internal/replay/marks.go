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
	truth, truths := r.scored(r.run.Truth, step, r.setup.Metric.All)
	estimate, estimates := r.scored(estimate, step, true)
	var charges tm.Charges
	if f.Unmarked = r.marking > mostMarking; !f.Unmarked {
		var err error
		charges, err = r.setup.Metric.Charges(truth, estimate)
		f.Unmarked = err != nil
	}
	f.Missed, f.False, f.Switched = stretches(charges.Missed, truths), stretches(charges.False, estimates), stretches(charges.Switches, truths)
}

// scored returns as much of each trajectory as the distance compares at a step, and the index of each.
func (r *Replay) scored(set []model.Trajectory, step int, withEnded bool) (parts []model.Trajectory, indices []int) {
	withEnded = withEnded && r.HasHistories()
	for i, t := range set {
		if t.Start > step || t.End() < step && !withEnded {
			continue
		}
		t.States.Data = t.States.Data[:(min(step, t.End())-t.Start+1)*t.States.Dim]
		if !r.HasHistories() {
			t = model.Trajectory{Start: step, States: model.Points{Dim: t.States.Dim, Data: t.States.At(step - t.Start)}}
		}
		parts, indices = append(parts, t), append(indices, i)
	}
	return parts, indices
}

// stretches puts charges in the page's form, given the index of each trajectory.
func stretches(charges []tm.Charge, indices []int) [][3]int {
	out := make([][3]int, len(charges))
	for i, c := range charges {
		out[i] = [3]int{indices[c.Trajectory], c.First, c.Last}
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
