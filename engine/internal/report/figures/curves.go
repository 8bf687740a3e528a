package figures

import (
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/stats"
	"trajbench/plots"
)

// measures draws the curve of each measure that has one.
func (d *drawing) measures() {
	for _, m := range d.Measures {
		panels := results.Only(d.Panels, func(cell int) bool {
			return slices.ContainsFunc(d.Drawn[cell].Of(m.Measure).Values, func(v float64) bool { return !math.IsNaN(v) })
		})
		if len(panels) > 0 {
			d.measure(m, panels)
		}
	}
}

func (d *drawing) measure(m measure.Request, panels []results.Panel) {
	y, caption := curveAxis(d.Results, m.Measure), results.Capital(m.Title)+" at each step."
	if m.IsDistance() {
		caption = results.Capital(d.Plan.Average.OverRuns()) + " " + m.Title + " over the runs at each step."
	}
	if m.IsDistance() && m.Interval {
		caption += " The band is its 95% interval."
	}
	whole := d.curvesOf(panels, y, func(l results.Line, c *stats.Curves) plots.Series {
		curve := c.Of(m.Measure)
		return d.overTime(l, curve.Values, curve.Low, curve.High)
	})
	if slices.ContainsFunc(panels, func(p results.Panel) bool { return len(p.Lines) > results.MostLines }) {
		caption += " Choose the filters that stand out with report.focus."
	}
	if m.Expected != nil {
		caption += " A consistent filter lies in the grey band at 95% of the steps. At each step it is the band of the filter with the fewest pairs."
		for i, p := range panels {
			whole[i].Series = append(whole[i].Series, d.idealBand(p, m.Measure))
		}
		SameScale(whole, 0)
	}
	columns, zoom := d.ColumnsFor(len(whole)), d.Settings.Zoom
	if len(zoom) == 2 && slices.ContainsFunc(d.Singly(panels), func(p results.Panel) bool { return d.Drawn[p.Lines[0].Cell].Steps > zoom[0] }) {
		whole, columns = d.besideEnlarged(whole, panels, m.Measure), 2
		caption += fmt.Sprintf(" On the right, steps %d to %d are enlarged.", zoom[0], zoom[1])
	}
	d.add(m.Name, caption+d.sampled(panels), columns, whole)
}

// idealBand is the widest of the bands of a panel's cells, at each step.
func (d *drawing) idealBand(p results.Panel, m *measure.Measure) plots.Series {
	ideal := results.Line{Cell: p.Lines[0].Cell, Label: "a consistent filter", Style: plots.Faint}
	first := d.Drawn[ideal.Cell].Of(m)
	low, high := slices.Clone(first.IdealLow), slices.Clone(first.IdealHigh)
	for _, l := range p.Lines[1:] {
		curve := d.Drawn[l.Cell].Of(m)
		for k := range min(len(high), len(curve.IdealHigh)) {
			if curve.IdealHigh[k] > high[k] || math.IsNaN(high[k]) {
				low[k], high[k] = curve.IdealLow[k], curve.IdealHigh[k]
			}
		}
	}
	return d.overTime(ideal, slices.Repeat([]float64{1}, len(low)), low, high)
}

func (d *drawing) besideEnlarged(whole []plots.Panel, panels []results.Panel, m *measure.Measure) (both []plots.Panel) {
	zoom := d.Settings.Zoom
	part := func(values []float64) []float64 { return values[min(zoom[0]-1, len(values)):min(zoom[1], len(values))] }
	for i, p := range results.Sample(panels, results.MostPanels/2) {
		p.Title = results.Join(p.Title, "enlarged")
		enlarged := d.curvesOf([]results.Panel{p}, curveAxis(d.Results, m), func(l results.Line, c *stats.Curves) plots.Series {
			curve := c.Of(m)
			return d.fromStep(zoom[0], l, part(curve.Values), part(curve.Low), part(curve.High))
		})
		both = append(both, results.Sample(whole, results.MostPanels/2)[i], SameScale(enlarged)[0])
	}
	return both
}

// parts draws those of each measure that has some. The first such figure has the plain name.
func (d *drawing) parts() {
	isFirst := true
	for _, m := range d.Measures {
		if m.Parts == nil {
			continue
		}
		name := m.Name + "-parts"
		if isFirst {
			name, isFirst = "parts", false
		}
		d.partsOf(m.Measure, name)
	}
}

func (d *drawing) partsOf(m *measure.Measure, name string) {
	panels := results.Only(d.Focused(), func(cell int) bool { return d.Drawn[cell].Part(m.Parts[0].Squares) != nil })
	panels = results.Sample(panels, results.MostPanels/2)
	out, columns := make([]plots.Panel, len(panels)*len(m.Parts)), len(m.Parts)
	for j, part := range m.Parts {
		if m != measure.TM {
			part.Label = m.Label + " " + part.Label
		}
		curve := func(l results.Line, c *stats.Curves) plots.Series {
			return d.overTime(l, c.Part(part.Squares), nil, nil)
		}
		for i, p := range d.curvesOf(panels, errorAxis(d.Results, d.Plan.Average.OverRuns(), part.Label, m), curve) {
			out[i*len(m.Parts)+j] = p
		}
	}
	if len(panels) == 1 && columns == 4 {
		columns = 2
	}
	caption := "The parts of the RMS " + m.Title + ". Their squares sum to its square."
	if d.Plan.Average == measure.Mean {
		caption = "The parts of the mean " + m.Title + ". They sum to it if p = 1."
	}
	d.add(name, caption+d.sampled(panels), columns, out)
}

func (d *drawing) count() {
	panels := d.Focused()
	if singles := d.Singly(panels); len(singles) <= results.MostPanels/2 {
		panels = singles
	}
	out := d.curvesOf(panels, plots.Axis{Label: "Number of targets"}, func(l results.Line, c *stats.Curves) plots.Series {
		mean, low := c.Mean(measure.Count), c.Std(measure.Count, measure.CountSquared)
		high := slices.Clone(low)
		for k, m := range mean {
			low[k], high[k] = m-low[k], m+high[k]
		}
		return d.overTime(l, mean, low, high)
	})
	d.addTruths(out, panels, "true number", func(cell int) []float64 { return d.Drawn[cell].Mean(measure.CountTrue) })
	d.add("count", "Estimated number of targets: mean ± one standard deviation over runs."+d.sampled(panels), d.ColumnsFor(len(out)), SameScale(out, 0))
}

// addTruths adds to each panel the distinct true curves of its cells.
func (d *drawing) addTruths(out []plots.Panel, panels []results.Panel, label string, truth func(cell int) []float64) {
	for i, p := range panels {
		var last []float64
		for _, l := range p.Lines {
			if values := truth(l.Cell); !slices.Equal(values, last) {
				out[i].Series, last = append(out[i].Series, d.reference(l.Cell, label, values)), values
			}
		}
	}
}

func (d *drawing) having(panels []results.Panel, series string) []results.Panel {
	return results.Only(panels, func(cell int) bool {
		return slices.ContainsFunc(d.Drawn[cell].Mean(series), func(v float64) bool { return v > 0 })
	})
}

func (d *drawing) clutter() {
	var all []plots.Panel
	for sensor := range d.First.Sensors {
		series := measure.ClutterRate + measure.OfSensor(sensor)
		panels := d.having(d.Panels, series)
		out := d.curvesOf(panels, plots.Axis{Label: "False alarms in a scan"}, func(l results.Line, c *stats.Curves) plots.Series {
			return d.overTime(l, c.Mean(series), nil, nil)
		})
		d.addTruths(out, panels, "true rate", func(cell int) (rates []float64) {
			setup := d.Drawn[cell].Config
			for k := range setup.Scenario.Steps {
				rates = append(rates, setup.Stations[sensor].Clutter.Rate.At(k+1))
			}
			return rates
		})
		for i := range out {
			out[i].Title = results.Join(out[i].Title, d.sensorTitle(sensor))
		}
		all = append(all, SameScale(out, 0)...)
	}
	all = results.Sample(all, results.MostPanels)
	d.add("clutter-rate", "Mean estimated clutter rate."+d.sampled(d.Panels), d.ColumnsFor(len(all)), all)
}

// sensorTitle names a sensor, if there are several.
func (d *drawing) sensorTitle(sensor int) string {
	if len(d.First.Sensors) == 1 {
		return ""
	}
	return d.First.Sensors[sensor].Name
}
