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
	likelihood [3][]float64 // of a miss, a detection and a step out of sight: 1 − a, a and 1
	prior      []float64
	priorMean  float64
	change     float64

	forward, next              []float64 // a vector for each component
	means                      []float64 // its mean
	histories                  []history // by trajectory ID
	backward, visible, partial []float64
	covers                     func(state []float64) bool // nil if the sensor covers all
}

const unseen = 2

// history is the chain along one reported trajectory.
type history struct {
	outcomes []int // indices of likelihoods
	forward  []float64
	means    []float64
}

// NewGrid returns the model with so many values, which starts from a Beta prior.
// For a limited sensor, covers says whether it sees a state.
func NewGrid(values int, prior [2]float64, change float64, covers func(state []float64) bool) Model {
	d := &gridPD{change: change, covers: covers, partial: make([]float64, values), backward: make([]float64, values)}
	size, below := float64(values), 0.0
	for i := range values {
		// Each value is the middle of a cell, and has the Beta prior's mass there.
		a, upTo := (float64(i)+0.5)/size, mathext.RegIncBeta(prior[0], prior[1], float64(i+1)/size)
		d.likelihood[0], d.likelihood[1] = append(d.likelihood[0], 1-a), append(d.likelihood[1], a)
		d.likelihood[unseen] = append(d.likelihood[unseen], 1)
		d.prior, below = append(d.prior, max(upTo-below, 0)), upTo
	}
	d.priorMean = floats.Dot(d.prior, d.likelihood[1])
	return d
}

func (d *gridPD) Reset() { d.forward, d.means = d.forward[:0], d.means[:0] }

func (d *gridPD) predicted(mean float64) float64 { return (1-d.change)*mean + d.change*d.priorMean }

func (d *gridPD) Predict(pd, visible []float64) {
	d.visible = visible
	// The prior is the kernel's fixed point, so a birth is a component that holds it.
	for len(d.means) < len(pd) {
		d.forward, d.means = append(d.forward, d.prior...), append(d.means, d.priorMean)
	}
	for i, mean := range d.means {
		pd[i] = d.predicted(mean)
	}
}

// advance takes a forward vector through the kernel and one observation, and
// returns its new mean.
func (d *gridPD) advance(dst, from, likelihood []float64) (mean float64) {
	values := d.likelihood[1]
	total := 0.0
	for i, p := range d.prior {
		v := ((1-d.change)*from[i] + d.change*p) * likelihood[i]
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
	d.next, d.means = vec.Resize(d.next, len(children)*size), vec.Resize(d.means, len(children))
	for i, c := range children {
		likelihood := d.likelihood[vec.Count(c.Z != kalman.Missed)]
		if d.visible != nil && c.Z == kalman.Missed {
			likelihood = floats.AddScaledTo(d.partial, d.likelihood[unseen], -d.visible[c.Slot], d.likelihood[1])
		}
		d.means[i] = d.advance(d.next[i*size:], d.forward[int(c.Slot)*size:], likelihood)
	}
	d.forward, d.next = d.next, d.forward
}

func (d *gridPD) Describe(t *model.Trajectory, component int, withHistory bool) {
	t.PD, t.PDHistory = d.means[component], nil
	if !withHistory {
		return
	}
	for len(d.histories) <= t.ID {
		d.histories = append(d.histories, history{})
	}
	h := &d.histories[t.ID]
	d.follow(h, t)
	d.smooth(h)
	t.PDHistory = h.means
}

// follow brings the forward vectors up to date, from where the outcomes differ.
func (d *gridPD) follow(h *history, t *model.Trajectory) {
	size, same, detections := len(d.prior), 0, t.Detections
	outcome := func(s int) int {
		if detections[s] == kalman.Missed && d.covers != nil && !d.covers(t.States.At(s)) {
			return unseen
		}
		return vec.Count(detections[s] != kalman.Missed)
	}
	for same < min(len(h.outcomes), len(detections)) && h.outcomes[same] == outcome(same) {
		same++
	}
	h.outcomes = h.outcomes[:same]
	h.forward = vec.Extend(h.forward[:same*size], (len(detections)-same)*size)
	for s := same; s < len(detections); s++ {
		from := d.prior
		if s > 0 {
			from = h.forward[(s-1)*size:]
		}
		h.outcomes = append(h.outcomes, outcome(s))
		d.advance(h.forward[s*size:], from, d.likelihood[h.outcomes[s]])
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
		stay, fresh = (1-d.change)/total, d.change*redrawn/total
	}
}
