package figures

import (
	"fmt"
	"slices"

	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

// ranking draws each filter's range of ranks beside its error.
func (d *drawing) ranking() {
	if len(d.First.Filters) < 2 {
		return
	}
	var out []plots.Panel
	points := results.Sample(d.Lines(-1), results.MostPanels/3)
	for _, one := range points {
		title := d.Describe(one[0], d.Varied...)
		panels := []plots.Panel{{Title: title, X: RankAxis(d.Results)}, {Title: title, X: plots.Axis{Label: "Possible ranks", Whole: true}}}
		cells, names := d.Ordered(one[0], d.RankBy), []string{}
		for i, cell := range slices.Backward(cells) {
			m, y := d.Summaries[cell].Ranked, float64(len(names))
			names = append(names, d.FilterName(cell))
			look := plots.Series{Label: "others", Style: 0}
			if d.Standing(cell, d.RankBy) != "" {
				look = plots.Series{Label: "the best, or tied with it", Style: 1}
			}
			for j, x := range [][]float64{{m.Low, m.High, m.Value}, {float64(m.RankLow), float64(m.RankHigh), float64(i + 1)}} {
				look.Form, look.X, look.Y = plots.Track, x, []float64{y, y, y}
				panels[j].Series, panels[j].Y = append(panels[j].Series, look), plots.Axis{Names: names}
			}
		}
		out = append(out, panels...)
	}
	caption := "Each filter's value with its 95% interval, and the ranks that it may hold."
	if len(points) < d.Points() {
		caption += fmt.Sprintf(" It shows %d of the sweep's %d points; summary.csv has them all.", len(points), d.Points())
	}
	d.add("verdict", caption, 2, out)
}
