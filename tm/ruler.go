package tm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
	"trajbench/tm/internal/lp"
)

// ruler measures distances between positions: the first dim values of a state.
type ruler struct {
	c, p, norm float64
	cutoff     float64 // cᵖ
	components []int
	all        bool
	leading    bool // the components are 0, 1, 2…
	dim        int
}

func newRuler(m *Metric) ruler {
	r := ruler{c: m.C, p: m.P, norm: m.Norm, cutoff: math.Pow(m.C, m.P), components: slices.Clone(m.Components), leading: true, all: m.All, dim: len(m.Components)}
	if r.norm == 0 {
		r.norm = 2
	}
	for i, c := range r.components {
		r.leading = r.leading && c == i
	}
	return r
}

func (r *ruler) root(v float64) float64 {
	if r.p == 2 {
		return math.Sqrt(v)
	}
	return math.Pow(v, 1/r.p)
}

// project returns states whose leading values are the position, from the given
// state on. If values have to move, it uses and updates the buffer.
func (r *ruler) project(states model.Points, from int, buffer *[]float64) (model.Points, error) {
	if r.dim == 0 && len(states.Data) > 0 {
		r.dim = states.Dim
	}
	switch {
	case states.Dim == r.dim, len(states.Data) == 0, r.leading && len(r.components) > 0 && states.Dim > r.dim:
		return states, nil
	case len(r.components) == 0 || states.Dim <= slices.Max(r.components):
		return states, fmt.Errorf("tm: a state has %d values, where positions have %d (components %v)", states.Dim, r.dim, r.components)
	}
	*buffer = (*buffer)[:from*r.dim]
	for k := from; k < states.Len(); k++ {
		state := states.At(k)
		for _, c := range r.components {
			if math.IsNaN(state[0]) {
				c = 0 // a hole stays one
			}
			*buffer = append(*buffer, state[c])
		}
	}
	return model.Points{Dim: r.dim, Data: *buffer}, nil
}

func (r *ruler) positions(set []model.Trajectory) ([]model.Trajectory, error) {
	out := make([]model.Trajectory, len(set))
	for i, t := range set {
		states, err := r.project(t.States, 0, new([]float64))
		if err != nil {
			return nil, err
		}
		out[i] = model.Trajectory{Start: t.Start, States: states}
	}
	return out, nil
}

// extend adds to p the steps, from the given one on, at which x and y are
// within the cut-off. A hole is NaN, and so is never within it.
func (r *ruler) extend(p *lp.Pair, x, y *model.Trajectory, from int) {
	step := max(from, x.Start, y.Start)
	xs, ys := x.States.Data, y.States.Data
	i, j := (step-x.Start)*x.States.Dim, (step-y.Start)*y.States.Dim
	if r.dim == 2 && r.p == 2 && r.norm == 2 {
		r.extendPlanar(p, x.States, y.States, i, j, step)
		return
	}
	for ; i < len(xs) && j < len(ys); step, i, j = step+1, i+x.States.Dim, j+y.States.Dim {
		if !(math.Abs(xs[i]-ys[j]) < r.c) {
			continue
		}
		if cost := r.cost(xs[i:i+r.dim], ys[j:j+r.dim]); cost < r.cutoff {
			p.Add(step, cost)
		}
	}
}

func (r *ruler) cost(x, y []float64) (sum float64) {
	if r.p != 2 || r.norm != 2 {
		return math.Pow(floats.Distance(x, y, r.norm), r.p)
	}
	for k, v := range x {
		sum += (v - y[k]) * (v - y[k])
	}
	return sum
}

// extendPlanar is the usual case of extend, from the values at i and j on.
func (r *ruler) extendPlanar(p *lp.Pair, x, y model.Points, i, j, step int) {
	var total lp.Sum
	if len(p.Sums) > 0 {
		total = p.Sums[len(p.Sums)-1]
	}
	sums, end, cutoff := p.Sums, p.End(), r.cutoff
	for ; i+1 < len(x.Data) && j+1 < len(y.Data); step, i, j = step+1, i+x.Dim, j+y.Dim {
		dx, dy := x.Data[i]-y.Data[j], x.Data[i+1]-y.Data[j+1]
		if cost := dx*dx + dy*dy; cost < cutoff {
			if len(sums) == 0 {
				p.First, end = step, step
			}
			for ; end < step; end++ {
				sums = append(sums, total)
			}
			total = lp.Sum{Count: total.Count + 1, Cost: total.Cost + cost}
			sums, end = append(sums, total), end+1
		}
	}
	p.Sums = sums
}

// resize returns s with length n and unspecified content.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
