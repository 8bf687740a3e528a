package kalman

import (
	"math"
	"slices"
	"sort"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// grace is how many steps an unreported trajectory waits for its target to
// come back. After that it is rebuilt from the ancestry, with the same result.
const grace = 8

// trajectory is the ancestry of one reported component, laid out in order of time.
// From one step to the next it usually grows by one node.
type trajectory struct {
	serials    []int
	detections []int32
	hits       []uint32
	gains      []float64 // of the nodes from firstGain on: smoothing needs only the last few
	partial    int       // the node that has only its lastGain, since the motion after it was not yet known
	firstGain  int
	windows    []smoothed
	broad      bool // it comes from a broad birth
	unseen     int  // leading nodes that are known to have no detection
	start      int  // step of the first node
	used       int  // step at which it was last reported; the greatest int once it is retired
	component  int  // which component it stood for then
}

// smoothed is a trajectory's smoothed states for one window length.
type smoothed struct {
	window  int
	states  []float64
	done    int // nodes that states has taken into account
	settled int // leading states that the reader has already seen
	skipped int // leading states that were left out when it saw them
}

type trajectories struct {
	all   []trajectory
	inUse int
	path  []int32
}

func (l *trajectories) reset() { l.inUse = 0 }

// Report writes the trajectory of a component into t. The state at step s is
// smoothed with the measurements up to s+window−1. The storage is the bank's,
// and is valid until the next step. If last is not 0, the trajectory ends at that step.
//
// A broad birth's mean says nothing of a target. In an Irregular model its states are left out until
// a measurement informs them, and so a component that was never detected has none.
func (b *Bank) Report(t *model.Trajectory, component, window, last int) {
	b.show(t, b.trajectoryOf(component), window, last)
	if end := (b.live + component + 1) * b.nodeSize; b.modes > 0 {
		t.Modes = b.gaussians[end-b.modes : end : end]
	}
}

// Retire keeps for good the trajectory of a component up to a step, and returns
// its ID. It comes between Predict and Keep.
func (b *Bank) Retire(component, last int) int {
	id, size := b.freeTrajectory(nil), b.gainSize
	l := &b.all[id]
	b.path = b.path[:0]
	for at, step := int32(b.live+component), b.step-vec.Count(!b.look.later); at != none; at, step = b.nodes[at].parent, step-1 {
		if step <= last || b.nodes[at].parent == none && len(b.path) == 0 {
			b.path, l.start = append(b.path, at), step
		}
	}
	l.truncate(0, 0)
	l.broad = isBroad(b.nodes[b.path[len(b.path)-1]].serial)
	l.used, l.gains = math.MaxInt, vec.Resize(l.gains, len(b.path)*size)
	for i, at := range slices.Backward(b.path) {
		l.serials, l.detections = append(l.serials, none), append(l.detections, b.nodes[at].z)
		l.hits = append(l.hits, b.nodes[at].hits)
		b.findGain(l, len(b.path)-1-i, len(b.path), int(at))
	}
	return id + 1
}

// ReportRetired is Report for a trajectory whose ID came from Retire.
func (b *Bank) ReportRetired(t *model.Trajectory, window int) { b.show(t, t.ID-1, window, 0) }

func (b *Bank) show(t *model.Trajectory, id, window, last int) {
	l := &b.all[id]
	v := l.smoothed(window)
	if n := len(l.serials); v.done < n {
		v.settled = min(v.settled, max(v.done-window+1, 0))
		v.states = vec.Extend(v.states[:v.done*b.stateSize], (n-v.done)*b.stateSize)
		// The pass that ends at node j is the last word on state j−window+1.
		j := min(max(v.done, window-1), n-1)
		b.findGains(l, max(j-window+1, 0))
		for ; j < n; j++ {
			first := max(j-window+1, 0)
			b.kernel.smooth(v.states[first*b.stateSize:(j+1)*b.stateSize], l.gains[(first-l.firstGain)*b.gainSize:(j+1-l.firstGain)*b.gainSize])
		}
		v.done = n
	}
	n := v.done
	if last > 0 {
		n = min(max(last-l.start+1, 1), n)
	}
	from := 0
	if l.broad {
		from = min(l.uninformed(window), n)
	}
	if from != v.skipped {
		v.skipped, v.settled = from, 0
	}
	t.Start, t.ID, t.Settled = l.start+from, id+1, max(min(v.settled, n)-from, 0)
	t.States = model.Points{Dim: b.stateSize, Data: v.states[from*b.stateSize : n*b.stateSize]}
	t.Detections, v.settled = l.detections[from:n], n
}

// uninformed returns the number of leading states whose window holds no detection.
func (l *trajectory) uninformed(window int) int {
	for l.unseen < len(l.detections) && l.detections[l.unseen] == Missed {
		l.unseen++
	}
	if l.unseen == len(l.detections) {
		return l.unseen
	}
	return max(l.unseen-window+1, 0)
}

// IsEmpty reports whether Report has left a trajectory no state.
func IsEmpty(t model.Trajectory) bool { return len(t.States.Data) == 0 }

// findGains gives a trajectory, which ends in a living component, the gains from the given node on.
func (b *Bank) findGains(l *trajectory, from int) {
	const spare = 32 // gains that are kept for a revision, or for a longer window
	size, n := b.gainSize, len(l.serials)
	have := l.firstGain + len(l.gains)/size
	switch unneeded := from - l.firstGain; {
	case unneeded < 0 || have < from:
		l.gains, l.firstGain, have = l.gains[:0], from, from
	case unneeded > 4*spare && unneeded > 2*l.longestWindow():
		drop := unneeded - max(spare, l.longestWindow())
		l.gains, l.firstGain = append(l.gains[:0], l.gains[drop*size:]...), l.firstGain+drop
	}
	if b.dynamics != nil && have < n && have > l.firstGain && l.partial == have-1 {
		have--
	}
	l.gains = vec.Extend(l.gains[:(have-l.firstGain)*size], (n-have)*size)
	for i, at := n-1, b.live+l.component; i >= have; i, at = i-1, int(b.nodes[at].parent) {
		b.findGain(l, i, n, at)
	}
}

// findGain sets the gain of node i of a trajectory's n. It depends on the motion that comes after the node.
func (b *Bank) findGain(l *trajectory, i, n, at int) {
	gain, node := l.gains[(i-l.firstGain)*b.gainSize:][:b.gainSize], b.gaussians[at*b.nodeSize:][:b.nodeSize]
	if i == n-1 && b.dynamics != nil { // The next interval is not known yet.
		l.partial = i
		b.kernel.lastGain(gain, node)
		return
	}
	b.kernel.smootherGain(gain, node, b.motionInto(l.start+i+1))
}

// Hits returns for each state of a reported trajectory a bit for each sensor that
// detected it. Only the first HitBits sensors have one.
func (b *Bank) Hits(t *model.Trajectory) []uint32 {
	l := &b.all[t.ID-1]
	return l.hits[t.Start-l.start:][:t.States.Len()]
}

// HitBits is the number of sensors that Hits tells of.
const HitBits = 32

func (l *trajectory) longestWindow() (longest int) {
	for i := range l.windows {
		longest = max(longest, l.windows[i].window)
	}
	return longest
}

func (l *trajectory) smoothed(window int) *smoothed {
	for i := range l.windows {
		if l.windows[i].window == window {
			return &l.windows[i]
		}
	}
	l.windows = append(l.windows, smoothed{window: window})
	return &l.windows[len(l.windows)-1]
}

// trajectoryOf returns a trajectory that ends in the component, reusing the longest part
// of its ancestry that some trajectory already holds.
func (b *Bank) trajectoryOf(component int) int {
	b.path = b.path[:0]
	id, shared := none, 0
	for at, step := int32(b.live+component), b.step; at != none; at, step = b.nodes[at].parent, step-1 {
		n := &b.nodes[at]
		if n.trajectory != none {
			l := &b.all[n.trajectory]
			if i := step - l.start; i >= 0 && i < len(l.serials) && l.serials[i] == n.serial {
				id, shared = int(n.trajectory), i+1
				break
			}
		}
		b.path = append(b.path, at)
	}
	switch {
	case id == none:
		id = b.freeTrajectory(nil)
	case b.all[id].used == b.step && b.all[id].component != component:
		source := id
		id = b.freeTrajectory(&b.all[source])
		b.all[id].branch(&b.all[source], shared, b.stateSize, b.gainSize)
	}
	l := &b.all[id]
	l.truncate(shared, b.gainSize)
	l.start, l.used, l.component = b.step-shared-len(b.path)+1, b.step, component
	for i := len(b.path) - 1; i >= 0; i-- {
		n := &b.nodes[b.path[i]]
		n.trajectory = int32(id)
		l.serials = append(l.serials, n.serial)
		l.detections = append(l.detections, n.z)
		l.hits = append(l.hits, n.hits)
	}
	l.broad = isBroad(l.serials[0])
	return id
}

// common returns how many nodes two trajectories share. A node implies all before it.
func (l *trajectory) common(other *trajectory) int {
	if other == nil || l.start != other.start {
		return 0
	}
	return sort.Search(min(len(l.serials), len(other.serials)), func(i int) bool { return l.serials[i] != other.serials[i] })
}

// freeTrajectory returns the unused trajectory that shares most with the given one, which
// may be nil. A long trajectory is kept for a later branch of its own, for
// as long as rebuilding it would take, so that no step costs a whole history.
func (b *Bank) freeTrajectory(like *trajectory) int {
	best, most := none, 0
	for id := range b.inUse {
		l := &b.all[id]
		if idle := b.step - l.used; idle > grace {
			if n := l.common(like); n > most || best == none && idle > len(l.serials)/4 {
				best, most = id, n
			}
		}
	}
	if best != none {
		return best
	}
	if b.inUse == len(b.all) {
		b.all = append(b.all, trajectory{})
	}
	b.all[b.inUse].truncate(0, 0)
	b.inUse++
	return b.inUse - 1
}

func (l *trajectory) truncate(n, gainSize int) {
	l.serials, l.detections, l.firstGain = l.serials[:n], l.detections[:n], min(l.firstGain, n)
	l.hits, l.unseen = l.hits[:n], min(l.unseen, n)
	l.gains = l.gains[:min(len(l.gains), (n-l.firstGain)*gainSize)]
	for i := range l.windows {
		l.windows[i].done = min(l.windows[i].done, n)
	}
}

// branch makes l the first n nodes of source, and copies only what it lacks.
func (l *trajectory) branch(source *trajectory, n, stateSize, gainSize int) {
	have := min(l.common(source), n)
	l.truncate(have, gainSize)
	l.serials = append(l.serials, source.serials[have:n]...)
	l.detections = append(l.detections, source.detections[have:n]...)
	l.hits = append(l.hits, source.hits[have:n]...)
	l.gains, l.firstGain = l.gains[:0], n
	for _, from := range source.windows {
		if v := l.smoothed(from.window); min(from.done, n) > v.done {
			final := max(v.done-v.window+1, 0)
			v.settled, v.done = min(v.settled, final), min(from.done, n)
			v.states = append(v.states[:final*stateSize], from.states[final*stateSize:v.done*stateSize]...)
		}
	}
}
