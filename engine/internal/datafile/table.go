package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/model"
	"trajbench/tm"
)

// Table is one file after all its stages.
type Table struct{ *aligned }

func newTable(c *columns) *Table {
	return &Table{&aligned{scaled: &scaled{records: &records{timing: &timing{places: &places{columns: c}}}}}}
}

// Reading says in one line how the file was read.
func (t *Table) Reading() string {
	if t.names == nil {
		return t.Path + ": empty"
	}
	used := []string{"step from " + t.clock.source(t.columns)}
	if t.Role == Scans && t.has("sensor") {
		used = append(used, "sensor from "+input.Clip(t.name("sensor")))
	}
	if t.Role != Scans && t.objects == nil {
		used = append(used, "track from "+input.Clip(t.name("track")))
	}
	place := "position from " + strings.Join(t.headings(t.position), ", ")
	switch {
	case t.objects != nil:
		place += fmt.Sprintf(", and likewise for %d objects in all (%s)", len(t.objects), listOf(t.objectNames()))
		if id := t.objects[0].id; id >= 0 && t.Role != Scans {
			used = append(used, "track from "+input.Clip(t.names[id]))
		}
	case t.space == boxes:
		place = "position from the centres of " + strings.Join(t.headings(slices.Concat(t.position, t.far)), ", ")
	case t.plane != nil:
		place += fmt.Sprintf(" as %s of %v,%v", []string{2: "east and north", 3: "east, north and up"}[t.Dim], t.plane.origin[0], t.plane.origin[1])
	case t.format == "MOTChallenge":
		place += " (world coordinates)"
	}
	if t.Role == Scans && t.extras != nil {
		place += "; the sensor's pose from " + input.Clip(t.names[t.extras[0].column]) + " and others"
	}
	if t.compass != "" {
		place += "; bearings " + conventions[t.compass]
	}
	unit := cmp.Or(t.unit.name, "no stated unit")
	if t.converted != "" {
		unit += " from " + strings.TrimSuffix(t.converted, ", ")
	}
	size := fmt.Sprintf("%d measurements", t.countMeasurements())
	if t.Role != Scans {
		size = fmt.Sprintf("%d states of %d tracks", len(t.rows), t.countTracks())
	}
	if first, last := t.span(); len(t.rows) > 0 {
		size += fmt.Sprintf(" in steps %.0f to %.0f", first.time, last.time)
	}
	left := []string{}
	for _, l := range t.losses {
		left = append(left, fmt.Sprintf("%d that %s", l.count, l.why))
	}
	return fmt.Sprintf("%s: %s, with %s; %s; %s; in %s; %s%s; rows left out: %s", t.Path, t.format, separatorNames[t.separator],
		strings.Join(used, "; "), place, unit, size, t.clock.grid(t.group), cmp.Or(strings.Join(left, ", "), "none"))
}

func (t *Table) countMeasurements() (n int) {
	for _, r := range t.rows {
		if r.track != emptyScan {
			n++
		}
	}
	return n
}

func (t *Table) countTracks() (n int) {
	seen := make([]bool, len(t.tracks))
	for _, r := range t.rows {
		if !seen[r.track] {
			seen[r.track], n = true, n+1
		}
	}
	return n
}

// LastStep returns the latest step, or 0, refusing one past the limit.
func (t *Table) LastStep(limit int) (int, error) {
	_, last := t.span()
	if last.time > float64(limit) {
		return 0, t.errorf(int(last.line), "step %.0f is past the limit of %d steps: mend that row, or give %s or %s", last.time, limit, t.group.flag("first-step", "N"), t.group.flag("step-length", "SECONDS"))
	}
	return int(last.time), nil
}

// Trajectories returns the tracks' positions, in an order that their names and the
// order of the rows do not affect.
func (t *Table) Trajectories() ([]model.Trajectory, error) { return t.states(t.Dim) }

// Details says what a state of Detailed holds after its position.
type Details struct{ Box, Velocity, Covariance bool }

// Unpack gives the values of some states their places.
func (d Details) Unpack(states []tm.State, axes int) {
	size := axes
	if d.Velocity {
		size *= 2
	}
	for i := range states {
		s := &states[i]
		if d.Box {
			s.Size = [2]float64(s.Values[axes:])
		}
		if d.Covariance && !math.IsNaN(s.Values[size]) {
			s.Covariance = s.Values[size:]
		}
		s.Values = s.Values[:size]
	}
}

// Time returns that of a step: in seconds if the files are read by their times, and otherwise in steps.
func (t *Table) Time(step int) float64 {
	own := t.group.tables[0].clock.own
	if last := len(own); last > 1 {
		at := min(step, last)
		return own[at-1] + float64(step-at)*(own[last-1]-own[last-2])
	}
	return float64(step) * cmp.Or(t.group.StepLength, 1)
}

// Detailed is Trajectories with all that Options.Details has read: a box's width and
// height, or else any velocity and then the covariance of those values.
func (t *Table) Detailed() ([]model.Trajectory, Details, error) {
	set, err := t.states(t.width())
	return set, Details{t.extraAt("width") >= 0, t.extraAt("vx") >= 0, t.extraAt("covariance") >= 0}, err
}

// WithVelocities is Trajectories with a velocity after each position. It is nil unless Options.Details has read them.
func (t *Table) WithVelocities() ([]model.Trajectory, error) {
	if t.extraAt("vx") < 0 {
		return nil, nil
	}
	return t.states(2 * t.Dim)
}

// ByRun returns the tracks of each run, under Options.ByRun. A run with no states still
// has an entry if some row names it. A Label is a track's number, from 1.
func (t *Table) ByRun() (map[int][]model.Trajectory, error) {
	set, err := t.assemble(t.width())
	runs := map[int][]model.Trajectory{}
	for run := range t.runs {
		runs[run] = nil
	}
	for i, track := range set {
		if run := int(t.owners[i]); track.Start > 0 {
			track.Label = len(runs[run]) + 1
			runs[run] = append(runs[run], track)
		}
	}
	return runs, err
}

func (t *Table) states(size int) ([]model.Trajectory, error) {
	set, err := t.assemble(size)
	set = slices.DeleteFunc(set, func(t model.Trajectory) bool { return t.Start == 0 })
	slices.SortFunc(set, func(a, b model.Trajectory) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), slices.Compare(a.States.Data, b.States.Data))
	})
	return set, err
}

// assemble returns each track with so many values in a state. One that has no rows has the Start 0.
func (t *Table) assemble(size int) ([]model.Trajectory, error) {
	set, ends := make([]model.Trajectory, len(t.tracks)), make([]int, len(t.tracks))
	for _, r := range t.rows {
		if track := &set[r.track]; track.Start == 0 || int(r.time) < track.Start {
			track.Start = int(r.time)
		}
		ends[r.track] = max(ends[r.track], int(r.time))
	}
	states := 0
	for i := range set {
		if ends[i] == 0 {
			ends[i] = -1
		}
		states += ends[i] - set[i].Start + 1
		if states > maxRows {
			return nil, input.Errorf("%s: its tracks span more than the limit of %d steps in all, holes included: split it, or give a track that returns a new name", t.Path, maxRows)
		}
	}
	for i := range set {
		set[i].States = model.Points{Dim: size, Data: slices.Repeat([]float64{math.NaN()}, (ends[i]-set[i].Start+1)*size)}
	}
	for i, r := range t.rows {
		state := set[r.track].States.At(int(r.time) - set[r.track].Start)
		if !math.IsNaN(state[0]) {
			earlier := t.rows[slices.IndexFunc(t.rows, func(o row) bool { return o.track == r.track && o.time == r.time })]
			return nil, t.errorf(int(r.line), "track %q already has a state at step %.0f, on line %d: remove one, or give it another track%s",
				input.Clip(t.tracks[r.track]), r.time, earlier.line, t.repeatHint())
		}
		copy(state, t.all(i))
	}
	return set, nil
}

func (t *Table) repeatHint() string {
	if t.group.StepLength > 0 {
		return ". For reports that come faster than steps, or twice, give " + t.group.flag("resample", "")
	}
	return ". If the file stacks several runs, choose one with " + t.group.flag("select", "COLUMN=VALUE")
}
