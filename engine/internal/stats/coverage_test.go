package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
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
		for k, v := range errors {
			r.Sums.Values[k] += float64(v)
		}
	}
	return nil
}

func (p *population) summarise(t *testing.T) *Point {
	t.Helper()
	point, err := Summarise(p, []cell.Cell{{Runs: len(p.drawn)}, {Filter: 1, Runs: len(p.drawn)}}, plain)
	if err != nil {
		t.Fatal(err)
	}
	return point
}

func simulate(t *testing.T, name string, sets ...string) *population {
	t.Helper()
	e, err := experiment.Load(name, append(sets, "runs=4000"), t.Logf)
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
	const experiments = 1500
	for _, pd := range []string{"0.98", "0.73"} {
		p, rng := simulate(t, "lowpd", "detection.pd="+pd, "tracking.beta_prior=[8,2]"), rand.New(rand.NewPCG(1, 2))
		truth, size := p.summarise(t), len(p.drawn)
		equalFiltersAreSeldomToldApart(t, p, rng)
		stoppingKeepsCoverage(t, p, truth, rng)
		for _, runs := range []int{30, 100, 1500} {
			covered := map[string]float64{}
			note := func(what string, low, value, high, weight float64) {
				if covered[what] += 0; low <= value && value <= high {
					covered[what] += 100 * weight / experiments
				}
			}
			for range experiments {
				p.drawn = p.drawn[:runs]
				for i := range p.drawn {
					p.drawn[i] = rng.IntN(size)
				}
				got := p.summarise(t)
				note("difference", got.Pairs[0].Difference.Low, truth.Pairs[0].Difference.Value, got.Pairs[0].Difference.High, 1)
				for i, filter := range []string{"TPHD", "TCPHD"} {
					note(filter, got.Summaries[i].Ranked.Low, truth.Summaries[i].Ranked.Value, got.Summaries[i].Ranked.High, 1)
					for k, d := range truth.Curves[i].Of(measure.TM).Values {
						note(filter+" band", got.Curves[i].Of(measure.TM).Low[k], d, got.Curves[i].Of(measure.TM).High[k], 1/float64(p.steps))
					}
				}
			}
			for what, percent := range covered {
				// With so few runs a band allows for losses that it has not seen, and may be too wide.
				cautious := runs < 100 && strings.HasSuffix(what, "band")
				if t.Logf("pD %s, %d runs: the %s interval covers %.1f%%", pd, runs, what, percent); percent < 92 || percent > 98 && !cautious {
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
	const experiments = 2000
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
		p, rng := simulate(t, "scenario1", append(world, "filter=[{name='A',"+c.a+"},{name='B',"+c.b+"}]")...), rand.New(rand.NewPCG(1, 2))
		want, size := p.summarise(t).Pairs[0].Difference.Value, len(p.drawn)
		for _, runs := range []int{30, 100, 400} {
			covered := 0.0
			for range experiments {
				p.drawn = p.drawn[:runs]
				for i := range p.drawn {
					p.drawn[i] = rng.IntN(size)
				}
				if d := p.summarise(t).Pairs[0].Difference; d.Low <= want && want <= d.High {
					covered += 100.0 / experiments
				}
			}
			if t.Logf("%s, %d runs: the difference of %.3f is covered in %.1f%%", c.name, runs, want, covered); covered < 93 && runs >= c.enough || covered > 99 {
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
