package tracker

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"trajbench/model"
)

// mostTracks bounds one reply.
const mostTracks = 100_000

// numbers is a number, a list of them, or a list of equal lists. MATLAB and
// Octave write a matrix of one row or one column as a plain list.
type numbers struct {
	values []float64
	rows   int   // 0 unless it is a list of lists
	holes  []int // for each row of null, how many of the others come before it
}

var errNotFinite = errors.New("holds null, NaN, Inf or a huge value: every number must be finite")

// UnmarshalJSON is given valid JSON. It is the bulk of a reply, and takes a
// fraction of the memory and time of the general decoder.
func (n *numbers) UnmarshalJSON(text []byte) error {
	*n = numbers{}
	depth, width, loose := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '[':
			depth++
		case c == ']':
			depth--
			if depth == 1 {
				n.rows++
				if n.rows == 1 {
					width = len(n.values)
				}
			}
			if len(n.values) != n.rows*width && n.rows > 0 {
				return errors.New("has states of different lengths in one track: they must all have the position alone, or all have the whole state")
			}
		case c == ',' || c <= ' ':
		case c == 'n' && depth == 0:
			return nil
		case c == 'n' && depth == 1 && !loose:
			n.holes, i = append(n.holes, n.rows), i+len("ull")
		case c == 'n':
			return errNotFinite
		case c == '-' || c >= '0' && c <= '9':
			end := i + 1
			for end < len(text) && text[end] != ',' && text[end] != ']' && text[end] > ' ' {
				end++
			}
			v, _ := strconv.ParseFloat(string(text[i:end]), 64)
			if math.Abs(v) > 1e100 {
				return errNotFinite
			}
			n.values, i, loose = append(n.values, v), end-1, loose || depth < 2
		default:
			depth = 3
		}
		if depth > 2 || loose && n.rows > 0 {
			return errors.New("has a wrong value in a track: start, weight and pd are numbers, and states is a list of lists of numbers")
		}
	}
	if n.holes != nil && n.rows == 0 {
		return errNotFinite
	}
	return nil
}

// points returns a list of lists, with its holes as NaN.
func (n *numbers) points() model.Points {
	p := model.Points{Dim: len(n.values) / n.rows, Data: n.values}
	if n.holes != nil {
		p.Data = nil
		from := 0
		for _, row := range n.holes {
			p.Data, from = append(append(p.Data, n.values[from:row*p.Dim]...), slices.Repeat([]float64{math.NaN()}, p.Dim)...), row*p.Dim
		}
		p.Data = append(p.Data, n.values[from:]...)
	}
	return p
}

// within returns an optional single number, which must be in a range.
func (n *numbers) within(fallback, low, high float64) (float64, bool) {
	if len(n.values) == 0 {
		return fallback, true
	}
	return n.values[0], len(n.values) == 1 && n.values[0] >= low && n.values[0] <= high
}

// replyTrack is whole if it has States. The rest is read only if it has none.
type replyTrack struct {
	Start, Weight, PD, States, Covariance, PDs numbers
	ID, State, Past                            json.RawMessage
}

// replyTracks is a list of tracks, or the one object that MATLAB writes for a list of one.
type replyTracks []replyTrack

func (r *replyTracks) UnmarshalJSON(text []byte) error {
	if text[0] == '{' {
		text = slices.Concat([]byte("["), text, []byte("]"))
	}
	d := json.NewDecoder(bytes.NewReader(text))
	if open, _ := d.Token(); open != json.Delim('[') {
		return &json.UnmarshalTypeError{}
	}
	for *r = (replyTracks{}); d.More(); {
		var track *replyTrack
		if err := d.Decode(&track); err != nil || track == nil {
			return cmp.Or[error](err, &json.UnmarshalTypeError{})
		}
		*r = append(*r, *track)
	}
	return nil
}

var notFinite = regexp.MustCompile(`(?i)[\[,:]\s*-?(nan|inf|infinity)\b`)

// parseReply reads one step's estimate. A state has one of the two sizes.
func parseReply(line []byte, step int, sizes [2]int, known *labels) ([]model.Trajectory, error) {
	var reply struct {
		Step   *float64
		Tracks *replyTracks
	}
	if bytes.Count(line, []byte("{")) > mostTracks+1 {
		return nil, fmt.Errorf("has more than the limit of %d tracks: report only those that are likely to exist", mostTracks)
	}
	err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &reply)
	_, wrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch syntax, malformed := errors.AsType[*json.SyntaxError](err); {
	case malformed && notFinite.Match(line[max(syntax.Offset-32, 0):min(int(syntax.Offset)+32, len(line))]):
		return nil, errNotFinite
	case malformed, wrongType && !bytes.Contains(line, []byte("{")):
		return nil, errors.New("is not one JSON object: print only replies on standard output, and other messages on standard error")
	case wrongType:
		return nil, errors.New("has a wrong value: step is a number, and tracks a list of objects")
	case err != nil:
		return nil, err
	case reply.Step == nil || reply.Tracks == nil:
		return nil, fmt.Errorf(`needs "step" and "tracks", as in {"step":%d,"tracks":[]}`, step)
	case *reply.Step != float64(step):
		return nil, fmt.Errorf("is for step %v, not %d: print one line for each scan, and none for a start", *reply.Step, step)
	}
	estimate := make([]model.Trajectory, len(*reply.Tracks))
	for i := range estimate {
		if err := cmp.Or((*reply.Tracks)[i].read(&estimate[i], step, sizes, known), checkCovariance(&estimate[i])); err != nil {
			return nil, fmt.Errorf("is wrong in track %d: %w", i+1, err)
		}
	}
	return estimate, nil
}

func (r *replyTrack) read(t *model.Trajectory, step int, sizes [2]int, known *labels) error {
	var ok bool
	if t.Weight, ok = r.Weight.within(1, 0, math.MaxFloat64); !ok {
		return fmt.Errorf("its weight is %v, but must be one number, at least 0", t.Weight)
	}
	if t.PD, ok = r.PD.within(0, 0, 1+1e-9); !ok {
		return fmt.Errorf("its pd is %v, but must be one number between 0 and 1", t.PD)
	}
	if t.Covariance, t.PDs = r.Covariance.values, r.PDs.values; t.PDs != nil {
		if slices.Min(t.PDs) < 0 || slices.Max(t.PDs) > 1+1e-9 {
			return fmt.Errorf("its pds are %v, but must be between 0 and 1", t.PDs)
		}
		t.PD = t.PDs[0]
	}
	if r.States.values == nil && (r.ID != nil || r.State != nil) {
		return known.read(t, r, step, sizes)
	}
	if n := len(r.States.holes); n > 0 && r.States.holes[n-1] == r.States.rows {
		return errors.New("its last state is null: leave out a track that has no state at this step")
	}
	start, _ := r.Start.within(0, 1, float64(step))
	states, values := r.States.rows+len(r.States.holes), len(r.States.values)
	if states == 0 && values > 0 { // one state, or one value in each
		states = 1
		if start != float64(step) && sizes[0] == 1 {
			states = values
		}
	}
	t.Start = step - states + 1
	if states == 0 || t.Start < 1 || start != float64(t.Start) {
		return fmt.Errorf(`it has %d states, but a track needs a "start" from 1, and one state for each step from then to %d; or else an "id" and its present "state"`, states, step)
	}
	t.States = model.Points{Dim: values / states, Data: r.States.values}
	if r.States.rows > 0 {
		t.States = r.States.points()
	}
	return checkSize(t.States.Dim, sizes)
}

func checkSize(dim int, sizes [2]int) error {
	if dim != sizes[0] && dim != sizes[1] {
		return fmt.Errorf("a state has %d values, but must have %d (the position) or %d", dim, sizes[0], sizes[1])
	}
	return nil
}

func checkCovariance(t *model.Trajectory) error {
	if n := t.States.Dim; t.Covariance != nil && len(t.Covariance) != n*n {
		return fmt.Errorf("its covariance has %d values, but must be %d×%d, as its state has %d", len(t.Covariance), n, n, n)
	}
	return nil
}
