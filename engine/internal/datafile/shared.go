package datafile

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"trajbench/engine/internal/input"
)

// A flag of score holds for both files, and has a form for each alone, such as -truth-units.

// ownForm returns the name of a flag's form for this file alone.
func (t *file) ownForm(name string) string {
	return [...]string{Scans: "", Truth: "truth-", Estimate: "estimate-"}[t.Role] + name
}

// flagAlone returns how to give an option for this file without upsetting another.
func (t *file) flagAlone(name, value string) string {
	if t.group.isScored() {
		name = t.ownForm(name)
	}
	return t.group.flag(name, value)
}

// isScored reports whether the files are a truth and an estimate.
func (g *group) isScored() bool { return g.files > 1 && !g.withScans }

func (t *file) decimal() string { return cmp.Or(t.Decimal, t.group.Decimal) }

// selection returns the values that a row must have, by the names of their columns.
func (t *file) selection() map[string]string {
	all := map[string]string{}
	maps.Copy(all, t.group.Select)
	maps.Copy(all, t.Select)
	return all
}

// selected returns the column that a selection names, or -1.
func (l *columns) selected(name string) int {
	if n, ok := columnNumber(name); ok && l.bare && l.Select[name] != "" && n <= len(l.names) {
		return n - 1
	}
	return slices.IndexFunc(l.names, func(other string) bool {
		return simplify(other) == simplify(name) || l.bare && other == "column "+name
	})
}

// checkOwnFlags refuses a unit or a selection for one file that has no effect on it.
func (g *group) checkOwnFlags() error {
	for _, t := range g.filled() {
		for _, ours := range slices.Sorted(maps.Keys(t.Units)) {
			if !t.has(ours) || t.unitOf(t.at[ours]) != findUnit(t.Units[ours]) {
				return input.Errorf("%s has no effect, as %s has no such column, or its heading states another unit: "+
					"mend or remove it", t.flagAlone("units", ours+"="+t.Units[ours]), t.Path)
			}
		}
		for _, name := range slices.Sorted(maps.Keys(t.Select)) {
			if t.selected(name) < 0 {
				return input.Errorf("%s has no effect, as %s has no column %q: mend or remove it",
					t.flagAlone("select", name+"="+t.Select[name]), t.Path, name)
			}
		}
	}
	return nil
}

// checkSharedSelection warns of a selection that thins only one of two files. One truth for many runs is usual.
func (g *group) checkSharedSelection() error {
	tables := g.filled()
	if !g.isScored() || len(tables) < 2 {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(g.Select)) {
		for i, t := range tables {
			other, value := tables[1-i], g.Select[name]
			at := t.selected(name)
			if at < 0 || at == t.column("run") || other.selected(name) >= 0 || other.Select != nil {
				continue
			}
			g.warn("%s has no column %q, so all its rows are kept, and only %s is thinned: "+
				"give %s, with its column's name or number, or %s if that is right",
				other.Path, name, t.Path,
				other.flagAlone("select", "COLUMN="+value), t.flagAlone("select", name+"="+value))
		}
	}
	return nil
}

// fitSharedUnits holds a unit that falls on both files against the sizes of their numbers.
func (g *group) fitSharedUnits() error {
	tables := g.filled()
	for _, ours := range slices.Sorted(maps.Keys(g.Units)) {
		if len(tables) < 2 || !g.all(func(t *Table) bool { return t.takesSharedUnit(ours) }) {
			continue
		}
		u := findUnit(g.Units[ours])
		for i, t := range tables {
			other := tables[1-i]
			mine, theirs := t.magnitude(t.at[ours]), other.magnitude(other.at[ours])
			given, mend := g.flag("units", ours+"="+u.name), other.flagAlone("units", ours+"="+u.name)
			switch {
			case ours == "time" && isUnixTime(mine) && !isUnixTime(mine*u.size) && isUnixTime(theirs*u.size):
				t.inSeconds = true
				g.warn("%s: %q counts seconds since 1970, so %s is applied to %s alone",
					t.Path, t.name(ours), given, other.Path)
			case g.isScored() && isNear(mine/theirs, u.size):
				g.warn("%s is applied to both files, but the numbers in %q of %s "+
					"differ from those of %s by about that unit: "+
					"if it is for one file, give %s", given, t.name(ours), t.Path, other.Path, mend)
			}
		}
	}
	return nil
}

func (l *columns) takesSharedUnit(ours string) bool {
	if !l.has(ours) || l.Units[ours] != "" {
		return false
	}
	stated, _ := l.statedUnit(l.at[ours])
	return stated.name == ""
}

// sampled returns the numbers that a column has in the first rows.
func (l *columns) sampled(column int) (values []float64) {
	numbers := numberReader{declared: l.decimal()}
	for _, fields := range l.sample {
		if v, problem := numbers.read(fields[column], 1); problem == "" {
			values = append(values, v)
		}
	}
	return values
}

// magnitude returns the median size of a column's numbers in the first rows, or 0.
func (l *columns) magnitude(column int) float64 {
	values := l.sampled(column)
	for i, v := range values {
		values[i] = math.Abs(v)
	}
	return quantile(values, 0.5)
}

// isNear reports whether a ratio is much nearer to a factor than to 1, on a scale of logarithms.
func isNear(ratio, factor float64) bool {
	return math.Abs(math.Log(ratio/factor)) < math.Abs(math.Log(factor))/4
}

func isUnixTime(seconds float64) bool { return seconds > 3e8 && seconds < 5e9 }
