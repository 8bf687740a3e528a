package datafile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

func covarianceName(a, b string) string { return "cov_" + a + "_" + b }

// addCovariance adds the covariance of the position and any velocity, if the file has it as track writes it.
// If only the position's is whole, the rest is NaN.
func (t *places) addCovariance() {
	state := slices.Clone(axisNames[:t.Dim])
	for _, e := range t.extras {
		state = append(state, e.role)
	}
	for _, known := range []int{len(state), t.Dim} {
		if found := t.findCovariance(state, known); found != nil {
			t.extras = append(t.extras, found...)
			return
		}
	}
}

// findCovariance returns the entries for a state, or nil unless its first so many components have all theirs.
func (t *places) findCovariance(state []string, known int) (found []extra) {
	for i := range state {
		for j := range state {
			column := -1
			if max(i, j) < known {
				column = slices.Index(t.names, covarianceName(state[min(i, j)], state[max(i, j)]))
				if column < 0 {
					return nil
				}
			}
			found = append(found, extra{"covariance", column})
		}
	}
	return found
}

// CheckCovariances warns of those that NEES cannot use.
func (t *Table) CheckCovariances() {
	size := t.extraAt("covariance") // It follows the state.
	if size < 0 {
		return
	}
	var all, bad, line int
	for i, r := range t.rows {
		p := mat.NewSymDense(size, t.all(i)[size:])
		if math.IsNaN(p.At(0, 0)) {
			continue
		}
		all++
		var known mat.Symmetric = p
		if math.IsNaN(p.At(size-1, size-1)) {
			known = p.SliceSym(0, t.Dim)
		}
		var factors mat.Cholesky
		if factors.Factorize(known) && !isNearlySingular(known, &factors) {
			continue
		}
		if bad++; bad == 1 {
			line = int(r.line)
		}
	}
	if bad > 0 {
		t.group.warn("%s: line %d: %d of %d covariances are not positive definite, and NEES leaves those states out: "+
			"check the cov_ columns, and write them with all their digits", t.Path, line, bad, all)
	}
}

// isNearlySingular reports whether some pivot is lost in rounding, by the bound that NEES uses.
func isNearlySingular(p mat.Symmetric, factors *mat.Cholesky) bool {
	for i := range p.SymmetricDim() {
		if root := factors.RawU().At(i, i); !(root*root > 1e-13*p.At(i, i)) {
			return true
		}
	}
	return false
}
