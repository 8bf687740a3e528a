package world

import (
	"math"

	"trajbench/engine/internal/schema"
)

// Census is how much truth a run has.
type Census struct {
	Most   int // targets that are alive at once
	states int // in all
	held   int // the most states that belong to living targets at once
}

// Census counts the truth of a run. For a population it is an estimate.
func (s *Setup) Census() (c Census) {
	if s.Scenario.Truth == schema.Population {
		mean := s.ExpectedPopulation()
		return Census{int(mean.Alive + 2*math.Sqrt(mean.Alive)), int(mean.States), int(mean.Held)}
	}
	changes := make([]struct{ alive, freed int }, s.Scenario.Steps+2)
	add := func(birth, death int) {
		changes[birth].alive++
		changes[death+1].alive--
		changes[death+1].freed += death + 1 - birth
	}
	for _, t := range s.Targets {
		add(t.Birth, t.Death)
	}
	for _, t := range s.Recorded {
		add(t.Start, t.End())
	}
	alive, held := 0, 0
	for _, d := range changes {
		alive += d.alive
		held += alive - d.freed
		c = Census{max(c.Most, alive), c.states + alive, max(c.held, held)}
	}
	return c
}

// measurements estimates the false alarms in the largest scan, and the words for all of a run's looks.
func (s *Setup) measurements(states int) (scan, words float64) {
	const look = 16
	steps := float64(s.Scenario.Steps)
	for _, station := range s.Stations {
		all, rates := float64(states), station.Clutter.Rate
		for i, r := range rates {
			until := steps + 1
			if i+1 < len(rates) {
				until = min(until, float64(rates[i+1].From))
			}
			scan, all = max(scan, r.Value), all+r.Value*max(until-float64(r.From), 0)
		}
		words += (1.5*all*(float64(len(station.Region))+0.5) + look*steps) / float64(schema.ValueOr(station.Keys.Every, 1))
	}
	return scan, words
}

// Memory estimates the bytes that a worker needs for a pass of one filter with
// so many cells. The factors allow for buffers that grow by doubling.
func (s *Setup) Memory(filter, cells int, truth Census) float64 {
	const word = 8
	f, states := &s.Filters[filter], truth.states
	steps, n := float64(s.Scenario.Steps), float64(s.StateSize)
	scan, looks := s.measurements(states)
	plan := s.Plan()
	series := 5 + float64(plan.SeriesCount()) // with the counts and the clutter rate
	if s.Report.PD {
		series += 4 * float64((len(s.Targets)+1)*len(s.Stations))
	}
	// Each true state is held by the simulator, and by the few reported branches that follow it.
	const branches = 3
	state := word * (2*n + branches*4 + float64(cells)*(4+branches*(n+2)))
	bytes := looks*word + float64(states)*state + float64(cells)*steps*(3*series+32*float64(len(plan.ByRun())))*word + 2000*scan
	if f.Traits.HasComponents() {
		perState, working := f.Traits.Memory(&s.Models[filter], &f.Settings, s.Scenario.Steps, scan, float64(states)/steps)
		bytes += float64(truth.held)*perState + working
	}
	if s.Metric.All { // an ended trajectory keeps what smoothing needs
		bytes += float64(states) * (2*n + n*n) * word
	}
	if s.Scenario.IsUneven() { // The simulator and the filter keep a motion for each step.
		bytes += steps * word * (6*n*n + 40) * float64(max(len(s.Told[filter].Modes), 1))
	}
	return bytes
}
