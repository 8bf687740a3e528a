package phd

import (
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/vec"
)

// negligible is where a probability is taken to have underflowed.
const negligible = 1e-290

// poissonLaw is a table of the Poisson law, scaled to 1 at its highest, without
// the tail that underflows.
type poissonLaw struct {
	p     []float64
	mean  float64
	reach int // terms from this one on sum to less than rounding·p[0]
}

// set makes the table for counts below len(reciprocal), which holds 1/n.
func (l *poissonLaw) set(mean float64, reciprocal []float64) {
	if l.p != nil && mean == l.mean {
		return
	}
	table := vec.Resize(l.p, len(reciprocal))
	mode := int(min(mean, float64(len(table)-1)))
	table[mode] = 1
	for n, p := mode, 1.0; n > 0; n-- {
		p *= float64(n) / mean
		if p < negligible {
			p = 0
		}
		table[n-1] = p
	}
	for n, p := mode+1, 1.0; n < len(table); n++ {
		p *= mean * reciprocal[n]
		if p < negligible {
			table = table[:n]
			break
		}
		table[n] = p
	}
	// Past twice the mean each term is at most half of the one before.
	l.p, l.mean, l.reach = table, mean, min(2*mode+2, len(table))
	for l.reach < len(table) && table[l.reach] > table[0]*(core.Rounding/4) {
		l.reach++
	}
}

// against returns the terms that matter in Σ_d r[n+d]·p[d], for any n. Once r
// has stopped rising, the sum's terms fall at least as fast as the law's.
func (l *poissonLaw) against(r []float64) []float64 {
	peak := len(r) - 1
	for peak > 0 && r[peak] <= r[peak-1] {
		peak--
	}
	return l.p[:min(peak+l.reach, len(l.p))]
}

// overPoisson returns in dst ρ divided by the table that poissonLaw would hold.
func overPoisson(dst, rho []float64, mean float64) []float64 {
	dst = dst[:len(rho)]
	mode := int(min(mean, float64(len(rho)-1)))
	clear(dst[:mode])
	for n, inverse := mode, 1.0; n >= 0 && inverse <= 1/negligible; n-- {
		dst[n] = rho[n] * inverse
		inverse *= mean / float64(n)
	}
	for n, inverse, step := mode+1, 1.0, 1/mean; n < len(rho); n++ {
		inverse *= float64(n) * step
		if !(inverse <= 1/negligible) {
			return dst[:n]
		}
		dst[n] = rho[n] * inverse
	}
	return dst
}
