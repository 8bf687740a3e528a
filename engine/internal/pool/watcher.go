package pool

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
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

	// These are the first series of each group. All but count are 0 if they are not recorded.
	count, clutter, pd, history, truePD int
	modes                               map[int]int // by target

	data    *simulate.Run
	claimed []bool
	a, b    []float64
}

func newWatcher(s *world.Setup, filter int) *watcher {
	w, entry := &watcher{setup: s, filter: filter, columns: s.Columns(&s.Physics)}, &s.Filters[filter]
	w.count = w.add(measure.CountTrue, measure.Count, measure.CountSquared)
	if entry.LearnClutter && entry.Declared().Reads("learn_clutter", &entry.Settings) {
		w.clutter = w.add(measure.ClutterRate)
	}
	if s.Report.PD && entry.Kind != schema.KindOracle {
		w.pd = w.addByTarget(0, measure.PD, measure.PDCount)
		w.history = w.addByTarget(0, measure.History, measure.HistoryCount)
	}
	if w.pd > 0 && (s.SensorKeys.Limited || s.Detection.ByRange != nil) {
		w.truePD = w.addByTarget(1, measure.TruePD)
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
	return w
}

func (w *watcher) add(names ...string) (first int) {
	w.names = append(w.names, names...)
	return len(w.names) - len(names)
}

// addByTarget adds some series for each target from the given one on.
func (w *watcher) addByTarget(from int, prefixes ...string) (first int) {
	first = len(w.names)
	for target := from; target <= len(w.setup.Targets); target++ {
		for _, prefix := range prefixes {
			w.add(prefix + strconv.Itoa(target))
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
	for i := range data.Truth {
		t := &data.Truth[i]
		if w.truePD > 0 {
			copy(w.from(w.truePD+i, t.Start), t.PDHistory)
		}
		counts := w.from(w.count, t.Start)
		for k := range t.Detections {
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
	if w.clutter > 0 && !math.IsNaN(extras.ClutterRate) {
		*w.at(w.clutter, step) = extras.ClutterRate
	}
	if w.pd > 0 || w.modes != nil {
		w.noteTargets(step, estimate)
	}
}

// wantsHistories reports whether some target's history of pD is taken at the step.
func (w *watcher) wantsHistories(step int) bool {
	return w.pd > 0 && slices.ContainsFunc(w.data.Truth, func(t model.Trajectory) bool { return t.End() == step })
}

// noteTargets gives each living target the heaviest estimate that is nearest to it,
// within the metric's cut-off. An estimate near none counts for target 0.
func (w *watcher) noteTargets(step int, estimate []model.Trajectory) {
	w.claimed = append(w.claimed[:0], make([]bool, len(w.data.Truth)+1)...)
	for i := range estimate {
		e := &estimate[i]
		if e.End() < step || e.PD == 0 && e.Modes == nil {
			continue
		}
		target := w.nearest(step, e)
		if w.claimed[target] {
			continue
		}
		w.claimed[target] = target > 0
		if w.pd > 0 && e.PD > 0 {
			w.notePD(step, target, e)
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

func (w *watcher) notePD(step, target int, e *model.Trajectory) {
	*w.at(w.pd+2*target, step) += e.PD
	*w.at(w.pd+2*target+1, step)++
	// A history is taken at its target's last step.
	if target > 0 && step == w.data.Truth[target-1].End() {
		for k := max(w.data.Truth[target-1].Start-e.Start, 0); k < len(e.PDHistory); k++ {
			*w.at(w.history+2*target, e.Start+k), *w.at(w.history+2*target+1, e.Start+k) = e.PDHistory[k], 1
		}
	}
}
