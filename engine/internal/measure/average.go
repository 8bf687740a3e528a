package measure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Average is how a distance d is averaged over the runs and the steps.
type Average int

// The averages.
const (
	MeanOfRMS Average = iota // mean over steps of √(mean over runs of d²)
	Mean                     // mean over both of d
	RMS                      // √(mean over both of d²)
)

// AverageNames are the words that choose them, in order.
var AverageNames = []string{"mean-of-rms", "mean", "rms"}

// AverageNamed returns the default for any other word.
func AverageNamed(name string) Average { return Average(max(slices.Index(AverageNames, name), 0)) }

// Adjective stands before the name of a distance, as in "mean OSPA".
func (a Average) Adjective() string { return [...]string{"mean RMS", "mean", "RMS"}[a] }

// OverRuns is the Adjective of a curve.
func (a Average) OverRuns() string { return [...]string{"RMS", "mean", "RMS"}[a] }

// OverSteps is the Adjective of a curve's average.
func (a Average) OverSteps() string { return [...]string{"mean", "mean", "RMS"}[a] }

// Curve returns a distance at each step, given the name of its squares. It is nil if that was not recorded.
func (a Average) Curve(squares string, of Run) []float64 {
	if a == Mean {
		return of.Series(Plain(squares))
	}
	roots := slices.Clone(of.Series(squares))
	for k, square := range roots {
		roots[k] = math.Sqrt(square)
	}
	return roots
}

// overSteps averages a curve.
func (a Average) overSteps(curve []float64) float64 {
	if a == RMS {
		return math.Sqrt(floats.Dot(curve, curve) / float64(len(curve)))
	}
	return stat.Mean(curve, nil)
}

// Steps is a range of them. The zero value is all.
type Steps struct{ First, Last int }

// IsAll reports whether it is the zero value.
func (s Steps) IsAll() bool { return s == Steps{} }

// Of returns the values at the steps, given one for each step from 1.
func (s Steps) Of(values []float64) []float64 {
	if s.IsAll() {
		return values
	}
	return values[min(s.First-1, len(values)):min(s.Last, len(values))]
}

// Run is what has been recorded of one run, or the means of that over many.
type Run interface {
	Series(name string) []float64 // by step, or nil
	Totals(of *Source) []float64
}

// Value returns a measure over the plan's steps. It is NaN if it cannot be had.
func (p *Plan) Value(m *Measure, of Run) float64 {
	if m.IsDistance() {
		return p.Distance(m.Squares, of)
	}
	totals, ok := p.Totals(nil, m, of)
	if !ok {
		return math.NaN()
	}
	return m.Formula(totals)
}

// Distance is Value for a distance or one of its parts, given the name of its squares.
func (p *Plan) Distance(squares string, of Run) float64 {
	return p.Average.overSteps(p.Steps.Of(p.Average.Curve(squares, of)))
}

// Totals appends what a measure's Formula takes, and reports whether that was recorded.
func (p *Plan) Totals(dst []float64, m *Measure, of Run) (_ []float64, ok bool) {
	if !p.limits(m) {
		totals := of.Totals(m.Source)
		return append(dst, totals...), totals != nil
	}
	for _, name := range m.Source.Totals {
		sum := 0.0
		if slices.Contains(m.Reads, name) {
			series := of.Series(name)
			if series == nil {
				return dst, false
			}
			sum = floats.Sum(p.Steps.Of(series))
		}
		dst = append(dst, sum)
	}
	return dst, true
}

// limits reports whether a measure is taken over just some of the steps.
func (p *Plan) limits(m *Measure) bool { return !p.Steps.IsAll() && !m.Whole }

// PerRun returns the plan that gives one run's value. Under the mean of the RMS that
// is its RMS over the steps, since it is the squares that the runs contribute.
func (p *Plan) PerRun() *Plan {
	one := *p
	if p.Average == MeanOfRMS {
		one.Average = RMS
	}
	return &one
}
