package pool

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

type worker struct {
	experiment *experiment.Experiment
	results    *store.Store
	done       *atomic.Int64
	factory    tracker.Factory
	pass       *pass
	number     int // of that pass
	warm       map[int]*pass
}

// warmBytes bounds the passes that a worker keeps for the next round. A new
// pass must grow its buffers again, which would count in its filter's time.
const warmBytes, mostWarm = 32e6, 64

// turnTo makes the unit's pass the current one.
func (w *worker) turnTo(ctx context.Context, u Unit) (err error) {
	if w.number != u.Pass {
		w.pass, w.number = w.warm[u.Pass], u.Pass
	}
	if w.pass != nil && len(w.pass.recorders) == len(u.Cells) {
		return nil
	}
	if w.pass, err = newPass(ctx, w.experiment, u.Cells, &w.factory); err != nil {
		return err
	}
	delete(w.warm, u.Pass)
	if len(w.warm) < min(int(warmBytes/w.experiment.Memory), mostWarm) {
		w.warm[u.Pass] = w.pass
	}
	return nil
}

// do computes and stores a unit's missing runs.
func (w *worker) do(ctx context.Context, u Unit) error {
	if err := w.turnTo(ctx, u); err != nil {
		return err
	}
	runs := store.BlockRuns(u.Block, u.Cells[0].Runs)
	next, err := w.resume(u.Block, runs)
	if err != nil {
		return err
	}
	undrawn := func(c cell.Cell) bool { return lacksSnapshots(w.results, c) }
	if u.Block == 0 && next > 0 && slices.ContainsFunc(u.Cells, undrawn) {
		err = w.run(ctx, 0, 0)
	}
	for saved := time.Now(); next < runs && err == nil; next++ {
		if err = w.run(ctx, u.Block, next); err == nil && time.Since(saved) > saveEvery {
			err, saved = w.save(), time.Now()
		}
	}
	if saveErr := w.save(); saveErr != nil && (err == nil || errors.Is(err, context.Canceled)) {
		return saveErr
	}
	return err
}

// resume reads what each recorder has of a block, and returns the first run that any lacks.
func (w *worker) resume(block, runs int) (next int, err error) {
	next = runs
	for _, r := range w.pass.recorders {
		if err := cmp.Or(r.noteStored(w.results, block), w.results.Read(&r.record, r.cell, block)); err != nil {
			return 0, err
		}
		r.saved = r.record.Runs
		if r.saved < runs && r.record.Contents != r.cell.Holds {
			r.record.Runs = 0 // It holds other series, so no run can be added to it.
		}
		next = min(next, r.record.Runs)
	}
	return next, nil
}

// run makes one run of a block, for the recorders that lack it.
func (w *worker) run(ctx context.Context, block, run int) error {
	index := store.BlockStart(block) + run
	if err := w.pass.run(ctx, index); err != nil {
		return err
	}
	for _, r := range w.pass.recorders {
		isNew := run >= r.saved
		if now, stored, differs := r.differs(run); differs {
			w.experiment.WarnOnce("%q scores %.6g in run %d, where %.6g is stored: it does not repeat exactly, or uses a file that has changed. Seed it from the start message, and list such files in watch",
				r.setup.Filters[r.cell.Filter].Name, now, index, stored)
		}
		if index == 0 && lacksSnapshots(w.results, r.cell) {
			isNew = true
			if err := w.results.Append(r.snapshotRecord()); err != nil {
				return err
			}
		}
		if r.record.Runs == run {
			r.commit(w.pass.stopwatch.OfProcessor(), w.pass.extras.Unsmoothed)
		}
		if isNew {
			w.done.Add(1)
		}
	}
	return nil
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
