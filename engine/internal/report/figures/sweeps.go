package figures

import (
	"cmp"
	"fmt"
	"slices"

	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/tree"
	"trajbench/internal/escape"
	"trajbench/plots"
)

// sweeps draws the ranking measure against each swept number, and run time too if cells were timed alone.
func (d *drawing) sweeps() {
	for _, axis := range d.Varied {
		a := d.Sweep[axis]
		numbers := make([]float64, len(a.Values))
		for i, v := range a.Values {
			var ok bool
			if numbers[i], ok = tree.Number(v); !ok {
				numbers = nil
				break
			}
		}
		if numbers == nil {
			continue
		}
		name, rest := escape.FileName(a.Key), ""
		panels, all := d.against(axis, numbers, RankAxis(d.Results), func(s *plots.Series, cell int) {
			v := d.Summaries[cell].Ranked
			s.Y, s.Low, s.High = append(s.Y, v.Value), append(s.Low, v.Low), append(s.High, v.High)
		})
		if len(panels) < all {
			rest = fmt.Sprintf(" It shows %d of %d panels; summary.csv has every cell.", len(panels), all)
		}
		d.add(d.RankBy.Name+"-vs-"+name, results.Capital(d.Phrase(d.RankBy))+" against "+a.Key+", with 95% intervals."+rest, d.ColumnsFor(len(panels)), panels)
		if !d.First.SharePasses {
			panels, _ = d.against(axis, numbers, runTimeAxis, func(s *plots.Series, cell int) { s.Y = append(s.Y, d.Summaries[cell].FilterMS.Value) })
			d.add("runtime-vs-"+name, "Filter time for one run against "+a.Key+"."+rest, d.ColumnsFor(len(panels)), panels)
		}
	}
}

var runTimeAxis = plots.Axis{Label: "Filter time for one run (ms)", Log: true}

// against returns a panel for each of a sample of the other keys' values, and how many there could be.
func (d *drawing) against(axis int, numbers []float64, y plots.Axis, add func(s *plots.Series, cell int)) (out []plots.Panel, all int) {
	order := make([]int, len(numbers))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(numbers[a], numbers[b]) })
	low, high := numbers[order[0]], numbers[order[len(order)-1]]
	// A scale is logarithmic if the values crowd at its low end.
	x := plots.Axis{Label: d.KeyLabel(axis), Log: low > 0 && high >= 20*low && numbers[order[(len(order)-1)/2]] < high/4}
	if unit := map[string]string{"scenario.dt": d.Settings.TimeUnit, "metric.c": d.Settings.LengthUnit, "metric.gamma": d.Settings.LengthUnit, "sensor.noise_variance": d.Settings.LengthUnit + "²", "clutter.rate": "per scan", "tracking.L": "steps"}[d.Sweep[axis].Key]; unit != "" {
		x.Label += " (" + unit + ")"
	}
	form := plots.MarkedLine
	if len(numbers) > 20 {
		form = plots.Line
	}
	lines := d.Lines(axis)
	for _, points := range results.Sample(lines, results.MostPanels) {
		p := plots.Panel{Title: d.Describe(points[0], d.VariedBut(axis)...), X: x, Y: y}
		for _, l := range d.Highlight(d.LinesAt(points[len(points)/2])) {
			s := plots.Series{Label: l.Label, Style: l.Style, Form: form}
			for _, i := range results.Sample(order, mostPoints) {
				s.X = append(s.X, numbers[i])
				add(&s, d.Cell(points[i], d.Cells[l.Cell].Filter))
			}
			p.Series = append(p.Series, s)
		}
		out = append(out, p)
	}
	return SameScale(out), len(lines)
}

// tradeOff draws error against run time, where there are enough filters to rank.
func (d *drawing) tradeOff() {
	if len(d.Shown) < 3 {
		return
	}
	var out []plots.Panel
	for _, points := range results.Sample(d.Lines(-1), results.MostPanels/2) {
		p := plots.Panel{Title: d.Describe(points[0], d.Varied...), X: runTimeAxis, Y: RankAxis(d.Results)}
		for _, l := range d.LinesAt(points[0]) {
			m := d.Summaries[l.Cell]
			if d.IsOffline(l.Cell) {
				continue
			}
			p.Series = append(p.Series, plots.Series{
				Label: l.Label, Style: l.Style, Form: plots.Marks,
				X: []float64{m.FilterMS.Value}, Y: []float64{m.Ranked.Value}, Low: []float64{m.Ranked.Low}, High: []float64{m.Ranked.High},
			})
		}
		out = append(out, p)
	}
	d.add(d.RankBy.Name+"-vs-runtime", results.Capital(d.Phrase(d.RankBy))+" against run time, with 95% intervals.", d.ColumnsFor(len(out)), SameScale(out))
}
