package tm

import (
	"math"

	"trajbench/tm/internal/match"
)

// Matcher matches truth and tracks step by step, as CLEAR MOT does (Bernardin and
// Stiefelhagen, 2008). Only a pair with a similarity of at least 0.5 can match. The
// pairs of the step before are kept first, and then the total similarity is made largest.
//
// Set its Space before the first Step. It is not safe for concurrent use.
type Matcher struct {
	Space

	targets []matchedTarget
	tracks  []matchedTrack
	frames  int // those that had both a truth and an estimate
	chances int // those in which a target that is not matched has a break
	total   Counts

	pairer
	solver  match.Solver
	partner []int
	isNear  [2][]bool
	nees    consistency
}

type matchedTarget struct {
	seen          bool
	born, ends    float64
	track         int // the last that it matched, plus 1
	frame, chance int // in which that was
	delay         float64
}

type matchedTrack struct{ seen, matched bool }

// Reset starts a run.
func (m *Matcher) Reset() {
	m.targets, m.tracks, m.frames, m.chances, m.total = m.targets[:0], m.tracks[:0], 0, 0, Counts{}
}

// Step takes the next frame, and returns its own counts.
func (m *Matcher) Step(f *Frame) Counts {
	truths, estimates := float64(len(f.Truth)), float64(len(f.Estimate))
	c := Counts{Steps: 1, Truths: truths, Estimates: estimates, CountSquares: (estimates - truths) * (estimates - truths)}
	for i := range f.Truth {
		t := entry(&m.targets, f.Truth[i].Track)
		if !t.seen {
			t.seen, t.born = true, f.Time
		}
		t.ends = f.Time + f.Interval
	}
	for j := range f.Estimate {
		entry(&m.tracks, f.Estimate[j].Track).seen = true
	}
	m.partner = m.partner[:0]
	m.findCandidates(f)
	for i, e := range m.solver.Solve(m.edges, len(f.Truth), len(f.Estimate)) {
		m.partner = append(m.partner, -1)
		if e >= 0 {
			m.partner[i] = int(m.edges[e].Column)
			m.isNear[0][i], m.isNear[1][m.partner[i]] = true, true // Boxes may match from further apart than C.
			m.count(&c, f.Time, &f.Truth[i], &f.Estimate[m.partner[i]])
		}
	}
	m.nees.count(&c, &m.Space, f)
	c.NearTruths, c.NearEstimates = countTrue(m.isNear[0]), countTrue(m.isNear[1])
	if truths > 0 && estimates > 0 {
		m.frames++
	}
	if truths > 0 && (estimates > 0 || !m.Boxes) { // For boxes, TrackEval skips a frame with no estimate.
		m.chances++
	}
	m.total.Add(&c)
	return c
}

// Partners returns for each truth of the last frame the index of its estimate, or −1.
func (m *Matcher) Partners() []int { return m.partner }

// findCandidates lists the pairs that may match, and notes the states that are within C of one of the other side.
func (m *Matcher) findCandidates(f *Frame) {
	m.edges = m.edges[:0]
	for side, n := range [2]int{len(f.Truth), len(f.Estimate)} {
		m.isNear[side] = append(m.isNear[side][:0], make([]bool, n)...)
	}
	kept := 1000 + float64(len(f.Truth)) // It outweighs any sum of similarities.
	m.near(&m.Space, f, func(i, j int32) {
		x, y := &f.Truth[i], &f.Estimate[j]
		weight := m.similarity(x, y)
		canMatch := weight >= 0.5-rounding
		if canMatch && !m.Boxes || m.Boxes && m.distance(x, y) <= m.C {
			m.isNear[0][i], m.isNear[1][j] = true, true
		}
		if t := &m.targets[x.Track]; t.track == y.Track+1 && t.frame == m.frames-1 {
			weight += kept
		}
		if canMatch {
			m.edges = append(m.edges, match.Edge{Row: i, Column: j, Weight: weight})
		}
	})
}

func countTrue(flags []bool) (n float64) {
	for _, flag := range flags {
		if flag {
			n++
		}
	}
	return n
}

func (m *Matcher) count(c *Counts, time float64, x, y *State) {
	t := &m.targets[x.Track]
	if t.track == 0 {
		t.delay = time - t.born
	}
	if t.track != 0 && t.track != y.Track+1 {
		c.Switches++
	}
	if t.track != 0 && t.chance != m.chances-1 {
		c.Fragmentations++
	}
	t.track, t.frame, t.chance = y.Track+1, m.frames, m.chances
	m.tracks[y.Track].matched = true
	c.Matches++
	c.Similarity += m.similarity(x, y)
	c.PositionSquares += squares(x.Values[:m.Axes], y.Values)
	shared := min(len(x.Values), len(y.Values))
	if m.Velocities && shared >= 2*m.Axes {
		if sum := squares(x.Values[m.Axes:2*m.Axes], y.Values[m.Axes:]); !math.IsNaN(sum) {
			c.VelocityPairs++
			c.VelocitySquares += sum
		}
	}
	if trace := y.positionTrace(m.Axes); trace >= 0 {
		c.CovariancePairs++
		c.Trace += trace
	}
}

// Counts returns those of the run so far.
func (m *Matcher) Counts() Counts {
	c := m.total
	for _, t := range m.targets {
		if t.track == 0 {
			t.delay = t.ends - t.born
		}
		if t.seen {
			c.Targets++
			c.Delay += t.delay
		}
	}
	for _, t := range m.tracks {
		if t.seen && !t.matched {
			c.FalseTracks++
		}
	}
	return c
}
