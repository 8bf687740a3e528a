package report

import (
	"fmt"
	"strconv"

	"trajbench/engine/internal/store"
	"trajbench/plots"
)

// leastShare is the share of runs that must have an estimate for its mean to be drawn.
const leastShare = 0.05

// detection draws each target's estimated pD, and apart from those the
// estimates that belong to no living target.
func (d *drawing) detection() {
	if !d.settings.PD {
		return
	}
	cells := sample(d.singly(d.focused()), mostPanels)
	current, history := d.byTarget(cells, store.PD, store.PDCount), d.byTarget(cells, store.History, store.HistoryCount)
	const thin = "Thin lines are the true values."
	d.add("pd", "Mean estimated detection probability of each target. "+thin, d.columnsFor(len(current)), current)
	d.add("pd-history", "Mean smoothed history of each target's detection probability, as estimated at its last step. "+thin, d.columnsFor(len(history)), history)

	var strays []plots.Panel
	for _, p := range sample(d.having(d.focused(), store.PDCount+"0"), mostPanels/2) {
		counts := plots.Panel{Title: p.title, X: d.timeAxis(), Y: plots.Axis{Label: "Estimates with no target, per run", Include: []float64{0}}}
		values := plots.Panel{Title: p.title, X: d.timeAxis(), Y: plots.Axis{Label: "Their mean estimated pD", Include: []float64{0, 1}}}
		for _, l := range p.lines {
			c := d.curves[l.cell]
			counts.Series = append(counts.Series, d.overTime(l, c.Mean(store.PDCount+"0"), nil, nil))
			values.Series = append(values.Series, d.overTime(l, c.Ratio(store.PD+"0", store.PDCount+"0", leastShare), nil, nil))
		}
		strays = append(strays, counts, values)
	}
	d.add("pd-unmatched", fmt.Sprintf("Estimates that are not within the metric's cut-off of any living target: how many there are, and their mean pD where there are at least %v a run.", leastShare), 2, strays)
}

// byTarget draws the cells that have the series, a line for each of the first targets.
func (d *drawing) byTarget(cells []panel, sum, count string) (out []plots.Panel) {
	for _, p := range cells {
		cell, seen := p.lines[0].cell, false
		drawn, truths := plots.Panel{Title: p.title, X: d.timeAxis(), Y: plots.Axis{Label: "Detection probability"}}, truePD(d.configs[cell], d.curves[cell])
		for i, truth := range truths[1:min(len(truths), 2*mostLines+1)] {
			n := strconv.Itoa(i + 1)
			l := line{cell, "target " + n, i}
			guide := d.overTime(line{cell, l.label + ", true", i}, truth, nil, nil)
			guide.Form = plots.Guide
			drawn.Series = append(drawn.Series, d.overTime(l, d.curves[cell].Ratio(sum+n, count+n, leastShare), nil, nil), guide)
			seen = seen || len(d.having([]panel{p}, count+n)) > 0
		}
		if seen {
			out = append(out, drawn)
		}
	}
	return sameScale(out, 1)
}
