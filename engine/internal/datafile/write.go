package datafile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"trajbench/internal/escape"
	"trajbench/model"
)

// MaxDim is the most coordinates that a position can have.
const MaxDim = 6

func appendValues(line []byte, values []float64) []byte {
	for _, v := range values {
		line = strconv.AppendFloat(append(line, ','), v, 'f', -1, 64)
	}
	return line
}

// ScanWriter writes scans with every digit, so that reading them back changes nothing.
type ScanWriter struct {
	out     *bufio.Writer
	options Options
	names   []string
}

// NewScanWriter writes the header, after the given columns.
func NewScanWriter(w io.Writer, sensors []Sensor, axes int, first ...string) *ScanWriter {
	s := &ScanWriter{out: bufio.NewWriter(w), options: Options{Sensors: sensors, Axes: axes}}
	s.names = s.options.quantityNames()
	first = append(first, "step")
	if len(sensors) > 1 {
		first = append(first, "sensor")
	}
	_, _ = fmt.Fprintln(s.out, strings.Join(slices.Concat(first, s.names), ","))
	return s
}

// Write adds a look's measurements. The prefix has the values of the first columns, each with its comma.
func (s *ScanWriter) Write(prefix string, step int, look *model.Look) {
	sensor := &s.options.Sensors[look.Sensor]
	prefix += strconv.Itoa(step)
	if len(s.options.Sensors) > 1 {
		prefix += "," + quoted(sensor.Name)
	}
	own := sensor.quantityNames(s.options.Axes)
	for i := range look.Scan.Len() {
		line := append(s.out.AvailableBuffer(), prefix...)
		for _, name := range s.names {
			if at := slices.Index(own, name); at >= 0 {
				line = appendValues(line, look.Scan.At(i)[at:at+1])
			} else {
				line = append(line, ',')
			}
		}
		_, _ = s.out.Write(append(line, '\n'))
	}
}

// Flush reports any earlier failure.
func (s *ScanWriter) Flush() error { return s.out.Flush() }

func quoted(text string) string {
	text = escape.CSV(text)
	if strings.ContainsAny(text, `,"`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Columns says how the components of a state become columns.
type Columns struct {
	Position []int  // the components that are x, y, z…
	Preset   bool   // the other components are velocities, then accelerations
	Turning  bool   // the last component is a turn rate
	Source   *Table // if set, the scans, whose latitudes and clock are written too

	Times func(step int) float64 // If set, and there is no Source, each step's time is written.
	// Covariance, if set, returns that of a track's state at a step, or nil.
	Covariance func(track, step int) []float64
	// Steps, if not 0, is how many there were. The last, and each that has no state, gets a blank row.
	Steps int
}

// Locate returns a state's position. A state may be the position alone.
func (c Columns) Locate(dst, state []float64) []float64 {
	if len(state) == len(c.Position) {
		return append(dst, state...)
	}
	for _, i := range c.Position {
		dst = append(dst, state[i])
	}
	return dst
}

// TrackWriter writes tracks numbered from 1: the position, and then the rest of the state.
type TrackWriter struct {
	Columns
	out    *bufio.Writer
	order  []int // the components of a whole state, as they are written
	earth  *plane
	stamps func(step int) []string
	values []float64
	blanks string // the commas of a blank row, up to its stamps
}

// NewTrackWriter writes the header for states of a size, after the given columns.
func NewTrackWriter(w io.Writer, c Columns, size int, first ...string) *TrackWriter {
	t := &TrackWriter{Columns: c, out: bufio.NewWriter(w), stamps: func(int) []string { return nil }}
	state := t.nameState(size)
	names := slices.Concat(first, []string{"step", "track"}, state)
	for i := 0; c.Covariance != nil && i < len(state); i++ {
		for _, other := range state[i:] {
			names = append(names, covarianceName(state[i], other))
		}
	}
	var clocks []string
	if c.Source != nil {
		if c.Source.plane != nil && len(c.Position) >= 2 {
			t.earth = c.Source.plane
			names = append(names, []string{"lat", "lon", "alt"}[:min(len(c.Position), c.Source.Dim)]...)
		}
		clocks, t.stamps = c.Source.stamps()
	}
	if clocks == nil && c.Times != nil {
		clocks, t.stamps = []string{"time"}, func(step int) []string { return []string{formatTime(c.Times(step), numbers)} }
	}
	t.blanks = strings.Repeat(",", len(names)-len(first)-1)
	_, _ = fmt.Fprintln(t.out, strings.Join(append(names, clocks...), ","))
	return t
}

func (t *TrackWriter) nameState(size int) []string {
	dim := len(t.Position)
	names := slices.Clone(axisNames[:dim])
	t.order = slices.Clone(t.Position)
	for i := 0; size > dim && i < size; i++ {
		switch {
		case slices.Contains(t.Position, i):
			continue
		case t.Turning && i == size-1:
			names = append(names, "turn_rate")
		case t.Preset:
			names = append(names, []string{"v", "a"}[i/dim-1]+axisNames[i%dim])
		default:
			names = append(names, "state"+strconv.Itoa(i+1))
		}
		t.order = append(t.order, i)
	}
	return names
}

// Write adds some tracks. The prefix has the values of the first columns, each with its comma.
func (t *TrackWriter) Write(prefix string, set []model.Trajectory) {
	occupied := make([]bool, t.Steps)
	for id, track := range set {
		for step := track.Start; step <= track.End(); step++ {
			if state := track.States.At(step - track.Start); !math.IsNaN(state[0]) {
				_, _ = t.out.Write(t.appendState(fmt.Appendf(t.out.AvailableBuffer(), "%s%d,%d", prefix, step, id+1), state, id, step))
				if step < t.Steps {
					occupied[step-1] = true
				}
			}
		}
	}
	for k, isOccupied := range occupied {
		if !isOccupied {
			start := prefix + strconv.Itoa(k+1) + t.blanks
			_, _ = fmt.Fprintln(t.out, strings.Join(append([]string{start}, t.stamps(k+1)...), ","))
		}
	}
}

func (t *TrackWriter) appendState(line []byte, state []float64, id, step int) []byte {
	t.values = t.Locate(t.values[:0], state)
	for _, i := range t.order[len(t.Position):] {
		t.values = append(t.values, state[i])
	}
	line = appendValues(line, t.values)
	if t.Covariance != nil {
		line = t.appendCovariance(line, t.Covariance(id, step), len(state))
	}
	if t.earth != nil {
		line = appendValues(line, t.earth.unproject(t.values[:min(len(t.Position), t.Source.Dim)]))
	}
	for _, stamp := range t.stamps(step) {
		line = append(append(line, ','), stamp...)
	}
	return append(line, '\n')
}

// appendCovariance adds the upper triangle, or empty fields if there is none.
func (t *TrackWriter) appendCovariance(line []byte, covariance []float64, n int) []byte {
	for i := range t.order {
		for j := i; j < len(t.order); j++ {
			row, column := t.order[i], t.order[j]
			if n == len(t.Position) {
				row, column = i, j
			}
			if len(covariance) == n*n {
				line = appendValues(line, covariance[row*n+column:][:1])
			} else {
				line = append(line, ',')
			}
		}
	}
	return line
}

// Flush reports any earlier failure.
func (t *TrackWriter) Flush() error { return t.out.Flush() }

// WriteTrajectories writes one set of tracks, with as much of the state as they all have.
func WriteTrajectories(w io.Writer, set []model.Trajectory, c Columns) error {
	size := 0
	for i, t := range set {
		if i == 0 || t.States.Dim < size {
			size = t.States.Dim
		}
	}
	t := NewTrackWriter(w, c, size)
	t.Write("", set)
	return t.Flush()
}

// Rows returns the vectors as slices, for JSON. It is never nil.
func Rows(p model.Points) [][]float64 {
	rows := make([][]float64, p.Len())
	for i := range rows {
		rows[i] = p.At(i)
	}
	return rows
}

// Paths returns each trajectory's positions up to a step, each with its step before it.
func (c Columns) Paths(set []model.Trajectory, last int) (paths [][][]float64) {
	for _, t := range set {
		var path [][]float64
		for step := t.Start; step <= min(t.End(), last); step++ {
			if state := t.States.At(step - t.Start); !math.IsNaN(state[0]) {
				path = append(path, c.Locate([]float64{float64(step)}, state))
			}
		}
		if len(path) > 0 {
			paths = append(paths, path)
		}
	}
	return paths
}
