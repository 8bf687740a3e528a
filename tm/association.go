package tm

import (
	"math"
	"slices"

	"trajbench/tm/internal/match"
)

// Associator gives the measures that pair whole targets with whole tracks: IDF1 (Ristani
// and others, ECCV workshops, 2016) and HOTA (Luiten and others, IJCV 129, 2021).
//
// Set its Space before the first Step. It is not safe for concurrent use.
type Associator struct {
	Space

	lengths [2][]float64 // the number of states of each target, and of each track
	states  float64
	couples []couple
	index   map[[2]int32]int32 // of a target and a track among the couples
	frames  []frameSpan
	kept    []match.Edge // every frame's pairs
	of      []int32      // the couple of each of those

	pairer
	solver match.Solver
	sums   [2][]float64
}

// couple is a target and a track that are similar at some step.
type couple struct {
	target, track int32
	overlaps      float64             // the steps with a similarity of at least 0.5
	share         float64             // the sum of its soft matches
	matches       [Thresholds]float64 // Each match counts at the highest threshold that it reaches.
}

type frameSpan struct{ end, truths, estimates int }

// Thresholds is the number of HOTA's thresholds of similarity: 0.05, 0.10, … 0.95.
const Thresholds = 19

// Associations are an Associator's sums. Those of several runs add up. A measure is NaN if there is nothing to measure.
type Associations struct {
	States    float64 // true and estimated
	IDMatches float64

	Matches   [Thresholds]float64
	Alignment [Thresholds]float64 // over the matches, of how well their target and their track agree
}

// Reset starts a run.
func (a *Associator) Reset() {
	a.lengths, a.states = [2][]float64{a.lengths[0][:0], a.lengths[1][:0]}, 0
	a.couples, a.frames, a.kept, a.of = a.couples[:0], a.frames[:0], a.kept[:0], a.of[:0]
	clear(a.index)
}

// Step takes the next frame.
func (a *Associator) Step(f *Frame) {
	for side, states := range [2][]State{f.Truth, f.Estimate} {
		a.sums[side] = append(a.sums[side][:0], make([]float64, len(states))...)
		a.states += float64(len(states))
		for i := range states {
			*entry(&a.lengths[side], states[i].Track)++
		}
	}
	edges := a.pairs(&a.Space, f)
	for _, e := range edges {
		a.sums[0][e.Row] += e.Weight
		a.sums[1][e.Column] += e.Weight
	}
	for _, e := range edges {
		at := a.coupleOf(int32(f.Truth[e.Row].Track), int32(f.Estimate[e.Column].Track))
		a.couples[at].share += e.Weight / (a.sums[0][e.Row] + a.sums[1][e.Column] - e.Weight)
		if e.Weight >= 0.5 {
			a.couples[at].overlaps++
		}
		a.kept, a.of = append(a.kept, e), append(a.of, at)
	}
	a.frames = append(a.frames, frameSpan{len(a.kept), len(f.Truth), len(f.Estimate)})
}

func (a *Associator) coupleOf(target, track int32) int32 {
	at, known := a.index[[2]int32{target, track}]
	if !known {
		if a.index == nil {
			a.index = map[[2]int32]int32{}
		}
		at, a.couples = int32(len(a.couples)), append(a.couples, couple{target: target, track: track})
		a.index[[2]int32{target, track}] = at
	}
	return at
}

// agreement returns the Jaccard index of a couple that has so many steps in common.
func (a *Associator) agreement(c *couple, common float64) float64 {
	return common / (a.lengths[0][c.target] + a.lengths[1][c.track] - common)
}

// Associations returns those of the run so far.
func (a *Associator) Associations() Associations {
	out := Associations{States: a.states, IDMatches: a.identityMatches()}
	for i := range a.couples {
		a.couples[i].matches = [Thresholds]float64{}
	}
	from := 0
	for _, f := range a.frames {
		a.matchFrame(from, f)
		from = f.end
	}
	for i := range a.couples {
		c := &a.couples[i]
		matches := 0.0
		for k := Thresholds - 1; k >= 0; k-- {
			matches += c.matches[k]
			out.Matches[k] += matches
			out.Alignment[k] += matches * a.agreement(c, matches)
		}
	}
	return out
}

// matchFrame weighs each pair by its similarity, times how well its target and its track agree in the whole run.
func (a *Associator) matchFrame(from int, f frameSpan) {
	a.edges = append(a.edges[:0], a.kept[from:f.end]...)
	for i := range a.edges {
		c := &a.couples[a.of[from+i]]
		a.edges[i].Weight *= a.agreement(c, c.share)
	}
	for _, e := range a.solver.Solve(a.edges, f.truths, f.estimates) {
		if e < 0 {
			continue
		}
		if passed := thresholdsPassed(a.kept[from+int(e)].Weight); passed > 0 {
			a.couples[a.of[from+int(e)]].matches[passed-1]++
		}
	}
}

// thresholdsPassed returns how many of HOTA's thresholds a similarity reaches.
func thresholdsPassed(similarity float64) int {
	n := min(int(20*similarity)+1, Thresholds) // Rounding cannot make it more.
	for n > 0 && similarity < 0.05+0.05*float64(n-1)-rounding {
		n--
	}
	return n
}

// identityMatches gives each target at most one track for good, for the most overlaps.
func (a *Associator) identityMatches() (sum float64) {
	a.edges = a.edges[:0]
	for i := range a.couples {
		if c := &a.couples[i]; c.overlaps > 0 {
			a.edges = append(a.edges, match.Edge{Row: c.target, Column: c.track, Weight: c.overlaps})
		}
	}
	slices.SortStableFunc(a.edges, func(x, y match.Edge) int { return int(x.Row - y.Row) })
	for _, e := range a.solver.Solve(a.edges, len(a.lengths[0]), len(a.lengths[1])) {
		if e >= 0 {
			sum += a.edges[e].Weight
		}
	}
	return sum
}

// IDF1 is the share of all states that are with their one partner.
func (a *Associations) IDF1() float64 { return ratio(2*a.IDMatches, a.States) }

func overThresholds(value func(k int) float64) (mean float64) {
	for k := range Thresholds {
		mean += value(k) / Thresholds
	}
	return mean
}

// DetA is HOTA's accuracy of detection.
func (a *Associations) DetA() float64 {
	return overThresholds(func(k int) float64 { return ratio(a.Matches[k], a.States-a.Matches[k]) })
}

// AssA is HOTA's accuracy of association. It is 0 at a threshold with no match, and NaN if none has any.
func (a *Associations) AssA() float64 {
	if a.Matches[0] == 0 {
		return math.NaN()
	}
	return overThresholds(func(k int) float64 { return a.Alignment[k] / max(a.Matches[k], math.SmallestNonzeroFloat64) })
}

// HOTA is the geometric mean of the two accuracies, at each threshold.
func (a *Associations) HOTA() float64 {
	return overThresholds(func(k int) float64 { return math.Sqrt(ratio(a.Alignment[k], a.States-a.Matches[k])) })
}
