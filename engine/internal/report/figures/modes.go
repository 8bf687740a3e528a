package figures

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

func (d *drawing) modes() {
	var out []plots.Panel
	for _, p := range d.Singly(d.Focused()) {
		cell := p.Lines[0].Cell
		for _, target := range d.Drawn[cell].Config.Manoeuvring() {
			drawn := plots.Panel{Title: results.Join(p.Title, fmt.Sprint("target ", target+1)), X: d.timeAxis(), Y: plots.Axis{Label: "Probability", Include: []float64{0, 1}}}
			for mode, chances := range results.ModesOf(d.Drawn[cell].Curves, target, leastShare) {
				drawn.Series = append(drawn.Series, d.overTime(results.Line{Cell: cell, Label: fmt.Sprint("mode ", mode+1), Style: mode}, chances, nil, nil))
			}
			if truth := results.Manoeuvres(d.Drawn[cell].Config, target); drawn.Series != nil && floats.Max(truth) > 0 {
				drawn.Series = append(drawn.Series, d.reference(cell, "true manoeuvre", truth))
			}
			if drawn.Series != nil {
				out = append(out, drawn)
			}
		}
	}
	out = results.Sample(out, results.MostPanels)
	d.add("modes", "Mean probability of each mode of motion, in the order of assumed_motion.modes. The thin line is 1 while the target turns or accelerates.", d.ColumnsFor(len(out)), out)
}
