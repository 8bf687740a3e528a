package tune

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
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
	Recordings []*Recording // If not nil, they take the place of simulated runs.
	Searches   []*Search

	loading sync.Mutex // the trials share what the experiment knows of its files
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

// firstBlocks is the most workers that a candidate's first runs can keep busy.
const firstBlocks = 2

// Run does the searches, several at once if there are workers to spare.
func (t *Tuner) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	lanes := min(len(t.Searches), max(t.Workers/firstBlocks, 1))
	group.SetLimit(lanes)
	for _, s := range t.Searches {
		group.Go(func() error { return (&searcher{Tuner: t, Search: s, workers: t.Workers / lanes}).run(ctx) })
	}
	return group.Wait()
}

// run does one search, and then compares its best with the default.
func (s *searcher) run(ctx context.Context) error {
	if err := s.explore(ctx); err != nil {
		return err
	}
	if !slices.ContainsFunc(s.Candidates, func(c Candidate) bool { return !math.IsNaN(c.Value) }) {
		by := s.Experiment.First.Plan().RankBy
		return input.Errorf("no candidate for %q has a value of %s, as %s: choose another metric.rank_by",
			s.Experiment.First.Filters[s.Filter].Name, by.Name, by.WhyAbsent())
	}
	s.Done.Add(int64(s.Budget + 1 - len(s.Candidates)))
	usual, err := s.newTrial(s.Filter, nil, false)
	if err != nil {
		return err
	}
	tuned, err := s.newTrial(s.Filter, s.Candidates[s.Best].Settings, false)
	if err != nil {
		return err
	}
	duel, err := s.compare(ctx, usual, tuned, usual.most)
	s.Runs, s.Default, s.Tuned, s.Difference = max(usual.most, len(usual.scores)), duel.values[0], duel.values[1], duel.difference
	return err
}

// Result returns the experiment with the best settings in place.
func (t *Tuner) Result() (*experiment.Experiment, error) {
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
	searching    bool
	scores       []float64 // on each of its recordings, once they are known
}

// tuningSeeds sets the searches' seeds far from any that a person would choose.
const tuningSeeds = 0x7475_6e69_6e67_0000

func (t *Tuner) newTrial(filter int, settings []experiment.Setting, searching bool) (*trial, error) {
	keys := map[string]any{}
	if searching {
		keys["seed"] = int64(t.Experiment.First.Seed) ^ tuningSeeds
	}
	t.loading.Lock()
	defer t.loading.Unlock()
	e, err := t.Experiment.With(keys, settings)
	if err != nil {
		return nil, err
	}
	one := &trial{Experiment: e, filter: filter, most: e.Cells[filter].Runs, searching: searching}
	if t.Recordings != nil {
		one.most = min(len(t.recordingsOf(one)), stages[0]) // A candidate gets them all at once.
	}
	return one, nil
}

// compute stores the trial's first runs.
func (t *trial) compute(ctx context.Context, results *store.Store, runs, workers int) error {
	for i := range t.Cells {
		t.Cells[i].Runs = 0
		if t.Cells[i].Filter == t.filter {
			t.Cells[i].Runs = min(runs, t.most)
		}
	}
	if missing, _ := pool.Count(t.Experiment, results, store.Shard{}); missing == 0 {
		return nil
	}
	return pool.Run(ctx, t.Experiment, results, store.Shard{}, workers, new(atomic.Int64))
}

// duel is two trials on the same scans, as means over the sweep. Its intervals are of the second less the first.
type duel struct {
	values, losses     [2]float64
	difference, excess stats.Interval
}

// lossOf returns that of a value of the ranking measure. A trial that lacks the measure has the worst.
func lossOf(m *measure.Measure, value float64) float64 {
	const worst = 1e100
	loss, _ := m.Better.Loss(value)
	if math.IsNaN(loss) {
		return worst
	}
	return loss
}

// add takes one of n points. The limits take the points' errors to move together, as they share their seeds.
func (d *duel) add(p *stats.Point, n float64) {
	for i, summary := range p.Summaries {
		d.values[1-i] += summary.Ranked.Value / n
		d.losses[1-i] += lossOf(summary.Ranked.Measure, summary.Ranked.Value) / n
	}
	plus := func(sum, part stats.Interval) stats.Interval {
		return stats.Interval{Value: sum.Value + part.Value/n, Low: sum.Low + part.Low/n, High: sum.High + part.High/n}
	}
	d.difference = plus(d.difference, p.Pairs[0].Difference)
	d.excess = plus(d.excess, p.Pairs[0].Excess)
}

// compare makes so many runs of two trials.
func (s *searcher) compare(ctx context.Context, a, b *trial, runs int) (d duel, err error) {
	if s.Recordings != nil {
		return s.compareOnRecordings(ctx, a, b)
	}
	for _, one := range []*trial{a, b} {
		if err := one.compute(ctx, s.Store, runs, s.workers); err != nil {
			return d, err
		}
	}
	for point := range a.Points() {
		config, err := a.Config(point)
		if err != nil {
			return d, err
		}
		p, err := stats.Summarise(s.Store, []cell.Cell{b.CellsAt(point)[b.filter], a.CellsAt(point)[a.filter]}, config.Plan().Ranking())
		if err != nil {
			return d, err
		}
		d.add(p, float64(a.Points()))
	}
	return d, ctx.Err()
}
