package stats

import (
	"math"
	"slices"

	"trajbench/engine/internal/measure"
)

// Curve is a value at each step, with its 95% band if it has one.
type Curve struct {
	Values, Low, High   []float64
	IdealLow, IdealHigh []float64 // where an ideal filter would lie, if the measure says
}

// Curves is one cell's results by step.
type Curves struct {
	Steps int

	average  measure.Average
	means    map[string][]float64
	totals   map[string]float64 // means over the runs
	measures map[*measure.Measure]Curve
}

// Of returns a measure's curve, which is empty if there is none.
func (c *Curves) Of(m *measure.Measure) Curve { return c.measures[m] }

// Mean returns the mean over runs of a stored series, or nil if there is none.
func (c *Curves) Mean(name string) []float64 { return c.means[name] }

// Part returns the curve of a distance or of one of its parts, given the name of its squares. It is nil if there is none.
func (c *Curves) Part(squares string) []float64 { return c.average.Curve(squares, meanRun{c}) }

// meanRun is the means over the runs, as a measure.Run.
type meanRun struct{ *Curves }

func (r meanRun) Series(name string) []float64 { return r.means[name] }

func (r meanRun) Totals(of *measure.Source) (means []float64) {
	for _, name := range of.Totals {
		means = append(means, r.totals[name])
	}
	return means
}

// Std returns the standard deviation over runs of a series, given that of its squares.
func (c *Curves) Std(name, squares string) []float64 {
	values := slices.Clone(c.means[squares])
	for i, mean := range c.means[name] {
		values[i] = math.Sqrt(max(values[i]-mean*mean, 0))
	}
	return values
}

// Ratio returns one series over another, with NaN where the second is below least.
func (c *Curves) Ratio(sum, count string, least float64) []float64 {
	values := slices.Clone(c.means[sum])
	for i, n := range c.means[count] {
		values[i] /= n
		if n < least {
			values[i] = math.NaN()
		}
	}
	return values
}
