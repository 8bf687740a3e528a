package figures

import (
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/store"
	"trajbench/plots"
)

// Scene draws measurements and trajectories in the plane of their first two
// coordinates, or against the step if they have one. Every position has its
// step before it. With distinct set, each estimate has its own colour. Otherwise
// a target that has ended before now is faint.
func Scene(config *schema.Config, now int, measurements [][]float64, truth, estimate [][][]float64, distinct bool) plots.Panel {
	unit, region := config.Report.LengthUnit, config.Scenario.Region
	p := plots.Panel{X: plots.Axis{Label: "Step"}, Y: plots.Axis{Label: "x (" + unit + ")", Include: region[0][:]}}
	radar, polar := config.Sensor.Radar()
	first := 0
	if polar {
		first, p.X, p.Y = 1, plots.Axis{Label: p.Y.Label}, plots.Axis{Label: "y (" + unit + ")"}
	} else if len(region) > 1 {
		first, p.X, p.Y = 1, p.Y, plots.Axis{Label: "y (" + unit + ")", Include: region[1][:]}
	}
	add := func(label string, style int, form plots.Form, paths ...[][]float64) {
		s := plots.Series{Label: label, Style: style, Form: form}
		for _, path := range paths {
			for _, position := range results.Sample(path, 2*mostPoints) {
				s.X, s.Y = append(s.X, results.At(position, first)), append(s.Y, results.At(position, first+1))
			}
			s.X, s.Y = append(s.X, math.NaN()), append(s.Y, math.NaN())
		}
		if len(paths) > 0 {
			p.Series = append(p.Series, s)
		}
	}
	const blue, orange = 0, 4 // the second is the style on which the black truth shows best
	inPlane := func(step float64, z ...float64) []float64 {
		x, y := radar.Locate(z)
		return []float64{step, x, y}
	}
	if polar {
		measurements = slices.Clone(measurements)
		for i, m := range measurements {
			measurements[i] = inPlane(m[0], m[1:]...)
		}
		const points = 90 // of an arc
		var arcs [2][][]float64
		ranges, bearings := config.Sensor.Coverage[0], config.Sensor.Coverage[1]
		for i := range points + 1 {
			bearing := bearings[0] + (bearings[1]-bearings[0])*float64(i)/points
			arcs[0], arcs[1] = slices.Insert(arcs[0], 0, inPlane(0, ranges[0], bearing)), append(arcs[1], inPlane(0, ranges[1], bearing))
		}
		if bearings[1]-bearings[0] < 2*math.Pi*0.999 {
			arcs = [2][][]float64{slices.Concat(arcs[0], arcs[1], arcs[0][:1])}
		}
		add("coverage", blue, plots.Guide, arcs[:]...)
	} else if config.Sensor.Limited && len(region) > 1 {
		x, y := region[0], region[1]
		add("coverage", blue, plots.Guide, [][]float64{{0, x[0], y[0]}, {0, x[1], y[0]}, {0, x[1], y[1]}, {0, x[0], y[1]}, {0, x[0], y[0]}})
	}
	if polar || config.Detection.ByRange != nil && len(region) > 1 {
		add("sensor", blue, plots.Marks, [][]float64{inPlane(0, 0, 0)})
	}
	add("measurements", plots.Faint, plots.Marks, measurements)
	for i := 1; distinct && i < len(estimate); i++ {
		add("", orange+i, plots.Track, estimate[i])
	}
	if distinct {
		estimate = estimate[:min(len(estimate), 1)]
	}
	add("estimated trajectories", orange, plots.Track, estimate...)
	var living, ended [][][]float64
	for _, path := range truth {
		if !distinct && results.At(path[len(path)-1], 0) < float64(now) {
			ended = append(ended, path)
		} else {
			living = append(living, path)
		}
	}
	add("true trajectories", plots.Reference, plots.Guide, living...)
	add("targets that have ended", plots.Faint, plots.Line, ended...)
	return p
}

func (d *drawing) snapshots() {
	cells := results.Sample(d.Singly(d.Focused()), 4)
	var out []plots.Panel
	for _, step := range slices.Compact(slices.Sorted(slices.Values(d.Settings.Snapshots))) {
		for _, p := range cells {
			cell := p.Lines[0].Cell
			i := slices.IndexFunc(d.Drawn[cell].Snapshots, func(s store.Snapshot) bool { return s.Step == step })
			if i < 0 {
				continue
			}
			s := d.Drawn[cell].Snapshots[i]
			var measurements [][]float64
			for _, z := range s.Measurements {
				measurements = append(measurements, append([]float64{float64(step)}, z...))
			}
			scene := Scene(d.Drawn[cell].Config, step, measurements, s.Truth, s.Estimate, false)
			scene.Title = results.Join(p.Title, fmt.Sprintf("step %d", step))
			out = append(out, scene)
		}
	}
	d.add("trajectories", "Run 0: the true trajectories so far, that step's measurements, and the estimated trajectories, each marked at its end.", max(len(cells), 2), out)
}
