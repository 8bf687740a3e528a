// Package figures draws an experiment's results.
package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/stats"
	"trajbench/internal/escape"
	"trajbench/plots"
)

// Figure is a drawing with its file name and caption.
type Figure struct {
	plots.Figure
	Name, Caption string
}

// mostPoints bounds one curve, which print could not resolve further.
const mostPoints = 2000

// drawing makes the figures.
type drawing struct {
	*results.Results
	out []*Figure
}

// All returns every figure. The first so many of them are the verdict.
func All(of *results.Results) (figures []*Figure, leading int) {
	d := &drawing{Results: of}
	d.winners()
	d.ranking()
	leading = len(d.out)
	for _, draw := range []func(){
		d.measures, d.distribution, d.sweeps, d.parts, d.count, d.clutter, d.sensors, d.snapshots, d.detection, d.modes, d.tradeOff,
	} {
		draw()
	}
	return d.out, leading
}

// Names lists every figure that an experiment may have, whatever its results. A * is any text.
func Names(e *experiment.Experiment) []string {
	names := strings.Fields("verdict runs parts count clutter-rate sensors modes")
	for _, m := range e.Measures {
		names = append(names, m.Name, m.Name+"-parts")
	}
	ranking := e.First.Plan().RankBy.Name
	names = append(names, ranking+"-vs-runtime", "winners")
	for _, key := range e.SweptKeys() {
		names = append(names, ranking+"-vs-"+escape.FileName(key)+"*", "runtime-vs-"+escape.FileName(key)+"*")
	}
	if len(e.First.Report.Snapshots) > 0 {
		names = append(names, "trajectories", "trajectories-side")
	}
	if e.First.Report.PD {
		names = append(names, "pd", "pd-history", "pd-unmatched")
	}
	return names
}

func (d *drawing) add(name, caption string, columns int, panels []plots.Panel) {
	for n, stem := 2, name; slices.ContainsFunc(d.out, func(f *Figure) bool { return strings.EqualFold(f.Name, name) }); n++ {
		name = fmt.Sprint(stem, "-", n) // two keys may have one file name
	}
	if len(panels) > 0 {
		d.out = append(d.out, &Figure{Figure: plots.Figure{Columns: columns, Panels: panels, LaTeX: d.LaTeXNames()}, Name: name, Caption: caption})
	}
}

// sampled is the caption's word on cells that are not drawn.
func (d *drawing) sampled(panels []results.Panel) string {
	if shown := len(d.Singly(panels)); len(d.Drawn) < len(d.Lines(-1))*len(d.Shown) {
		return fmt.Sprintf(" It shows %d of the %d cells; curves.csv has them all.", shown, len(d.Cells))
	}
	return ""
}

func (d *drawing) timeAxis() plots.Axis {
	return plots.Axis{Label: "Time (" + d.Settings.TimeUnit + ")"}
}

func (d *drawing) lengthAxis(name string) plots.Axis {
	return plots.Axis{Label: name + " (" + d.Settings.LengthUnit + ")"}
}

// errorAxis is that of a distance or of a part, under some average.
func errorAxis(d *results.Results, average, name string, m *measure.Measure) plots.Axis {
	return plots.Axis{Label: d.WithUnit(results.Capital(average)+" "+name+" error", m)}
}

// curveAxis is that of a measure at each step.
func curveAxis(d *results.Results, m *measure.Measure) plots.Axis {
	if m.IsDistance() {
		return errorAxis(d, d.Plan.Average.OverRuns(), m.Label, m)
	}
	return plots.Axis{Label: d.WithUnit(results.Capital(m.Label), m)}
}

// RankAxis is that of the value by which filters are ranked.
func RankAxis(d *results.Results) plots.Axis {
	m := d.RankBy
	axis := curveAxis(d, m)
	if m.IsDistance() {
		axis = errorAxis(d, d.Plan.Average.Adjective(), m.Label, m)
	}
	if !m.Whole && !slices.Contains(d.SweptKeys(), "metric.steps") {
		axis.Label += strings.Replace(d.Span(m), " over", ",", 1)
	}
	return axis
}

// overTime returns a series with a value at each step of a cell.
func (d *drawing) overTime(l results.Line, values, low, high []float64) plots.Series {
	return d.fromStep(1, l, values, low, high)
}

func (d *drawing) fromStep(first int, l results.Line, values, low, high []float64) plots.Series {
	if l.Style == plots.Background {
		low, high = nil, nil
	}
	times := make([]float64, len(values))
	for k := range times {
		times[k] = d.Drawn[l.Cell].Config.Scenario.Time(first + k)
	}
	return plots.Series{
		Label: l.Label, Style: l.Style,
		X: results.Sample(times, mostPoints), Y: results.Sample(values, mostPoints), Low: results.Sample(low, mostPoints), High: results.Sample(high, mostPoints),
	}
}

func (d *drawing) reference(cell int, label string, values []float64) plots.Series {
	s := d.overTime(results.Line{Cell: cell, Label: label, Style: plots.Reference}, values, nil, nil)
	s.Form = plots.Guide
	return s
}

// curvesOf draws each panel's cells, on one scale from 0.
func (d *drawing) curvesOf(panels []results.Panel, y plots.Axis, series func(results.Line, *stats.Curves) plots.Series) []plots.Panel {
	out := make([]plots.Panel, len(panels))
	for i, p := range panels {
		out[i] = plots.Panel{Title: p.Title, X: d.timeAxis(), Y: y}
		for _, l := range d.Highlight(p.Lines) {
			out[i].Series = append(out[i].Series, series(l, d.Drawn[l.Cell].Curves))
		}
	}
	return SameScale(out, 0)
}

// SameScale gives the panels one vertical range, which includes the given values.
func SameScale(panels []plots.Panel, include ...float64) []plots.Panel {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range panels {
		for _, s := range p.Series {
			for _, v := range slices.Concat(s.Y, s.Low, s.High) {
				if !math.IsNaN(v) {
					low, high = min(low, v), max(high, v)
				}
			}
		}
	}
	for i := range panels {
		panels[i].Y.Include = append([]float64{low, high}, include...)
	}
	return panels
}
