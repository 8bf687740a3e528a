package measure

import (
	"math"
	"slices"

	"trajbench/model"
	"trajbench/tm"
)

// Files is two whole sets of trajectories.
type Files struct {
	Scene
	Truth, Estimate []model.Trajectory // their positions
	// Detailed has the same sets with all that is known of each state. Complete turns a frame of those into one of States.
	Detailed [2][]model.Trajectory
	Complete func(step int, f *tm.Frame)
}

// instants are the Distances of a pair of files.
type instants struct {
	*Files
	all  []tm.Instant
	step int
}

func (d *instants) Instant() (_ tm.Instant, err error) {
	if d.all == nil {
		if d.all, err = d.Metric.Instants(d.Truth, d.Estimate); err != nil {
			return tm.Instant{}, err
		}
	}
	if at, found := slices.BinarySearchFunc(d.all, d.step, func(i tm.Instant, step int) int { return i.Step - step }); found {
		return d.all[at], nil
	}
	return tm.Instant{}, nil
}

func (d *instants) OSPA2(int) (float64, error) { return d.Metric.OSPA2(d.Truth, d.Estimate) }

// Score returns each measure's value, as an experiment of this one run would give it. It is NaN if it cannot be had.
func (f *Files) Score(measures []*Measure) (values []float64, err error) {
	var plan Plan
	for _, m := range measures {
		if m.OfFiles == nil {
			plan.Requests = append(plan.Requests, Request{Measure: m})
		}
	}
	scorers := NewScorers(plan.Sources(), &f.Scene)
	roots, err := f.follow(scorers)
	for i := 0; err == nil && i < len(measures); i++ {
		var v float64
		switch m := measures[i]; {
		case m.OfFiles != nil && len(f.Truth)+len(f.Estimate) > 0:
			v, err = m.OfFiles(&f.Metric, f.Truth, f.Estimate)
		case m.OfFiles != nil:
			v = math.NaN()
		case m.Squares != "":
			v = roots[slices.Index(scorers.Series, m.Squares)]
		default:
			v = m.Formula(scorers.Sums[slices.Index(scorers.Totals, m.Source.Totals[0]):])
		}
		values = append(values, v)
	}
	return values, err
}

// follow returns the mean over the steps of the root of each series.
func (f *Files) follow(scorers *Scorers) (roots []float64, err error) {
	distances, steps := &instants{Files: f}, 0.0
	roots = make([]float64, len(scorers.Series))
	scorers.Start()
	for number, frame := range tm.Frames(f.Detailed[0], f.Detailed[1]) {
		f.Complete(number, frame)
		distances.step = number
		if err := scorers.Step(&Step{Number: number, Frame: frame, Metric: distances}); err != nil {
			return nil, err
		}
		for i, v := range scorers.Row {
			roots[i] += math.Sqrt(v)
		}
		steps++
	}
	scorers.Finish()
	for i := range roots {
		roots[i] /= steps
	}
	return roots, nil
}

// WhyAbsent says why the measure may have no value.
func (m *Measure) WhyAbsent() string {
	if m.Absent == "" {
		return noStates
	}
	return m.Absent
}
