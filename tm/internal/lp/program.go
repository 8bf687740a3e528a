package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// program is a cluster's linear program on some of its cells, with the weights
// of all others held at 0. A cell is one edge at one stage. Gains and the cost
// of a switch are divided by the highest gain.
type program struct {
	cells []int32    // each variable's index in the cluster's gains
	gain  []float64  // less a switch for each neighbour in time that is left out
	sigma float64    // the cost of a switch
	scale float64    // the highest gain
	links [][2]int32 // an edge's variables at one stage and the next

	rowsOf  [][2]int32 // each variable's chooser and option
	members [][]int32  // each row's variables
	priced  []int32    // each row's index in the prices, or -1 for a chooser's
}

func newProgram(c *cluster, chosen []bool) *program {
	p := &program{scale: floats.Max(c.gain)}
	p.sigma = c.switchCost / p.scale
	edges := len(c.edges)
	latest, rows := make([]int32, edges), make([]int32, c.options+len(c.choosers)) // rows are plus 1
	for stage := range c.steps() {
		clear(rows)
		for i, e := range c.edges {
			cell, v := stage*edges+i, int32(len(p.cells))
			if !chosen[cell] {
				continue
			}
			gain := c.gain[cell] / p.scale
			if stage > 0 && chosen[cell-edges] {
				p.links = append(p.links, [2]int32{latest[i], v})
			} else if stage > 0 {
				gain -= p.sigma
			}
			if cell+edges < len(chosen) && !chosen[cell+edges] {
				gain -= p.sigma
			}
			latest[i], p.cells, p.gain = v, append(p.cells, int32(cell)), append(p.gain, gain)
			p.rowsOf = append(p.rowsOf, [2]int32{
				p.join(&rows[c.options+int(e.chooser)], v, -1), p.join(&rows[e.option], v, int32(stage*c.options)+e.option),
			})
		}
	}
	return p
}

// join puts a variable in a row, which it makes if need be.
func (p *program) join(row *int32, v, price int32) int32 {
	if *row == 0 {
		p.members, p.priced = append(p.members, nil), append(p.priced, price)
		*row = int32(len(p.members))
	}
	p.members[*row-1] = append(p.members[*row-1], v)
	return *row - 1
}

// subtractLoads takes each row's sum of weights from u.
func (p *program) subtractLoads(u, w []float64) {
	for i, rows := range p.rowsOf {
		u[rows[0]] -= w[i]
		u[rows[1]] -= w[i]
	}
}

func (p *program) value(w []float64) float64 {
	value := floats.Dot(p.gain, w)
	for _, l := range p.links {
		value -= p.sigma * math.Abs(w[l[1]]-w[l[0]])
	}
	return value
}

// vertex returns the weights rounded to simple fractions, if that is feasible
// and no worse, and otherwise as they are.
func (p *program) vertex(w []float64) []float64 {
	const denominator = 840
	rounded, slack := make([]float64, len(w)), make([]float64, len(p.members))
	for i, v := range w {
		rounded[i] = math.Round(v*denominator) / denominator
	}
	p.subtractLoads(slack, rounded)
	if floats.Min(slack) >= -1-1e-12 && p.value(rounded) >= p.value(w)*(1-1e-13) {
		return rounded
	}
	return w
}

// credit adds a solution to the totals.
func (p *program) credit(t *Totals, c *cluster, w []float64) {
	for i, cell := range p.cells {
		stage, e := int(cell)/len(c.edges), int32(int(cell)%len(c.edges))
		t.add(c.edges[e].Pair, c.bounds[stage], c.bounds[stage+1], w[i])
		t.note(c, int(e), stage, stage+1, w[i])
		t.Switches += w[i] * c.switches(leg{e, int32(stage), int32(stage + 1)})
	}
	for _, l := range p.links {
		t.Switches -= 2 * min(w[l[0]], w[l[1]]) // the weight that stays
	}
}
