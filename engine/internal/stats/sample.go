package stats

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// sample is one cell while it is summed.
type sample struct {
	cell      cell.Cell
	plan      *measure.Plan
	record    store.Record
	run       store.Run // of that record
	curves    Curves
	summed    map[string]int // how many runs each series has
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
	least, most float64 // that the measure can be
	influence   moments
	block       []float64 // the influence of each run in the current block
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
	s.cell, s.plan, s.summed, s.summary.Processor = c, plan, map[string]int{}, true
	s.run = store.Run{Record: &s.record, Plan: plan}
	s.curves = Curves{
		average: plan.Average, means: map[string][]float64{}, totals: map[string]float64{}, measures: map[*measure.Measure]Curve{},
	}
	for block := 0; store.BlockStart(block) < c.Runs; block++ {
		if err := s.read(from, block); err != nil {
			return err
		}
		if err := s.add(block); err != nil {
			return err
		}
	}
	for name, sums := range s.curves.means {
		if s.summed[name] < c.Runs { // Some blocks hold more than the cell needs, or than the others do.
			delete(s.curves.means, name)
		}
		for k := range sums {
			sums[k] /= float64(c.Runs)
		}
	}
	for name := range s.curves.totals {
		s.curves.totals[name] /= float64(c.Runs)
	}
	for _, request := range plan.Requests {
		e := estimate{Request: request, runs: c.Runs, value: plan.Value(request.Measure, meanRun{&s.curves})}
		e.least, e.most = plan.Range(request.Measure)
		if request.IsDistance() {
			e.combiner = newDistance(request.Measure, plan, &s.curves, e.value)
		} else {
			e.combiner = newFormula(request.Measure, plan, &s.curves)
		}
		s.estimates = append(s.estimates, e)
	}
	return nil
}

// add sums the record that was just read.
func (s *sample) add(block int) error {
	r := &s.record
	if block > 0 && r.Steps != s.curves.Steps {
		return errors.New("the stored records of one cell disagree in form: run it again in a new folder")
	}
	s.curves.Steps = r.Steps
	for i, name := range r.Sums.Names {
		s.addSeries(name, r.Sums.Values[i*r.Steps:][:r.Steps], r.Runs)
	}
	if s.plan.Average == measure.Mean {
		s.addRoots()
	}
	for i, v := range r.Totals.Values {
		s.curves.totals[r.Totals.Names[i%len(r.Totals.Names)]] += v
	}
	s.times = append(s.times, blockTime{float64(r.Runs), float64(r.Nanos)})
	s.summary.Processor = s.summary.Processor && r.Processor
	s.summary.Unsmoothed = s.summary.Unsmoothed || r.Unsmoothed
	return nil
}

func (s *sample) addSeries(name string, sums []float64, runs int) {
	if s.curves.means[name] == nil {
		s.curves.means[name] = make([]float64, len(sums))
	}
	floats.Add(s.curves.means[name], sums)
	s.summed[name] += runs
}

// addRoots sums the distances themselves from each run's squares, for a record of an earlier release that lacks those sums.
func (s *sample) addRoots() {
	for _, squares := range s.record.Errors.Names {
		plain := measure.Plain(squares)
		if _, isRoot := measure.RootOf(plain); !isRoot || slices.Contains(s.record.Sums.Names, plain) {
			continue
		}
		for s.run.Index = 0; s.run.Index < s.record.Runs; s.run.Index++ {
			s.addSeries(plain, s.run.Series(plain), 1)
		}
	}
}

// spread finds the influence of each run of a block.
func (s *sample) spread(from Reader, block int) error {
	if err := s.read(from, block); err != nil {
		return err
	}
	for i := range s.estimates {
		e := &s.estimates[i]
		e.block = e.block[:0]
		for s.run.Index = 0; e.Interval && s.run.Index < s.record.Runs; s.run.Index++ {
			influence := e.influenceOf(&s.run)
			e.influence.add(influence)
			e.block = append(e.block, influence)
		}
	}
	return nil
}

func (s *sample) finish() Summary {
	for i := range s.estimates {
		e := &s.estimates[i]
		s.curves.measures[e.Measure], e.bias = e.conclude(e)
		v := Value{Interval: Interval{e.value, math.NaN(), math.NaN()}, Measure: e.Measure}
		if e.Interval {
			below, above := e.influence.margins(e.runs, quantile(e.runs))
			v.Interval = around(e.value, e.bias, below, above).within(e.least, e.most)
		}
		for _, part := range e.Parts {
			v.Parts = append(v.Parts, s.plan.Distance(part.Squares, meanRun{&s.curves}))
		}
		s.summary.Values = append(s.summary.Values, v)
	}
	s.summary.Ranked = s.summary.Of(s.plan.RankBy)
	s.summary.FilterMS = meanTime(s.times)
	return s.summary
}

func around(value, bias, below, above float64) Interval {
	return Interval{value, min(value+bias-below, value), max(value+bias+above, value)}
}
