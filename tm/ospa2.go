package tm

import (
	"math"

	"trajbench/model"
	"trajbench/tm/internal/lp"
)

// OSPA2 returns OSPA(2) over all steps (Beard, Vo and Vo, IEEE TSP 68, 2020):
// the OSPA distance between the sets of tracks, where the distance between two
// tracks is the P-th power mean, over the steps at which either exists, of their
// distance cut off at C. A step at which only one exists counts as C.
func (m *Metric) OSPA2(truth, estimate []model.Trajectory) (float64, error) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return 0, err
	}
	return new(instant).tracks(s, s.pairs, truth, estimate, math.MinInt/2, math.MaxInt/2)
}

// OSPA2 returns OSPA(2) over the last so many steps, up to the latest.
func (r *Running) OSPA2(window int) (float64, error) {
	r.scored = resize(r.scored, len(r.truth))
	clear(r.scored)
	for _, a := range r.alive {
		r.scored[a.id] = r.truth[a.id].Trajectory
	}
	return r.instant.tracks(&r.matching, r.pairs, r.scored, r.current, r.step-window+1, r.step)
}

func present(t *model.Trajectory, step int) bool {
	return step >= t.Start && step <= t.End() && !math.IsNaN(t.States.At(step - t.Start)[0])
}

// together counts the steps in a range at which both trajectories have a state.
func together(x, y *model.Trajectory, from, to int) (n int) {
	for step := max(from, x.Start, y.Start); step <= min(to, x.End(), y.End()); step++ {
		if present(x, step) && present(y, step) {
			n++
		}
	}
	return n
}

// tracks solves the assignment of whole tracks as a trajectory metric of one step.
func (n *instant) tracks(s *matching, pairs []*lp.Pair, truth, estimate []model.Trajectory, from, to int) (float64, error) {
	larger := 0
	for side, set := range [2][]model.Trajectory{truth, estimate} {
		count := 0
		n.lengths[side] = resize(n.lengths[side], len(set))
		for i := range set {
			n.lengths[side][i] = together(&set[i], &set[i], from, to)
			count += min(n.lengths[side][i], 1)
		}
		larger = max(larger, count)
	}
	n.pairs, n.sums, n.pointers = resize(n.pairs, len(pairs)), resize(n.sums, len(pairs)), n.pointers[:0]
	for i, p := range pairs {
		if a, b := p.Before(from), p.Before(to+1); b.Count > a.Count {
			either := float64(n.lengths[0][p.Truth] + n.lengths[1][p.Estimate] - together(&truth[p.Truth], &estimate[p.Estimate], from, to))
			n.sums[i] = lp.Sum{Count: 1, Cost: (b.Cost - a.Cost + (either-(b.Count-a.Count))*s.cutoff) / either}
			n.pairs[i] = lp.Pair{Truth: p.Truth, Estimate: p.Estimate, First: 1, Sums: n.sums[i : i+1]}
			n.pointers = append(n.pointers, &n.pairs[i])
		}
	}
	matched, err := n.solver.Solve(s.problem(n.pointers, len(truth), len(estimate)))
	return s.root((matched.Cost + s.cutoff*max(float64(larger)-matched.Count, 0)) / float64(max(larger, 1))), err
}
