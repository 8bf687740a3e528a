package schema

import (
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/tree"
	"trajbench/model"
)

// Checker keeps the first problem that it is told of.
type Checker struct{ Err error }

// Require notes a problem unless ok, and reports whether all is well so far.
func (c *Checker) Require(ok bool, key, format string, args ...any) bool {
	if !ok && c.Err == nil {
		c.Err = tree.Errorf(key, format, args...)
	}
	return c.Err == nil
}

// Note notes an error, if it is one.
func (c *Checker) Note(err error) {
	if c.Err == nil {
		c.Err = err
	}
}

// Between requires a value in a range.
func (c *Checker) Between(key string, v, low, high float64) {
	c.Require(v >= low && v <= high, key, "is %v, but must be between %v and %.0f", v, low, high)
}

// Positive requires a value above 0.
func (c *Checker) Positive(key string, v float64) {
	c.Require(v >= 1e-50, key, "is %v, but must be positive", v)
}

// OneOf requires one of some words.
func (c *Checker) OneOf(key, v string, choices ...string) bool {
	if !slices.Contains(choices, v) {
		c.Require(false, key, "is %q: %s", input.Clip(v), input.Suggest(v, choices))
	}
	return c.Err == nil
}

// Length requires a list of n values, and says what they are.
func (c *Checker) Length(key string, v []float64, n int, what string) bool {
	return c.Require(len(v) == n, key, "has %d values, but needs %d: %s", len(v), n, what)
}

// deviations requires a list, which is not empty, of standard deviations.
func (c *Checker) deviations(key string, std []float64) {
	least := slices.Min(std)
	c.Require(least >= 0, key, "holds %v, but a standard deviation must be at least 0", least)
}

// Schedule requires values from 0 to high.
func (c *Checker) Schedule(key string, s model.Schedule, high float64) {
	for _, change := range s {
		c.Between(key, change.Value, 0, high)
	}
}

// Text requires one short line.
func (c *Checker) Text(key, s string) {
	const longest = 200
	c.Require(strings.TrimSpace(s) != "" && len(s) <= longest && !strings.ContainsFunc(s, unicode.IsControl),
		key, "is %q, but must be 1 to %d bytes of text on one line", input.Clip(s), longest)
}

// Matrix checks the shape of a matrix. It returns nil after any problem.
func (c *Checker) Matrix(key string, rows [][]float64, r, cols int, why string) *mat.Dense {
	c.Require(len(rows) == r, key, "has %d rows, but must be %d×%d: %s", len(rows), r, cols, why)
	for i, row := range rows {
		c.Require(len(row) == cols, key, "has %d values in row %d, but must be %d×%d: %s", len(row), i+1, r, cols, why)
	}
	if c.Err != nil {
		return nil
	}
	return dense(rows)
}

// Covariance checks a matrix, and evens out any rounding between its halves.
func (c *Checker) Covariance(key string, rows [][]float64, n int, why string, definite bool) *mat.Dense {
	m := c.Matrix(key, rows, n, n, why)
	if m == nil {
		return nil
	}
	_, rank, err := model.Factor(m)
	c.Require(err == nil, key, "%v", err)
	c.Require(!definite || rank == n, key,
		"is singular, but must be positive definite: give every measurement some noise of its own")
	return symmetric(m)
}

func dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func symmetric(m *mat.Dense) *mat.Dense {
	var even mat.Dense
	even.Add(m, m.T())
	even.Scale(0.5, &even)
	return &even
}
