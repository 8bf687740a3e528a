package pool

import (
	"encoding/json"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// recorder sums one cell's scored runs into a block's record.
type recorder struct {
	cell        cell.Cell
	setup       *world.Setup
	window      int
	covariances bool // Some measure needs them.

	plan          *measure.Plan
	scorer        *measure.Scorer
	watcher       *watcher
	series, byRun []string // the names of the record's Sums and Errors

	elapsed   time.Duration
	snapshots []store.Snapshot

	stored []float64 // the probe's value in each run that the store had when the block was begun
	record store.Record
	saved  int // runs of the record that the store has
}

func newRecorder(s *world.Setup, c cell.Cell) (*recorder, error) {
	plan := s.Plan()
	scorer, err := measure.NewScorer(plan, s.Scene(c.Filter))
	if err != nil {
		return nil, err
	}
	watcher := newWatcher(s, c.Filter)
	return &recorder{
		cell: c, setup: s, window: s.Filters[c.Filter].L, covariances: plan.Covariances(),
		plan: plan, scorer: scorer, watcher: watcher, series: slices.Concat(scorer.SeriesNames, watcher.names), byRun: plan.ByRun(),
	}, nil
}

func (r *recorder) start(data *simulate.Run) error {
	r.elapsed, r.snapshots = 0, r.snapshots[:0]
	r.watcher.start(data)
	return r.scorer.Start(data.Truth)
}

func (r *recorder) step(step int, estimate []model.Trajectory, extras *tracker.Extras) error {
	if err := r.scorer.Step(estimate); err != nil {
		return err
	}
	estimate = r.scorer.Estimate()
	r.watcher.step(step, estimate, extras)
	if data := r.watcher.data; data.Index == 0 && slices.Contains(r.setup.Report.Snapshots, step) {
		r.snapshots = append(r.snapshots, snapshotOf(r.setup, data, step, estimate))
	}
	return nil
}

func snapshotOf(s *world.Setup, data *simulate.Run, step int, estimate []model.Trajectory) store.Snapshot {
	columns := s.Columns(&s.Physics)
	snapshot := store.Snapshot{Step: step, Measurements: [][]float64{}, Truth: columns.Paths(data.Truth, step), Estimate: columns.Paths(estimate, step)}
	for _, look := range data.Steps[step-1].Looks {
		snapshot.Measurements = append(snapshot.Measurements, datafile.Rows(look.Scan)...)
		if len(s.Stations) > 1 {
			snapshot.Sensors = append(snapshot.Sensors, slices.Repeat([]int{look.Sensor}, look.Scan.Len())...)
		}
	}
	return snapshot
}

// commit adds the finished run to the record.
func (r *recorder) commit(processor, unsmoothed bool) {
	rec, steps := &r.record, r.setup.Scenario.Steps
	if rec.Runs == 0 {
		rec.Contents, rec.Steps, rec.Nanos, rec.Snapshots = r.cell.Holds, steps, 0, nil
		rec.Processor, rec.Unsmoothed = processor, unsmoothed && rec.Block == 0
		rec.Sums.Reset(r.series)
		rec.Errors.Reset(r.byRun)
		rec.Totals.Reset(r.scorer.TotalNames)
		rec.Sums.Values = append(append(rec.Sums.Values, r.scorer.Values...), r.watcher.values...)
	} else {
		floats.Add(rec.Sums.Values[:len(r.scorer.Values)], r.scorer.Values)
		floats.Add(rec.Sums.Values[len(r.scorer.Values):], r.watcher.values)
	}
	rec.Runs++
	rec.Nanos += r.elapsed.Nanoseconds()
	rec.Totals.Values = append(rec.Totals.Values, r.scorer.Sums...)
	for _, name := range r.byRun {
		scale := 1 / r.plan.Scale(name)
		for _, v := range r.scorer.Series(name) {
			rec.Errors.Values = append(rec.Errors.Values, float32(min(v*scale, math.MaxFloat32)))
		}
	}
}

// snapshotRecord returns the record of the snapshots, once run 0 is finished.
func (r *recorder) snapshotRecord() *store.Record {
	text, _ := json.Marshal(r.snapshots) // It holds only finite numbers.
	return &store.Record{Key: r.cell.Key, Runs: 1, Contents: r.cell.Drawn, Snapshots: text}
}

// probe is the measure by which a run is compared with an earlier one. It is taken in the way that every record allows.
func (r *recorder) probe() *measure.Plan {
	return (&measure.Plan{Cutoff: r.plan.Cutoff, Window: r.plan.Window, Average: measure.RMS}).Only(r.plan.Requests[0].Measure)
}

// noteStored keeps the values that the store has of a block, in case a user's tracker makes one of those runs again.
func (r *recorder) noteStored(from *store.Store, block int) error {
	r.stored = r.stored[:0]
	if r.setup.Filters[r.cell.Filter].Traits.BuiltIn {
		return nil
	}
	probe := r.probe()
	if err := from.Read(&r.record, r.cell.For(probe), block); err != nil {
		return err
	}
	run := store.Run{Record: &r.record, Plan: probe}
	for ; run.Index < r.record.Runs; run.Index++ {
		r.stored = append(r.stored, probe.Value(probe.RankBy, &run))
	}
	return nil
}

// differs compares the run that has just ended with the stored one, if there is one.
func (r *recorder) differs(run int) (now, stored float64, differs bool) {
	if run >= len(r.stored) {
		return 0, 0, false
	}
	probe := r.probe()
	now, stored = probe.Value(probe.RankBy, r.scorer), r.stored[run]
	return now, stored, store.Differs(now, stored)
}
