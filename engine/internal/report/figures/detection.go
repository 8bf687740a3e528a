package figures

import (
	"fmt"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

// leastShare is the share of runs that must have an estimate for its mean to be drawn.
const leastShare = 0.05

// detection draws each target's estimated pD, and apart from those the
// estimates that belong to no living target.
func (d *drawing) detection() {
	if !d.Settings.PD {
		return
	}
	cells := results.Sample(d.Singly(d.Focused()), results.MostPanels)
	current, history := d.byTarget(cells, measure.PD, measure.PDCount), d.byTarget(cells, measure.History, measure.HistoryCount)
	const thin = "Thin lines are the true values."
	d.add("pd", "Mean estimated detection probability of each target. "+thin, d.ColumnsFor(len(current)), current)
	d.add("pd-history", "Mean smoothed history of each target's detection probability, as estimated at its last step. "+thin, d.ColumnsFor(len(history)), history)

	var strays []plots.Panel
	for _, p := range results.Sample(d.having(d.Focused(), measure.PDCount+"0"), results.MostPanels/2) {
		counts := plots.Panel{Title: p.Title, X: d.timeAxis(), Y: plots.Axis{Label: "Estimates with no target, per run", Include: []float64{0}}}
		values := plots.Panel{Title: p.Title, X: d.timeAxis(), Y: plots.Axis{Label: "Their mean estimated pD", Include: []float64{0, 1}}}
		for _, l := range p.Lines {
			c := d.Drawn[l.Cell]
			counts.Series = append(counts.Series, d.overTime(l, c.Mean(measure.PDCount+"0"), nil, nil))
			values.Series = append(values.Series, d.overTime(l, c.Ratio(measure.PD+"0", measure.PDCount+"0", leastShare), nil, nil))
		}
		strays = append(strays, counts, values)
	}
	d.add("pd-unmatched", fmt.Sprintf("Estimates that are not within the metric's cut-off of any living target: how many there are, and their mean pD where there are at least %v a run.", leastShare), 2, strays)
}

// byTarget draws the cells that have the series: a panel for each sensor, with a line for each of the first targets.
func (d *drawing) byTarget(cells []results.Panel, sum, count string) (out []plots.Panel) {
	for _, p := range cells {
		for sensor := range d.Drawn[p.Lines[0].Cell].Config.Stations {
			if drawn, seen := d.bySensor(p, sensor, sum, count); seen {
				out = append(out, drawn)
			}
		}
	}
	return SameScale(results.Sample(out, results.MostPanels), 1)
}

func (d *drawing) bySensor(p results.Panel, sensor int, sum, count string) (drawn plots.Panel, seen bool) {
	cell := p.Lines[0].Cell
	drawn = plots.Panel{Title: results.Join(p.Title, d.sensorTitle(sensor)), X: d.timeAxis(), Y: plots.Axis{Label: "Detection probability"}}
	truths := results.TruePD(d.Drawn[cell].Config, d.Drawn[cell].Curves, sensor)
	for i, truth := range truths[1:min(len(truths), 2*results.MostLines+1)] {
		l := results.Line{Cell: cell, Label: "target " + strconv.Itoa(i+1), Style: i}
		guide := d.overTime(results.Line{Cell: cell, Label: l.Label + ", true", Style: i}, truth, nil, nil)
		guide.Form = plots.Guide
		n := strconv.Itoa(i+1) + measure.OfSensor(sensor)
		drawn.Series = append(drawn.Series, d.overTime(l, d.Drawn[cell].Ratio(sum+n, count+n, leastShare), nil, nil), guide)
		seen = seen || len(d.having([]results.Panel{p}, count+n)) > 0
	}
	return drawn, seen
}
