// Package measure lists what is measured of a filter, and scores a run. The statistics,
// the tables and the figures loop over the list. A new measure is one file here, which calls add.
package measure

import (
	"cmp"
	"slices"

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
	cutOff  bool       // It is also at most the metric's cut-off.
	Source  *Source

	// Squares names the series of a distance's squares. The plan's Average applies to it.
	Squares   string
	Parts     []Part
	partsFrom *Source // if that is not its own
	isPart    bool

	// Formula gives the value from the Source's totals, as means over the runs.
	// It returns NaN if there is nothing to measure, and Absent then says why.
	Formula func(totals []float64) float64
	Absent  string
	Reads   []string // the series whose sums Formula uses
	Whole   bool     // It has a value for a whole run, and none at a step or over some steps.

	Covariances bool   // It needs those of the estimates.
	Caveat      string // a sentence that a table adds for the PHD kinds
	// Expected, if not nil, gives the 95% band in which an ideal filter lies at a step, from the series there.
	Expected func(series []float64, runs int) (low, high float64)

	// OfFiles, if not nil, compares two whole sets of trajectories at once, and not step by step.
	OfFiles func(m *tm.Metric, truth, estimate []model.Trajectory) (float64, error)
}

// Part is one of the costs that make up a distance.
type Part struct{ Squares, Label string }

// IsDistance reports whether the measure is one that an Average applies to.
func (m *Measure) IsDistance() bool { return m.Squares != "" }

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
	distances := slices.DeleteFunc(slices.Clone(all), func(m *Measure) bool { return !m.IsDistance() || m == TM })
	return slices.Concat([]*Measure{TM}, distances, slices.DeleteFunc(slices.Clone(all), (*Measure).IsDistance))
}

// WhyAbsent says why the measure may have no value.
func (m *Measure) WhyAbsent() string { return cmp.Or(m.Absent, noStates) }
