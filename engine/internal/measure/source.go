package measure

import (
	"trajbench/tm"
)

// Source is a calculation that one or more measures share. Stored records know
// it by its name, so one that gains a series needs a new name.
type Source struct {
	Name     string
	Series   []string // what it gives at each step
	Totals   []string // what it gives for a whole run. They begin with the sums of any series.
	Windowed bool     // It reads Scene.Window.
	Frames   bool     // It reads Step.Frame.
	New      func(*Scene) Scorer
}

// Scene is what stays the same in all runs.
type Scene struct {
	Metric tm.Metric
	Space  tm.Space
	Window int
}

// Scorer works through runs, one at a time.
type Scorer interface {
	Start()
	// Step writes a value for each series. They are 0 at first.
	Step(s *Step, series []float64) error
	// Finish writes a value for each total.
	Finish(totals []float64)
}

// Step is what is known at one step of a run.
type Step struct {
	Number int
	Frame  *tm.Frame // the present states
	Result tm.Result // of the trajectory metric so far
	Metric Distances
}

// Distances are those that share the trajectory metric's work. A tm.Running has them.
type Distances interface {
	Instant() (tm.Instant, error)
	OSPA2(window int) (float64, error)
}

// Stateless is a Scorer that has no totals, and needs nothing from earlier steps.
type Stateless func(s *Step, series []float64) error

// Start implements Scorer.
func (Stateless) Start() {}

// Step implements Scorer.
func (f Stateless) Step(s *Step, series []float64) error { return f(s, series) }

// Finish implements Scorer.
func (Stateless) Finish([]float64) {}

// scaleParts writes parts that sum to a distance's power, scaled to sum to its
// square instead. For p = 2 that changes nothing.
func scaleParts(dst []float64, square float64, parts ...float64) {
	total := 0.0
	for _, part := range parts {
		total += part
	}
	for i := 0; total > 0 && i < len(parts); i++ {
		dst[i] = parts[i] / total * square
	}
}
