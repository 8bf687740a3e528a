package sparse

import "slices"

// graph is the pattern of a symmetric matrix while its variables are eliminated.
type graph struct {
	neighbours [][]int32
	gone       []bool
	byDegree   [][]int32 // may hold a variable under degrees that it no longer has
	lowest     int
	mark       []int32 // the last variable whose front it was in, plus 1
}

func newGraph(n int, entries [][2]int32) *graph {
	g := &graph{neighbours: make([][]int32, n), gone: make([]bool, n), mark: make([]int32, n)}
	for _, e := range entries {
		g.neighbours[e[0]], g.neighbours[e[1]] = append(g.neighbours[e[0]], e[1]), append(g.neighbours[e[1]], e[0])
	}
	for v := range int32(n) {
		slices.Sort(g.neighbours[v])
		g.neighbours[v] = slices.Compact(g.neighbours[v])
		g.file(v)
	}
	return g
}

func (g *graph) file(v int32) {
	degree := len(g.neighbours[v])
	for len(g.byDegree) <= degree {
		g.byDegree = append(g.byDegree, nil)
	}
	g.byDegree[degree], g.lowest = append(g.byDegree[degree], v), min(g.lowest, degree)
}

// next returns a variable of the least degree.
func (g *graph) next() int32 {
	for {
		list := g.byDegree[g.lowest]
		if len(list) == 0 {
			g.lowest++
			continue
		}
		v := list[0]
		g.byDegree[g.lowest] = list[1:]
		if !g.gone[v] && len(g.neighbours[v]) == g.lowest {
			return v
		}
	}
}

// eliminate removes v, and with it each neighbour that has no other neighbours
// than v has. It returns those variables, followed by the neighbours that they
// leave, which it joins to one another.
func (g *graph) eliminate(v int32) (front []int32, removed int) {
	front = append(append(make([]int32, 0, len(g.neighbours[v])+1), v), g.neighbours[v]...)
	for _, u := range front {
		g.mark[u] = v + 1
	}
	for i, u := range front {
		if !slices.ContainsFunc(g.neighbours[u], func(w int32) bool { return g.mark[w] != v+1 }) {
			front[i], front[removed] = front[removed], u
			g.gone[u], g.neighbours[u], removed = true, nil, removed+1
		}
	}
	rest := front[removed:]
	for i, u := range rest {
		outside := g.neighbours[u][:0]
		for _, w := range g.neighbours[u] {
			if g.mark[w] != v+1 {
				outside = append(outside, w)
			}
		}
		g.neighbours[u] = append(append(outside, rest[:i]...), rest[i+1:]...)
		g.file(u)
	}
	return front, removed
}
