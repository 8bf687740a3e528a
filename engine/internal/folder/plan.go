package folder

import (
	"fmt"

	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// Plan sets each cell's runs under a precision: to its stopping point if the
// stored runs decide that, and otherwise to those worth computing next. Where
// a point stops depends on its runs alone, not on these guesses. It reports
// whether every point has stopped.
func (f *Folder) Plan() (done bool, err error) { return f.plan(f.Store) }

func (f *Folder) plan(from stats.Reader) (done bool, err error) {
	e := f.Experiment
	if e.First.Precision == 0 {
		return true, nil
	}
	if f.progress == nil {
		f.progress = make([]stats.Progress, e.Points())
	}
	done = true
	for point := range f.progress {
		config, err := e.Config(point)
		if err != nil {
			return false, err
		}
		p := &f.progress[point]
		e.SetRuns(point, e.First.Runs)
		if err := p.Advance(from, e.CellsAt(point), config.Plan().Ranking(), e.First.Precision); err != nil {
			return false, err
		}
		runs := p.Runs
		if !p.Done && f.Manifest.Shards > 0 { // a round on a cluster is dear, so aim past the need
			runs, done = stats.Look(max(p.Runs+1, p.Needed*11/10)), false
		} else if !p.Done {
			runs, done = stats.Look(max(p.Runs+1, min(p.Needed*2/3, 4*p.Runs))), false
		}
		e.SetRuns(point, runs)
	}
	return done, nil
}

// PlanShard is Plan for one round of a shard. A shard that has done its part of
// the round, and cannot see the others' runs, makes four times as many.
func (f *Folder) PlanShard(shard store.Shard, queued bool) error {
	e := f.Experiment
	if e.First.Precision == 0 {
		return nil
	}
	all, err := store.Open(f.Dir, store.Shard{})
	if err != nil {
		return err
	}
	defer func() { _ = all.Close() }()
	if _, err := f.plan(all); err != nil {
		return err
	}
	for grown := !queued; grown; {
		if missing, own := pool.Count(e, f.Store, shard); missing > 0 || own == 0 && shard.Count > 1 && len(all.Keys()) > len(f.Store.Keys()) {
			break
		}
		before := e.TotalRuns()
		for point, p := range f.progress {
			most := 0
			for _, cell := range e.CellsAt(point) {
				most = max(most, cell.Runs)
			}
			if !p.Done {
				e.SetRuns(point, stats.Look(4*most))
			}
		}
		grown = e.TotalRuns() > before
	}
	return nil
}

// Shortfall says how many runs the precision needs, or "" if every point has reached it.
func (f *Folder) Shortfall() string {
	short, more, most := 0, 0, 0
	for _, p := range f.progress {
		if !p.Done && p.Runs == 0 {
			return "" // too little is stored to say
		}
		if p.Needed > p.Runs {
			short, more, most = short+1, more+(p.Needed-p.Runs)*len(f.Experiment.First.Filters), max(most, p.Needed)
		}
	}
	if short == 0 {
		return ""
	}
	return fmt.Sprintf("the precision %v is not reached at %d of %d points of the sweep: about %d more runs are needed, up to %d for each filter",
		f.Experiment.First.Precision, short, len(f.progress), more, most)
}
