package stats

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
)

// Summary is one cell's results over all steps.
type Summary struct {
	TM                 Interval
	Parts              [4]float64
	GOSPA, OSPA, OSPA2 float64 // NaN unless recorded
	FilterMS           Interval
	Unsmoothed         bool

	// These hold at 95% for all the cells of a point together.
	RankLow, RankHigh int
	Beats             []bool // by cell
}

// Curves is one cell's results by step.
type Curves struct {
	TM, Low, High []float64
	Snapshots     []store.Snapshot

	means map[string][]float64
}

// Mean returns the mean over runs of a stored series, or nil if there is none.
func (c *Curves) Mean(name string) []float64 { return c.means[name] }

// RMS returns the root of Mean, for a series of squares.
func (c *Curves) RMS(name string) []float64 {
	values := slices.Clone(c.means[name])
	for i, v := range values {
		values[i] = math.Sqrt(v)
	}
	return values
}

// CountStd returns the standard deviation over runs of the estimated count.
func (c *Curves) CountStd() []float64 {
	values := slices.Clone(c.means[store.CountSquared])
	for i, mean := range c.means[store.Count] {
		values[i] = math.Sqrt(max(values[i]-mean*mean, 0))
	}
	return values
}

// Ratio returns one series over another, with NaN where the second is below least.
func (c *Curves) Ratio(sum, count string, least float64) []float64 {
	values := slices.Clone(c.means[sum])
	for i, n := range c.means[count] {
		if values[i] /= n; n < least {
			values[i] = math.NaN()
		}
	}
	return values
}

// Pair is the difference in tm, A − B, of two cells on the same scans.
type Pair struct {
	A, B       int // among the cells given
	Difference Interval
}

// Point is the results of the cells at one point of a sweep.
type Point struct {
	Summaries []Summary
	Curves    []*Curves
	Pairs     []Pair
}

// Reader is a source of records, such as a store.
type Reader interface {
	Read(r *store.Record, cell experiment.Cell, block int) error
}

// ErrIncomplete means that some run is not stored.
var ErrIncomplete = errors.New("some runs are missing")

// sample is one cell while it is summed.
type sample struct {
	cell   experiment.Cell
	record store.Record
	curves Curves
	times  []blockTime

	gradient  []float64 // of tm with respect to each step's mean square
	byStep    []moments
	influence moments
	block     []float64 // the influence of each run in the current block
	bias      float64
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

// Summarise reads the cells' runs twice, a block at a time: for their means,
// and then for how far each run pulls tm from its value (the delta method).
// A run is one independent draw, whatever the correlation of its steps.
func Summarise(from Reader, cells []experiment.Cell, cutoff float64) (*Point, error) {
	samples, p, mostRuns := make([]sample, len(cells)), &Point{}, 0
	for i, cell := range cells {
		samples[i].cell, mostRuns = cell, max(mostRuns, cell.Runs)
		if err := samples[i].average(from); err != nil {
			return nil, err
		}
		for j := range i {
			if cells[j].Runs == cell.Runs {
				p.Pairs = append(p.Pairs, Pair{A: j, B: i})
			}
		}
	}
	slices.SortStableFunc(p.Pairs, func(a, b Pair) int { return a.A - b.A })
	differences := make([]moments, len(p.Pairs))
	for block := 0; store.BlockStart(block) < mostRuns; block++ {
		for i := range samples {
			if err := samples[i].spread(from, block, cutoff*cutoff); err != nil {
				return nil, err
			}
		}
		for i, pair := range p.Pairs {
			for run, a := range samples[pair.A].block {
				differences[i].add(a - samples[pair.B].block[run])
			}
		}
	}
	for i := range samples {
		p.Summaries, p.Curves = append(p.Summaries, samples[i].finish()), append(p.Curves, &samples[i].curves)
	}
	var contests []contest
	for i, pair := range p.Pairs {
		value := p.Summaries[pair.A].TM.Value - p.Summaries[pair.B].TM.Value
		c := pairedContest(pair.A, pair.B, value, &differences[i], cells[pair.A].Runs)
		below, above := c.margins(quantile(c.runs))
		p.Pairs[i].Difference = around(value, samples[pair.A].bias-samples[pair.B].bias, below, above)
		contests = append(contests, c)
	}
	for b := range cells {
		for a := range b {
			if cells[a].Runs != cells[b].Runs {
				contests = append(contests, looseContest(a, b, p.Summaries[a].TM.Value-p.Summaries[b].TM.Value, &samples[a], &samples[b]))
			}
		}
	}
	p.rank(contests)
	return p, nil
}

func around(value, bias, below, above float64) Interval {
	return Interval{value, min(value+bias-below, value), max(value+bias+above, value)}
}

func (s *sample) average(from Reader) error {
	var sums []float64
	r := &s.record
	for block := 0; store.BlockStart(block) < s.cell.Runs; block++ {
		if err := s.read(from, block); err != nil {
			return err
		}
		if block == 0 {
			sums = make([]float64, len(r.Sums))
		}
		if len(r.Snapshot) > 0 && json.Unmarshal(r.Snapshot, &s.curves.Snapshots) != nil || len(sums) != len(r.Sums) {
			return errors.New("the stored records of one cell disagree in form: run it again in a new folder")
		}
		floats.Add(sums, r.Sums)
		s.times = append(s.times, blockTime{float64(r.Runs), float64(r.Nanos) / 1e6})
	}
	for i := range sums {
		sums[i] /= float64(s.cell.Runs)
	}
	s.curves.means = map[string][]float64{}
	for i, name := range r.Names {
		s.curves.means[name] = sums[i*r.Steps : (i+1)*r.Steps]
	}
	s.curves.TM, s.gradient, s.byStep = s.curves.RMS(store.TM), make([]float64, r.Steps), make([]moments, r.Steps)
	for k, d := range s.curves.TM {
		if d > 0 {
			s.gradient[k] = 1 / (2 * d * float64(r.Steps))
		}
	}
	return nil
}

func (s *sample) spread(from Reader, block int, scale float64) error {
	if err := s.read(from, block); err != nil {
		return err
	}
	s.block = s.block[:0]
	means := s.curves.means[store.TM]
	for run := range s.record.Runs {
		influence := 0.0
		for k, mean := range means {
			deviation := float64(s.record.Errors[run*len(means)+k])*scale - mean
			s.byStep[k].add(deviation)
			influence += s.gradient[k] * deviation
		}
		s.influence.add(influence)
		s.block = append(s.block, influence)
	}
	return nil
}

func (s *sample) finish() Summary {
	c, runs := &s.curves, s.cell.Runs
	t, n := quantile(runs), float64(runs)
	unseen := unseenMargin(s.byStep, n)
	for k, mean := range c.means[store.TM] {
		below, above := s.byStep[k].margins(runs, t)
		if mean > 0 {
			above = max(above, unseen)
		}
		c.Low, c.High = append(c.Low, math.Sqrt(max(mean-max(below, 0), 0))), append(c.High, math.Sqrt(mean+max(above, 0)))
		if mean > 0 {
			// The root of a mean falls short of the true root by about variance/(8·n·d³).
			s.bias += s.byStep[k].variance(n) * s.gradient[k] / (4 * n * mean)
		}
	}
	average := func(name string) float64 { return stat.Mean(c.RMS(name), nil) }
	below, above := s.influence.margins(runs, t)
	out := Summary{TM: around(average(store.TM), s.bias, below, above), GOSPA: average(store.GOSPA), OSPA: average(store.OSPA), OSPA2: average(store.OSPA2), FilterMS: meanTime(s.times)}
	out.Unsmoothed = slices.ContainsFunc(c.Snapshots, func(s store.Snapshot) bool { return s.Unsmoothed })
	out.TM.Low = max(out.TM.Low, 0)
	for i, name := range store.Parts {
		out.Parts[i] = average(name)
	}
	return out
}

// EachRun visits a cell's runs in order, with each one's error: the root of the mean of d²/k over its steps.
func EachRun(from Reader, cell experiment.Cell, cutoff float64, visit func(run int, tm float64)) error {
	s := sample{cell: cell}
	for block := 0; store.BlockStart(block) < cell.Runs; block++ {
		if err := s.read(from, block); err != nil {
			return err
		}
		for run, steps := 0, s.record.Steps; run < s.record.Runs; run++ {
			sum := 0.0
			for _, v := range s.record.Errors[run*steps:][:steps] {
				sum += float64(v)
			}
			visit(store.BlockStart(block)+run, cutoff*math.Sqrt(sum/float64(steps)))
		}
	}
	return nil
}
