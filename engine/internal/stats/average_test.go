package stats

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

const (
	cutoff    = 2
	student4  = 3.182446305 // the 97.5% point for four runs
	lastSteps = "steps 2 and 3"
)

var ranges = map[string]measure.Steps{"all steps": {}, lastSteps: {First: 2, Last: 3}}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (i Interval) list() []float64 { return []float64{i.Value, i.Low, i.High} }

func (i Interval) holds(v float64) bool { return i.Low <= v && v <= i.High }

// symmetric returns the interval of four runs whose influences are ±h. No bias shifts it off its value.
func symmetric(value, bias, h float64) []float64 {
	margin := student4 * math.Abs(h) / math.Sqrt(3)
	return []float64{value, min(value+bias-margin, value), value + bias + margin}
}

func planOf(m *measure.Measure, average measure.Average, steps measure.Steps) *measure.Plan {
	return (&measure.Plan{Cutoff: cutoff, Average: average, Steps: steps}).Only(m)
}

// series is the values of one run, by name and then step. A missing name stands for zeros.
type series map[string][]float64

// blocks is a store in memory, by filter and then block.
type blocks [][]store.Record

func (b blocks) Read(r *store.Record, c cell.Cell, block int) error {
	*r = store.Record{}
	if block < len(b[c.Filter]) {
		*r = b[c.Filter][block]
	}
	return nil
}

// recordsOf stores the runs of one measure as the pool would.
func recordsOf(m *measure.Measure, steps int, runs ...series) (records []store.Record) {
	plan := planOf(m, measure.Mean, measure.Steps{})
	for block := 0; store.BlockStart(block) < len(runs); block++ {
		r := store.Record{Steps: steps, Runs: store.BlockRuns(block, len(runs))}
		r.Sums = store.Series[float64]{Names: m.Source.Series, Values: make([]float64, steps*len(m.Source.Series))}
		r.Errors.Names, r.Totals.Names = plan.ByRun(), m.Source.Totals
		for _, run := range runs[store.BlockStart(block):][:r.Runs] {
			for i, name := range r.Sums.Names {
				floats.Add(r.Sums.Values[i*steps:][:len(run[name])], run[name])
			}
			for _, name := range r.Errors.Names {
				scale := plan.Scale(name)
				for _, v := range run[name] {
					r.Errors.Values = append(r.Errors.Values, float32(v/scale))
				}
			}
			for _, name := range r.Totals.Names {
				r.Totals.Values = append(r.Totals.Values, floats.Sum(run[name]))
			}
		}
		records = append(records, r)
	}
	return records
}

// with adds the two series of a distance, times a factor.
func (s series) with(name string, factor float64, distances []float64) series {
	scaled := floats.ScaleTo(make([]float64, len(distances)), factor, distances)
	s[measure.Plain(name)] = scaled
	s[name] = floats.MulTo(make([]float64, len(scaled)), scaled, scaled)
	return s
}

// byHand has two filters, of which the second has half the first's distances. Two runs alternate:
//
//	distances   7, 17, 2  and  1, 7, 14
//	their means   4 ± 3,    12 ± 5,     8 ∓ 6
//	mean squares  25 ± 24,  169 ± 120,  100 ∓ 96
func byHand() (from blocks, cells []cell.Cell) {
	for filter, factor := range []float64{1, 0.5} {
		var runs []series
		for _, d := range slices.Repeat([][]float64{{7, 17, 2}, {1, 7, 14}}, 2) {
			run := series{}.with("tm", factor, d)
			runs = append(runs, run.with("localization", 0.6*factor, d).with("missed", 0.8*factor, d))
		}
		from = append(from, recordsOf(measure.TM, 3, runs...))
		cells = append(cells, cell.Cell{Filter: filter, Runs: 4})
	}
	return from, cells
}

func TestEachAverageByHand(t *testing.T) {
	// The root of a mean of four values m ± e falls short by e²/(24·m^1.5).
	short := func(m, e float64) float64 { return e * e / (24 * math.Pow(m, 1.5)) }
	first, second, third := short(25, 24), short(169, 120), short(100, 96)
	for _, c := range []struct {
		average                measure.Average
		steps                  string
		value, bias, influence float64
	}{
		{measure.MeanOfRMS, "all steps", 28.0 / 3, (first + second + third) / 3, (2.4 + 120.0/26 - 4.8) / 3},
		{measure.MeanOfRMS, lastSteps, 11.5, (second + third) / 2, (120.0/26 - 4.8) / 2},
		{measure.Mean, "all steps", 8, 0, 2.0 / 3},
		{measure.Mean, lastSteps, 10, 0, -0.5},
		{measure.RMS, "all steps", math.Sqrt(98), short(98, 16), 16 / (2 * math.Sqrt(98))},
		{measure.RMS, lastSteps, math.Sqrt(134.5), short(134.5, 12), 12 / (2 * math.Sqrt(134.5))},
	} {
		t.Run(measure.AverageNames[c.average]+" over "+c.steps, func(t *testing.T) {
			from, cells := byHand()
			plan := planOf(measure.TM, c.average, ranges[c.steps])
			p := must(Summarise(from, cells, plan))
			near(t, "the value", p.Summaries[0].Ranked.list(), symmetric(c.value, c.bias, c.influence)...)
			near(t, "the parts", p.Summaries[0].Ranked.Parts, 0.6*c.value, 0.8*c.value, 0, 0)

			half := symmetric(c.value/2, c.bias/2, c.influence/2)
			near(t, "the pair", p.Pairs[0].Difference.list(), half...)
			near(t, "the excess", p.Pairs[0].Excess.list(), half...)
			near(t, "Difference", must(Difference(from, cells[0], cells[1], plan, plan)).list(), half...)
			if !p.Summaries[1].Ranked.Beats[0] || p.Summaries[0].Ranked.Beats[1] {
				t.Error("the filter with half the distances is not the better")
			}
		})
	}
}

func TestCurvesKeepEveryStepUnderEachAverage(t *testing.T) {
	margin := student4 / math.Sqrt(3)
	roots := Curve{
		Values: []float64{5, 13, 10},
		Low:    []float64{0, 0, 0},
		High:   []float64{math.Sqrt(25 + 24*margin), math.Sqrt(169 + 120*margin), math.Sqrt(100 + 96*margin)},
	}
	means := Curve{
		Values: []float64{4, 12, 8},
		Low:    []float64{0, 12 - 5*margin, 0},
		High:   []float64{4 + 3*margin, 12 + 5*margin, 8 + 6*margin},
	}
	from, cells := byHand()
	for average, want := range []Curve{measure.MeanOfRMS: roots, measure.Mean: means, measure.RMS: roots} {
		for name, steps := range ranges {
			what := measure.AverageNames[average] + " over " + name
			curves := must(Summarise(from, cells, planOf(measure.TM, measure.Average(average), steps))).Curves[0]
			got := curves.Of(measure.TM)
			near(t, what, got.Values, want.Values...)
			near(t, what+", low", got.Low, want.Low...)
			near(t, what+", high", got.High, want.High...)
			near(t, what+", missed", curves.Part("missed"), floats.ScaleTo(make([]float64, 3), 0.8, want.Values)...)
			near(t, what+", deviation", curves.Std(measure.Plain("tm"), "tm"), 3, 5, 6)
		}
	}
}

func TestTheMeanOfARecordWithoutPlainSumsComesFromItsSquares(t *testing.T) {
	from, cells := byHand()
	sums := &from[0][0].Sums
	sums.Names, sums.Values = sums.Names[:1], sums.Values[:3]
	p := must(Summarise(from, cells, planOf(measure.TM, measure.Mean, measure.Steps{})))
	near(t, "the mean", p.Summaries[0].Ranked.list(), symmetric(8, 0, 2.0/3)...)
}

func TestEachRunsValueByHand(t *testing.T) {
	for _, c := range []struct {
		average   measure.Average
		steps     string
		even, odd float64
		worst     []int
	}{
		{measure.MeanOfRMS, "all steps", math.Sqrt(114), math.Sqrt(82), []int{0, 2, 1, 3}},
		{measure.MeanOfRMS, lastSteps, math.Sqrt(146.5), math.Sqrt(122.5), []int{0, 2, 1, 3}},
		{measure.Mean, "all steps", 26.0 / 3, 22.0 / 3, []int{0, 2, 1, 3}},
		{measure.Mean, lastSteps, 9.5, 10.5, []int{1, 3, 0, 2}},
		{measure.RMS, "all steps", math.Sqrt(114), math.Sqrt(82), []int{0, 2, 1, 3}},
		{measure.RMS, lastSteps, math.Sqrt(146.5), math.Sqrt(122.5), []int{0, 2, 1, 3}},
	} {
		what := measure.AverageNames[c.average] + " over " + c.steps
		from, cells := byHand()
		runs := must(RunsOf(from, cells[0], planOf(measure.TM, c.average, ranges[c.steps])))
		near(t, what, runs.Values, c.even, c.odd, c.even, c.odd)
		near(t, what+", median", []float64{runs.Median()}, (c.even+c.odd)/2)
		if got := runs.WorstFirst(); !slices.Equal(got, c.worst) {
			t.Errorf("%s: the worst runs are %v, want %v", what, got, c.worst)
		}
	}
}

func TestEachRunCountsAcrossBlocksAndStopsAtAMissingOne(t *testing.T) {
	var runs []series
	for run := range 8 {
		runs = append(runs, series{}.with("tm", float64(run), []float64{1}))
	}
	from, plan := blocks{recordsOf(measure.TM, 1, runs...)}, planOf(measure.TM, measure.Mean, measure.Steps{})
	var visited []float64
	err := EachRun(from, cell.Cell{Runs: 9}, plan, []*measure.Measure{measure.GOSPA, measure.TM},
		func(run int, values []float64) {
			if !math.IsNaN(values[0]) || values[1] != float64(run) {
				t.Errorf("run %d has %v", run, values)
			}
			visited = append(visited, float64(run))
		})
	near(t, "the runs", visited, 0, 1, 2, 3, 4, 5, 6, 7)
	if !errors.Is(err, ErrIncomplete) {
		t.Errorf("got the error %v", err)
	}
}

var completeness = must(measure.Named("completeness"))

func matched(truths, matches []float64) series {
	return series{"m.truths": truths, "m.matches": matches}
}

func TestCompletenessOverSomeStepsByHand(t *testing.T) {
	even := matched([]float64{10, 10, 10}, []float64{2, 6, 7})
	odd := matched([]float64{10, 20, 10}, []float64{8, 14, 3})
	none := matched([]float64{10, 10, 10}, []float64{0, 0, 0})
	from := blocks{recordsOf(completeness, 3, even, odd, even, odd), recordsOf(completeness, 3, none, none, none, none)}
	cells := []cell.Cell{{Runs: 4}, {Filter: 1, Runs: 4}}
	// A run's influence is (matches − value·truths) over the mean of the truths.
	for steps, want := range map[string]struct{ value, influence, even, odd float64 }{
		"all steps": {20.0 / 35, (15 - 30*20.0/35) / 35, 15.0 / 30, 25.0 / 40},
		lastSteps:   {15.0 / 25, (13 - 20*15.0/25) / 25, 13.0 / 20, 17.0 / 30},
	} {
		for average := range measure.Average(len(measure.AverageNames)) {
			what := fmt.Sprint(measure.AverageNames[average], " over ", steps)
			plan := planOf(completeness, average, ranges[steps])
			p, interval := must(Summarise(from, cells, plan)), symmetric(want.value, 0, want.influence)
			near(t, what, p.Summaries[0].Ranked.list(), interval...)
			near(t, what+", pair", p.Pairs[0].Difference.list(), interval...)
			near(t, what+", excess", p.Pairs[0].Excess.list(), symmetric(-want.value, 0, want.influence)...)
			near(t, what+", curve", p.Curves[0].Of(completeness).Values, 0.5, 2.0/3, 0.5)
			near(t, what+", runs", must(RunsOf(from, cells[0], plan)).Values, want.even, want.odd, want.even, want.odd)
			if v := p.Summaries[0].Ranked; v.RankHigh != 1 {
				t.Errorf("%s: the more complete filter has the ranks %d to %d", what, v.RankLow, v.RankHigh)
			}
		}
	}
}

func TestARunWithNoValueIsNeitherWorstNorInTheMedian(t *testing.T) {
	var all []series
	for _, last := range [][2]float64{{4, 3}, {0, 0}, {4, 1}, {4, 4}} {
		all = append(all, matched([]float64{1, 0, last[0]}, []float64{1, 0, last[1]}))
	}
	plan := planOf(completeness, measure.Mean, ranges[lastSteps])
	runs := must(RunsOf(blocks{recordsOf(completeness, 3, all...)}, cell.Cell{Runs: 4}, plan))
	if worst := runs.WorstFirst(); !slices.Equal(worst, []int{2, 0, 3}) || runs.Median() != 0.75 {
		t.Errorf("of %v, the worst are %v and the median is %v", runs.Values, worst, runs.Median())
	}
}
