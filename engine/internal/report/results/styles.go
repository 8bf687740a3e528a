package results

import (
	"slices"
	"strings"

	"trajbench/engine/internal/schema"
	"trajbench/plots"
)

// usualNames have the first styles, in this order.
var usualNames = strings.Fields("gm-tphd gm-tcphd bg-u-tphd bg-u-tcphd u-tphd u-tcphd tpmb bg-tpmb tpmbm bg-tpmbm glmb lmb oracle jipda gnn")

// stylesOf gives each filter a style that follows from its name, so that it looks the same in every experiment.
func stylesOf(filters []schema.Filter) (styles []int) {
	for _, f := range filters {
		style := slices.Index(usualNames, strings.ToLower(f.Name))
		if style < 0 || slices.Contains(styles, style) {
			style = plots.StyleFor(f.Name, styles)
		}
		styles = append(styles, style)
	}
	return styles
}

// Line returns the line of a cell, under its filter's name.
func (r *Results) Line(cell int) Line {
	return Line{cell, r.FilterName(cell), r.styles[r.Cells[cell].Filter]}
}

// isFocus reports whether report.focus names a cell's filter, or the filter is the user's own.
func (r *Results) isFocus(cell int) bool {
	f := r.Filter(cell)
	return slices.Contains(r.Settings.Focus, f.Name) || !f.Traits.BuiltIn
}

// Highlight leaves a few of many filters' lines as they are, and puts the rest in the background.
// The few are the user's own, then those of report.focus, and then those that rank nearest to the first.
func (r *Results) Highlight(lines []Line) []Line {
	const few = 5
	if len(lines) <= MostLines || r.part.Filters != nil {
		return lines
	}
	var ranked []int
	for _, l := range lines {
		ranked = append(ranked, l.Cell)
	}
	r.Sort(ranked, r.RankBy)
	isOwn := func(cell int) bool { return !r.Filter(cell).Traits.BuiltIn }
	centre := slices.IndexFunc(ranked, isOwn)
	if centre < 0 {
		centre = max(slices.IndexFunc(ranked, r.isFocus), 0)
	}
	distance := func(cell int) int {
		switch at := slices.Index(ranked, cell); {
		case isOwn(cell):
			return -2
		case r.isFocus(cell):
			return -1
		default:
			return max(at-centre, centre-at)
		}
	}
	nearest := slices.SortedStableFunc(slices.Values(ranked), func(a, b int) int { return distance(a) - distance(b) })
	lines = slices.Clone(lines)
	for i, l := range lines {
		if at := slices.Index(nearest, l.Cell); at >= few && !r.isFocus(l.Cell) {
			lines[i].Label, lines[i].Style = "other filters", plots.Background
		}
	}
	return lines
}
