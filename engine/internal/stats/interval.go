// Package stats turns stored runs into means, 95% intervals and paired
// comparisons. docs/results.md gives the method.
package stats

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// Interval is an estimate with its 95% limits, which are NaN for a single run.
type Interval struct{ Value, Low, High float64 }

var unknown = Interval{math.NaN(), math.NaN(), math.NaN()}

// Unknown returns the interval of a value that cannot be had.
func Unknown() Interval { return unknown }

// Margin returns the wider side.
func (i Interval) Margin() float64 { return max(i.High-i.Value, i.Value-i.Low) }

// Known reports whether there are limits.
func (i Interval) Known() bool { return !math.IsNaN(i.Low) }

// within cuts off what the true value cannot be, which costs no coverage. The limits still hold the value.
func (i Interval) within(least, most float64) Interval {
	return Interval{i.Value, min(max(i.Low, least), i.Value), max(min(i.High, most), i.Value)}
}

// moments sums the powers of values whose mean is near 0.
type moments struct{ s1, s2, s3 float64 }

func (m *moments) add(x float64) {
	m.s1 += x
	m.s2 += x * x
	m.s3 += x * x * x
}

func (m *moments) variance(n float64) float64 { return max(m.s2-m.s1*m.s1/n, 0) / (n - 1) }

// quantile returns Student's 97.5% point for n runs.
func quantile(n int) float64 {
	if n < 2 {
		return math.NaN()
	}
	return student(n, 0.975)
}

// quantiles keeps Student's, since finding one costs more than summing a small cell.
var quantiles sync.Map

// student returns Student's quantile of probability p for n runs.
func student(n int, p float64) float64 {
	key := [2]float64{float64(n), p}
	t, ok := quantiles.Load(key)
	if !ok {
		t = distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(p)
		quantiles.Store(key, t)
	}
	return t.(float64)
}

// margins returns how far the true mean may lie below and above the sample's.
// A lost trajectory is rare and costly, so errors are skewed, and Student's
// interval is corrected by Hall's transformation (JRSS B 54(1), 1992).
func (m *moments) margins(runs int, t float64) (below, above float64) {
	if runs < 2 {
		return math.NaN(), math.NaN()
	}
	n := float64(runs)
	mean, std := m.s1/n, math.Sqrt(m.variance(n))
	skew := (m.s3/n - 3*mean*m.s2/n + 2*mean*mean*mean) / (std * std * std)
	if !(math.Abs(skew) < math.Sqrt(n)) { // no sample is more skewed, so this is rounding
		skew = 0
	}
	inverse := func(z float64) float64 {
		u := z/math.Sqrt(n) - skew/(6*n)
		root := math.Cbrt(1 + skew*u)
		return 3 * u / (root*root + root + 1) // 3(root − 1)/skew, safe at skew 0
	}
	return std * inverse(t), -std * inverse(-t)
}

// unseenMargin is the least that a step's mean may be too low by. A few runs
// often hold no lost trajectory at a given step, yet its chance may be 3/n (the
// rule of three). Its size is taken from all steps: for rare jumps of one size,
// the third moment over the second is that size.
func unseenMargin(steps []moments, n float64) float64 {
	var s2, s3 float64
	for _, m := range steps {
		s2, s3 = s2+m.s2, s3+m.s3
	}
	if s3 <= 0 {
		return 0
	}
	return 3 / n * s3 / s2
}
