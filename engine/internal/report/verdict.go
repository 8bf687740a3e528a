package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/stats"
	"trajbench/plots"
)

// better names the better filter of a pair, given its point's summaries, or returns "".
func (r *results) better(summaries []stats.Summary, p stats.Pair) string {
	switch {
	case summaries[p.A].Beats[p.B]:
		return r.First.Filters[p.A].Name
	case summaries[p.B].Beats[p.A]:
		return r.First.Filters[p.B].Name
	}
	return ""
}

// ordered returns a point's cells, the least error first.
func (r *results) ordered(point int) (cells []int) {
	for filter := range r.First.Filters {
		cells = append(cells, r.cell(point, filter))
	}
	slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(r.summaries[a].TM.Value, r.summaries[b].TM.Value) })
	return cells
}

// standing marks the best cell of a point, and those that it does not beat. An oracle does not compete.
func (r *results) standing(cell int) mark {
	rivals := slices.DeleteFunc(r.ordered(r.Cells[cell].Point), func(c int) bool { return r.First.Filters[r.Cells[c].Filter].Kind == experiment.KindOracle })
	switch {
	case len(rivals) < 2 || !slices.Contains(rivals, cell) || r.summaries[rivals[0]].Beats[r.Cells[cell].Filter]:
		return ""
	case cell == rivals[0]:
		return best
	}
	return tied
}

// markBest marks a column of the row that was just added by a cell's standing.
func (r *results) markBest(t *table, column, cell int) {
	if t.all > len(t.Rows) {
		return
	}
	if m := r.standing(cell); m != "" {
		if t.marks == nil {
			t.marks = map[[2]int]mark{}
		}
		t.marks[[2]int{len(t.Rows) - 1, column}] = m
	}
}

func ranks(m *stats.Summary) string {
	if m.RankLow == m.RankHigh {
		return strconv.Itoa(m.RankLow)
	}
	return fmt.Sprintf("%d–%d", m.RankLow, m.RankHigh)
}

func (r *results) verdict() *table {
	t := r.labelled(r.varied)
	t.Name, t.source, t.printed = "verdict", csvNames[summaryCSV], len(r.First.Filters) > 2 && len(r.Cells) <= mostPrintedRows
	t.Header, t.Labels = append(t.Header, "rank", "filter", "verdict", "TM", "95% interval"), t.Labels+3
	t.Title = "Filters by mean RMS trajectory metric (" + r.settings.LengthUnit + "), with the ranks that each may hold: 95% for all of them together." + r.handicap()
	for point := 0; point < r.Points() && t.all < mostRows; point++ {
		for _, cell := range r.ordered(point) {
			m, words := &r.summaries[cell], map[mark]string{best: "best", tied: "tied with the best"}[r.standing(cell)]
			if r.First.Filters[r.Cells[cell].Filter].Kind == experiment.KindOracle {
				words = "a floor"
				if m.RankLow > 1 {
					words = "no floor: its model or linearisation fails"
				}
			}
			t.add(append(r.labels(r.varied, point), ranks(m), r.markedName(cell), words, digits(m.TM.Value, m.TM.Value), limits(m.TM, m.TM.Value))...)
			r.markBest(t, t.Labels, cell)
		}
	}
	t.all = len(r.Cells)
	return t
}

// ranking draws each filter's range of ranks beside its error.
func (d *drawing) ranking() {
	if len(d.First.Filters) < 2 {
		return
	}
	var out []plots.Panel
	points := sample(d.lines(-1), mostPanels/3)
	for _, line := range points {
		title := d.describe(line[0], d.varied...)
		panels := []plots.Panel{{Title: title, X: d.lengthAxis("Mean RMS TM error")}, {Title: title, X: plots.Axis{Label: "Possible ranks", Whole: true}}}
		cells, names := d.ordered(line[0]), []string{}
		for i, cell := range slices.Backward(cells) {
			m, y := &d.summaries[cell], float64(len(names))
			names = append(names, d.filterName(cell))
			look := plots.Series{Label: "others", Style: 0}
			if d.standing(cell) != "" {
				look = plots.Series{Label: "the best, or tied with it", Style: 1}
			}
			for j, x := range [][]float64{{m.TM.Low, m.TM.High, m.TM.Value}, {float64(m.RankLow), float64(m.RankHigh), float64(i + 1)}} {
				look.Form, look.X, look.Y = plots.Track, x, []float64{y, y, y}
				panels[j].Series, panels[j].Y = append(panels[j].Series, look), plots.Axis{Names: names}
			}
		}
		out = append(out, panels...)
	}
	caption := "Each filter's error with its 95% interval, and the ranks that it may hold."
	if len(points) < d.Points() {
		caption += fmt.Sprintf(" It shows %d of the sweep's %d points; summary.csv has them all.", len(points), d.Points())
	}
	d.add("verdict", caption, 2, out)
}
