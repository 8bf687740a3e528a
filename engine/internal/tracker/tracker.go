// Package tracker puts built-in filters, the oracle and external programs
// behind one interface.
package tracker

import (
	"context"
	"errors"
	"math"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/filters"
	"trajbench/filters/oracle"
	"trajbench/model"
)

// Tracker is anything that an experiment's filter entry can name.
type Tracker interface {
	// Start begins a run. Only the oracle looks at its truth.
	Start(run *simulate.Run) error
	Update(scan model.Scan) error
	// Estimate is valid until the next call. The window is L. Histories of pD
	// cost time in a trajectory's length, and may be left out unless asked for.
	Estimate(window int, histories bool) ([]model.Trajectory, error)
	// Extras are what else the tracker estimates at the last step.
	Extras() Extras
}

// Extras are NaN where a tracker has none.
type Extras struct {
	ClutterRate, ExpectedCount float64
	Unsmoothed                 bool // it sends present states, and has revised none in this run
}

var noExtras = Extras{ClutterRate: math.NaN(), ExpectedCount: math.NaN()}

var errOverflow = errors.New("the estimate is not finite: check the scale of the model's variances and of the region")

// finite catches an estimate that has overflowed. A bad value soon reaches
// every other, so it looks only at the latest.
func finite(estimate []model.Trajectory) ([]model.Trajectory, error) {
	for i := range estimate {
		if e := &estimate[i]; !(math.Abs(e.Weight+e.PD+e.States.Data[len(e.States.Data)-1]) <= math.MaxFloat64) {
			return nil, errOverflow
		}
	}
	return estimate, nil
}

// Factory makes trackers for one worker, and owns its external processes.
type Factory struct{ processes map[string]*process }

// New returns the tracker for a setup's filter entry. Cancelling the context
// ends an external tracker at once.
func (f *Factory) New(ctx context.Context, s *world.Setup, index int) (Tracker, error) {
	entry := &s.Filters[index]
	switch entry.Kind {
	case schema.KindExternal:
		return f.newExternal(ctx, s, index)
	case schema.KindOracle:
		o, err := oracle.NewWith(s.Models[index], entry.Settings)
		return allSeeing{o}, err
	}
	if entry.Declared().Registered() {
		return newGuarded(s, index)
	}
	filter, err := filters.New(entry.Kind, s.Models[index], entry.Settings)
	return newBuiltIn(filter, entry), err
}

func newBuiltIn(filter filters.Filter, entry *schema.Filter) *builtIn {
	b := &builtIn{Filter: filter}
	b.windowed, _ = filter.(filters.Windowed)
	b.counter, _ = filter.(filters.Counter)
	b.sparing, _ = filter.(sparing)
	if entry.LearnClutter {
		b.learner, _ = filter.(filters.ClutterLearner)
	}
	return b
}

// Close ends the external processes, and whatever they started.
func (f *Factory) Close() {
	for _, p := range f.processes {
		p.close()
	}
	f.processes = nil
}

type builtIn struct {
	filters.Filter
	windowed filters.Windowed
	learner  filters.ClutterLearner
	counter  filters.Counter
	sparing  sparing
}

type sparing interface{ SpareHistories(bool) }

func (b *builtIn) Start(*simulate.Run) error {
	b.Reset()
	return nil
}

func (b *builtIn) Estimate(window int, histories bool) ([]model.Trajectory, error) {
	if b.sparing != nil {
		b.sparing.SpareHistories(!histories)
	}
	if b.windowed != nil {
		return finite(b.windowed.EstimateWindow(window))
	}
	return finite(b.Filter.Estimate())
}

func (b *builtIn) Extras() Extras {
	e := noExtras
	if b.learner != nil {
		e.ClutterRate = b.learner.ClutterRate()
	}
	if b.counter != nil {
		e.ExpectedCount = b.counter.ExpectedCount()
	}
	return e
}

type allSeeing struct{ oracle *oracle.Oracle }

func (a allSeeing) Start(run *simulate.Run) error {
	a.oracle.Reset(run.Truth)
	return nil
}

func (a allSeeing) Update(scan model.Scan) error {
	a.oracle.Update(scan)
	return nil
}

func (a allSeeing) Estimate(window int, _ bool) ([]model.Trajectory, error) {
	return finite(a.oracle.EstimateWindow(window))
}
func (allSeeing) Extras() Extras { return noExtras }
