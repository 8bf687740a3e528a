package pool

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// watcher records what the report draws beside the measures: the number of
// targets, and what the filter has learnt of the clutter, of pD and of the modes.
type watcher struct {
	setup   *world.Setup
	filter  int
	columns datafile.Columns

	names  []string
	values []float64 // by series and then step

	count   int // the first of its series
	sensors []sensorSeries
	modes   map[int]int // by target

	data    *simulate.Run
	claimed []bool
	a, b    []float64
}

// sensorSeries has the first series of each group that belongs to a sensor, or 0 if it is not recorded.
type sensorSeries struct{ station, clutter, pd, history, truePD int }

func newWatcher(s *world.Setup, filter int) *watcher {
	w, entry := &watcher{setup: s, filter: filter, columns: s.Columns(&s.Physics)}, &s.Filters[filter]
	w.count = w.add(measure.CountTrue, measure.Count, measure.CountSquared)
	for _, station := range s.Told[filter].Stations {
		series, suffix := sensorSeries{station: station.Index}, measure.OfSensor(station.Index)
		if entry.LearnClutter && entry.Traits.Reads("learn_clutter", &entry.Settings) {
			series.clutter = w.add(measure.ClutterRate + suffix)
		}
		if s.Report.PD && !entry.Traits.SeesTruth {
			series.pd = w.addByTarget(0, suffix, measure.PD, measure.PDCount)
			series.history = w.addByTarget(0, suffix, measure.History, measure.HistoryCount)
		}
		if truth := &s.Stations[station.Index]; series.pd > 0 && (truth.Keys.Limited || truth.Detection.ByRange != nil) {
			series.truePD = w.addByTarget(1, suffix, measure.TruePD)
		}
		w.sensors = append(w.sensors, series)
	}
	if modes := len(s.Told[filter].Modes); modes > 1 && len(s.Targets) > 0 {
		w.modes = map[int]int{}
		for _, i := range s.Manoeuvring() {
			w.modes[i+1] = w.add(measure.ModeCount + strconv.Itoa(i+1))
			for j := range modes {
				w.add(fmt.Sprint(measure.Mode, i+1, ":", j+1))
			}
		}
	}
	w.values = make([]float64, len(w.names)*s.Scenario.Steps)
	return w
}

func (w *watcher) add(names ...string) (first int) {
	w.names = append(w.names, names...)
	return len(w.names) - len(names)
}

// addByTarget adds some series for each target from the given one on.
func (w *watcher) addByTarget(from int, suffix string, prefixes ...string) (first int) {
	first = len(w.names)
	for target := from; target <= len(w.setup.Targets); target++ {
		for _, prefix := range prefixes {
			w.add(prefix + strconv.Itoa(target) + suffix)
		}
	}
	return first
}

// from returns a series from a step on.
func (w *watcher) from(series, step int) []float64 {
	return w.values[series*w.setup.Scenario.Steps+step-1:]
}

func (w *watcher) at(series, step int) *float64 { return &w.from(series, step)[0] }

func (w *watcher) start(data *simulate.Run) {
	w.data = data
	clear(w.values)
	for i := range data.Truth {
		t := &data.Truth[i]
		for _, s := range w.sensors {
			if s.truePD > 0 {
				copy(w.from(s.truePD+i, t.Start), t.PDHistories[s.station])
			}
		}
		counts := w.from(w.count, t.Start)
		for k := range t.States.Len() {
			if !math.IsNaN(t.States.Data[k*t.States.Dim]) {
				counts[k]++
			}
		}
	}
}

func (w *watcher) step(step int, estimate []model.Trajectory, extras *tracker.Extras) {
	count := float64(len(estimate))
	for i := 0; w.setup.Metric.All && i < len(estimate); i++ {
		if estimate[i].End() < step {
			count--
		}
	}
	*w.at(w.count+1, step) = count
	*w.at(w.count+2, step) = count * count
	for i, rate := range extras.ClutterRates[:min(len(extras.ClutterRates), len(w.sensors))] {
		if series := w.sensors[i].clutter; series > 0 && !math.IsNaN(rate) {
			*w.at(series, step) = rate
		}
	}
	if w.sensors[0].pd > 0 || w.modes != nil {
		w.noteTargets(step, estimate)
	}
}

// wantsHistories reports whether some target's history of pD is taken at the step.
func (w *watcher) wantsHistories(step int) bool {
	return w.sensors[0].pd > 0 && slices.ContainsFunc(w.data.Truth, func(t model.Trajectory) bool { return t.End() == step })
}

// noteTargets gives each living target the heaviest estimate that is nearest to it,
// within the metric's cut-off. An estimate near none counts for target 0.
func (w *watcher) noteTargets(step int, estimate []model.Trajectory) {
	w.claimed = append(w.claimed[:0], make([]bool, len(w.data.Truth)+1)...)
	for i := range estimate {
		e := &estimate[i]
		if e.End() < step || e.PD == 0 && e.PDs == nil && e.Modes == nil {
			continue
		}
		target := w.nearest(step, e)
		if w.claimed[target] {
			continue
		}
		w.claimed[target] = target > 0
		for sensor := 0; w.sensors[0].pd > 0 && sensor < len(w.sensors); sensor++ {
			w.notePD(step, target, sensor, e)
		}
		if first := w.modes[target]; first > 0 {
			*w.at(first, step) = 1
			for j, chance := range e.Modes[:min(len(e.Modes), len(w.setup.Told[w.filter].Modes))] {
				*w.at(first+1+j, step) = chance
			}
		}
	}
}

func (w *watcher) nearest(step int, e *model.Trajectory) (target int) {
	w.a = w.columns.Locate(w.a[:0], e.States.At(step-e.Start))
	least := w.setup.Metric.C
	for j := range w.data.Truth {
		if t := &w.data.Truth[j]; t.Start <= step && step <= t.End() {
			w.b = w.columns.Locate(w.b[:0], t.States.At(step-t.Start))
			if d := floats.Distance(w.a, w.b, 2); d < least {
				target, least = j+1, d
			}
		}
	}
	return target
}

func (w *watcher) notePD(step, target, sensor int, e *model.Trajectory) {
	pd, history, s := e.PD, e.PDHistory, &w.sensors[sensor]
	if sensor > 0 {
		pd, history = 0, nil
	}
	if sensor < len(e.PDs) {
		pd = e.PDs[sensor]
	}
	if sensor < len(e.PDHistories) {
		history = e.PDHistories[sensor]
	}
	if !(pd > 0) {
		return
	}
	*w.at(s.pd+2*target, step) += pd
	*w.at(s.pd+2*target+1, step)++
	// A history is taken at its target's last step.
	if target > 0 && step == w.data.Truth[target-1].End() {
		for k := max(w.data.Truth[target-1].Start-e.Start, 0); k < len(history); k++ {
			*w.at(s.history+2*target, e.Start+k), *w.at(s.history+2*target+1, e.Start+k) = history[k], 1
		}
	}
}
