package lp

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/tm/internal/sparse"
)

// interior is Mehrotra's predictor-corrector method for a program:
//
//	minimise −gᵀw + σ·1ᵀ(p + q)  with  A w + u = 1,  D w = p − q,  w, u, p, q ≥ 0,
//
// where A sums the weights in each row and D differences them along each link.
// Every iterate is feasible, so xᵀz bounds the distance from the optimum.
type interior struct {
	*program
	x, z, dx, dz point
	r            point     // the target of x·dz + z·dx
	theta        []float64 // 1/(p/z_p + q/z_q)
	matrix       []float64
	factor       *sparse.Cholesky
}

// point is a value for each variable, or for each one's dual slack.
type point struct{ all, w, u, p, q []float64 }

// newInterior returns nil if the program is past the limits.
func newInterior(p *program) *interior {
	entries := append([][2]int32(nil), p.links...)
	for _, members := range p.members {
		if len(entries)+len(members)*len(members)/2 > mostEntries {
			return nil
		}
		for i, a := range members {
			for _, b := range members[:i] {
				entries = append(entries, [2]int32{a, b})
			}
		}
	}
	m := &interior{program: p, factor: sparse.NewCholesky(len(p.gain), entries, mostWork, mostEntries)}
	if m.factor == nil {
		return nil
	}
	m.x, m.z, m.dx, m.dz, m.r = m.newPoint(), m.newPoint(), m.newPoint(), m.newPoint(), m.newPoint()
	m.theta = make([]float64, len(p.links))
	m.start()
	return m
}

func (m *interior) newPoint() point {
	n, rows, links := len(m.gain), len(m.members), len(m.links)
	all := make([]float64, n+rows+2*links)
	return point{all, all[:n], all[n : n+rows], all[n+rows : n+rows+links], all[n+rows+links:]}
}

func (m *interior) start() {
	x, z := &m.x, &m.z
	for i, rows := range m.rowsOf {
		x.w[i], z.w[i] = 1/float64(max(len(m.members[rows[0]]), len(m.members[rows[1]]))+1), 2-m.gain[i]
	}
	floats.AddConst(1, x.u)
	m.subtractLoads(x.u, x.w)
	floats.AddConst(1, z.u)
	for i, l := range m.links {
		before, after := x.w[l[0]], x.w[l[1]]
		x.p[i], z.p[i] = before/m.sigma+max(after-before, 0), m.sigma
		x.q[i], z.q[i] = before/m.sigma+max(before-after, 0), m.sigma
	}
}

func (m *interior) gap() float64 { return floats.Dot(m.x.all, m.z.all) }

func (m *interior) iterate() bool {
	if !m.factorise() {
		return false
	}
	x, z, dx, dz := m.x.all, m.z.all, m.dx.all, m.dz.all
	for i := range x {
		m.r.all[i] = -x[i] * z[i]
	}
	m.newton()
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
	m.newton()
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

// factorise forms Z_w/W + Aᵀ(Z_u/U)A + DᵀΘD and takes its Cholesky factor,
// raising the diagonal slightly if rounding has made it indefinite.
func (m *interior) factorise() bool {
	x, z := &m.x, &m.z
	k := m.matrix[:0]
	for i, w := range x.w {
		k = append(k, z.w[i]/w)
	}
	for i, l := range m.links {
		m.theta[i] = 1 / (x.p[i]/z.p[i] + x.q[i]/z.q[i])
		k[l[0]] += m.theta[i]
		k[l[1]] += m.theta[i]
		k = append(k, -m.theta[i])
	}
	for row, members := range m.members {
		v := z.u[row] / x.u[row]
		for i, a := range members {
			k[a] += v
			for range i {
				k = append(k, v)
			}
		}
	}
	m.matrix = k
	for lift := 1e-15; lift < 1e-8; lift *= 100 {
		if floats.Scale(1+lift, k[:len(x.w)]); m.factor.Factorise(k) {
			return true
		}
	}
	return false
}

// newton solves x·dz + z·dx = r for a step that keeps both sides feasible.
func (m *interior) newton() {
	x, z, dx, dz, r := &m.x, &m.z, &m.dx, &m.dz, &m.r
	floats.DivTo(dz.u, r.u, x.u)
	for i, rows := range m.rowsOf {
		dx.w[i] = r.w[i]/x.w[i] - dz.u[rows[0]] - dz.u[rows[1]]
	}
	for i, l := range m.links {
		dz.q[i] = m.theta[i] * (r.q[i]/z.q[i] - r.p[i]/z.p[i])
		dx.w[l[1]] -= dz.q[i]
		dx.w[l[0]] += dz.q[i]
	}
	m.factor.Solve(dx.w)

	clear(dx.u)
	m.subtractLoads(dx.u, dx.w)
	for i := range dz.u {
		dz.u[i] = (r.u[i] - z.u[i]*dx.u[i]) / x.u[i]
	}
	for i, rows := range m.rowsOf {
		dz.w[i] = dz.u[rows[0]] + dz.u[rows[1]]
	}
	for i, l := range m.links {
		change := dx.w[l[1]] - dx.w[l[0]]
		dz.q[i] += m.theta[i] * change
		dz.p[i] = -dz.q[i]
		dz.w[l[1]] += dz.q[i]
		dz.w[l[0]] -= dz.q[i]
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
