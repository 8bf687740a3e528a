package report

import (
	"cmp"
	"fmt"
	"slices"

	"trajbench/engine/internal/escape"
	"trajbench/engine/internal/experiment"
	"trajbench/plots"
)

// sweeps draws TM against each swept number, and run time too if cells were timed alone.
func (d *drawing) sweeps() {
	for _, axis := range d.varied {
		a := d.Sweep[axis]
		numbers := make([]float64, len(a.Values))
		for i, v := range a.Values {
			var ok bool
			if numbers[i], ok = experiment.Number(v); !ok {
				numbers = nil
				break
			}
		}
		if numbers == nil {
			continue
		}
		name, rest := escape.FileName(a.Key), ""
		panels, all := d.against(axis, numbers, d.lengthAxis("Mean RMS TM error"), func(s *plots.Series, cell int) {
			tm := d.summaries[cell].TM
			s.Y, s.Low, s.High = append(s.Y, tm.Value), append(s.Low, tm.Low), append(s.High, tm.High)
		})
		if len(panels) < all {
			rest = fmt.Sprintf(" It shows %d of %d panels; summary.csv has every cell.", len(panels), all)
		}
		d.add("tm-vs-"+name, "Mean RMS trajectory metric against "+a.Key+", with 95% intervals."+rest, d.columnsFor(len(panels)), panels)
		if !d.First.SharePasses {
			panels, _ = d.against(axis, numbers, runTimeAxis, func(s *plots.Series, cell int) { s.Y = append(s.Y, d.summaries[cell].FilterMS.Value) })
			d.add("runtime-vs-"+name, "Filter time for one run against "+a.Key+"."+rest, d.columnsFor(len(panels)), panels)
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
	x := plots.Axis{Label: d.keyLabel(axis), Log: low > 0 && high >= 20*low && numbers[order[(len(order)-1)/2]] < high/4}
	if unit := map[string]string{"scenario.dt": d.settings.TimeUnit, "metric.c": d.settings.LengthUnit, "metric.gamma": d.settings.LengthUnit, "sensor.noise_variance": d.settings.LengthUnit + "²", "clutter.rate": "per scan", "tracking.L": "steps"}[d.Sweep[axis].Key]; unit != "" {
		x.Label += " (" + unit + ")"
	}
	form := plots.MarkedLine
	if len(numbers) > 20 {
		form = plots.Line
	}
	groups, lines := d.filterGroups(), d.lines(axis)
	for _, points := range sample(lines, mostPanels/len(groups)) {
		for _, group := range groups {
			p := plots.Panel{Title: d.describe(points[0], d.variedBut(axis)...), X: x, Y: y}
			for _, filter := range group {
				s := plots.Series{Label: d.First.Filters[filter].Name, Style: filter, Form: form}
				for _, i := range sample(order, mostPoints) {
					s.X = append(s.X, numbers[i])
					add(&s, d.cell(points[i], filter))
				}
				p.Series = append(p.Series, s)
			}
			out = append(out, p)
		}
	}
	return sameScale(out), len(lines) * len(groups)
}

// tradeOff draws error against run time, where there are enough filters to rank.
func (d *drawing) tradeOff() {
	if len(d.First.Filters) < 3 {
		return
	}
	var out []plots.Panel
	for _, points := range sample(d.lines(-1), mostPanels/2) {
		p := plots.Panel{Title: d.describe(points[0], d.varied...), X: runTimeAxis, Y: d.lengthAxis("Mean RMS TM error")}
		for filter, f := range d.First.Filters {
			m := d.summaries[d.cell(points[0], filter)]
			p.Series = append(p.Series, plots.Series{
				Label: f.Name, Style: filter, Form: plots.Marks,
				X: []float64{m.FilterMS.Value}, Y: []float64{m.TM.Value}, Low: []float64{m.TM.Low}, High: []float64{m.TM.High},
			})
		}
		out = append(out, p)
	}
	d.add("tm-vs-runtime", "Error against run time, with 95% intervals. Lower and further left is better.", d.columnsFor(len(out)), sameScale(out))
}
