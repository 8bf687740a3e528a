// Package tracks decides which of a tracker's estimates, from step to step, are one track.
package tracks

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// Identity says which track an estimated trajectory is. Numbers count from 0.
//
// A PHD filter may report several branches of one ancestry at once. Each of
// these twins has a Number of its own, and the heaviest gives the others their Family.
type Identity struct {
	Number, Family int

	undetected bool // a component that no measurement has updated
}

// Register numbers the tracks of one run. It knows a trajectory again by its label,
// or else by its first detection, or else by its start and its first state.
type Register struct {
	step     int
	lastSeen []int // by number
	named    map[name]int
	unnamed  []unnamed
	given    []Identity
}

// name is a label, or else a first detection, with the rank among its twins.
type name struct{ label, step, measurement, twin int }

type unnamed struct {
	start, number int
	first         []float64
}

// Reset starts a run.
func (r *Register) Reset() {
	r.step, r.lastSeen, r.unnamed = 0, r.lastSeen[:0], r.unnamed[:0]
	clear(r.named)
}

// Add takes the next step's estimate, the heaviest first. Its result is valid until the next call.
func (r *Register) Add(estimate []model.Trajectory) []Identity {
	r.step++
	r.given = r.given[:0]
	for i := range estimate {
		id := r.identify(&estimate[i])
		r.lastSeen[id.Number] = r.step
		r.given = append(r.given, id)
	}
	return r.given
}

func (r *Register) identify(t *model.Trajectory) Identity {
	if t.Label != 0 {
		return r.byName(name{label: t.Label})
	}
	if t.Detections == nil {
		number := r.nearest(t)
		return Identity{Number: number, Family: number}
	}
	if k := slices.IndexFunc(t.Detections, func(z int32) bool { return z >= 0 }); k >= 0 {
		return r.byName(name{step: t.Start + k, measurement: int(t.Detections[k])})
	}
	id := r.byName(name{step: t.Start, measurement: -1})
	id.undetected = true
	return id
}

// byName gives the first of a name's numbers that is still free at this step.
func (r *Register) byName(key name) Identity {
	family := r.numberOf(key)
	number := family
	for r.lastSeen[number] == r.step {
		key.twin++
		number = r.numberOf(key)
	}
	return Identity{Number: number, Family: family}
}

func (r *Register) numberOf(key name) int {
	number, known := r.named[key]
	if !known {
		if r.named == nil {
			r.named = map[name]int{}
		}
		number = r.newNumber()
		r.named[key] = number
	}
	return number
}

func (r *Register) newNumber() int {
	r.lastSeen = append(r.lastSeen, 0)
	return len(r.lastSeen) - 1
}

// nearest finds the free track that began at the same step as this one, and nearest to it.
func (r *Register) nearest(t *model.Trajectory) int {
	first := t.States.At(0)
	best, least := -1, math.Inf(1)
	for i, old := range r.unnamed {
		if old.start != t.Start || r.lastSeen[old.number] == r.step || len(old.first) != len(first) {
			continue
		}
		if d := floats.Distance(old.first, first, 2); d < least {
			best, least = i, d
		}
	}
	if best < 0 {
		best = len(r.unnamed)
		r.unnamed = append(r.unnamed, unnamed{t.Start, r.newNumber(), slices.Clone(first)})
	}
	copy(r.unnamed[best].first, first)
	return r.unnamed[best].number
}
