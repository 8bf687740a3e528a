package figures

import (
	"fmt"
	"math"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/plots"
)

// distribution draws the share of runs that are at least so bad by the ranking measure.
func (d *drawing) distribution() {
	m := d.RankBy
	x, caption := plots.Axis{Label: d.WithUnit(results.Capital(m.Label)+" of one run", m)}, "is at least so large"
	tail := "right"
	switch {
	case m == measure.TM && d.Plan.Average == measure.MeanOfRMS:
		x = d.lengthAxis("Error of one run")
	case m.IsDistance():
		x = d.lengthAxis(results.Capital(d.Plan.PerRun().Average.Adjective()) + " " + m.Label + " of one run")
	case m.Better == measure.Higher:
		caption, tail = "is at most so large", "left"
	case m.Better == measure.NearOne:
		x.Label, caption = "|"+m.Label+" − 1| of one run", "is at least so far from 1"
	}
	panels := results.Only(d.Panels, func(cell int) bool { return d.Drawn[cell].Runs.WorstFirst() != nil })
	out := make([]plots.Panel, len(panels))
	for i, p := range panels {
		out[i] = plots.Panel{Title: p.Title, Y: plots.Axis{Label: "Share of runs", Log: true}}
		for _, l := range d.Highlight(p.Lines) {
			s := d.exceedance(l)
			out[i].Series = append(out[i].Series, s)
			x.Include = append(x.Include, s.X[0], s.X[len(s.X)-1])
		}
	}
	for i := range out {
		out[i].X = x
	}
	caption = fmt.Sprintf("The share of runs whose %s %s. A long tail to the %s is a filter that sometimes fails.",
		d.OfOneRun(m), caption, tail)
	d.add("runs", caption+d.sampled(panels), d.ColumnsFor(len(out)), SameScale(out))
}

// exceedance has a point for each of the worst runs, and then one for every 2% more of them.
func (d *drawing) exceedance(l results.Line) plots.Series {
	runs, s := d.Drawn[l.Cell].Runs, plots.Series{Label: l.Label, Style: l.Style}
	order := runs.WorstFirst()
	all := float64(len(order))
	for worse := 1.0; ; worse = min(math.Ceil(worse*1.02), all) {
		value := runs.Values[order[int(worse)-1]]
		if d.RankBy.Better == measure.NearOne {
			value = math.Abs(value - 1)
		}
		s.X, s.Y = append(s.X, value), append(s.Y, worse/all)
		if worse == all {
			return s
		}
	}
}
