package kalman

import "trajbench/filters/internal/vec"

const (
	none = -1
	// slack is how many nodes may be added, beyond doubling, between collections.
	slack = 4096
)

// node is one component at one step.
type node struct {
	serial int   // unique in a run; survives collection
	parent int32 // or none
	z      int32
	lane   int32 // the lane that last took this node, or none
}

// ancestry is the forest of nodes, parents before children.
// The current components are nodes[live:].
type ancestry struct {
	nodes     []node
	gaussians []float64 // the kernel's mean and covariance for each node
	live      int
	serial    int
	limit     int
	moved     []int32
}

func (a *ancestry) reset() {
	a.nodes, a.gaussians = a.nodes[:0], a.gaussians[:0]
	a.live, a.serial, a.limit = 0, 0, slack
}

// extend adds a generation and returns the storage for its Gaussians.
func (a *ancestry) extend(children []Child, size int) []float64 {
	parents, end := a.live, len(a.nodes)
	a.nodes = vec.Extend(a.nodes, len(children))
	for i, c := range children {
		parent := int32(parents) + c.Slot
		if int(parent) >= end {
			parent = none
		}
		a.nodes[end+i] = node{serial: a.serial + i, parent: parent, z: c.Z, lane: none}
	}
	a.serial += len(children)
	a.live = end
	a.gaussians = vec.Extend(a.gaussians, len(children)*size)
	return a.gaussians[end*size:]
}

// collect releases the nodes with no living descendant, once enough have
// built up for the cost to be constant for each node.
func (a *ancestry) collect(size int) {
	if len(a.nodes) < a.limit {
		return
	}
	a.moved = vec.Resize(a.moved, len(a.nodes))
	clear(a.moved)
	const needed = 1
	for i := a.live; i < len(a.nodes); i++ {
		for at := int32(i); at != none && a.moved[at] != needed; at = a.nodes[at].parent {
			a.moved[at] = needed
		}
	}
	kept := 0
	for i, mark := range a.moved {
		if mark != needed {
			continue
		}
		n := a.nodes[i]
		a.moved[i] = int32(kept)
		if n.parent != none {
			n.parent = a.moved[n.parent]
		}
		a.nodes[kept] = n
		copy(a.gaussians[kept*size:(kept+1)*size], a.gaussians[i*size:])
		kept++
	}
	a.live -= len(a.nodes) - kept
	a.nodes, a.gaussians = a.nodes[:kept], a.gaussians[:kept*size]
	a.limit = 2*kept + slack
}
