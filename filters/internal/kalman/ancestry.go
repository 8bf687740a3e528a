package kalman

import (
	"slices"

	"trajbench/filters/internal/vec"
)

const (
	none = -1
	// slack is how many nodes may be added between collections.
	slack = 2048
)

// node is one component at one step.
type node struct {
	serial     int   // unique in a run; survives collection
	parent     int32 // or none
	z          int32
	trajectory int32  // the trajectory that last took this node, or none
	hits       uint32 // a bit for each sensor that detected it
}

// look is what a node needs to know of the current look.
type look struct {
	later  bool   // It is not the first of its step.
	offset int32  // the number of measurements in the step's earlier looks
	bit    uint32 // of its sensor
}

// ancestry is the forest of nodes, parents before children.
// The current components are nodes[live:].
type ancestry struct {
	nodes         []node
	gaussians     []float64 // the kernel's mean and covariance for each node
	live          int
	serial        int
	old           int // nodes that have outlived a collection
	limit         int // on those
	replaced      []node
	moved, needed []int32
}

func (a *ancestry) reset() {
	a.nodes, a.gaussians = a.nodes[:0], a.gaussians[:0]
	a.live, a.serial, a.old, a.limit = 0, 0, 0, slack
}

// extend adds a generation and returns the storage for its Gaussians. A step has
// one generation, so that of a later look takes the place of the last.
func (a *ancestry) extend(children []Child, l look, size int) []float64 {
	if l.later {
		return a.replace(children, l, size)
	}
	parents, end := a.live, len(a.nodes)
	a.nodes = vec.Extend(a.nodes, len(children))
	fresh, serial := a.nodes[end:][:len(children)], a.serial
	for i, c := range children {
		parent := int32(parents) + c.Slot
		if int(parent) >= end {
			parent = none
		}
		hit := l.bit &^ uint32(c.Z>>31)
		n := &fresh[i] // A literal of five fields would be built on the stack and copied, which takes three times as long.
		n.serial, n.parent, n.z, n.trajectory, n.hits = serial+i, parent, c.Z, none, hit
	}
	a.serial += len(children)
	a.live = end
	a.gaussians = vec.Extend(a.gaussians, len(children)*size)
	return a.gaussians[end*size:]
}

func (a *ancestry) replace(children []Child, l look, size int) []float64 {
	a.replaced = append(a.replaced[:0], a.nodes[a.live:]...)
	a.nodes = vec.Extend(a.nodes[:a.live], len(children))
	for i, c := range children {
		n := a.replaced[c.Slot]
		n.serial = a.serial + i
		if c.Z != Missed {
			n.hits |= l.bit
			if n.z == Missed {
				n.z = l.offset + c.Z
			}
		}
		a.nodes[a.live+i] = n
	}
	a.serial += len(children)
	a.old = min(a.old, a.live)
	a.gaussians = vec.Extend(a.gaussians[:a.live*size], len(children)*size)
	return a.gaussians[a.live*size:]
}

// collect releases the nodes with no living descendant, once enough have built
// up for the cost to be constant for each node. Most die young, so the old ones
// are looked at only when they have doubled.
func (a *ancestry) collect(size int) {
	if len(a.nodes)-a.old < slack+8*(len(a.nodes)-a.live) {
		return
	}
	from := int32(a.old)
	if a.old >= a.limit {
		from = 0
	}
	kept := int(from)
	for _, at := range slices.Backward(a.findNeeded(from)) {
		n := a.nodes[at]
		a.moved[at-from] = int32(kept)
		if n.parent >= from {
			n.parent = a.moved[n.parent-from]
		}
		a.nodes[kept] = n
		copy(a.gaussians[kept*size:(kept+1)*size], a.gaussians[int(at)*size:])
		kept++
	}
	a.live -= len(a.nodes) - kept
	a.nodes, a.gaussians = a.nodes[:kept], a.gaussians[:kept*size]
	a.old = kept
	if from == 0 {
		a.limit = 2*kept + slack
	}
}

// findNeeded returns the nodes from the given one on that are current or have a current descendant, the latest first.
// They lie in no pattern, so it marks them without a branch.
func (a *ancestry) findNeeded(from int32) []int32 {
	nodes := a.nodes[from:]
	a.moved, a.needed = vec.Resize(a.moved, len(nodes)+1), vec.Resize(a.needed, len(nodes))
	marks, needed := a.moved, a.needed // A node's mark is one place on, and the first place stands for all older nodes.
	clear(marks)
	for i := max(a.live-int(from), 0); i < len(nodes); i++ {
		marks[i+1] = 1
	}
	n := 0
	for i := len(nodes) - 1; i >= 0; i-- {
		mark := marks[i+1]
		marks[max(nodes[i].parent-from+1, 0)] |= mark
		needed[n] = from + int32(i)
		n += int(mark)
	}
	return needed[:n]
}
