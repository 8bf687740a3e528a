// Package tracker puts built-in filters, the oracle and external programs
// behind one interface.
package tracker

import (
	"context"
	"errors"
	"math"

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
	Update(step *simulate.Step) error
	// Estimate is valid until the next call. The window is L.
	Estimate(window int, want Want) ([]model.Trajectory, error)
	// Extras are what else the tracker estimates at the last step.
	Extras() Extras
}

// Want is the parts of an estimate that cost time, and may be left out unless asked for.
type Want struct{ Histories, Covariances bool }

// Extras are NaN or nil where a tracker has none.
type Extras struct {
	ClutterRates  []float64 // for each sensor that it uses
	ExpectedCount float64
	Unsmoothed    bool // it sends present states, and has revised none in this run
}

var noExtras = Extras{ExpectedCount: math.NaN()}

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
	switch kind := &entry.Traits; {
	case kind.StartsProgram:
		return f.newExternal(ctx, s, index)
	case kind.Offline:
		return &recorded{output: s.Outputs[index]}, nil
	case kind.SeesTruth:
		o, err := oracle.NewWith(s.Models[index], entry.Settings)
		return &allSeeing{o, newRelay(s, index)}, err
	case kind.Registered():
		return newGuarded(s, index)
	}
	filter, err := filters.New(entry.Kind, s.Models[index], entry.Settings)
	return newBuiltIn(filter, s, index), err
}

func newBuiltIn(filter filters.Filter, s *world.Setup, index int) *builtIn {
	b, entry := &builtIn{Filter: filter, relay: newRelay(s, index)}, &s.Filters[index]
	if entry.Fuses() {
		b.fuser, _ = filter.(filters.Fuser)
	}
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
	relay
	fuser    filters.Fuser
	rate     [1]float64
	windowed filters.Windowed
	learner  filters.ClutterLearner
	counter  filters.Counter
	sparing  sparing
}

type sparing interface {
	Spare(histories, covariances bool)
}

func (b *builtIn) Start(*simulate.Run) error {
	b.step = 0
	b.Reset()
	return nil
}

func (b *builtIn) Update(step *simulate.Step) error {
	interval := b.next(step)
	if b.fuser != nil {
		return b.fuser.UpdateLooks(interval, b.looks)
	}
	return b.Filter.Update(b.onlyScan())
}

func (b *builtIn) Estimate(window int, want Want) ([]model.Trajectory, error) {
	if b.sparing != nil {
		b.sparing.Spare(!want.Histories, !want.Covariances)
	}
	if b.windowed != nil {
		return finite(b.windowed.EstimateWindow(window))
	}
	return finite(b.Filter.Estimate())
}

func (b *builtIn) Extras() Extras {
	e := noExtras
	if several, ok := b.learner.(filters.ClutterLearners); ok {
		e.ClutterRates = several.ClutterRates()
	} else if b.learner != nil {
		b.rate[0] = b.learner.ClutterRate()
		e.ClutterRates = b.rate[:]
	}
	if b.counter != nil {
		e.ExpectedCount = b.counter.ExpectedCount()
	}
	return e
}

type allSeeing struct {
	oracle *oracle.Oracle
	relay
}

func (a *allSeeing) Start(run *simulate.Run) error {
	a.step = 0
	a.oracle.Reset(run.Truth)
	return nil
}

func (a *allSeeing) Update(step *simulate.Step) error {
	interval := a.next(step)
	return a.oracle.UpdateLooks(interval, a.looks, a.origins)
}

func (a *allSeeing) Estimate(window int, _ Want) ([]model.Trajectory, error) {
	return finite(a.oracle.EstimateWindow(window))
}

func (*allSeeing) Extras() Extras { return noExtras }
