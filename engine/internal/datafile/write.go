package datafile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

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

// WriteScans writes scans with every digit, so that reading them back changes nothing.
func WriteScans(w io.Writer, scans []model.Scan, dim int, polar bool) error {
	names := axisNames[:dim]
	if polar {
		names = []string{"range", "bearing"}
	}
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "step,%s\n", strings.Join(names, ","))
	for k, scan := range scans {
		for i := range scan.Len() {
			_, _ = out.Write(append(appendValues(strconv.AppendInt(out.AvailableBuffer(), int64(k+1), 10), scan.At(i)), '\n'))
		}
	}
	return out.Flush() // reports any earlier failure
}

// Columns says how the components of a state become columns.
type Columns struct {
	Position []int  // the components that are x, y, z…
	Preset   bool   // the other components are velocities, then accelerations
	Turning  bool   // the fifth component is a turn rate
	Source   *Table // if set, the scans, whose latitudes and clock are written too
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

// WriteTrajectories writes tracks numbered from 1: the position, and then the
// rest of the state if all tracks have it.
func WriteTrajectories(w io.Writer, set []model.Trajectory, c Columns) error {
	dim, size := len(c.Position), 0
	for i, t := range set {
		if i == 0 || t.States.Dim < size {
			size = t.States.Dim
		}
	}
	names, rest := slices.Clone(axisNames[:dim]), []int(nil)
	for i := 0; size > dim && i < size; i++ {
		switch {
		case slices.Contains(c.Position, i):
			continue
		case c.Turning && i == 4:
			names = append(names, "turn_rate")
		case c.Preset:
			names = append(names, []string{"v", "a"}[i/dim-1]+axisNames[i%dim])
		default:
			names = append(names, "state"+strconv.Itoa(i+1))
		}
		rest = append(rest, i)
	}
	var earth *plane
	stamps := func(int) []string { return nil }
	if c.Source != nil {
		if c.Source.plane != nil && dim >= 2 {
			earth = c.Source.plane
			names = append(names, []string{"lat", "lon", "alt"}[:min(dim, c.Source.Dim)]...)
		}
		var clocks []string
		clocks, stamps = c.Source.stamps()
		names = append(names, clocks...)
	}
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "step,track,%s\n", strings.Join(names, ","))
	var values []float64
	for id, t := range set {
		for k := range t.States.Len() {
			state := t.States.At(k)
			values = c.Locate(values[:0], state)
			for _, i := range rest {
				values = append(values, state[i])
			}
			if math.IsNaN(state[0]) {
				continue
			}
			if earth != nil {
				values = append(values, earth.unproject(values[:min(dim, c.Source.Dim)])...)
			}
			line := appendValues(fmt.Appendf(out.AvailableBuffer(), "%d,%d", t.Start+k, id+1), values)
			for _, stamp := range stamps(t.Start + k) {
				line = append(append(line, ','), stamp...)
			}
			_, _ = out.Write(append(line, '\n'))
		}
	}
	return out.Flush()
}

// Rows returns the vectors as slices, for JSON. It is never nil.
func Rows(p model.Points) [][]float64 {
	rows := make([][]float64, p.Len())
	for i := range rows {
		rows[i] = p.At(i)
	}
	return rows
}

// WriteEstimate writes one step's JSON line. The clutter rate and the expected
// count are left out if they are NaN. A hole is a state of null.
func WriteEstimate(w io.Writer, step int, estimate []model.Trajectory, clutterRate, expectedCount float64) error {
	known := func(v float64) *float64 {
		if math.IsNaN(v) {
			return nil
		}
		return &v
	}
	type track struct {
		Start     int         `json:"start"`
		Weight    float64     `json:"weight"`
		PD        float64     `json:"pd"`
		States    [][]float64 `json:"states"`
		PDHistory []float64   `json:"pd_history,omitempty"`
		Modes     []float64   `json:"modes,omitempty"`
	}
	tracks := make([]track, len(estimate))
	for i, t := range estimate {
		tracks[i] = track{t.Start, t.Weight, t.PD, Rows(t.States), t.PDHistory, t.Modes}
		for k, state := range tracks[i].States {
			if math.IsNaN(state[0]) {
				tracks[i].States[k] = nil
			}
		}
	}
	return json.NewEncoder(w).Encode(struct {
		Step          int      `json:"step"`
		Tracks        []track  `json:"tracks"`
		ClutterRate   *float64 `json:"clutter_rate,omitempty"`
		ExpectedCount *float64 `json:"expected_count,omitempty"`
	}{step, tracks, known(clutterRate), known(expectedCount)})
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
