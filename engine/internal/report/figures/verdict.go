package figures

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

// ranking draws each filter's range of ranks beside its error.
func (d *drawing) ranking() {
	if len(d.Shown) < 2 {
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
	caption := "Each filter's " + d.Phrase(d.RankBy) + " with its 95% interval, and the ranks that it may hold."
	if len(points) < d.Points() {
		caption += fmt.Sprintf(" It shows %d of the sweep's %d points; summary.csv has them all.", len(points), d.Points())
	}
	d.add("verdict", caption, 2, out)
}

// winners draws the best filter and its margin over the two swept keys that have the most values.
func (d *drawing) winners() {
	if len(d.Varied) < 2 || len(d.Shown) < 2 || d.Variants != nil {
		return
	}
	axes := slices.SortedStableFunc(slices.Values(d.Varied), func(a, b int) int { return len(d.Sweep[b].Values) - len(d.Sweep[a].Values) })
	across, up, rest := axes[0], axes[1], axes[2:]
	var titles []string
	points := map[string][]int{}
	for _, one := range d.Lines(-1) {
		title := d.Describe(one[0], rest...)
		if points[title] == nil {
			titles = append(titles, title)
		}
		points[title] = append(points[title], one[0])
	}
	var out []plots.Panel
	for _, title := range results.Sample(titles, results.MostPanels/3) {
		out = append(out, d.heatMaps(title, points[title], across, up)...)
	}
	caption := "The best filter at each point by " + d.Phrase(d.RankBy) + ", which is pale where it ties with another, and its margin over the second in percent."
	if len(out) < 2*len(titles) {
		caption += fmt.Sprintf(" It shows %d of %d such maps; summary.csv has every point.", len(out)/2, len(titles))
	}
	d.add("winners", caption, 2, out)
}

func (d *drawing) heatMaps(title string, points []int, across, up int) []plots.Panel {
	named := func(axis int) plots.Axis {
		names := make([]string, len(d.Sweep[axis].Values))
		for _, point := range points {
			names[d.Coordinates(point)[axis]] = d.ValueLabel(axis, point)
		}
		return plots.Axis{Label: d.KeyLabel(axis), Names: names}
	}
	best := plots.Panel{Title: results.Join(title, "the best by "+d.RankBy.Label), X: named(across), Y: named(up)}
	margins, widest := plots.Series{Form: plots.Tiles}, 1e-9
	for _, point := range points {
		o, ok := d.OutcomeAt(point)
		if !ok {
			continue
		}
		x, y, shade := float64(d.Coordinates(point)[across]), float64(d.Coordinates(point)[up]), 1.0
		if len(o.Tied) > 0 {
			shade = 0.25
		}
		l := d.Line(o.Best)
		best.Series = append(best.Series, plots.Series{Label: l.Label, Style: l.Style, Form: plots.Tiles, X: []float64{x}, Y: []float64{y}, Shades: []float64{shade}})
		margins.X, margins.Y, margins.Shades = append(margins.X, x), append(margins.Y, y), append(margins.Shades, o.Margin)
		margins.Texts, widest = append(margins.Texts, strconv.FormatFloat(100*o.Margin, 'f', 0, 64)), max(widest, o.Margin)
	}
	floats.Scale(1/widest, margins.Shades)
	return []plots.Panel{best, {Title: results.Join(title, fmt.Sprintf("its margin (%%), up to %.3g", 100*widest)), X: best.X, Y: best.Y, Series: []plots.Series{margins}}}
}
