package store

import (
	"math"
	"slices"

	"trajbench/engine/internal/measure"
)

// Run is one of a record's runs, as a measure.Run.
type Run struct {
	Record *Record
	Plan   *measure.Plan
	Index  int // in the record

	series []float64
}

// Series implements measure.Run. Its result is valid until the next call.
func (r *Run) Series(name string) []float64 {
	squares, isRoot := measure.RootOf(name)
	if isRoot {
		name = squares
	}
	stored := r.Record.errorsOf(name, r.Index)
	if stored == nil {
		return nil
	}
	scale := r.Plan.Scale(name)
	r.series = slices.Grow(r.series[:0], len(stored))[:len(stored)]
	for k, v := range stored {
		r.series[k] = float64(v) * scale
	}
	for k := 0; isRoot && k < len(stored); k++ {
		r.series[k] = math.Sqrt(r.series[k])
	}
	return r.series
}

// Totals implements measure.Run. A source's totals stand together.
func (r *Run) Totals(of *measure.Source) []float64 {
	totals := &r.Record.Totals
	first := slices.Index(totals.Names, of.Totals[0])
	if first < 0 {
		return nil
	}
	return totals.Values[r.Index*len(totals.Names)+first:][:len(of.Totals)]
}

// Differs reports whether a run's value is further from the stored one than its seven stored digits explain.
func Differs(now, stored float64) bool {
	return math.Abs(now-stored) > 1e-5*max(math.Abs(now), math.Abs(stored))
}
