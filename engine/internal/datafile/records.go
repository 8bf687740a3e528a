package datafile

import (
	"math"
	"slices"
)

// records is the fifth stage: the rows, as numbers.
type records struct {
	*timing
	rows   []row
	values []float64 // a position and its extras for each row
	boxes  []box     // for each row, if the benchmark's rule needs them
	tracks []string
	owners []int32      // of each track
	runs   map[int]bool // those that some row names, under ByRun
	losses []loss
	idle   []float64 // the times of rows that have no state
}

type row struct {
	time   float64 // in the end, the step
	line   int32
	owner  int32 // the sensor of a scan, or the run of a track
	track  int32 // emptyScan for a scan's row with no position
	object int32 // whose columns it comes from, if each object has its own
}

const emptyScan = -1

// loss is rows that were left out for one reason.
type loss struct {
	why         string
	odd         bool // enough for a warning
	count, line int
}

func (t *records) point(row int) []float64 { return t.all(row)[:t.Dim] }

// all returns a row's position and its extras.
func (t *records) all(row int) []float64 { return t.values[row*t.width():][:t.width()] }

func (t *records) lose(why string, odd bool, line int) {
	at := slices.IndexFunc(t.losses, func(l loss) bool { return l.why == why })
	if at < 0 {
		at, t.losses = len(t.losses), append(t.losses, loss{why, odd, 0, line})
	}
	t.losses[at].count++
}

// leaveOut removes the rows that pass the test, which may read only the row that it is given.
func (t *records) leaveOut(why string, odd bool, test func(row int) bool) {
	n := 0
	for i, r := range t.rows {
		if test(i) {
			t.lose(why, odd, int(r.line))
			continue
		}
		if n == i {
			n++
			continue
		}
		t.rows[n] = r
		if t.boxes != nil {
			t.boxes[n] = t.boxes[i]
		}
		copy(t.all(n), t.all(i))
		n++
	}
	t.rows, t.values = t.rows[:n], t.values[:n*t.width()]
	if t.boxes != nil {
		t.boxes = t.boxes[:n]
	}
}

func (t *records) warnOfLosses() {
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

// span returns the earliest and the latest row.
func (t *records) span() (first, last row) {
	if len(t.rows) == 0 {
		return row{time: math.Inf(1)}, row{}
	}
	first, last = t.rows[0], t.rows[0]
	for _, r := range t.rows {
		if r.time < first.time {
			first = r
		} else if r.time > last.time {
			last = r
		}
	}
	return first, last
}
