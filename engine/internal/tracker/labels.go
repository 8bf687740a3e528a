package tracker

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// mostLabelled bounds the values that one run's labels hold, holes included.
const mostLabelled = 100_000_000

// labels builds a trajectory from the states that each label is sent with.
type labels struct {
	byID    map[string]*model.Trajectory
	values  int
	revised bool // some state has been sent again
}

func (l *labels) read(t *model.Trajectory, r *replyTrack, step int, sizes [2]int) error {
	var id any
	_ = json.Unmarshal(r.ID, &id) // if it is missing, it stays nil
	key, isText := id.(string)
	if _, isNumber := id.(float64); isNumber {
		key = string(r.ID) // whose digits may be more than a float holds
	} else if !isText {
		return errors.New(`it needs an "id", which is text or a number, beside its "state"`)
	}
	var state, past numbers
	if err := errors.Join(state.UnmarshalJSON(r.State), past.UnmarshalJSON(r.Past)); err != nil {
		return fmt.Errorf("it %w", err)
	}
	dim := len(state.values)
	if dim == 0 || state.holes != nil || state.rows > 1 && state.rows != dim {
		return errors.New(`it needs a "state", which is one list of numbers: leave out a track that has none at this step`)
	}
	if past.rows > 0 {
		past.values = past.points().Data
		if len(past.values) != (past.rows+len(past.holes))*dim {
			return errors.New(`each state of its "past" must have as many values as its "state"`)
		}
	}
	if len(past.values)%dim != 0 || len(past.values)/dim >= step {
		return fmt.Errorf(`its "past" must be whole states, for at most the %d steps before this one`, step-1)
	}
	if err := checkSize(dim, sizes); err != nil {
		return err
	}
	own, err := l.extend(key, step, model.Points{Dim: dim, Data: append(past.values, state.values...)})
	if err == nil {
		t.Start, t.States, t.Label, t.ID, t.Settled = own.Start, own.States, own.Label, own.Label, own.Settled
	}
	return err
}

// extend gives a label its latest states, which end at a step.
func (l *labels) extend(id string, step int, latest model.Points) (*model.Trajectory, error) {
	t, from := l.byID[id], step-latest.Len()+1
	if t == nil {
		t = &model.Trajectory{Start: from, Label: len(l.byID) + 1, States: model.Points{Dim: latest.Dim}}
		if l.byID == nil {
			l.byID = map[string]*model.Trajectory{}
		}
		l.byID[id] = t
	}
	switch {
	case t.End() == step:
		return nil, fmt.Errorf("its id %q is used twice in this reply: give each track its own", input.Clip(id))
	case t.States.Dim != latest.Dim:
		return nil, fmt.Errorf("its state has %d values, but %q had %d before: keep to one length", latest.Dim, input.Clip(id), t.States.Dim)
	}
	before := len(t.States.Data)
	l.revised = l.revised || from <= t.End() && before > 0
	t.Start = min(t.Start, from)
	t.Settled = min(from-t.Start, t.States.Len())
	holes := slices.Repeat([]float64{math.NaN()}, (from-t.Start-t.Settled)*latest.Dim)
	t.States.Data = append(append(t.States.Data[:t.Settled*latest.Dim], holes...), latest.Data...)
	l.values += len(t.States.Data) - before
	if l.values > mostLabelled {
		return nil, fmt.Errorf("the run's tracks are past the limit of %d values: report fewer, and do not use an old id again", mostLabelled)
	}
	return t, nil
}
