package tune

import (
	"context"
	"sync/atomic"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// stages are the runs after which a poor candidate is dropped. Each ends a block.
var stages = []int{8, 32, 128}

// Tuner tunes one experiment. Every run goes through the store, so a search
// that is started again makes the same choices, and computes only what is new.
type Tuner struct {
	Experiment *experiment.Experiment
	Store      *store.Store
	Workers    int
	Budget     int          // candidates for each filter, beside its default
	Done       atomic.Int64 // candidates so far
	Searches   []*Search
}

// Check lists the searches, and tries the ends of every range.
func (t *Tuner) Check() error {
	e := t.Experiment
	for filter := range e.First.Filters {
		ranges, err := e.First.Ranges(filter)
		if err != nil {
			return err
		}
		for _, r := range ranges {
			values := r.Choices
			if values == nil {
				values = []any{r.At(0), r.At(1)}
			}
			for _, v := range values {
				settings := []experiment.Setting{{Filter: filter, Key: r.Key, Value: v}}
				if _, err := e.With(nil, settings); err != nil {
					return blame(err, settings)
				}
			}
		}
		if ranges != nil {
			t.Searches = append(t.Searches, &Search{Filter: filter, Ranges: ranges})
		}
	}
	if t.Searches == nil {
		return input.Errorf(`%s: no filter has ranges to search: add to its entry, or for all to [tracking], tune = { "assumed_motion.accel_variance" = { low = 1e-4, high = 100, log = true }, L = [1, 5, 10] }`, e.Source())
	}
	return nil
}

// Run does one search, and then compares its best with the default.
func (t *Tuner) Run(ctx context.Context, s *Search) error {
	if err := (&searcher{Tuner: t, Search: s}).explore(ctx); err != nil {
		return err
	}
	t.Done.Add(int64(t.Budget + 1 - len(s.Candidates)))
	usual, err := t.newTrial(s.Filter, nil, false)
	if err != nil {
		return err
	}
	tuned, err := t.newTrial(s.Filter, s.Candidates[s.Best].Settings, false)
	if err == nil {
		s.Runs = usual.most
		s.Default, s.Tuned, s.Difference, err = t.compare(ctx, usual, tuned, s.Runs)
	}
	return err
}

// Tuned returns the experiment with the best settings in place.
func (t *Tuner) Tuned() (*experiment.Experiment, error) {
	var settings []experiment.Setting
	for _, s := range t.Searches {
		settings = append(settings, s.Candidates[s.Best].Settings...)
	}
	return t.Experiment.With(map[string]any{"name": input.Clip(t.Experiment.First.Name) + "-tuned"}, settings)
}

// trial is one filter of an experiment, at every point of its sweep.
type trial struct {
	*experiment.Experiment
	filter, most int
}

// tuningSeeds sets the searches' seeds far from any that a person would choose.
const tuningSeeds = 0x7475_6e69_6e67_0000

func (t *Tuner) newTrial(filter int, settings []experiment.Setting, searching bool) (*trial, error) {
	keys := map[string]any{}
	if searching {
		keys["seed"] = int64(t.Experiment.First.Seed) ^ tuningSeeds
	}
	e, err := t.Experiment.With(keys, settings)
	if err != nil {
		return nil, err
	}
	return &trial{e, filter, e.Cells[filter].Runs}, nil
}

// compare returns two trials' tm and the second's excess, as means over the sweep.
// The limits of the excess take the points' errors to move together, as they share their seeds.
func (t *Tuner) compare(ctx context.Context, a, b *trial, runs int) (tmA, tmB float64, excess stats.Interval, err error) {
	for _, one := range []*trial{a, b} {
		for i := range one.Cells {
			if one.Cells[i].Runs = 0; one.Cells[i].Filter == one.filter {
				one.Cells[i].Runs = runs
			}
		}
		if missing, _ := pool.Count(one.Experiment, t.Store, store.Shard{}); missing > 0 {
			if err := pool.Run(ctx, one.Experiment, t.Store, store.Shard{}, t.Workers, new(atomic.Int64)); err != nil {
				return 0, 0, excess, err
			}
		}
	}
	n := float64(a.Points())
	for point := range a.Points() {
		config, err := a.Config(point)
		if err != nil {
			return 0, 0, excess, err
		}
		p, err := stats.Summarise(t.Store, []experiment.Cell{b.CellsAt(point)[b.filter], a.CellsAt(point)[a.filter]}, config.Metric.C)
		if err != nil {
			return 0, 0, excess, err
		}
		d := p.Pairs[0].Difference
		tmA, tmB = tmA+p.Summaries[1].TM.Value/n, tmB+p.Summaries[0].TM.Value/n
		excess = stats.Interval{Value: excess.Value + d.Value/n, Low: excess.Low + d.Low/n, High: excess.High + d.High/n}
	}
	return tmA, tmB, excess, ctx.Err()
}
