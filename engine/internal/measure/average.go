package measure

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Steps is a range of them. The zero value is all.
type Steps struct{ First, Last int }

// Of returns the values at the steps, given one for each step from 1.
func (s Steps) Of(values []float64) []float64 {
	if s == (Steps{}) {
		return values
	}
	return values[min(s.First-1, len(values)):min(s.Last, len(values))]
}

// Run is what has been recorded of one run.
type Run interface {
	Series(name string) []float64 // by step, or nil
	Totals(of *Source) []float64
}

// Value returns a measure, as an experiment of one run would give it. It is NaN if it cannot be had.
func (p *Plan) Value(m *Measure, run Run) float64 {
	if m.Squares == "" {
		return m.Formula(run.Totals(m.Source))
	}
	var roots []float64
	for _, square := range p.Steps.Of(run.Series(m.Squares)) {
		roots = append(roots, math.Sqrt(square))
	}
	return stat.Mean(roots, nil)
}
