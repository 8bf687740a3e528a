package kalman

import (
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// laneGrace is how many steps an unreported lane waits for its trajectory to
// come back. After that it is rebuilt from the ancestry, with the same result.
const laneGrace = 8

// lane is the ancestry of one reported trajectory, laid out in order of time.
// From one step to the next it usually grows by one node.
type lane struct {
	serials    []int
	detections []int32
	links      []float64
	views      []view
	start      int // step of the first node
	used       int // step at which it was last reported
	component  int // which component it stood for then
}

// view is a lane's smoothed states for one window length.
type view struct {
	window  int
	states  []float64
	done    int // nodes that states has taken into account
	settled int // leading states that the reader has already seen
}

type lanes struct {
	all   []lane
	inUse int
	path  []int32
}

func (l *lanes) reset() { l.inUse = 0 }

// Report writes the trajectory of a component into t. The state at step s is
// smoothed with the measurements up to s+window−1. The storage is the bank's,
// and is valid until the next step.
func (b *Bank) Report(t *model.Trajectory, component, window int) {
	id := b.laneOf(component)
	l := &b.all[id]
	v := l.view(window)
	if n := len(l.serials); v.done < n {
		v.settled = min(v.settled, max(v.done-window+1, 0))
		v.states = vec.Extend(v.states[:v.done*b.stateSize], (n-v.done)*b.stateSize)
		// The pass that ends at node j is the last word on state j−window+1.
		for j := min(max(v.done, window-1), n-1); j < n; j++ {
			first := max(j-window+1, 0)
			b.kernel.smooth(v.states[first*b.stateSize:(j+1)*b.stateSize], l.links[first*b.linkSize:(j+1)*b.linkSize])
		}
		v.done = n
	}
	t.Start, t.ID, t.Settled = l.start, id+1, v.settled
	t.States = model.Points{Dim: b.stateSize, Data: v.states}
	t.Detections = l.detections
	v.settled = v.done
}

func (l *lane) view(window int) *view {
	for i := range l.views {
		if l.views[i].window == window {
			return &l.views[i]
		}
	}
	l.views = append(l.views, view{window: window})
	return &l.views[len(l.views)-1]
}

// laneOf returns a lane that ends in the component, reusing the longest part
// of its ancestry that some lane already holds.
func (b *Bank) laneOf(component int) int {
	b.path = b.path[:0]
	id, shared := none, 0
	for at, step := int32(b.live+component), b.step; at != none; at, step = b.nodes[at].parent, step-1 {
		n := &b.nodes[at]
		if n.lane != none {
			l := &b.all[n.lane]
			if i := step - l.start; i >= 0 && i < len(l.serials) && l.serials[i] == n.serial {
				id, shared = int(n.lane), i+1
				break
			}
		}
		b.path = append(b.path, at)
	}
	switch {
	case id == none:
		id = b.freeLane()
	case b.all[id].used == b.step && b.all[id].component != component:
		source := id
		id = b.freeLane()
		b.all[id].copy(&b.all[source])
	}
	l := &b.all[id]
	l.truncate(shared, b.linkSize)
	l.start, l.used, l.component = b.step-shared-len(b.path)+1, b.step, component
	for i := len(b.path) - 1; i >= 0; i-- {
		at := int(b.path[i])
		n := &b.nodes[at]
		n.lane = int32(id)
		l.serials = append(l.serials, n.serial)
		l.detections = append(l.detections, n.z)
		l.links = vec.Extend(l.links, b.linkSize)
		b.kernel.link(l.links[len(l.links)-b.linkSize:], b.gaussians[at*b.nodeSize:(at+1)*b.nodeSize])
	}
	return id
}

func (b *Bank) freeLane() int {
	for id := range b.inUse {
		if b.all[id].used < b.step-laneGrace {
			return id
		}
	}
	if b.inUse == len(b.all) {
		b.all = append(b.all, lane{})
	}
	b.inUse++
	return b.inUse - 1
}

func (l *lane) truncate(n, linkSize int) {
	l.serials, l.detections, l.links = l.serials[:n], l.detections[:n], l.links[:n*linkSize]
	for i := range l.views {
		l.views[i].done = min(l.views[i].done, n)
	}
}

// copy starts l as a branch of source.
func (l *lane) copy(source *lane) {
	l.truncate(0, 0)
	l.serials = append(l.serials, source.serials...)
	l.detections = append(l.detections, source.detections...)
	l.links = append(l.links, source.links...)
	for i := range l.views {
		l.views[i].settled = 0
	}
	for _, from := range source.views {
		v := l.view(from.window)
		v.states, v.done = append(v.states[:0], from.states...), from.done
	}
}
