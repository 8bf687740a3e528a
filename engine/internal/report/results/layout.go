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

// Lines groups the points that differ only along an axis. With -1, each is alone.
func (r *Results) Lines(axis int) (lines [][]int) {
	stride, count := 1, 1
	if axis >= 0 {
		count = len(r.Sweep[axis].Values)
		for _, a := range r.Sweep[axis+1:] {
			stride *= len(a.Values)
		}
	}
	for point := range r.Points() {
		if point/stride%count == 0 {
			points := make([]int, count)
			for i := range points {
				points[i] = point + i*stride
			}
			lines = append(lines, points)
		}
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

// FilterGroups splits the filters evenly into groups that fit one panel.
func (r *Results) FilterGroups() [][]int {
	all := make([]int, len(r.First.Filters))
	for i := range all {
		all[i] = i
	}
	groups := (len(all) + MostLines - 1) / MostLines
	return slices.Collect(slices.Chunk(all, (len(all)+groups-1)/groups))
}

// layOut decides whose curves are drawn together. A panel compares the filters,
// unless the last swept key is a setting of theirs: then it compares its values.
func (r *Results) layOut() (panels []Panel) {
	filters, axis := r.First.Filters, -1
	if len(r.Varied) > 0 {
		axis = r.Varied[len(r.Varied)-1]
	}
	if axis >= 0 && (len(filters) == 1 || len(filters) <= 4 && strings.HasPrefix(r.Sweep[axis].Key, "tracking.")) {
		for _, points := range Sample(r.Lines(axis), MostPanels/len(filters)) {
			for filter, f := range filters {
				p := Panel{Title: Join(f.Name, r.Describe(points[0], r.VariedBut(axis)...))}
				for i, point := range Sample(points, MostLines) {
					p.Lines = append(p.Lines, Line{r.Cell(point, filter), r.Describe(point, axis), i})
				}
				panels = append(panels, p)
			}
		}
	} else {
		groups := r.FilterGroups()
		for _, points := range Sample(r.Lines(-1), MostPanels/len(groups)) {
			for _, group := range groups {
				p := Panel{Title: r.Describe(points[0], r.Varied...)}
				for _, filter := range group {
					p.Lines = append(p.Lines, Line{r.Cell(points[0], filter), filters[filter].Name, filter})
				}
				panels = append(panels, p)
			}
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
		if last := len(kept) - 1; last >= 0 && kept[last].Title == p.Title && len(kept[last].Lines)+len(p.Lines) <= MostLines {
			kept[last].Lines = append(kept[last].Lines, p.Lines...) // a point's filters now fit one panel
		} else if len(p.Lines) > 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

// Focused returns the panels with just the filters of report.focus.
func (r *Results) Focused() []Panel {
	return Only(r.Panels, func(cell int) bool {
		return len(r.Settings.Focus) == 0 || slices.Contains(r.Settings.Focus, r.FilterName(cell))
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
	switch filters := len(r.First.Filters); {
	case panels <= 2, panels == 4, (filters == 2 || len(r.FilterGroups()) == 2) && panels%2 == 0 && panels <= 8:
		return 2
	case filters == 4 && panels%4 == 0:
		return 4
	default:
		return 3
	}
}
