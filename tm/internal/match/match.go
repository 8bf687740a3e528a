// Package match finds the heaviest matching in a sparse bipartite graph.
package match

import (
	"math"
	"slices"
)

// Edge is a row and a column that may be matched. One of no weight never is.
type Edge struct {
	Row, Column int32
	Weight      float64
}

// Solver holds the storage for one problem after another.
//
// It adds the rows one at a time, each by a shortest augmenting path with potentials
// (Jonker and Volgenant, Computing 38, 1987). A row that stays single takes a column of its own.
type Solver struct {
	// Budget, if not nil, pays for the work. Once it is spent, the remaining rows stay single.
	Budget *Budget

	edges  []Edge
	begin  []int32 // of each row's edges
	chosen []int32 // by row: its edge, or −1

	columns          []column
	frontier, closed []int32
}

type column struct {
	owner     int32 // its row plus 1
	potential float64
	distance  float64
	row, edge int32 // how the search reached it
	seen      int32 // the last search that did so, negated once it is closed
}

// Solve returns each row's edge, or −1. The edges must be in order of row. The result is valid until the next call.
func (s *Solver) Solve(edges []Edge, rows, columns int) []int32 {
	s.edges = edges
	s.begin = append(s.begin[:0], make([]int32, rows+1)...)
	s.chosen = slices.Grow(s.chosen[:0], rows)[:rows]
	s.columns = append(s.columns[:0], make([]column, columns+rows)...)
	for _, e := range edges {
		s.begin[e.Row+1]++
	}
	for row := range rows {
		s.begin[row+1] += s.begin[row]
		s.chosen[row] = -1
		if s.begin[row+1] > s.begin[row] && !s.Budget.Spent() {
			s.augment(int32(row))
		}
	}
	return s.chosen
}

// columnOf returns the column that a row holds, and what that costs.
func (s *Solver) columnOf(row int32) (at int32, cost float64) {
	if e := s.chosen[row]; e >= 0 {
		return s.edges[e].Column, -s.edges[e].Weight
	}
	return int32(len(s.columns)-len(s.chosen)) + row, 0
}

func (s *Solver) reach(at, search int32, distance float64, row, edge int32) {
	c := &s.columns[at]
	distance -= c.potential
	if c.seen == -search || c.seen == search && distance >= c.distance {
		return
	}
	if c.seen != search {
		s.frontier = append(s.frontier, at)
	}
	c.seen, c.distance, c.row, c.edge = search, distance, row, edge
}

func (s *Solver) augment(start int32) {
	search := start + 1
	s.frontier, s.closed = s.frontier[:0], s.closed[:0]
	var end int32
	row, base := start, 0.0
	for {
		for e := s.begin[row]; e < s.begin[row+1]; e++ {
			if edge := &s.edges[e]; edge.Weight > 0 {
				s.reach(edge.Column, search, base-edge.Weight, row, e)
			}
		}
		s.reach(int32(len(s.columns)-len(s.chosen))+row, search, base, row, -1)
		s.Budget.Spend(int(s.begin[row+1]-s.begin[row]) + len(s.frontier))
		end = s.closeNearest(search)
		c := &s.columns[end]
		if c.owner == 0 {
			break
		}
		row = c.owner - 1
		_, cost := s.columnOf(row)
		base = c.distance - (cost - c.potential)
	}
	for _, at := range s.closed {
		s.columns[at].potential += s.columns[at].distance - s.columns[end].distance
	}
	for {
		c := &s.columns[end]
		end, _ = s.columnOf(c.row)
		c.owner, s.chosen[c.row] = c.row+1, c.edge
		if c.row == start {
			return
		}
	}
}

func (s *Solver) closeNearest(search int32) int32 {
	best, least := 0, math.Inf(1)
	for i, at := range s.frontier {
		if d := s.columns[at].distance; d < least {
			best, least = i, d
		}
	}
	at, last := s.frontier[best], len(s.frontier)-1
	s.frontier[best], s.frontier = s.frontier[last], s.frontier[:last]
	s.columns[at].seen = -search
	s.closed = append(s.closed, at)
	return at
}
