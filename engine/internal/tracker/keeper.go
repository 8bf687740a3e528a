package tracker

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// Keeper turns estimates of the trajectories that are alive into estimates of
// all so far: one that is no longer reported stays as it last was.
//
// It knows a trajectory again by its label, or else by its first detection, or
// else by its start and its first state.
type Keeper struct {
	kept   []kept
	byName map[Name]int
	step   int
	out    []model.Trajectory
}

type kept struct {
	model.Trajectory // its ID is the tracker's
	named            bool
	seen, shown      int // the last steps at which it was reported, and shown as ended
}

// Name is a label, or else a first detection.
type Name struct{ Label, Step, Z int }

// NameOf returns what a trajectory is known by from step to step, if it has that.
func NameOf(t *model.Trajectory) (_ Name, ok bool) {
	if t.Label != 0 {
		return Name{Label: t.Label}, true
	}
	for k, z := range t.Detections {
		if z >= 0 {
			return Name{Step: t.Start + k, Z: int(z)}, true
		}
	}
	return Name{}, false
}

// Reset starts a run.
func (k *Keeper) Reset() {
	k.kept, k.step = k.kept[:0], 0
	if clear(k.byName); k.byName == nil {
		k.byName = map[Name]int{}
	}
}

// Add takes the next step's estimate, and returns it with the ended trajectories. That is valid until the next call.
func (k *Keeper) Add(estimate []model.Trajectory) []model.Trajectory {
	k.step++
	k.out = k.out[:0]
	for i := range estimate {
		t := estimate[i]
		if old := k.find(&t); old != nil && old.seen < k.step { // of twins, the heavier counts
			settled := 0
			if t.ID != 0 && t.ID == old.ID && old.seen == k.step-1 {
				settled = min(t.Settled*t.States.Dim, len(old.States.Data))
			}
			data := old.States.Data[:settled]
			data = append(data, t.States.Data[settled:]...)
			old.Trajectory, old.seen = model.Trajectory{Start: t.Start, States: model.Points{Dim: t.States.Dim, Data: data}, Weight: t.Weight, PD: t.PD, Label: t.Label, ID: t.ID}, k.step
		}
		t.ID *= 2 // the odd ones are ours
		k.out = append(k.out, t)
	}
	for i := range k.kept {
		if old := &k.kept[i]; old.seen < k.step {
			t := old.Trajectory
			t.ID = 2*i + 1
			if old.shown > old.seen {
				t.Settled = t.States.Len()
			}
			k.out, old.shown = append(k.out, t), k.step
		}
	}
	return k.out
}

// find returns where a trajectory is kept, or nil for a component that has never been detected.
func (k *Keeper) find(t *model.Trajectory) *kept {
	key, named := NameOf(t)
	at, known := k.byName[key]
	if !named && t.Detections != nil {
		return nil
	}
	for i, least := 0, math.Inf(1); !named && i < len(k.kept); i++ {
		if old := &k.kept[i]; !old.named && old.Start == t.Start && old.seen < k.step && old.States.Dim == t.States.Dim {
			if d := floats.Distance(old.States.At(0), t.States.At(0), 2); d < least {
				at, known, least = i, true, d
			}
		}
	}
	if !known {
		at, k.kept = len(k.kept), append(k.kept, kept{named: named})
		if named {
			k.byName[key] = at
		}
	}
	return &k.kept[at]
}
