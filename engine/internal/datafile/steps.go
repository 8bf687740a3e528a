package datafile

import (
	"cmp"
	"math"
	"slices"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// Align turns the times of files that share a clock into steps from 1.
func Align(warn input.Warn, tables ...*Table) error {
	var err error
	if tables[0].options.StepLength > 0 {
		err = alignTimes(tables)
	} else {
		err = alignSteps(tables, warn)
	}
	if err != nil {
		return err
	}
	for _, t := range tables {
		if first, last := t.span(); last.time-first.time >= MaxSteps {
			return t.errorf(int(last.line), "is %.0f steps after line %d, past the limit of %d: mend that row, or if these are times give -step-length", last.time-first.time, first.line, MaxSteps)
		}
	}
	return nil
}

// span returns the earliest and the latest row.
func (t *Table) span() (first, last row) {
	if len(t.rows) == 0 {
		return row{time: math.Inf(1)}, row{}
	}
	byTime := func(a, b row) int { return cmp.Compare(a.time, b.time) }
	return slices.MinFunc(t.rows, byTime), slices.MaxFunc(t.rows, byTime)
}

const largestStep = 1e15 // whole numbers are exact up to here

func alignSteps(tables []*Table, warn input.Warn) error {
	var fromZero, fromOne *Table
	for _, t := range tables {
		if err := t.checkWhole(); err != nil {
			return err
		}
		if first, _ := t.span(); t.options.FirstStep == nil && first.time == 0 {
			fromZero = t
		} else if t.options.FirstStep == nil && len(t.rows) > 0 {
			fromOne = t
		}
	}
	if fromZero != nil && fromOne != nil {
		first, _ := fromZero.span()
		return fromZero.errorf(int(first.line), "has step 0, but %s has none, so they may count differently: "+
			"give -first-step 0 if both count from 0, or one number for each, truth first, as in -first-step 0,1", fromOne.Path)
	}
	for _, t := range tables {
		origin := 1
		if t.options.FirstStep != nil {
			origin = *t.options.FirstStep
		} else if fromZero != nil && len(t.rows) > 0 {
			origin = 0
			warn("%s counts steps from 0: its step 0 is step 1 here", t.Path)
		}
		for i, r := range t.rows {
			if t.rows[i].time += 1 - float64(origin); t.rows[i].time < 1 {
				return t.errorf(int(r.line), "%s is %.0f, before the first step, %d: mend it, or give -first-step", t.timeName, r.time, origin)
			}
		}
	}
	return nil
}

// checkWhole makes sure that times can be read as steps.
func (t *Table) checkWhole() error {
	stride := int64(0)
	for _, r := range t.rows {
		if t.hasDates || r.time != math.Trunc(r.time) || math.Abs(r.time) > largestStep {
			return t.errorf(int(r.line), "%s is not a whole step number: if these are times or dates, give the seconds in one step with -step-length", t.timeName)
		}
		for gap := int64(math.Abs(r.time - t.rows[0].time)); gap != 0; {
			stride, gap = gap, stride%gap
		}
	}
	if t.isTime && stride > 1 {
		return t.errorf(t.header, "%s rises in strides of %d: give -step-length %d if that is one step, or -step-length 1 if steps are missing", t.timeName, stride, stride)
	}
	return nil
}

func alignTimes(tables []*Table) (err error) {
	o, origin := tables[0].options, math.Inf(1)
	for _, t := range tables {
		first, _ := t.span()
		origin = min(origin, first.time)
		if len(t.rows) > 0 && len(tables[0].rows) > 0 && (t.hasDates != tables[0].hasDates || t.isTime != tables[0].isTime && !t.hasDates && o.StepLength != 1) {
			return t.errorf(t.header, "%q here and %q in %s are not the same kind of time: write both as steps, as seconds or as dates", t.timeName, tables[0].timeName, tables[0].Path)
		}
	}
	if o.StartTime != "" {
		var problem string
		if origin, problem = new(numberReader).read(o.StartTime, 1); problem != "" {
			if origin, err = parseDate(o.StartTime); err != nil {
				return input.Errorf("the start time: %w", err)
			}
		}
	}
	const jitter = 0.25 // of a step
	for _, t := range tables {
		for i, r := range t.rows {
			steps := (r.time - origin) / o.StepLength
			if whole := math.Round(steps); !(math.Abs(steps-whole) <= jitter && whole >= 0 && whole < largestStep) {
				return t.errorf(int(r.line), "%s is %.6g steps of %g s after the start, which is not a step: check -step-length and -start-time", t.timeName, steps, o.StepLength)
			}
			t.rows[i].time = math.Round(steps) + 1
		}
	}
	return nil
}

// LastStep returns the latest step, or 0, refusing one past the limit.
func (t *Table) LastStep(limit int) (int, error) {
	_, last := t.span()
	if last.time > float64(limit) {
		return 0, t.errorf(int(last.line), "step %.0f is past the limit of %d steps: mend that row, or give -first-step or -step-length", last.time, limit)
	}
	return int(last.time), nil
}

// CheckDim makes sure that the file has as many coordinates as something else.
func (t *Table) CheckDim(dim int, other string) error {
	if t.Dim != dim {
		return t.errorf(t.header, "has %d dimensions %v, but %s has %d: give both the same position columns, or name them with -columns", t.Dim, axisNames[:t.Dim], other, dim)
	}
	return nil
}

// Scans returns a scan for every step up to the given one, which is at least LastStep.
func (t *Table) Scans(steps int) []model.Scan {
	scans := make([]model.Scan, steps)
	for i := range scans {
		scans[i].Dim = t.Dim
	}
	for i, r := range t.rows {
		if s := &scans[int(r.time)-1]; r.track != emptyScan {
			s.Data = append(s.Data, t.values[i*t.Dim:(i+1)*t.Dim]...)
		}
	}
	return scans
}

// Trajectories returns the tracks, in an order that their names and the order
// of the rows do not affect.
func (t *Table) Trajectories() ([]model.Trajectory, error) {
	set, ends := make([]model.Trajectory, len(t.tracks)), make([]int, len(t.tracks))
	for _, r := range t.rows {
		if track := &set[r.track]; track.Start == 0 || int(r.time) < track.Start {
			track.Start = int(r.time)
		}
		ends[r.track] = max(ends[r.track], int(r.time))
	}
	states := 0
	for i := range set {
		if states += ends[i] - set[i].Start + 1; states > maxRows {
			return nil, input.Errorf("%s: its tracks span more than the limit of %d steps in all, holes included: split it, or give a track that returns a new name", t.Path, maxRows)
		}
	}
	for i := range set {
		set[i].States = model.Points{Dim: t.Dim, Data: slices.Repeat([]float64{math.NaN()}, (ends[i]-set[i].Start+1)*t.Dim)}
	}
	for i, r := range t.rows {
		state := set[r.track].States.At(int(r.time) - set[r.track].Start)
		if !math.IsNaN(state[0]) {
			earlier := t.rows[slices.IndexFunc(t.rows, func(o row) bool { return o.track == r.track && o.time == r.time })]
			return nil, t.errorf(int(r.line), "track %q already has a state at step %.0f, on line %d: remove one, or give it another track", input.Clip(t.tracks[r.track]), r.time, earlier.line)
		}
		copy(state, t.values[i*t.Dim:])
	}
	slices.SortFunc(set, func(a, b model.Trajectory) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), slices.Compare(a.States.Data, b.States.Data))
	})
	return set, nil
}
