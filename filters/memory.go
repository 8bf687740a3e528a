package filters

import "trajbench/filters/internal/kalman"

// Memory estimates the bytes that a filter of this kind needs in a run of so many steps, with at most so many
// false alarms in a scan and so many targets on average. It needs perState for each past state of a
// living target, and working whatever their ages. A registered kind is taken to be like a built-in
// one that reads the same settings. Memory makes no filter, and is quick.
func (k Kind) Memory(m *Model, s *Settings, steps int, falseAlarms, targets float64) (perState, working float64) {
	const (
		word   = 8
		header = 3   // words of an ancestry's node, beside its Gaussians
		growth = 3.2 // The store waits to double before it is collected, and its old copies take address space.
	)
	modes := 1
	if m.Motion.Switching != nil {
		modes = len(m.Motion.Switching.Modes)
	}
	gaussian := kalman.GaussianSize(m.core(), kalman.Options{Merges: mergesChildren(k.parts)})
	branches := 3
	if k.declares("max_ancestries") { // Those that parted long ago can all live on.
		branches = min(s.MaxAncestries, 16)
	}
	perState = word * growth * float64(branches*(header+modes*(gaussian+1)))

	if k.declares("max_cardinality") { // the elementary symmetric functions
		working += 2 * word * falseAlarms * min(falseAlarms/2, float64(s.MaxCardinality))
	}
	if k.declares("max_hypotheses") { // A hypothesis is a solution, its successors and its members.
		working += float64(s.MaxHypotheses) * (400 + 100*min(falseAlarms+targets, 30))
	}
	if s.Dense && k.declares("dense") { // Each component has the covariance of its whole window.
		_, n := m.Motion.Map().Dims()
		window := float64(min(s.L, steps) * n)
		working += 8 * word * window * window * float64(min(s.MaxComponents, 1000))
	}
	return perState, working
}
