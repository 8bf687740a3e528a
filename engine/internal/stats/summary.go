package stats

import (
	"errors"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// Value is one measure of one cell, over the plan's steps. It is NaN if it cannot be had.
type Value struct {
	Interval
	Measure *measure.Measure
	Parts   []float64

	// These hold at 95% for all the cells of a point together. They are 0 and
	// nil for a measure that has no interval.
	RankLow, RankHigh int
	Beats             []bool // by cell
}

// Summary is one cell's results over the plan's steps.
type Summary struct {
	Values []Value // one for each request of the plan
	Ranked *Value  // that of the plan's RankBy

	FilterMS   Interval
	Processor  bool // FilterMS is processor time in every run.
	Unsmoothed bool
}

// Of returns a measure's value.
func (s *Summary) Of(m *measure.Measure) *Value {
	for i := range s.Values {
		if s.Values[i].Measure == m {
			return &s.Values[i]
		}
	}
	return &Value{Interval: unknown, Measure: m}
}

// Pair is the difference A − B of two cells on the same scans, in the plan's RankBy.
type Pair struct {
	A, B       int // among the cells given
	Difference Interval
	Excess     Interval // the same for their losses, so that it is negative if A is the better
}

// Point is the results of the cells at one point of a sweep.
type Point struct {
	Summaries []Summary
	Curves    []*Curves
	Pairs     []Pair
}

// Reader is a source of records, such as a store.
type Reader interface {
	Read(r *store.Record, c cell.Cell, block int) error
}

// ErrIncomplete means that some run is not stored.
var ErrIncomplete = errors.New("some runs are missing")

// Summarise reads the cells' runs twice, a block at a time: for their means, and
// then for how far each run pulls each measure from its value (the delta method).
// A run is one independent draw, whatever the correlation of its steps.
func Summarise(from Reader, cells []cell.Cell, plan *measure.Plan) (*Point, error) {
	samples, p, mostRuns := make([]sample, len(cells)), &Point{}, 0
	for i, c := range cells {
		mostRuns = max(mostRuns, c.Runs)
		if err := samples[i].average(from, c, plan); err != nil {
			return nil, err
		}
	}
	contests := make([][]contest, len(plan.Requests))
	for i, request := range plan.Requests {
		if request.Interval {
			contests[i] = contestsOf(samples, i)
		}
	}
	for block := 0; store.BlockStart(block) < mostRuns; block++ {
		for i := range samples {
			if err := samples[i].spread(from, block); err != nil {
				return nil, err
			}
		}
		for _, list := range contests {
			for i := range list {
				list[i].addBlock()
			}
		}
	}
	for i := range samples {
		p.Summaries = append(p.Summaries, samples[i].finish())
		p.Curves = append(p.Curves, &samples[i].curves)
	}
	for i, request := range plan.Requests {
		if request.Interval {
			p.rank(i, contests[i])
		}
		for _, c := range contests[i] {
			if request.Measure == plan.RankBy && c.paired() {
				p.Pairs = append(p.Pairs, Pair{c.a, c.b, c.interval(), c.lossInterval()})
			}
		}
	}
	return p, nil
}

// Difference returns the ranking measure of cell a less that of b, which may be of another point.
// Runs of one number are paired. If the cells have unequal runs, their own margins are added.
func Difference(from Reader, a, b cell.Cell, planA, planB *measure.Plan) (Interval, error) {
	samples := make([]sample, 2)
	if err := errors.Join(samples[0].average(from, a, planA.Ranking()), samples[1].average(from, b, planB.Ranking())); err != nil {
		return unknown, err
	}
	c := contestsOf(samples, 0)[0] // The ranking measure is the only request.
	for block := 0; store.BlockStart(block) < max(a.Runs, b.Runs); block++ {
		if err := errors.Join(samples[0].spread(from, block), samples[1].spread(from, block)); err != nil {
			return unknown, err
		}
		c.addBlock()
	}
	x, y := samples[0].finish().Ranked, samples[1].finish().Ranked
	if c.paired() {
		return c.interval(), nil
	}
	return Interval{x.Value - y.Value, x.Low - y.High, x.High - y.Low}, nil
}
