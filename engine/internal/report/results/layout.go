package results

import (
	"slices"
	"strings"
)

// Limits that keep a figure readable. A larger sweep is sampled evenly.
const (
	MostLines  = 6
	MostPanels = 12
)

// Panel is the cells whose curves share a pair of axes.
type Panel struct {
	Title string
	Lines []Line
}

// Line is one curve of a panel.
type Line struct {
	Cell  int
	Label string
	Style int
}

// VariedBut returns the other axes that have more than one value.
func (r *Results) VariedBut(axis int) []int {
	return slices.DeleteFunc(slices.Clone(r.Varied), func(a int) bool { return a == axis })
}

// Lines groups the selected points that differ only along an axis. With −1, each is alone.
func (r *Results) Lines(axis int) (lines [][]int) {
	stride, count := 1, 1
	if axis >= 0 {
		stride, count = r.stride(axis), len(r.Sweep[axis].Values)
	}
	for point := range r.Points() {
		if point/stride%count == 0 && r.isSelected(point) {
			points := make([]int, count)
			for i := range points {
				points[i] = point + i*stride
			}
			lines = append(lines, points)
		}
	}
	return lines
}

func (r *Results) isSelected(point int) bool {
	for axis, at := range r.part.Values {
		if r.Coordinates(point)[axis] != at {
			return false
		}
	}
	return true
}

// LinesAt returns the lines of a point's filters.
func (r *Results) LinesAt(point int) (lines []Line) {
	for _, filter := range r.Shown {
		lines = append(lines, r.Line(r.Cell(point, filter)))
	}
	return lines
}

// Sample returns at most n items, evenly spaced from the first to the last.
func Sample[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, max(n, 1))
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/max(n-1, 1)]
	}
	return picked
}

// layOut decides whose curves are drawn together. A panel compares the filters,
// unless the last swept key is a setting of theirs: then it compares its values.
func (r *Results) layOut() (panels []Panel) {
	filters, axis := r.Shown, -1
	if len(r.Varied) > 0 {
		axis = r.Varied[len(r.Varied)-1]
	}
	if axis >= 0 && (len(filters) == 1 || len(filters) <= 4 && strings.HasPrefix(r.Sweep[axis].Key, "tracking.")) {
		for _, points := range Sample(r.Lines(axis), MostPanels/len(filters)) {
			for _, filter := range filters {
				p := Panel{Title: Join(r.First.Filters[filter].Name, r.Describe(points[0], r.VariedBut(axis)...))}
				for i, point := range Sample(points, MostLines) {
					p.Lines = append(p.Lines, Line{r.Cell(point, filter), r.Describe(point, axis), i})
				}
				panels = append(panels, p)
			}
		}
	} else {
		for _, points := range Sample(r.Lines(-1), max(MostPanels*MostLines/max(len(filters), MostLines), 1)) {
			panels = append(panels, Panel{r.Describe(points[0], r.Varied...), r.LinesAt(points[0])})
		}
	}
	for _, p := range panels {
		for _, l := range p.Lines {
			r.Drawn[l.Cell] = &Drawn{}
		}
	}
	return panels
}

// Only returns the panels with just the cells that pass the test.
func Only(panels []Panel, test func(cell int) bool) (kept []Panel) {
	for _, p := range panels {
		p.Lines = slices.DeleteFunc(slices.Clone(p.Lines), func(l Line) bool { return !test(l.Cell) })
		if len(p.Lines) > 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

// Focused returns the panels with just the filters of report.focus, and the user's own.
func (r *Results) Focused() []Panel {
	return Only(r.Panels, func(cell int) bool {
		return len(r.Settings.Focus) == 0 || r.part.Filters != nil || r.isFocus(cell)
	})
}

// Singly gives each cell a panel of its own, in the order of the cells.
func (r *Results) Singly(panels []Panel) (singles []Panel) {
	for _, p := range panels {
		for _, l := range p.Lines {
			singles = append(singles, Panel{Join(r.FilterName(l.Cell), r.Describe(r.Cells[l.Cell].Point, r.Varied...)), []Line{l}})
		}
	}
	slices.SortFunc(singles, func(a, b Panel) int { return a.Lines[0].Cell - b.Lines[0].Cell })
	return singles
}

// ColumnsFor keeps the panels of one point in one row where it can.
func (r *Results) ColumnsFor(panels int) int {
	switch filters := len(r.Shown); {
	case panels <= 2, panels == 4, filters == 2 && panels%2 == 0 && panels <= 8:
		return 2
	case filters == 4 && panels%4 == 0:
		return 4
	default:
		return 3
	}
}
