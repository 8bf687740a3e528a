package pool

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

// singleRuns is a store in memory, with a record for each run of one cell.
type singleRuns []*store.Record

func singleRunsOf(t *testing.T, e *experiment.Experiment) (runs singleRuns) {
	t.Helper()
	p := must(newPass(t.Context(), e, e.Cells, new(tracker.Factory)))
	for run := range e.First.Runs {
		must(0, p.run(t.Context(), run))
		r := p.recorders[0]
		r.record = store.Record{}
		r.commit(true, false)
		runs = append(runs, new(r.record))
	}
	return runs
}

func (s singleRuns) Read(r *store.Record, c cell.Cell, block int) error {
	r.Runs, r.Steps = store.BlockRuns(block, c.Runs), s[0].Steps
	r.Sums.Reset(s[0].Sums.Names)
	r.Errors.Reset(s[0].Errors.Names)
	r.Totals.Reset(s[0].Totals.Names)
	r.Sums.Values = append(r.Sums.Values, make([]float64, len(s[0].Sums.Values))...)
	for _, run := range s[store.BlockStart(block):][:r.Runs] {
		floats.Add(r.Sums.Values, run.Sums.Values)
		r.Errors.Values = append(r.Errors.Values, run.Errors.Values...)
		r.Totals.Values = append(r.Totals.Values, run.Totals.Values...)
	}
	return nil
}

// The value of one long experiment stands for the true one. In a full test each short
// experiment has a seed of its own. In a quick test its runs are drawn from the long one's.
func TestIntervalsOfAMeanAnRMSAndARatioCover(t *testing.T) {
	long(t)
	const runs = 30
	seeded := func(seed, runs int) *experiment.Experiment {
		return load("scenario1", "gnn", fmt.Sprint("runs=", runs), fmt.Sprint("seed=", seed),
			"scenario.steps=25", "detection.pd=0.8", "clutter.rate=5", "report.snapshots=[]",
			"metric.measures=['time_to_confirm','position_rmse','completeness','hota']")
	}
	e := seeded(0, sized(10_000, 600))
	all, plan := singleRunsOf(t, e), e.First.Plan()
	valuesOf := func(from singleRuns) []stats.Value {
		return must(stats.Summarise(from, []cell.Cell{{Runs: len(from)}}, plan)).Summaries[0].Values
	}
	fresh := func(seed int) singleRuns { return singleRunsOf(t, seeded(seed, runs)) }
	resampled := func(seed int) singleRuns {
		rng, drawn := rand.New(rand.NewPCG(1, uint64(seed))), slices.Clone(all[:runs])
		for i := range drawn {
			drawn[i] = all[rng.IntN(len(all))]
		}
		return drawn
	}
	experiments, draw := sized(300, 600), sized(fresh, resampled)
	truth, covered := valuesOf(all), map[string]float64{}
	for seed := 1; seed <= experiments; seed++ {
		for i, v := range valuesOf(draw(seed)) {
			if want := truth[i].Value; v.Low <= want && want <= v.High {
				covered[v.Measure.Name] += 1 / float64(experiments)
			}
		}
	}
	t.Log(covered)
	for _, v := range truth {
		between(t, v.Measure.Name, covered[v.Measure.Name], 0.91, 0.985)
	}
}
