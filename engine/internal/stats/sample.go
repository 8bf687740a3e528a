package stats

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// sample is one cell while it is summed.
type sample struct {
	cell      cell.Cell
	record    store.Record
	curves    Curves
	totals    map[string]float64 // means over the runs
	times     []blockTime
	summary   Summary
	estimates []estimate // one for each request
}

// estimate is one measure of one cell.
type estimate struct {
	measure.Request
	combiner
	runs        int
	value, bias float64
	influence   moments
	block       []float64 // the influence of each run in the current block
}

// combiner is a way in which runs combine.
type combiner interface {
	// influenceOf returns how far a run pulls the value, to first order, times the number of runs.
	influenceOf(r *store.Record, run int) float64
	// conclude returns the curve, and how far the value is likely to fall short of the true one.
	conclude(runs int, band bool) (_ Curve, bias float64)
}

func (s *sample) read(from Reader, block int) error {
	if err := from.Read(&s.record, s.cell, block); err != nil {
		return err
	}
	if s.record.Runs != store.BlockRuns(block, s.cell.Runs) {
		return ErrIncomplete
	}
	return nil
}

// average finds the mean of every series and total, and each measure's value.
func (s *sample) average(from Reader, c cell.Cell, plan *measure.Plan) error {
	s.cell, s.totals, s.summary.Processor = c, map[string]float64{}, true
	s.curves = Curves{means: map[string][]float64{}, measures: map[*measure.Measure]Curve{}}
	for block := 0; store.BlockStart(block) < c.Runs; block++ {
		if err := cmp.Or(s.read(from, block), s.add(block)); err != nil {
			return err
		}
	}
	for _, sums := range s.curves.means {
		for k := range sums {
			sums[k] /= float64(c.Runs)
		}
	}
	for name := range s.totals {
		s.totals[name] /= float64(c.Runs)
	}
	for _, request := range plan.Requests {
		e := estimate{Request: request, runs: c.Runs}
		if request.Squares != "" {
			e.combiner, e.value = newRootMeans(request.Squares, &s.curves, plan.Cutoff)
		} else {
			e.combiner, e.value = newFormula(request.Measure, &s.curves, s.totals)
		}
		s.estimates = append(s.estimates, e)
	}
	return nil
}

// add sums the record that was just read. Some blocks may hold more than the
// cell needs, and the sums of those series are never looked at.
func (s *sample) add(block int) error {
	r := &s.record
	if block > 0 && r.Steps != s.curves.Steps {
		return errors.New("the stored records of one cell disagree in form: run it again in a new folder")
	}
	s.curves.Steps = r.Steps
	for i, name := range r.Sums.Names {
		if s.curves.means[name] == nil {
			s.curves.means[name] = make([]float64, r.Steps)
		}
		floats.Add(s.curves.means[name], r.Sums.Values[i*r.Steps:][:r.Steps])
	}
	for i, v := range r.Totals.Values {
		s.totals[r.Totals.Names[i%len(r.Totals.Names)]] += v
	}
	s.times = append(s.times, blockTime{float64(r.Runs), float64(r.Nanos)})
	s.summary.Processor = s.summary.Processor && r.Processor
	s.summary.Unsmoothed = s.summary.Unsmoothed || r.Unsmoothed
	return nil
}

// spread finds the influence of each run of a block.
func (s *sample) spread(from Reader, block int) error {
	if err := s.read(from, block); err != nil {
		return err
	}
	for i := range s.estimates {
		e := &s.estimates[i]
		e.block = e.block[:0]
		for run := 0; e.Interval && run < s.record.Runs; run++ {
			influence := e.influenceOf(&s.record, run)
			e.influence.add(influence)
			e.block = append(e.block, influence)
		}
	}
	return nil
}

func (s *sample) finish(rankBy *measure.Measure) Summary {
	for i := range s.estimates {
		e := &s.estimates[i]
		s.curves.measures[e.Measure], e.bias = e.conclude(e.runs, e.Interval)
		v := Value{Interval: Interval{e.value, math.NaN(), math.NaN()}, Measure: e.Measure}
		if e.Interval {
			below, above := e.influence.margins(e.runs, quantile(e.runs))
			v.Interval = around(e.value, e.bias, below, above)
			v.Low, v.High = e.Clamp(v.Low), e.Clamp(v.High)
		}
		for _, part := range e.Parts {
			v.Parts = append(v.Parts, stat.Mean(s.curves.RMS(part), nil))
		}
		s.summary.Values = append(s.summary.Values, v)
	}
	s.summary.Ranked = s.summary.Of(rankBy)
	s.summary.FilterMS = meanTime(s.times)
	return s.summary
}

func around(value, bias, below, above float64) Interval {
	return Interval{value, min(value+bias-below, value), max(value+bias+above, value)}
}
