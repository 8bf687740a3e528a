package datafile

import (
	"math"
	"regexp"
	"slices"
	"strings"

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
				column = t.covarianceColumn(covarianceName(state[min(i, j)], state[max(i, j)]))
				if column < 0 {
					return nil
				}
			}
			found = append(found, extra{"covariance", column})
		}
	}
	return found
}

var (
	// squared matches an entry with a unit, as cov_x_y [m^2], cov_x_y_m2 or cov_x_vx (m2/s).
	squared = regexp.MustCompile(
		`^(cov_[a-z\d]+_[a-z\d]+)(?:_| ?[\[(])(\pL+)(?:\^?2|²)(?:[/_](s)(\^?2|²)?)?[\])]?$`)
	covarianceLike = regexp.MustCompile(`(?i)varian|(^|[^a-z])(cov|covar|var|p)_?([xyzneu]{2}|[xyzneu]_[xyzneu])\b|` +
		`(^|[^a-z])(cov|covar|var)($|[^a-z])`)
)

// splitSquare returns the entry that a heading names, and the length whose square is its unit.
// It returns no entry unless the unit is divided by a second for each velocity.
func splitSquare(heading string) (entry string, u unit) {
	found := squared.FindStringSubmatch(heading)
	if found == nil {
		return "", unit{}
	}
	u = findUnit(found[2])
	seconds := len(found[3]) + min(len(found[4]), 1)
	if u.of != length || found[2] == "nm" || seconds != strings.Count(found[1], "_v") {
		return "", unit{}
	}
	return found[1], u
}

// covarianceColumn returns the column of an entry, with or without a unit, or −1.
func (t *places) covarianceColumn(entry string) int {
	if at := slices.Index(t.names, entry); at >= 0 {
		return at
	}
	return slices.IndexFunc(t.names, func(heading string) bool {
		name, _ := splitSquare(heading)
		return name == entry
	})
}

// covarianceUnit returns the length whose square a column states as its unit, if it does.
func (t *places) covarianceUnit(column int) (u unit) {
	if column >= 0 {
		_, u = splitSquare(t.names[column])
	}
	return u
}

// warnOfUnreadCovariance names the columns that look like one.
func (t *Table) warnOfUnreadCovariance() {
	var left []int
	for column, name := range t.names {
		if covarianceLike.MatchString(name) {
			left = append(left, column)
		}
	}
	if left != nil {
		t.group.warn("%s: no covariance is read, and these columns are left out: %s. Give each pair of axes "+
			"a column, named as cov_x_x, cov_x_y and cov_y_y, with no unit or one such as [m^2]",
			t.Path, t.list(left))
	}
}

// warnOfCovarianceUnit names the entries that take a unit other than metres from the position.
func (t *Table) warnOfCovarianceUnit() {
	var bare []int
	for _, e := range t.extras {
		if e.role == "covariance" && e.column >= 0 && t.covarianceUnit(e.column).name == "" &&
			!slices.Contains(bare, e.column) {
			bare = append(bare, e.column)
		}
	}
	if u, isDoubtful := t.inherited(); isDoubtful && bare != nil {
		t.group.warn("%s: no unit is stated for %s, so %s^2 is taken from %q: "+
			"state the unit in each heading, as in cov_x_x [m^2]", t.Path, t.list(bare), u.name, t.names[t.position[0]])
	}
}

// CheckCovariances warns of those that NEES cannot use, or whose unit is in doubt.
func (t *Table) CheckCovariances() {
	size := t.extraAt("covariance") // It follows the state.
	if size < 0 {
		t.warnOfUnreadCovariance()
		return
	}
	t.warnOfCovarianceUnit()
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
