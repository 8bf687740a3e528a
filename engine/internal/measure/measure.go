// Package measure lists what is measured of a filter. The recorder, the statistics,
// the tables, the figures and score loop over the list. A new measure is one file
// here, which calls add.
package measure

import (
	"cmp"
	"slices"
	"strconv"

	"trajbench/model"
	"trajbench/tm"
)

// Unit is what a measure's value is a number of.
type Unit int

// The units.
const (
	None Unit = iota
	Length
	Speed
	Time
)

// Direction says which values of a measure are better.
type Direction int

// The directions.
const (
	Lower Direction = iota
	Higher
	NearOne
)

// Loss turns a value into one that is better when lower, and returns the slope of that.
func (d Direction) Loss(value float64) (loss, slope float64) {
	switch {
	case d == Higher:
		return -value, -1
	case d == NearOne && value < 1:
		return 1 - value, -1
	case d == NearOne:
		return value - 1, 1
	}
	return value, 1
}

// Measure is one figure that a filter gets. Exactly one of Squares and Formula
// says how its runs combine.
type Measure struct {
	Name    string // of its columns and its figure
	Label   string // in a heading
	Title   string // in a sentence, if that is not the Label
	Summary string // one line, for trajbench list
	Unit    Unit
	Better  Direction
	Limits  [2]float64 // of its values. If both are 0, it is any number from 0 up.
	Source  *Source

	// Squares names a series of squares. The curve is their RMS over the runs,
	// and the value is the mean of the curve.
	Squares string
	Parts   []string // the series that sum to Squares

	// Formula gives the value from the Source's totals, as means over the runs.
	// It returns NaN if there is nothing to measure, and Absent then says why.
	Formula func(totals []float64) float64
	Absent  string
	Whole   bool // It has a value for a whole run, and none at a step.

	Covariances bool   // It needs those of the estimates.
	Caveat      string // a sentence that a table adds for the PHD kinds
	// Expected, if not nil, gives the 95% band in which an ideal filter lies at a step, from the series there.
	Expected func(series []float64, runs int) (low, high float64)

	// OfFiles, if not nil, takes the place of the Source for two whole sets of trajectories.
	OfFiles func(m *tm.Metric, truth, estimate []model.Trajectory) (float64, error)
}

// Clamp returns the nearest value that the measure can have.
func (m *Measure) Clamp(v float64) float64 {
	if m.Limits == [2]float64{} {
		return max(v, 0)
	}
	return min(max(v, m.Limits[0]), m.Limits[1])
}

var all []*Measure

func add(m Measure) *Measure {
	m.Title = cmp.Or(m.Title, m.Label)
	all = append(all, &m)
	return &m
}

// All returns every measure, with the distances first.
func All() []*Measure {
	distances := slices.DeleteFunc(slices.Clone(all), func(m *Measure) bool { return m.Squares == "" || m == TM })
	return slices.Concat([]*Measure{TM}, distances, slices.DeleteFunc(slices.Clone(all), func(m *Measure) bool { return m.Squares != "" }))
}

// Request is a measure that an experiment asks for.
type Request struct {
	*Measure
	Interval bool // Each run's own values are stored, which an interval needs.
}

// Union returns the requests of both lists, each measure once.
func Union(a, b []Request) []Request {
	for _, r := range b {
		if at := slices.IndexFunc(a, func(o Request) bool { return o.Measure == r.Measure }); at >= 0 {
			a[at].Interval = a[at].Interval || r.Interval
		} else {
			a = append(a, r)
		}
	}
	return a
}

// Plan is what is measured at one point of a sweep.
type Plan struct {
	Requests []Request
	RankBy   *Measure
	Cutoff   float64 // of the metric
	Window   int     // of the sources that have one
}

// Sources returns those of the requests, each once.
func (p *Plan) Sources() (sources []*Source) {
	for _, r := range p.Requests {
		if !slices.Contains(sources, r.Source) {
			sources = append(sources, r.Source)
		}
	}
	return sources
}

// ByRun returns the series that are stored for each run and step.
func (p *Plan) ByRun() (series []string) {
	for _, r := range p.Requests {
		if r.Interval && r.Squares != "" {
			series = append(series, r.Squares)
		}
	}
	return series
}

// Words names all that a record must hold for the plan.
func (p *Plan) Words() (words []string) {
	for _, s := range p.Sources() {
		if s.Windowed {
			words = append(words, s.Name+"="+strconv.Itoa(p.Window))
		} else {
			words = append(words, s.Name)
		}
	}
	if _, covariances := p.Wants(); covariances {
		words = append(words, "covariances")
	}
	for _, series := range p.ByRun() {
		words = append(words, series+".runs")
	}
	return words
}

// Ranking returns the plan with RankBy as its only request.
func (p *Plan) Ranking() *Plan {
	only := *p
	only.Requests = []Request{{p.RankBy, true}}
	return &only
}

// Wants reports whether the plan needs each step's Frame, and the covariances in it.
func (p *Plan) Wants() (frames, covariances bool) {
	for _, r := range p.Requests {
		frames, covariances = frames || r.Source.Frames, covariances || r.Covariances
	}
	return frames, covariances
}
