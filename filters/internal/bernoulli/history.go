package bernoulli

import (
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/vec"
)

// history is a local hypothesis's last few measurements, the latest first. A miss is 0.
//
// Each look may settle a conflict between two targets, so clustering counts looks.
// It takes time for a velocity to be known, so merging counts steps.
type history struct {
	looks [depth]int32  // the index of the measurement, plus 1
	steps [depth]uint32 // the same, or the stepDigest of several
}

const depth = 4

// add notes a look's measurement. A step in which no sensor looks does not count.
func (h *history) add(z int32, l *core.Look) {
	if l.IsBlind() {
		return
	}
	h.looks = [depth]int32{z + 1, h.looks[0], h.looks[1], h.looks[2]}
	if l.First {
		h.steps = [depth]uint32{uint32(z + 1), h.steps[0], h.steps[1], h.steps[2]}
	} else if z >= 0 {
		h.steps[0] = stepDigest(h.steps[0], z, l.Sensor)
	}
}

// stepDigest folds a later sensor's detection into the word for a step's earlier looks, so that
// one word stands for the whole step. Histories are only compared for equality, and two that differ
// get one digest with a probability of about 2⁻³¹, which would merge two hypotheses of one target.
//
// The sensor is mixed in since each numbers its measurements from 0. Its factor is odd, so the
// product loses no bit. The top bit sets a digest apart from a miss and from a plain index.
func stepDigest(earlier uint32, z int32, sensor int) uint32 {
	const isDigest = 1 << 31
	odd := uint64(2*sensor + 1)
	return uint32(hash(z)+hash(int32(earlier))*odd+uint64(sensor)) | isDigest
}

// isSettled reports whether the history has enough detections to fix the present state.
func (h *history) isSettled() bool {
	const leastDetections = 3
	detections := 0
	for _, z := range h.steps {
		detections += vec.Count(z > 0)
	}
	return h.steps[0] > 0 && detections >= leastDetections
}
