package stats

import (
	"math"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Hall's margins are those at which his cubic transformation of the studentised mean is ±t.
func TestSkewedErrorsFollowHallsTransformation(t *testing.T) {
	values := []float64{-1, -1, -1, -1, 0, 0, 0.5, 3.5, 0.2, 0.1}
	var m moments
	for _, x := range values {
		m.add(x)
	}
	const n, critical = 10, 2.262157
	mean, std := stat.MeanStdDev(values, nil)
	skew := stat.MomentAbout(3, values, mean, nil) / (std * std * std)
	below, above := m.margins(n, quantile(n))
	for want, margin := range map[float64]float64{critical: below, -critical: -above} {
		u := margin / std
		if got := math.Sqrt(n) * (u + skew*u*u/3 + skew*skew*u*u*u/27 + skew/(6*n)); math.Abs(got-want) > 1e-5 {
			t.Errorf("the margin %v gives %v, want %v", margin, got, want)
		}
	}
}

// The squares are 4 ± 1 and 9 ± 3 at the two steps, so a run's influence is ±(1/8 + 3/12).
func TestTheDeltaMethodByHand(t *testing.T) {
	p := &population{steps: 2, errors: [2][]float32{{3, 6, 5, 12}, {1, 1, 1, 1}}, drawn: []int{0, 1, 0, 1}}
	got := p.summarise(t)
	const critical = 3.182446
	margin, bias := critical*0.375/math.Sqrt(3), ((4.0/3)/(8*4*8)+12.0/(8*4*27))/2
	for i, interval := range []Interval{got.Summaries[0].Ranked.Interval, got.Pairs[0].Difference} {
		value := 2.5 - float64(i)
		if want := []float64{value, value + bias - margin, value + bias + margin}; !floats.EqualApprox([]float64{interval.Value, interval.Low, interval.High}, want, 1e-6) {
			t.Errorf("got %v, want %v", interval, want)
		}
	}
	c := got.Curves[0]
	if want := []float64{math.Sqrt(4 - critical/math.Sqrt(3)), math.Sqrt(9 + critical*math.Sqrt(3))}; !floats.EqualApprox([]float64{c.Of(measure.TM).Low[0], c.Of(measure.TM).High[1]}, want, 1e-6) {
		t.Errorf("the band is %v to %v", c.Of(measure.TM).Low, c.Of(measure.TM).High)
	}
	each, _ := RunsOf(p, cell.Cell{Runs: 2}, (&schema.Config{Metric: schema.Metric{C: 10}}).Plan())
	if !floats.EqualApprox(each.Values, []float64{10 * math.Sqrt(4.5), 10 * math.Sqrt(8.5)}, 1e-9) {
		t.Errorf("the runs have %v", each)
	}
}

func TestAPairedIntervalIsNeverNarrowerThanStudents(t *testing.T) {
	p := &population{steps: 1, errors: [2][]float32{{100, 110}, {100, 100}}, drawn: []int{0, 0, 0, 0, 0, 0, 0, 0, 0, 1}}
	d := p.summarise(t).Pairs[0].Difference
	students := 2.262157 / (2 * math.Sqrt(101)) // The standard error of the mean square is 1.
	if math.Abs((d.Value-d.Low)/students-1) > 0.01 || d.High-d.Value < 1.5*students {
		t.Errorf("got %v, where Student's margin is %v", d, students)
	}
}

func TestTheRunTimesIntervalIsStudentsForEqualBlocks(t *testing.T) {
	got := meanTime([]blockTime{{4, 4e6}, {4, 8e6}, {4, 12e6}})
	if want := 4.302653 / math.Sqrt(3); got.Value != 2 || math.Abs(got.High-2-want) > 1e-5 || got.Low != 0 {
		t.Errorf("got %v, want 2 ± %v", got, want)
	}
	if one := meanTime([]blockTime{{4, 6e6}}); one.Value != 1.5 || one.Known() {
		t.Errorf("one block gives %v", one)
	}
}

func TestAPointStopsAtTheFirstLookThatIsPreciseEnough(t *testing.T) {
	// The squares are 100 ± 20, so tm is 10 and its margin about 1.97/√n.
	p := &population{steps: 1, errors: [2][]float32{{80, 120}}}
	for run := range 1000 {
		p.drawn = append(p.drawn, run%2)
	}
	for precision, want := range map[float64]Progress{0.1: {64, 5, true}, 0.02: {128, 99, true}, 0.001: {1000, 38610, true}} {
		var got Progress
		if err := got.Advance(p, []cell.Cell{{Runs: 1000}}, plain, precision); err != nil || got.Runs != want.Runs || !got.Done || math.Abs(float64(got.Needed)/float64(want.Needed)-1) > 0.02 {
			t.Errorf("at the precision %v: got %v, want %v", precision, got, want)
		}
	}
}
