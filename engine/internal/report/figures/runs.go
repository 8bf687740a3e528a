package figures

import (
	"math"
	"slices"

	"trajbench/plots"
)

func (d *drawing) distribution() {
	out := make([]plots.Panel, len(d.Panels))
	var ends []float64
	for i, p := range d.Panels {
		out[i] = plots.Panel{Title: p.Title, X: d.lengthAxis("Error of one run"), Y: plots.Axis{Label: "Share of runs", Log: true}}
		for _, l := range d.Highlight(p.Lines) {
			sorted, s := slices.Sorted(slices.Values(d.Drawn[l.Cell].Errors)), plots.Series{Label: l.Label, Style: l.Style}
			for worse := 1.0; ; worse = min(math.Ceil(worse*1.02), float64(len(sorted))) {
				s.X, s.Y = append(s.X, sorted[len(sorted)-int(worse)]), append(s.Y, worse/float64(len(sorted)))
				if int(worse) == len(sorted) {
					break
				}
			}
			out[i].Series, ends = append(out[i].Series, s), append(ends, sorted[0], sorted[len(sorted)-1])
		}
	}
	for i := range out {
		out[i].X.Include = ends
	}
	d.add("runs", "The share of runs whose error is at least so large. A long tail to the right is a filter that sometimes fails."+d.sampled(d.Panels), d.ColumnsFor(len(out)), SameScale(out))
}
