package pool

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/tracks"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/tm"
)

// recorder scores one cell's runs, and sums them into a block's record.
type recorder struct {
	cell        cell.Cell
	setup       *world.Setup
	window      int
	covariances bool // Some measure needs them.
	metric      *tm.Running
	register    tracks.Register
	keeper      *tracks.Keeper // if it is up to us to keep ended trajectories

	scorers       *measure.Scorers
	framer        *framer  // if some measure needs frames
	series, byRun []string // the names of the record's Sums and Errors
	watcher       *watcher

	now       measure.Step
	values    []float64 // this run's, by series and then step
	elapsed   time.Duration
	snapshots []store.Snapshot

	stored []float64 // the sum of d²/k in each run that the store had when the block was begun
	record store.Record
	saved  int // runs of the record that the store has
}

func newRecorder(s *world.Setup, c cell.Cell) (r *recorder, err error) {
	entry, plan := &s.Filters[c.Filter], s.Config.Metric.Plan()
	r = &recorder{cell: c, setup: s, window: entry.L, byRun: plan.ByRun()}
	r.scorers = measure.NewScorers(plan.Sources(), s.Scene(c.Filter))
	var frames bool
	if frames, r.covariances = plan.Wants(); frames {
		r.framer = newFramer(s)
	}
	r.watcher = newWatcher(s, c.Filter)
	r.series = slices.Concat(r.scorers.Series, r.watcher.names)
	r.values = make([]float64, len(r.series)*s.Scenario.Steps)
	r.watcher.values = r.values[len(r.scorers.Row)*s.Scenario.Steps:]
	if s.Metric.All && !entry.Traits.EstimatesEnded {
		r.keeper = &tracks.Keeper{}
	}
	r.metric, err = tm.NewRunning(s.Metric)
	r.now.Metric = r.metric
	return r, err
}

func (r *recorder) start(data *simulate.Run) error {
	r.elapsed, r.snapshots = 0, r.snapshots[:0]
	clear(r.values)
	if r.keeper != nil {
		r.keeper.Reset()
		r.register.Reset()
	}
	r.watcher.start(data)
	r.scorers.Start()
	if r.framer != nil {
		r.framer.start(data.Truth)
	}
	return r.metric.Reset(data.Truth)
}

func (r *recorder) step(step int, estimate []model.Trajectory, extras *tracker.Extras) (err error) {
	if r.framer != nil {
		r.now.Frame = r.framer.at(step, estimate)
	}
	if r.keeper != nil {
		estimate, _ = r.keeper.Add(estimate, r.register.Add(estimate))
	}
	r.now.Number = step
	if r.now.Result, err = r.metric.Step(estimate); err != nil {
		return err
	}
	if err := r.scorers.Step(&r.now); err != nil {
		return err
	}
	for series, v := range r.scorers.Row {
		r.values[series*r.setup.Scenario.Steps+step-1] = v
	}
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
		rec.Contents, rec.Steps, rec.Nanos, rec.Snapshots = r.cell.Needs, steps, 0, nil
		rec.Processor, rec.Unsmoothed = processor, unsmoothed && rec.Block == 0
		rec.Sums.Reset(r.series)
		rec.Errors.Reset(r.byRun)
		rec.Totals.Reset(r.scorers.Totals)
		rec.Sums.Values = append(rec.Sums.Values, r.values...)
	} else {
		floats.Add(rec.Sums.Values, r.values)
	}
	rec.Runs++
	rec.Nanos += r.elapsed.Nanoseconds()
	rec.Totals.Values = append(rec.Totals.Values, r.scorers.Sums...)
	scale := 1 / (r.setup.Metric.C * r.setup.Metric.C)
	for _, name := range r.byRun {
		for _, v := range r.values[slices.Index(r.series, name)*steps:][:steps] {
			rec.Errors.Values = append(rec.Errors.Values, float32(v*scale))
		}
	}
}

// snapshotRecord returns the record of the snapshots, once run 0 is finished.
func (r *recorder) snapshotRecord() *store.Record {
	text, _ := json.Marshal(r.snapshots) // It holds only finite numbers.
	return &store.Record{Key: r.cell.Key, Runs: 1, Contents: r.cell.Drawn, Snapshots: text}
}

// noteStored keeps the errors that the store has of a block, in case a user's tracker makes one of those runs again.
func (r *recorder) noteStored(from *store.Store, block int) error {
	rec, plain := &r.record, r.cell
	r.stored = r.stored[:0]
	if r.setup.Filters[r.cell.Filter].Traits.BuiltIn {
		return nil
	}
	plain.Needs = strings.Join(new(schema.Metric).Plan().Words(), " ")
	if err := from.Read(rec, plain, block); err != nil {
		return err
	}
	hasErrors := slices.Contains(rec.Errors.Names, measure.TM.Squares)
	for run := 0; hasErrors && run < rec.Runs; run++ {
		sum := 0.0
		for _, v := range rec.ErrorsOf(measure.TM.Squares, run) {
			sum += float64(v) * r.setup.Metric.C * r.setup.Metric.C
		}
		r.stored = append(r.stored, sum)
	}
	return nil
}

// differs compares the error of the run that has just ended with the stored one, if there is one.
func (r *recorder) differs(run int) (now, stored float64, differs bool) {
	if run >= len(r.stored) {
		return 0, 0, false
	}
	steps := r.setup.Scenario.Steps
	now = math.Sqrt(floats.Sum(r.values[slices.Index(r.series, measure.TM.Squares)*steps:][:steps]) / float64(steps))
	stored = math.Sqrt(r.stored[run] / float64(steps))
	return now, stored, math.Abs(now-stored) > 1e-5*max(now, stored)
}
