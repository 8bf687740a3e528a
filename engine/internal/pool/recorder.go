package pool

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/model"
	"trajbench/tm"
)

// The series that every record begins with.
const (
	tmSeries = iota
	partSeries
	countTrueSeries = partSeries + len(store.Parts)
	countSeries     = countTrueSeries + 1
	count2Series    = countTrueSeries + 2
)

// recorder scores one cell's runs, and sums them into a block's record.
type recorder struct {
	cell    experiment.Cell
	setup   *experiment.Setup
	columns datafile.Columns
	window  int
	metric  *tm.Running
	keeper  *tracker.Keeper // if it is up to us to keep ended trajectories

	steps                  int
	names                  []string
	gospa, clutter, pd     int // the first series of each optional group, or 0
	history, truePD, ospa2 int
	modes                  map[int]int // by target

	data      *simulate.Run
	values    []float64 // this run's series, end to end
	elapsed   time.Duration
	snapshots []store.Snapshot
	claimed   []bool
	a, b      []float64

	record store.Record
	saved  int // runs of the record that the store has
}

func newRecorder(s *experiment.Setup, cell experiment.Cell) (r *recorder, err error) {
	entry := &s.Filters[cell.Filter]
	r = &recorder{cell: cell, setup: s, columns: s.Columns(&s.Physics), window: entry.L, steps: s.Scenario.Steps}
	r.names = slices.Concat([]string{store.TM}, store.Parts[:], []string{store.CountTrue, store.Count, store.CountSquared})
	add := func(wanted bool, names ...string) (first int) {
		if wanted {
			first, r.names = len(r.names), append(r.names, names...)
		}
		return first
	}
	perTarget := func(sum, count string) (names []string) {
		for i := range len(s.Targets) + 1 {
			names = append(names, sum+strconv.Itoa(i), count+strconv.Itoa(i))
		}
		return names
	}
	r.gospa = add(s.Config.Metric.GOSPA, store.GOSPA, store.OSPA)
	r.clutter = add(entry.LearnClutter && entry.Declared().Reads("learn_clutter", &entry.Settings), store.ClutterRate)
	if s.Report.PD && entry.Kind != experiment.KindOracle {
		r.pd, r.history = add(true, perTarget(store.PD, store.PDCount)...), add(true, perTarget(store.History, store.HistoryCount)...)
	}
	if r.pd > 0 && (s.SensorKeys.Limited || s.Detection.ByRange != nil) {
		r.truePD = len(r.names)
		for i := range s.Targets {
			r.names = append(r.names, store.TruePD+strconv.Itoa(i+1))
		}
	}
	r.ospa2 = add(s.Config.Metric.OSPA2Window > 0, store.OSPA2)
	if modes := len(s.Told[cell.Filter].Modes); modes > 1 && len(s.Targets) > 0 {
		r.modes = map[int]int{}
		for _, i := range s.Manoeuvring() {
			r.modes[i+1] = add(true, store.ModeCount+strconv.Itoa(i+1))
			for j := range modes {
				add(true, fmt.Sprint(store.Mode, i+1, ":", j+1))
			}
		}
	}
	if s.Metric.All && !entry.Declared().EstimatesEnded {
		r.keeper = &tracker.Keeper{}
	}
	r.values = make([]float64, len(r.names)*r.steps)
	r.metric, err = tm.NewRunning(s.Metric)
	return r, err
}

func (r *recorder) at(series, step int) *float64 { return &r.values[series*r.steps+step-1] }

func (r *recorder) start(data *simulate.Run) error {
	r.data, r.elapsed, r.snapshots = data, 0, r.snapshots[:0]
	clear(r.values)
	if r.keeper != nil {
		r.keeper.Reset()
	}
	for i := range data.Truth {
		t := &data.Truth[i]
		if r.truePD > 0 {
			copy(r.values[(r.truePD+i)*r.steps+t.Start-1:], t.PDHistory)
		}
		counts := r.values[countTrueSeries*r.steps+t.Start-1:]
		for k := range t.Detections {
			if !math.IsNaN(t.States.Data[k*t.States.Dim]) {
				counts[k]++
			}
		}
	}
	return r.metric.Reset(data.Truth)
}

func (r *recorder) step(step int, estimate []model.Trajectory, clutterRate float64) error {
	if r.keeper != nil {
		estimate = r.keeper.Add(estimate)
	}
	d, err := r.metric.Step(estimate)
	if err != nil {
		return err
	}
	// The parts are scaled to sum to d²/k. For p = 2 that is only the division by k.
	if total := d.Localization + d.Missed + d.False + d.Switch; total > 0 {
		squared := d.Distance * d.Distance / float64(step)
		*r.at(tmSeries, step) = squared
		for i, part := range [...]float64{d.Localization, d.Missed, d.False, d.Switch} {
			*r.at(partSeries+i, step) = part / total * squared
		}
	}
	count := float64(len(estimate))
	for i := 0; r.setup.Metric.All && i < len(estimate); i++ {
		if estimate[i].End() < step {
			count--
		}
	}
	if r.ospa2 > 0 {
		v, err := r.metric.OSPA2(r.setup.Config.Metric.OSPA2Window)
		if *r.at(r.ospa2, step) = v * v; err != nil {
			return err
		}
	}
	*r.at(countSeries, step), *r.at(count2Series, step) = count, count*count
	if r.clutter > 0 && !math.IsNaN(clutterRate) {
		*r.at(r.clutter, step) = clutterRate
	}
	if r.pd > 0 || r.modes != nil {
		r.noteTargets(step, estimate)
	}
	if r.data.Index == 0 && slices.Contains(r.setup.Report.Snapshots, step) {
		r.snapshots = append(r.snapshots, store.Snapshot{
			Step: step, Measurements: datafile.Rows(r.data.Scans[step-1]),
			Truth: r.columns.Paths(r.data.Truth, step), Estimate: r.columns.Paths(estimate, step),
		})
	}
	if r.gospa > 0 {
		now, err := r.metric.Instant()
		*r.at(r.gospa, step), *r.at(r.gospa+1, step) = now.GOSPA*now.GOSPA, now.OSPA*now.OSPA
		return err
	}
	return nil
}

// commit adds the finished run to the record.
func (r *recorder) commit() {
	rec := &r.record
	if rec.Runs == 0 {
		rec.Steps, rec.Nanos, rec.Names = r.steps, 0, append(rec.Names[:0], r.names...)
		rec.Sums, rec.Errors, rec.Snapshot = append(rec.Sums[:0], r.values...), rec.Errors[:0], rec.Snapshot[:0]
	} else {
		floats.Add(rec.Sums, r.values)
	}
	rec.Runs, rec.Nanos = rec.Runs+1, rec.Nanos+r.elapsed.Nanoseconds()
	scale := 1 / (r.setup.Metric.C * r.setup.Metric.C)
	for _, v := range r.values[:r.steps] {
		rec.Errors = append(rec.Errors, float32(v*scale))
	}
	if len(r.snapshots) > 0 {
		rec.Snapshot, _ = json.Marshal(r.snapshots) // it holds only finite numbers
	}
}
