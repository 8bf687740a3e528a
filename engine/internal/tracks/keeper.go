package tracks

import "trajbench/model"

// Keeper turns estimates of the trajectories that are alive into estimates of
// all so far: one that is no longer reported stays as it last was.
type Keeper struct {
	step int
	kept []kept // by number

	all []model.Trajectory
	ids []Identity
}

type kept struct {
	model.Trajectory     // Its ID is the tracker's.
	seen, shown      int // the last steps at which it was reported, and shown as ended
}

// Reset starts a run.
func (k *Keeper) Reset() { k.step, k.kept = 0, k.kept[:0] }

// Add takes the next step's estimate with its identities, and returns both with those
// of the ended trajectories after them. They are valid until the next call.
func (k *Keeper) Add(estimate []model.Trajectory, ids []Identity) ([]model.Trajectory, []Identity) {
	k.step++
	k.all, k.ids = k.all[:0], append(k.ids[:0], ids...)
	for i, id := range ids {
		t := estimate[i]
		if id.Number == id.Family && !id.undetected { // Of twins, only the heaviest is kept.
			k.keep(id.Number, &t)
		}
		t.ID *= 2 // The odd ones are ours.
		k.all = append(k.all, t)
	}
	for number := range k.kept {
		old := &k.kept[number]
		if old.seen == 0 || old.seen == k.step {
			continue
		}
		t := old.Trajectory
		t.ID = 2*number + 1
		if old.shown > old.seen {
			t.Settled = t.States.Len()
		}
		old.shown = k.step
		k.all = append(k.all, t)
		k.ids = append(k.ids, Identity{Number: number, Family: number})
	}
	return k.all, k.ids
}

// keep copies the states that are new.
func (k *Keeper) keep(number int, t *model.Trajectory) {
	for len(k.kept) <= number {
		k.kept = append(k.kept, kept{})
	}
	old := &k.kept[number]
	settled := 0
	if t.ID != 0 && t.ID == old.ID && old.seen == k.step-1 {
		settled = min(t.Settled*t.States.Dim, len(old.States.Data))
	}
	states := model.Points{Dim: t.States.Dim, Data: append(old.States.Data[:settled], t.States.Data[settled:]...)}
	old.Trajectory = model.Trajectory{Start: t.Start, States: states, Weight: t.Weight, PD: t.PD, Label: t.Label, ID: t.ID}
	old.seen = k.step
}
