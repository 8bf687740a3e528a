// Package pool fans an experiment's runs over workers, and stores their results.
package pool

import (
	"context"
	"iter"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
)

// saveEvery is the longest that finished runs wait to be stored.
const saveEvery = 2 * time.Second

// Unit is one block of runs of the cells that share a pass.
type Unit struct {
	Pass, Block int
	Cells       []cell.Cell
	Missing     int // runs not yet stored, over all the cells
	Runs        int // stored or not
}

// Units yields a shard's units, pass by pass.
func Units(e *experiment.Experiment, results *store.Store, shard store.Shard) iter.Seq[Unit] {
	return unitsInRounds(e, results, shard, 1)
}

// jobRounds is how often a job returns to each pass. The machine's speed drifts
// during a job, and the drift then falls on the run times of all cells alike.
const jobRounds = 16

// unitsInRounds cuts each pass's runs into equal parts. It yields the first part
// of every pass, then the second, and so on.
func unitsInRounds(e *experiment.Experiment, results *store.Store, shard store.Shard, rounds int) iter.Seq[Unit] {
	return func(yield func(Unit) bool) {
		passes := e.Passes()
		next := make([]int, len(passes)) // This is each pass's next block.
		for round := range rounds {
			for pass, cells := range passes {
				runs := 0
				for _, c := range cells {
					runs = max(runs, c.Runs)
				}
				for ; store.BlockStart(next[pass])*rounds < runs*(round+1); next[pass]++ {
					block := next[pass]
					owned := shard.Count == 0 || store.Owner(pass, len(passes), block, shard.Count) == shard.Index
					if owned && !yield(newUnit(results, pass, block, cells)) {
						return
					}
				}
			}
		}
	}
}

func newUnit(results *store.Store, pass, block int, cells []cell.Cell) Unit {
	// Under a precision, some of the cells may stop before others, at the end of a block.
	ended := func(c cell.Cell) bool { return c.Runs <= store.BlockStart(block) }
	if slices.ContainsFunc(cells, ended) {
		cells = slices.DeleteFunc(slices.Clone(cells), ended)
	}
	u := Unit{Pass: pass, Block: block, Cells: cells, Runs: len(cells) * store.BlockRuns(block, cells[0].Runs)}
	u.Missing = u.Runs
	for _, c := range cells {
		have := results.Have(c, block)
		if have > 0 && block == 0 && lacksSnapshots(results, c) {
			have-- // Run 0 is made again for them.
		}
		u.Missing -= have
	}
	return u
}

func lacksSnapshots(results *store.Store, c cell.Cell) bool {
	return c.Drawn != "" && results.Have(c.Snapshots(), 0) == 0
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
			runtime.LockOSThread() // The stopwatch reads this thread's clock.
			defer runtime.UnlockOSThread()
			w := worker{experiment: e, results: results, done: done, warm: map[int]*pass{}}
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
		for u := range unitsInRounds(e, results, shard, jobRounds) {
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
