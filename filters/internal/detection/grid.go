package detection

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// gridPD carries the whole history of pD (Propositions 1–4) on a grid.
//
// Along one ancestry the history is a hidden Markov chain that emits "detected"
// or "missed". A component needs only the chain's forward vector, and a
// backward pass gives a reported trajectory every smoothed mean. The kernel is
//
//	g(a' | a) = (1 − change)·[a' = a] + change·prior(a'),
//
// which applies in time linear in the grid.
type gridPD struct {
	likelihood [3][]float64 // by Outcome: 1 − a, a and 1
	prior      []float64
	priorMean  float64
	usual      float64 // the chance of a change in a step of the usual length

	// The kernel is applied at each look, for all the time since the last.
	elapsed, change float64
	observing       bool

	forward, next    []float64 // a vector for each component
	means, nextMeans []float64 // its mean
	histories        []history // by trajectory ID

	backward, visible, partial []float64
}

// history is the chain along one reported trajectory.
type history struct {
	outcomes []Outcome
	steps    []float64 // the length of each
	changes  []float64
	forward  []float64
	means    []float64
}

// NewGrid returns the model with so many values, which starts from a Beta prior.
func NewGrid(values int, prior [2]float64, change float64) Model {
	d := &gridPD{usual: change, partial: make([]float64, values), backward: make([]float64, values)}
	size, below := float64(values), 0.0
	for i := range values {
		// Each value is the middle of a cell, and has the Beta prior's mass there.
		a, upTo := (float64(i)+0.5)/size, mathext.RegIncBeta(prior[0], prior[1], float64(i+1)/size)
		d.likelihood[0], d.likelihood[1] = append(d.likelihood[0], 1-a), append(d.likelihood[1], a)
		d.likelihood[Unseen] = append(d.likelihood[Unseen], 1)
		d.prior, below = append(d.prior, max(upTo-below, 0)), upTo
	}
	d.priorMean = floats.Dot(d.prior, d.likelihood[1])
	return d
}

func (d *gridPD) Reset() { d.forward, d.means, d.elapsed = d.forward[:0], d.means[:0], 0 }

func (d *gridPD) Predict(slots int, steps, _ float64) {
	d.elapsed += steps
	// The prior is the kernel's fixed point, so a birth is a component that holds it.
	for len(d.means) < slots {
		d.forward, d.means = append(d.forward, d.prior...), append(d.means, d.priorMean)
	}
}

func (d *gridPD) Observe(pd, visible []float64) {
	d.visible, d.observing = visible, true
	d.change, d.elapsed = model.ChanceOver(d.usual, d.elapsed), 0
	for i, mean := range d.means {
		pd[i] = (1-d.change)*mean + d.change*d.priorMean
	}
}

// advance takes a forward vector through the kernel and one observation, and
// returns its new mean.
func (d *gridPD) advance(dst, from, likelihood []float64, change float64) (mean float64) {
	values := d.likelihood[1]
	total := 0.0
	for i, p := range d.prior {
		v := ((1-change)*from[i] + change*p) * likelihood[i]
		dst[i] = v
		total += v
		mean += v * values[i]
	}
	floats.Scale(1/total, dst[:len(d.prior)])
	return mean / total
}

// Absorb does nothing: a group keeps its heaviest member's chain.
func (*gridPD) Absorb([]kalman.Child, []int32, []float64, []int32) {}

func (d *gridPD) Keep(children []kalman.Child) {
	size := len(d.prior)
	d.next, d.nextMeans = vec.Resize(d.next, len(children)*size), vec.Resize(d.nextMeans, len(children))
	for i, c := range children {
		from, to := d.forward[int(c.Slot)*size:][:size], d.next[i*size:]
		if !d.observing {
			copy(to, from)
			d.nextMeans[i] = d.means[c.Slot]
			continue
		}
		likelihood := d.likelihood[vec.Count(c.Z != kalman.Missed)]
		if d.visible != nil && c.Z == kalman.Missed {
			likelihood = floats.AddScaledTo(d.partial, d.likelihood[Unseen], -d.visible[c.Slot], d.likelihood[Detected])
		}
		d.nextMeans[i] = d.advance(to, from, likelihood, d.change)
	}
	d.forward, d.next = d.next, d.forward
	d.means, d.nextMeans = d.nextMeans, d.means
	d.observing = false
}

func (d *gridPD) Mean(component int) float64 {
	if d.elapsed == 0 {
		return d.means[component]
	}
	change := model.ChanceOver(d.usual, d.elapsed)
	return (1-change)*d.means[component] + change*d.priorMean
}

func (d *gridPD) History(id int, outcomes []Outcome, steps []float64) []float64 {
	for len(d.histories) <= id {
		d.histories = append(d.histories, history{})
	}
	h := &d.histories[id]
	d.follow(h, outcomes, steps)
	d.smooth(h)
	return h.means
}

// follow brings the forward vectors up to date, from where the outcomes differ.
func (d *gridPD) follow(h *history, outcomes []Outcome, steps []float64) {
	size, same := len(d.prior), 0
	for same < min(len(h.outcomes), len(outcomes)) && h.outcomes[same] == outcomes[same] && h.steps[same] == steps[same] {
		same++
	}
	h.outcomes = append(h.outcomes[:same], outcomes[same:]...)
	h.steps, h.changes = append(h.steps[:same], steps[same:]...), h.changes[:same]
	h.forward = vec.Extend(h.forward[:same*size], (len(outcomes)-same)*size)
	for s := same; s < len(outcomes); s++ {
		from := d.prior
		if s > 0 {
			from = h.forward[(s-1)*size:]
		}
		h.changes = append(h.changes, model.ChanceOver(d.usual, steps[s]))
		d.advance(h.forward[s*size:], from, d.likelihood[outcomes[s]], h.changes[s])
	}
}

// smooth runs the backward pass. The backward vector at a step is
// stay·carried + fresh, which lets one loop do all of a step's work.
func (d *gridPD) smooth(h *history) {
	prior, size := d.prior, len(d.prior)
	carried, values := d.backward[:size], d.likelihood[1][:size]
	clear(carried)
	stay, fresh := 0.0, 1.0
	h.means = vec.Resize(h.means, len(h.outcomes))
	for s := len(h.outcomes) - 1; s >= 0; s-- {
		forward, likelihood := h.forward[s*size:][:size], d.likelihood[h.outcomes[s]][:size]
		var total, mean, redrawn float64
		for i, p := range prior {
			backward := stay*carried[i] + fresh
			posterior := forward[i] * backward
			total += posterior
			mean += posterior * values[i]
			carried[i] = backward * likelihood[i]
			redrawn += carried[i] * p
		}
		h.means[s] = mean / total
		stay, fresh = (1-h.changes[s])/total, h.changes[s]*redrawn/total
	}
}
