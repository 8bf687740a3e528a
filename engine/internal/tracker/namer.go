package tracker

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// Namer numbers a tracker's trajectories from 0, so that one keeps its number from step
// to step. It knows them as a Keeper does. Of twins, the heavier has the earlier number.
type Namer struct {
	numbers map[twin]int
	used    []int      // the last step at which each number was given
	unnamed []nameless // those with no label and no detections
	step    int
	out     []int
}

type twin struct {
	Name
	copy int
}

type nameless struct {
	start, number int
	first         []float64
}

// Reset starts a run.
func (n *Namer) Reset() {
	n.used, n.unnamed, n.step = n.used[:0], n.unnamed[:0], 0
	if clear(n.numbers); n.numbers == nil {
		n.numbers = map[twin]int{}
	}
}

// Add takes the next step's estimate, and returns each trajectory's number. That is valid until the next call.
func (n *Namer) Add(estimate []model.Trajectory) []int {
	n.step++
	n.out = n.out[:0]
	for i := range estimate {
		number := n.find(&estimate[i])
		if number == len(n.used) {
			n.used = append(n.used, 0)
		}
		n.used[number], n.out = n.step, append(n.out, number)
	}
	return n.out
}

func (n *Namer) find(t *model.Trajectory) int {
	name, named := NameOf(t)
	if !named && t.Detections == nil {
		return n.nearest(t)
	} else if !named {
		name = Name{Step: t.Start, Z: -1}
	}
	for key := (twin{Name: name}); ; key.copy++ {
		number, known := n.numbers[key]
		if !known {
			n.numbers[key] = len(n.used)
			return len(n.used)
		}
		if n.used[number] < n.step {
			return number
		}
	}
}

// nearest finds the trajectory that began at the same step, and nearest to this one.
func (n *Namer) nearest(t *model.Trajectory) int {
	first, best, least := t.States.At(0), -1, math.Inf(1)
	for i, old := range n.unnamed {
		if old.start == t.Start && n.used[old.number] < n.step && len(old.first) == len(first) {
			if d := floats.Distance(old.first, first, 2); d < least {
				best, least = i, d
			}
		}
	}
	if best < 0 {
		best, n.unnamed = len(n.unnamed), append(n.unnamed, nameless{t.Start, len(n.used), slices.Clone(first)})
	}
	copy(n.unnamed[best].first, first)
	return n.unnamed[best].number
}
