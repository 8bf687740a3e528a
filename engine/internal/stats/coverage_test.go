package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/store"
)

// population is real runs of two filters, from which experiments are drawn.
// Its own means are the true values that their intervals should cover.
type population struct {
	steps  int
	errors [2][]float32 // by filter
	drawn  []int
}

func (p *population) Read(r *store.Record, cell cell.Cell, block int) error {
	r.Runs, r.Steps = store.BlockRuns(block, cell.Runs), p.steps
	r.Sums.Reset([]string{"tm"})
	r.Errors.Reset([]string{"tm"})
	r.Sums.Values = append(r.Sums.Values, make([]float64, p.steps)...)
	for _, run := range p.drawn[store.BlockStart(block):][:r.Runs] {
		errors := p.errors[cell.Filter][run*p.steps:][:p.steps]
		r.Errors.Values = append(r.Errors.Values, errors...)
		sums := r.Sums.Values[:len(errors)]
		for k, v := range errors {
			sums[k] += float64(v)
		}
	}
	return nil
}

// draw chooses the runs of an experiment, with replacement.
func (p *population) draw(rng *rand.Rand, runs int) {
	p.drawn = slices.Grow(p.drawn[:0], runs)[:runs]
	for i := range p.drawn {
		p.drawn[i] = rng.IntN(len(p.errors[1]) / p.steps)
	}
}

func (p *population) summarise(t *testing.T) *Point {
	t.Helper()
	point, err := Summarise(p, []cell.Cell{{Runs: len(p.drawn)}, {Filter: 1, Runs: len(p.drawn)}}, plain)
	if err != nil {
		t.Fatal(err)
	}
	return point
}

func simulate(t *testing.T, name string, runs int, sets ...string) *population {
	t.Helper()
	e, err := experiment.Load(name, append(sets, fmt.Sprint("runs=", runs)), t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	results, err := store.Open(t.TempDir(), store.Shard{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = results.Close() }()
	if err := pool.Run(t.Context(), e, results, store.Shard{}, 2, new(atomic.Int64)); err != nil {
		t.Fatal(err)
	}
	p := &population{steps: e.First.Scenario.Steps}
	for i, cell := range e.Cells {
		for block := 0; store.BlockStart(block) < cell.Runs; block++ {
			var r store.Record
			if err := results.Read(&r, cell, block); err != nil {
				t.Fatal(err)
			}
			p.errors[i] = append(p.errors[i], r.Errors.Values...)
		}
	}
	for run := range e.First.Runs {
		p.drawn = append(p.drawn, run)
	}
	return p
}

func TestCoverage(t *testing.T) {
	if testing.Short() {
		t.Skip("thousands of runs")
	}
	experiments := sized(1500, 300)
	for _, pd := range []string{"0.98", "0.73"} {
		p := simulate(t, "lowpd", sized(4000, 100), "detection.pd="+pd, "tracking.beta_prior=[8,2]")
		rng := rand.New(rand.NewPCG(1, 2))
		truth := p.summarise(t)
		equalFiltersAreSeldomToldApart(t, p, rng)
		stoppingKeepsCoverage(t, p, truth, rng)
		for _, runs := range []int{30, 100, sized(1500, 300)} {
			covered := map[string]float64{}
			note := func(what string, low, value, high, weight float64) {
				if covered[what] += 0; low <= value && value <= high {
					covered[what] += 100 * weight / float64(experiments)
				}
			}
			for range experiments {
				p.draw(rng, runs)
				got := p.summarise(t)
				note("difference", got.Pairs[0].Difference.Low, truth.Pairs[0].Difference.Value, got.Pairs[0].Difference.High, 1)
				for i, filter := range []string{"TPHD", "TCPHD"} {
					note(filter, got.Summaries[i].Ranked.Low, truth.Summaries[i].Ranked.Value, got.Summaries[i].Ranked.High, 1)
					what, band := filter+" band", got.Curves[i].Of(measure.TM)
					for k, d := range truth.Curves[i].Of(measure.TM).Values {
						note(what, band.Low[k], d, band.High[k], 1/float64(p.steps))
					}
				}
			}
			for what, percent := range covered {
				// With so few runs a band allows for losses that it has not seen, and may be too wide.
				most := 98.0
				if runs < 100 && strings.HasSuffix(what, "band") {
					most = 100
				}
				t.Logf("pD %s, %d runs: the %s interval covers %.1f%%", pd, runs, what, percent)
				if !inBounds(min(percent, 100), 92, most, experiments) {
					t.Error("that is outside 92% to 98%")
				}
			}
		}
	}
}

// The hardest pairs differ only in a few runs, where one of them loses a track.
// No interval can allow for a loss that the runs do not contain.
func TestCoverageOfHardPairs(t *testing.T) {
	if testing.Short() {
		t.Skip("thousands of runs")
	}
	experiments := sized(2000, 300)
	world := []string{
		"target=[{state=[0,0,0,0]}]", "birth=[{weight=0.05,mean=[0,0,0,0],std=[5,5,2,2]}]", "scenario={steps=20,region=[[-100,100],[-100,100]],truth='random'}",
		"motion.accel_variance=0.3", "sensor.noise_variance=4", "detection.pd=0.9", "clutter.rate=5",
	}
	const shifted = "kind='gnn',assumed_births=[{weight=0.05,std=[5,5,2,2],mean=[%s,0,0]}]"
	for _, c := range []struct {
		name, a, b string
		enough     int // From so many runs on, 93% must be covered.
	}{
		{"equal filters", fmt.Sprintf(shifted, "4,0"), fmt.Sprintf(shifted, "0,4"), 30},
		{"GNN against TPMB", "kind='gnn'", "kind='tpmb'", 100},
		{"a rare loss against the oracle", "kind='tpmb'", "kind='oracle'", 30},
		{"a rare loss against the same filter", "kind='gnn',delete_score=-2", "kind='gnn'", 400},
	} {
		filters := "filter=[{name='A'," + c.a + "},{name='B'," + c.b + "}]"
		p := simulate(t, "scenario1", sized(4000, 1000), append(world, filters)...)
		rng := rand.New(rand.NewPCG(1, 2))
		want := p.summarise(t).Pairs[0].Difference.Value
		for _, runs := range []int{30, 100, 400} {
			covered := 0.0
			for range experiments {
				p.draw(rng, runs)
				if d := p.summarise(t).Pairs[0].Difference; d.Low <= want && want <= d.High {
					covered += 100 / float64(experiments)
				}
			}
			least := 0.0
			if runs >= c.enough {
				least = 93
			}
			t.Logf("%s, %d runs: the difference of %.3f is covered in %.1f%%", c.name, runs, want, covered)
			if !inBounds(covered, least, 99, experiments) {
				t.Error("that is outside 93% to 99%")
			}
		}
	}
}

func TestSymmetricErrorsGiveStudentsInterval(t *testing.T) {
	var m moments
	for _, x := range []float64{-2, -1, 0, 1, 2} {
		m.add(x)
	}
	want := 2.776445 * math.Sqrt(2.5/5)
	if below, above := m.margins(5, quantile(5)); math.Abs(below-want) > 1e-5 || math.Abs(above-want) > 1e-5 {
		t.Errorf("got %v and %v, want %v", below, above, want)
	}
}

var plain = (&schema.Config{Metric: schema.Metric{C: 1}}).Plan()
