// Package pool fans an experiment's runs over workers, and stores their results.
package pool

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

// saveEvery is the longest that finished runs wait to be stored.
const saveEvery = 2 * time.Second

// Unit is one block of runs of the cells that share a pass.
type Unit struct {
	Pass, Block int
	Cells       []experiment.Cell
	Missing     int // runs not yet stored, over all the cells
	Runs        int // stored or not
}

// Units yields a shard's units, pass by pass.
func Units(e *experiment.Experiment, results *store.Store, shard store.Shard) iter.Seq[Unit] {
	return func(yield func(Unit) bool) {
		passes := e.Passes()
		for pass, cells := range passes {
			for block := 0; ; block++ {
				// Under a precision, some of the cells may stop before others, at the end of a block.
				if ended := func(c experiment.Cell) bool { return c.Runs <= store.BlockStart(block) }; slices.ContainsFunc(cells, ended) {
					cells = slices.DeleteFunc(slices.Clone(cells), ended)
				}
				if len(cells) == 0 {
					break
				}
				if shard.Count > 0 && store.Owner(pass, len(passes), block, shard.Count) != shard.Index {
					continue
				}
				u := Unit{Pass: pass, Block: block, Cells: cells, Runs: len(cells) * store.BlockRuns(block, cells[0].Runs)}
				u.Missing = u.Runs
				for _, c := range cells {
					u.Missing -= results.Have(c, block)
				}
				if !yield(u) {
					return
				}
			}
		}
	}
}

// Count returns how many of a shard's runs are not yet stored, and how many it has in all.
func Count(e *experiment.Experiment, results *store.Store, shard store.Shard) (missing, all int) {
	for u := range Units(e, results, shard) {
		missing, all = missing+u.Missing, all+u.Runs
	}
	return missing, all
}

// Run computes and stores a shard's missing runs, adding to done as it goes.
// However it ends, every finished run is stored.
func Run(ctx context.Context, e *experiment.Experiment, results *store.Store, shard store.Shard, workers int, done *atomic.Int64) error {
	group, ctx := errgroup.WithContext(ctx)
	units := make(chan Unit, workers)
	for range workers {
		group.Go(func() error {
			w := worker{experiment: e, results: results, done: done}
			defer w.factory.Close()
			for u := range units {
				if err := w.do(ctx, u); err != nil {
					return err
				}
			}
			return nil
		})
	}
	group.Go(func() error {
		defer close(units)
		sync := time.NewTicker(5 * saveEvery)
		defer sync.Stop()
		for u := range Units(e, results, shard) {
			for sent := u.Missing == 0; !sent; {
				select {
				case units <- u:
					sent = true
				case <-sync.C:
					if err := results.Sync(); err != nil {
						return err
					}
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return err
	}
	return results.Sync()
}

type worker struct {
	experiment *experiment.Experiment
	results    *store.Store
	done       *atomic.Int64
	factory    tracker.Factory
	pass       *pass
	number     int // of that pass
}

func (w *worker) do(ctx context.Context, u Unit) (err error) {
	if w.pass == nil || w.number != u.Pass || len(w.pass.recorders) != len(u.Cells) {
		if w.pass, err = newPass(ctx, w.experiment, u.Cells, &w.factory); err != nil {
			return err
		}
		w.number = u.Pass
	}
	runs := store.BlockRuns(u.Block, u.Cells[0].Runs)
	next := runs
	for _, r := range w.pass.recorders {
		if err := w.results.Read(&r.record, r.cell, u.Block); err != nil {
			return err
		}
		r.saved, next = r.record.Runs, min(next, r.record.Runs)
	}
	for saved := time.Now(); next < runs && err == nil; next++ {
		if err = w.pass.run(ctx, store.BlockStart(u.Block)+next); err != nil {
			break
		}
		for _, r := range w.pass.recorders {
			if r.record.Runs == next {
				r.commit()
				w.done.Add(1)
			}
		}
		if time.Since(saved) > saveEvery {
			err, saved = w.save(), time.Now()
		}
	}
	if saveErr := w.save(); saveErr != nil && (err == nil || errors.Is(err, context.Canceled)) {
		return saveErr
	}
	return err
}

func (w *worker) save() error {
	for _, r := range w.pass.recorders {
		if r.record.Runs > r.saved {
			if err := w.results.Append(&r.record); err != nil {
				return err
			}
			r.saved = r.record.Runs
		}
	}
	return nil
}
