package truth

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// Mover makes targets' trajectories. It is not safe for concurrent use.
type Mover struct {
	transitions []transition // from each step to the next. The last also serves for all later steps.
	spare       []float64
}

type transition struct {
	noisyMap
	back     model.Function // the motion's inverse, if it has one
	interval float64        // or 0 for the Flight's own
}

func newTransition(m model.Motion, interval float64) (transition, error) {
	motion, err := newNoisyMap(m.Map(), m.Q)
	t := transition{noisyMap: motion, interval: interval}
	switch f := m.Function.(type) {
	case model.Turn:
		t.back = model.Turn{DT: -f.DT}
	case model.Turn3:
		t.back = model.Turn3{DT: -f.DT}
	case nil:
		var inverse mat.Dense
		if err == nil && m.F.RawMatrix().Cols == len(motion.white) && inverse.Inverse(m.F) == nil {
			t.back = model.Motion{F: &inverse}.Map()
		}
	}
	return t, err
}

// NewMover returns a Mover for the model.
func NewMover(m model.Motion) (*Mover, error) {
	t, err := newTransition(m, 0)
	return &Mover{transitions: []transition{t}}, err
}

// NewMoverAt returns a Mover for steps at the given times. There must be two or more, and they must rise.
func NewMoverAt(d model.Dynamics, times []float64) (*Mover, error) {
	if len(times) < 2 {
		return nil, errors.New("truth: a Mover needs at least two times")
	}
	m := &Mover{}
	for k, time := range times[1:] {
		interval := time - times[k]
		if !(interval > 0) {
			return nil, errors.New("truth: the times of the steps must rise")
		}
		t, err := newTransition(d.Over(interval), interval)
		if err != nil {
			return nil, err
		}
		m.transitions = append(m.transitions, t)
	}
	return m, nil
}

func (m *Mover) from(step int) *transition {
	return &m.transitions[min(max(step, 1), len(m.transitions))-1]
}

// Move writes the target's trajectory into dst, reusing its storage.
// With a nil rng there is no process noise. Before At, it runs back by
// x ← F⁻¹(x + w). If the motion has no known inverse, those states are holes.
func (m *Mover) Move(dst *model.Trajectory, t Target, rng *rand.Rand) {
	dst.Start = t.Birth
	if t.Course != nil {
		dst.States = model.Points{Dim: len(t.Course) / (t.Death - t.Birth + 1), Data: append(dst.States.Data[:0], t.Course...)}
		return
	}
	n, at := len(t.State), cmp.Or(t.At, t.Birth)
	first, last := min(at, t.Birth), max(at, t.Death, t.Birth)
	size := (last - first + 1) * n
	states := model.Points{Dim: n, Data: slices.Grow(dst.States.Data[:0], size)[:size]}
	copy(states.At(at-first), t.State)
	for step := at; step < last; step++ {
		m.forward(states.At(step+1-first), states.At(step-first), &t.Flight, step, rng)
	}
	for step := at - 1; step >= first; step-- {
		m.backward(states.At(step-first), states.At(step+1-first), &t.Flight, step, rng)
	}
	for step := first; t.Flight.Legs != nil && step <= last; step++ {
		if leg := t.Flight.At(step); leg != nil {
			t.Flight.describe(states.At(step-first), leg)
		}
	}
	states.Data = append(states.Data[:0], states.Data[(t.Birth-first)*n:(max(t.Death, t.Birth)-first+1)*n]...)
	dst.States = states
}

// forward finds the next state from that at a step.
func (m *Mover) forward(next, x []float64, flight *Flight, step int, rng *rand.Rand) {
	motion := m.from(step)
	if leg := flight.At(step); leg != nil {
		copy(next, x)
		flight.fly(next, leg, cmp.Or(motion.interval, flight.DT))
	} else {
		motion.f.Apply(next, x)
	}
	if rng != nil {
		motion.addNoise(next, rng)
	}
}

// backward finds the state at a step from the next.
func (m *Mover) backward(x, next []float64, flight *Flight, step int, rng *rand.Rand) {
	motion := m.from(step)
	m.spare = append(m.spare[:0], next...)
	if rng != nil {
		motion.addNoise(m.spare, rng)
	}
	copy(x, m.spare)
	switch leg := flight.At(step); {
	case leg != nil:
		flight.fly(x, leg, -cmp.Or(motion.interval, flight.DT))
	case motion.back != nil:
		motion.back.Apply(x, m.spare)
	default:
		x[0] = math.NaN()
	}
}
