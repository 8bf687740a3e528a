package measure

import (
	"slices"

	"trajbench/engine/internal/tracks"
	"trajbench/model"
	"trajbench/tm"
)

// Scene is what stays the same in all of a filter's runs.
type Scene struct {
	Metric tm.Metric
	Space  tm.Space
	Steps  int
	Time   func(step int) float64 // It is also asked for the step after the last.

	// KeepEnded makes a track that is no longer reported count as it last was.
	KeepEnded bool
	// Unpack, if not nil, finds the size or the covariance among the values of a frame's states.
	Unpack func(*tm.Frame)
}

// Scorer takes a run's estimates to its measures, for experiments and for score, tune and view alike.
//
// A source asks it for what it needs at a step, such as the frame or the trajectory
// metric. Each of those is found at the first request, so what is not measured costs nothing.
type Scorer struct {
	// These name the Values and the Sums.
	SeriesNames, TotalNames []string
	Values                  []float64 // by series and then step
	Sums                    []float64 // once the run is finished

	plan   *Plan
	scene  *Scene
	meters []placedMeter
	row    []float64

	register tracks.Register
	keeper   tracks.Keeper
	framer   framer
	metric   *tm.Running

	now moment
}

// placedMeter is a meter with its part of the row and of the Sums.
type placedMeter struct {
	meter
	row, sums []float64
}

// moment is a step, with what has been found of it so far.
type moment struct {
	step     int
	reported int                // so many of the trajectories are the tracker's, and the rest have ended
	estimate []model.Trajectory // as it is scored
	ids      []tracks.Identity
	frame    *tm.Frame
	distance tm.Result
	instant  tm.Instant

	numbered, paired, hasDistance, hasInstant bool
}

// NewScorer returns one for a plan's measures.
func NewScorer(plan *Plan, scene *Scene) (s *Scorer, err error) {
	s = &Scorer{plan: plan, scene: scene, framer: newFramer(scene)}
	sources := plan.sources()
	for _, source := range sources {
		s.SeriesNames = append(s.SeriesNames, source.Series...)
		s.TotalNames = append(s.TotalNames, source.Totals...)
	}
	s.Values = make([]float64, len(s.SeriesNames)*scene.Steps)
	s.Sums, s.row = make([]float64, len(s.TotalNames)), make([]float64, len(s.SeriesNames))
	row, sums := s.row, s.Sums
	for _, source := range sources {
		s.meters = append(s.meters, placedMeter{source.start(scene), row[:len(source.Series)], sums[:len(source.Totals)]})
		row, sums = row[len(source.Series):], sums[len(source.Totals):]
	}
	s.metric, err = tm.NewRunning(scene.Metric)
	return s, err
}

// Start begins a run. Its truth must not change until the next.
func (s *Scorer) Start(truth []model.Trajectory) error {
	s.now = moment{}
	s.register.Reset()
	s.keeper.Reset()
	s.framer.start(truth)
	s.Forget()
	return s.metric.Reset(truth)
}

// Forget makes the totals leave out the steps so far.
func (s *Scorer) Forget() {
	for _, m := range s.meters {
		m.reset()
	}
}

// Step scores the next step's estimate.
func (s *Scorer) Step(estimate []model.Trajectory) error {
	s.now = moment{step: s.now.step + 1, reported: len(estimate), estimate: estimate}
	if s.scene.KeepEnded {
		s.now.estimate, s.now.ids = s.keeper.Add(estimate, s.Identities())
	}
	clear(s.row)
	for _, m := range s.meters {
		if err := m.step(s, m.row); err != nil {
			return err
		}
	}
	for series, v := range s.row {
		s.Values[series*s.scene.Steps+s.now.step-1] = v
	}
	return nil
}

// Finish ends the run.
func (s *Scorer) Finish() {
	for _, m := range s.meters {
		m.finish(m.sums)
	}
}

// Estimate returns the latest step's as it is scored, with any trajectories that have ended.
func (s *Scorer) Estimate() []model.Trajectory { return s.now.estimate }

// Identities returns those of the Estimate. Like the methods that follow, it must be called at every step or at none.
func (s *Scorer) Identities() []tracks.Identity {
	if !s.now.numbered {
		s.now.ids, s.now.numbered = s.register.Add(s.now.estimate), true
	}
	return s.now.ids
}

// frame returns the present states.
func (s *Scorer) frame() *tm.Frame {
	if s.now.frame == nil {
		s.now.frame = s.framer.at(s.now.step, s.now.estimate[:s.now.reported], s.Identities())
	}
	return s.now.frame
}

// pair finds the truths and the estimates that are within c of one another, which every distance needs.
func (s *Scorer) pair() error {
	if s.now.paired {
		return nil
	}
	s.now.paired = true
	return s.metric.Advance(s.now.estimate)
}

// Distance returns the trajectory metric up to the latest step.
func (s *Scorer) Distance() (_ tm.Result, err error) {
	if err = s.pair(); err == nil && !s.now.hasDistance {
		s.now.distance, err = s.metric.Distance()
		s.now.hasDistance = true
	}
	return s.now.distance, err
}

// Instant compares the present positions.
func (s *Scorer) Instant() (_ tm.Instant, err error) {
	if err = s.pair(); err == nil && !s.now.hasInstant {
		s.now.instant, err = s.metric.Instant()
		s.now.hasInstant = true
	}
	return s.now.instant, err
}

// Series implements Run.
func (s *Scorer) Series(name string) []float64 {
	at := slices.Index(s.SeriesNames, name)
	if at < 0 {
		return nil
	}
	return s.Values[at*s.scene.Steps:][:s.scene.Steps]
}

// Totals implements Run.
func (s *Scorer) Totals(of *Source) []float64 {
	return s.Sums[slices.Index(s.TotalNames, of.Totals[0]):][:len(of.Totals)]
}
