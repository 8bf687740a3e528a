package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// Table is the rows of one file.
type Table struct {
	File
	Dim int

	*layout
	group *group
	mot   motForm
	clock clock

	space         space
	position, far []int // columns
	sized         bool  // far is a box's size, not its far corner
	unit          unit
	converted     string // the units that were converted
	plane         *plane
	revised       bool

	rows   []row
	values []float64 // Dim for each row
	boxes  []box     // for each row, if the benchmark's rule needs them
	tracks []string
	losses []loss
}

type row struct {
	time  float64 // in the end, the step
	line  int32
	track int32 // emptyScan for a scan's row with no position
}

const emptyScan = -1

// loss is rows that were left out for one reason.
type loss struct {
	why         string
	odd         bool // enough for a warning
	count, line int
}

func (t *Table) errorf(line int, format string, args ...any) error {
	return input.Errorf("%s: line %d: "+format, append([]any{t.Path, line}, args...)...)
}

func (t *Table) point(row int) []float64 { return t.values[row*t.Dim : (row+1)*t.Dim] }

func (t *Table) lose(why string, odd bool, line int) {
	at := slices.IndexFunc(t.losses, func(l loss) bool { return l.why == why })
	if at < 0 {
		at, t.losses = len(t.losses), append(t.losses, loss{why, odd, 0, line})
	}
	t.losses[at].count++
}

// leaveOut removes the rows that pass the test, which may read only the row that it is given.
func (t *Table) leaveOut(why string, odd bool, test func(row int) bool) {
	n := 0
	for i, r := range t.rows {
		if test(i) {
			t.lose(why, odd, int(r.line))
			continue
		}
		t.rows[n] = r
		if t.boxes != nil {
			t.boxes[n] = t.boxes[i]
		}
		copy(t.point(n), t.point(i))
		n++
	}
	t.rows, t.values = t.rows[:n], t.values[:n*t.Dim]
	if t.boxes != nil {
		t.boxes = t.boxes[:n]
	}
}

func (t *Table) warnOfLosses() {
	for _, l := range t.losses {
		switch {
		case len(t.rows) == 0 && l.why == ignoredRows:
			t.group.warn("%s has no rows left: %d are left out, as they %s. If that is only padding, give %s", t.Path, l.count, l.why, t.mend("confidence="))
		case len(t.rows) == 0:
			t.group.warn("%s has no rows left: %d are left out, as they %s", t.Path, l.count, l.why)
		case l.odd:
			t.group.warn("%s: line %d: left out, with all rows that %s: %d in all", t.Path, l.line, l.why, l.count)
		}
	}
}

// Reading says in one line how the file was read.
func (t *Table) Reading() string {
	if t.names == nil {
		return t.Path + ": empty"
	}
	used := []string{"step from " + t.clock.source(t.layout)}
	if t.Role != Scans {
		used = append(used, "track from "+input.Clip(t.name("track")))
	}
	place := "position from " + strings.Join(t.headings(t.position), ", ")
	switch {
	case t.space == boxes:
		place = "position from the centres of " + strings.Join(t.headings(slices.Concat(t.position, t.far)), ", ")
	case t.plane != nil:
		place += fmt.Sprintf(" as %s of %v,%v", []string{2: "east and north", 3: "east, north and up"}[t.Dim], t.plane.origin[0], t.plane.origin[1])
	case t.format == "MOTChallenge":
		place += " (world coordinates)"
	}
	unit := cmp.Or(t.unit.name, "no stated unit")
	if t.converted != "" {
		unit += " from " + strings.TrimSuffix(t.converted, ", ")
	}
	size := fmt.Sprintf("%d measurements", len(t.rows))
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

func (t *Table) countTracks() (n int) {
	seen := make([]bool, len(t.tracks))
	for _, r := range t.rows {
		if !seen[r.track] {
			seen[r.track], n = true, n+1
		}
	}
	return n
}

// Literal reports whether the states are simply the file's numbers, with
// nothing converted or chosen, so that its bytes are enough to identify them.
func (t *Table) Literal() bool {
	return !t.revised && len(t.rivals) == 0 && t.bodyLine-t.line == map[bool]int{false: 1}[t.bare]
}

// span returns the earliest and the latest row.
func (t *Table) span() (first, last row) {
	if len(t.rows) == 0 {
		return row{time: math.Inf(1)}, row{}
	}
	byTime := func(a, b row) int { return cmp.Compare(a.time, b.time) }
	return slices.MinFunc(t.rows, byTime), slices.MaxFunc(t.rows, byTime)
}

// LastStep returns the latest step, or 0, refusing one past the limit.
func (t *Table) LastStep(limit int) (int, error) {
	_, last := t.span()
	if last.time > float64(limit) {
		return 0, t.errorf(int(last.line), "step %.0f is past the limit of %d steps: mend that row, or give %s or %s", last.time, limit, t.group.flag("first-step", "N"), t.group.flag("step-length", "SECONDS"))
	}
	return int(last.time), nil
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
		if ends[i] == 0 { // all its rows were left out
			ends[i] = -1
		}
		states += ends[i] - set[i].Start + 1
		if states > maxRows {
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
			return nil, t.errorf(int(r.line), "track %q already has a state at step %.0f, on line %d: remove one, or give it another track%s", input.Clip(t.tracks[r.track]), r.time, earlier.line, t.repeatHint())
		}
		copy(state, t.values[i*t.Dim:])
	}
	set = slices.DeleteFunc(set, func(t model.Trajectory) bool { return t.Start == 0 })
	slices.SortFunc(set, func(a, b model.Trajectory) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), slices.Compare(a.States.Data, b.States.Data))
	})
	return set, nil
}

func (t *Table) repeatHint() string {
	if t.group.StepLength > 0 {
		return ". For reports that come faster than steps, or twice, give " + t.group.flag("resample", "")
	}
	return ". If the file stacks several runs, choose one with " + t.group.flag("select", "COLUMN=VALUE")
}
