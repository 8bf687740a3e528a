package report

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
)

// Limits that keep a figure readable. A larger sweep is sampled evenly.
const (
	mostLines  = 6
	mostPanels = 12
)

// panel is the cells whose curves share a pair of axes.
type panel struct {
	title string
	lines []line
}

type line struct {
	cell  int
	label string
	style int
}

// keyNames are the field's own names for keys. Any other is shown as its last part.
var keyNames = map[string]string{
	"detection.pd": "pD", "clutter.rate": "clutter rate", "tracking.beta_prior": "Beta prior",
	"tracking.assumed_pd": "assumed pD", "tracking.assumed_clutter_rate": "assumed clutter rate",
}

func (r *results) keyLabel(axis int) string {
	key := r.Sweep[axis].Key
	if name, ok := keyNames[key]; ok {
		return name
	}
	if setting, ok := strings.CutPrefix(key, "tracking."); ok {
		return setting
	}
	return input.Clip(key)
}

func (r *results) valueLabel(axis, point int) string {
	v := r.Sweep[axis].Values[r.Coordinates(point)[axis]]
	text, ok := v.(string)
	switch {
	case r.Sweep[axis].Key == "scenario.truth_file":
		text = filepath.Join(filepath.Base(filepath.Dir(text)), filepath.Base(text))
	case !ok:
		text = scheduleWords.ReplaceAllString(experiment.Format(v), "$2 from step $1")
	}
	return input.Clip(strings.Join(strings.Fields(text), " "))
}

var scheduleWords = regexp.MustCompile(`\[?{ from = (\d+), (?:pd|rate|weight) = (\S+) }\]?`)

// describe names a point by the given axes.
func (r *results) describe(point int, axes ...int) string {
	var parts []string
	for _, axis := range axes {
		parts = append(parts, r.keyLabel(axis)+" = "+r.valueLabel(axis, point))
	}
	return join(parts...)
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}

func (r *results) variedBut(axis int) []int {
	return slices.DeleteFunc(slices.Clone(r.varied), func(a int) bool { return a == axis })
}

// lines groups the points that differ only along an axis. With -1, each is alone.
func (r *results) lines(axis int) (lines [][]int) {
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

// sample returns at most n items, evenly spaced from the first to the last.
func sample[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, max(n, 1))
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/max(n-1, 1)]
	}
	return picked
}

// filterGroups splits the filters evenly into groups that fit one panel.
func (r *results) filterGroups() [][]int {
	all := make([]int, len(r.First.Filters))
	for i := range all {
		all[i] = i
	}
	groups := (len(all) + mostLines - 1) / mostLines
	return slices.Collect(slices.Chunk(all, (len(all)+groups-1)/groups))
}

// layOut decides whose curves are drawn together. A panel compares the filters,
// unless the last swept key is a setting of theirs: then it compares its values.
func (r *results) layOut() (panels []panel) {
	filters, axis := r.First.Filters, -1
	if len(r.varied) > 0 {
		axis = r.varied[len(r.varied)-1]
	}
	if axis >= 0 && (len(filters) == 1 || len(filters) <= 4 && strings.HasPrefix(r.Sweep[axis].Key, "tracking.")) {
		for _, points := range sample(r.lines(axis), mostPanels/len(filters)) {
			for filter, f := range filters {
				p := panel{title: join(f.Name, r.describe(points[0], r.variedBut(axis)...))}
				for i, point := range sample(points, mostLines) {
					p.lines = append(p.lines, line{r.cell(point, filter), r.describe(point, axis), i})
				}
				panels = append(panels, p)
			}
		}
	} else {
		groups := r.filterGroups()
		for _, points := range sample(r.lines(-1), mostPanels/len(groups)) {
			for _, group := range groups {
				p := panel{title: r.describe(points[0], r.varied...)}
				for _, filter := range group {
					p.lines = append(p.lines, line{r.cell(points[0], filter), filters[filter].Name, filter})
				}
				panels = append(panels, p)
			}
		}
	}
	for _, p := range panels {
		for _, l := range p.lines {
			r.curves[l.cell] = nil
		}
	}
	return panels
}

// only returns the panels with just the cells that pass the test.
func only(panels []panel, test func(cell int) bool) (kept []panel) {
	for _, p := range panels {
		p.lines = slices.DeleteFunc(slices.Clone(p.lines), func(l line) bool { return !test(l.cell) })
		if last := len(kept) - 1; last >= 0 && kept[last].title == p.title && len(kept[last].lines)+len(p.lines) <= mostLines {
			kept[last].lines = append(kept[last].lines, p.lines...) // a point's filters now fit one panel
		} else if len(p.lines) > 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

// focused returns the panels with just the filters of report.focus.
func (r *results) focused() []panel {
	return only(r.panels, func(cell int) bool {
		return len(r.settings.Focus) == 0 || slices.Contains(r.settings.Focus, r.filterName(cell))
	})
}

// singly gives each cell a panel of its own, in the order of the cells.
func (r *results) singly(panels []panel) (singles []panel) {
	for _, p := range panels {
		for _, l := range p.lines {
			singles = append(singles, panel{join(r.filterName(l.cell), r.describe(r.Cells[l.cell].Point, r.varied...)), []line{l}})
		}
	}
	slices.SortFunc(singles, func(a, b panel) int { return a.lines[0].cell - b.lines[0].cell })
	return singles
}

// columnsFor keeps the panels of one point in one row where it can.
func (r *results) columnsFor(panels int) int {
	switch filters := len(r.First.Filters); {
	case panels <= 2, panels == 4, (filters == 2 || len(r.filterGroups()) == 2) && panels%2 == 0 && panels <= 8:
		return 2
	case filters == 4 && panels%4 == 0:
		return 4
	default:
		return 3
	}
}
