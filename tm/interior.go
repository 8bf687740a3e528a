package tm

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// interior is Mehrotra's predictor-corrector method for a crowded cluster:
//
//	minimise −gᵀw + σ·1ᵀ(p + q)  with  A w + u = 1,  D w = p − q,  w, u, p, q ≥ 0,
//
// where A sums each trajectory's weights at a stage and D differences them in
// time. Every iterate is feasible, so xᵀz bounds the distance from the optimum.
// Ordered by stage, the normal equations have the number of edges as bandwidth.
type interior struct {
	*cluster
	nodes        int // choosers and options
	gain         []float64
	sigma        float64
	x, z, dx, dz point
	r            point     // the target of x·dz + z·dx
	theta        []float64 // 1/(p/z_p + q/z_q)
	band         []float64
}

// point is a value for each variable, or for each one's dual slack.
type point struct{ all, w, u, p, q []float64 }

// interiorCost returns the method's rough operations and floats.
func interiorCost(c *cluster) (work, memory float64) {
	const iterations, overhead = 20, 1e5
	edges := float64(len(c.edges))
	size := edges * float64(c.steps())
	return overhead + iterations*size*(edges*edges+20*edges+300), size * (edges + 25)
}

func (m *interior) newPoint() point {
	n, rows := len(m.gain), m.nodes*m.steps()
	changes := n - len(m.edges)
	all := make([]float64, n+rows+2*changes)
	return point{all, all[:n], all[n : n+rows], all[n+rows : n+rows+changes], all[n+rows+changes:]}
}

// rowsOf returns the two rows of A that variable i is in.
func (m *interior) rowsOf(i int) (chooser, option int) {
	e, first := &m.edges[i%len(m.edges)], i/len(m.edges)*m.nodes
	return first + m.options + int(e.chooser), first + int(e.option)
}

// subtractLoads sets u −= A w.
func (m *interior) subtractLoads(u, w []float64) {
	for i, v := range w {
		a, b := m.rowsOf(i)
		u[a] -= v
		u[b] -= v
	}
}

func solveInterior(t *totals, c *cluster) error {
	m := &interior{cluster: c, nodes: c.options + len(c.choosers) - 1}
	scale := 1 / floats.Max(c.gain)
	m.gain = floats.ScaleTo(make([]float64, len(c.gain)), scale, c.gain)
	m.sigma = c.switchCost * scale
	m.x, m.z, m.dx, m.dz, m.r = m.newPoint(), m.newPoint(), m.newPoint(), m.newPoint(), m.newPoint()
	m.theta, m.band = make([]float64, len(m.x.p)), make([]float64, len(m.gain)*(len(c.edges)+1))
	m.start()

	// Near the limit of precision the gap wanders, so the best iterate is kept.
	const aim, acceptable, mostIterations, patience = 1e-12, 1e-8, 100, 3
	best, least := make([]float64, len(m.gain)), math.Inf(1)
	for i, stalled := 0, 0; i < mostIterations && least >= aim && (least >= acceptable || stalled < patience) && m.iterate(); i++ {
		gap := floats.Dot(m.x.all, m.z.all) / max(m.value(m.x.w), 1)
		if stalled++; gap < least/2 {
			stalled = 0
		}
		if gap < least {
			least, best = gap, append(best[:0], m.x.w...)
		}
	}
	if least >= acceptable {
		return errors.New("tm: the linear program did not converge")
	}
	copy(m.x.w, best)
	w := m.vertex()
	for i, v := range w {
		stage, e := i/len(c.edges), i%len(c.edges)
		t.add(c.edges[e].pair, c.bounds[stage], c.bounds[stage+1], v)
		if stage > 0 {
			t.switches += math.Abs(v - w[i-len(c.edges)])
		}
	}
	return nil
}

func (m *interior) start() {
	x, z := &m.x, &m.z
	floats.AddConst(1/float64(max(m.options, len(m.choosers)-1)+1), x.w)
	floats.AddConst(1, x.u)
	m.subtractLoads(x.u, x.w)
	floats.AddConst(1, z.u)
	for i, g := range m.gain {
		z.w[i] = 2 - g
	}
	for i := range x.p {
		x.p[i], z.p[i] = x.w[0]/m.sigma, m.sigma
		x.q[i], z.q[i] = x.p[i], m.sigma
	}
}

func (m *interior) value(w []float64) float64 {
	return floats.Dot(m.gain, w) - m.sigma*floats.Distance(w[len(m.edges):], w[:len(w)-len(m.edges)], 1)
}

// vertex returns the weights rounded to simple fractions, if that is feasible
// and no worse, and otherwise as they are.
func (m *interior) vertex() []float64 {
	const denominator = 840
	rounded, slack := m.dx.w, m.dx.u
	for i, v := range m.x.w {
		rounded[i] = math.Round(v*denominator) / denominator
	}
	clear(slack)
	m.subtractLoads(slack, rounded)
	if floats.Min(slack) >= -1-1e-12 && m.value(rounded) >= m.value(m.x.w)*(1-1e-13) {
		return rounded
	}
	return m.x.w
}

func (m *interior) iterate() bool {
	factor, ok := m.factorise()
	if !ok {
		return false
	}
	x, z, dx, dz := m.x.all, m.z.all, m.dx.all, m.dz.all
	for i := range x {
		m.r.all[i] = -x[i] * z[i]
	}
	m.newton(factor)
	primal, dual := stride(x, dx), stride(z, dz)
	gap, predicted := floats.Dot(x, z), 0.0
	for i := range x {
		predicted += (x[i] + primal*dx[i]) * (z[i] + dual*dz[i])
	}
	ratio := predicted / gap
	centre := ratio * ratio * ratio * gap / float64(len(x))
	for i := range x {
		m.r.all[i] += centre - dx[i]*dz[i]
	}
	m.newton(factor)
	if floats.HasNaN(dx) || floats.HasNaN(dz) {
		return false
	}
	const caution = 0.995
	floats.AddScaled(x, caution*stride(x, dx), dx)
	floats.AddScaled(z, caution*stride(z, dz), dz)
	return true
}

// stride returns the longest step, up to 1, that keeps x from going negative.
func stride(x, dx []float64) float64 {
	step := 1.0
	for i, d := range dx {
		if x[i]+step*d < 0 {
			step = -x[i] / d
		}
	}
	return step
}

// factorise forms Z_w/W + Aᵀ(Z_u/U)A + DᵀΘD and takes its banded Cholesky
// factor, raising the diagonal slightly if rounding has made it indefinite.
func (m *interior) factorise() (blas64.TriangularBand, bool) {
	x, z, edges := &m.x, &m.z, len(m.edges)
	for i := range m.theta {
		m.theta[i] = 1 / (x.p[i]/z.p[i] + x.q[i]/z.q[i])
	}
	for lift := 1e-15; lift < 1e-8; lift *= 100 {
		clear(m.band)
		for i := range m.gain {
			row, own := m.band[i*(edges+1):], m.edges[i%edges]
			chooser, option := m.rowsOf(i)
			for k, other := range m.edges[i%edges:] {
				if other.chooser == own.chooser {
					row[k] += z.u[chooser] / x.u[chooser]
				}
				if other.option == own.option {
					row[k] += z.u[option] / x.u[option]
				}
			}
			row[0] += z.w[i] / x.w[i]
			if i >= edges {
				row[0] += m.theta[i-edges]
			}
			if i < len(m.theta) {
				row[0], row[edges] = row[0]+m.theta[i], -m.theta[i]
			}
			row[0] *= 1 + lift
		}
		if factor, ok := lapack64.Pbtrf(blas64.SymmetricBand{Uplo: blas.Upper, N: len(m.gain), K: edges, Data: m.band, Stride: edges + 1}); ok {
			return factor, true
		}
	}
	return blas64.TriangularBand{}, false
}

// newton solves x·dz + z·dx = r for a step that keeps both sides feasible.
func (m *interior) newton(factor blas64.TriangularBand) {
	x, z, dx, dz, r, edges := &m.x, &m.z, &m.dx, &m.dz, &m.r, len(m.edges)
	for i := range dx.w {
		a, b := m.rowsOf(i)
		dx.w[i] = r.w[i]/x.w[i] - r.u[a]/x.u[a] - r.u[b]/x.u[b]
	}
	for i, theta := range m.theta {
		dz.q[i] = theta * (r.q[i]/z.q[i] - r.p[i]/z.p[i])
		dx.w[i+edges] -= dz.q[i]
		dx.w[i] += dz.q[i]
	}
	lapack64.Pbtrs(factor, blas64.General{Rows: len(dx.w), Cols: 1, Data: dx.w, Stride: 1})

	clear(dx.u)
	m.subtractLoads(dx.u, dx.w)
	for i := range dz.u {
		dz.u[i] = (r.u[i] - z.u[i]*dx.u[i]) / x.u[i]
	}
	for i := range dz.w {
		a, b := m.rowsOf(i)
		dz.w[i] = dz.u[a] + dz.u[b]
	}
	for i, theta := range m.theta {
		change := dx.w[i+edges] - dx.w[i]
		dz.q[i] += theta * change
		dz.p[i] = -dz.q[i]
		dz.w[i+edges] += dz.q[i]
		dz.w[i] -= dz.q[i]
		// Divide by the larger slack, and let D w = p − q give the other.
		if z.p[i] > z.q[i] {
			dx.p[i] = (r.p[i] - x.p[i]*dz.p[i]) / z.p[i]
			dx.q[i] = dx.p[i] - change
		} else {
			dx.q[i] = (r.q[i] - x.q[i]*dz.q[i]) / z.q[i]
			dx.p[i] = dx.q[i] + change
		}
	}
}
