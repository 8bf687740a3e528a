package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/plots"
)

// Scene is the measurements and the trajectories of a run up to a step. Every position has its step before it.
type Scene struct {
	*world.Setup
	Now             int
	Looks           map[int][]model.Look // by step
	Truth, Estimate [][][]float64
	// Distinct gives each estimate its own colour. Otherwise a target that has ended is faint.
	Distinct bool
}

// view is a panel of two values of each position. Value 0 is the step.
type view struct {
	plots.Panel
	across, up int
}

func (v *view) add(label string, style int, form plots.Form, paths ...[][]float64) {
	s := plots.Series{Label: label, Style: style, Form: form}
	for _, path := range paths {
		for _, position := range results.Sample(path, 2*mostPoints) {
			s.X, s.Y = append(s.X, results.At(position, v.across)), append(s.Y, results.At(position, v.up))
		}
		s.X, s.Y = append(s.X, math.NaN()), append(s.Y, math.NaN())
	}
	if slices.ContainsFunc(s.Y, func(y float64) bool { return !math.IsNaN(y) }) {
		v.Series = append(v.Series, s)
	}
}

// Panels draws the scene from above, or against the step if it has one dimension. In three it adds a side view.
func (s *Scene) Panels(title string) []plots.Panel {
	axis := func(name string) plots.Axis { return plots.Axis{Label: name + " (" + s.Report.LengthUnit + ")"} }
	views := []view{{plots.Panel{Title: title, X: axis("x"), Y: axis("y"), Map: true}, 1, 2}}
	switch s.Axes {
	case 1:
		views = []view{{plots.Panel{Title: title, X: plots.Axis{Label: "Step"}, Y: axis("x")}, 0, 1}}
	case 3:
		views = append(views, view{plots.Panel{Title: results.Join(title, "from the side"), X: axis("x"), Y: axis("z")}, 1, 3})
	}
	var panels []plots.Panel
	for _, v := range views {
		s.drawSensors(&v)
		sensors := len(v.Series)
		s.drawMeasurements(&v)
		s.drawTrajectories(&v)
		if s.Distinct && v.Map {
			v.enlarge(v.Series[sensors:])
		}
		panels = append(panels, v.Panel)
	}
	return panels
}

// enlarge shows only some series if they fill a small part of the view, as a log may in a wide coverage.
func (v *view) enlarge(series []plots.Series) {
	const margin, smallest = 0.05, 0.4
	x, y := extent(series)
	allX, allY := extent(v.Series)
	if side := max(x[1]-x[0], y[1]-y[0]); side > 0 && side < smallest*max(allX[1]-allX[0], allY[1]-allY[0]) {
		v.X.Limits, v.Y.Limits = []float64{x[0] - margin*side, x[1] + margin*side}, []float64{y[0] - margin*side, y[1] + margin*side}
	}
}

func extent(series []plots.Series) (x, y [2]float64) {
	x = [2]float64{math.Inf(1), math.Inf(-1)}
	y = x
	for _, s := range series {
		for i := range s.X {
			if !math.IsNaN(s.X[i] + s.Y[i]) {
				x, y = [2]float64{min(x[0], s.X[i]), max(x[1], s.X[i])}, [2]float64{min(y[0], s.Y[i]), max(y[1], s.Y[i])}
			}
		}
	}
	return x, y
}

func stepped(lines ...[][]float64) (out [][][]float64) {
	for _, line := range lines {
		var path [][]float64
		for _, position := range line {
			path = append(path, append([]float64{0}, position...))
		}
		out = append(out, path)
	}
	return out
}

// reach returns the distance from a sensor to the farthest trajectory.
func (s *Scene) reach(pose *model.Pose) (far float64) {
	for _, path := range slices.Concat(s.Truth, s.Estimate) {
		for _, position := range path {
			far = max(far, pose.Distance(position[1:]))
		}
	}
	return cmp.Or(1.1*far, s.Metric.C)
}

// poses returns a sensor's at each step so far, or as recorded in each of its looks.
func (s *Scene) poses(sensor int) (poses []model.Pose) {
	for step := 1; step <= s.Now; step++ {
		for _, look := range s.Looks[step] {
			if look.Sensor == sensor && look.Pose != nil {
				poses = append(poses, *look.Pose)
			}
		}
	}
	if poses != nil {
		return poses
	}
	for step := 1; step <= max(s.Now, 1); step++ {
		poses = append(poses, s.Stations[sensor].PoseAt(&s.Scenario, step))
	}
	return poses
}

// sensorStyles leave out the style of the estimates.
var sensorStyles = []int{0, 2, 3, 5, 1}

func (s *Scene) drawSensors(v *view) {
	for i := range s.Stations {
		station, style := &s.Stations[i], sensorStyles[i%len(sensorStyles)]
		label, border := station.Name, ""
		if len(s.Stations) == 1 {
			border = "coverage"
		} else if !station.HasPlace() {
			border = station.Name
		}
		poses := s.poses(i)
		now := &poses[len(poses)-1]
		if v.up == 2 {
			v.add(border, style, plots.Guide, stepped(station.Border(now, s.reach(now))...)...)
		}
		if !station.HasPlace() || v.across == 0 {
			continue
		}
		var path [][]float64
		for j := range poses {
			path = append(path, poses[j].Position[:])
		}
		if poses[0].Position != now.Position {
			v.add("", style, plots.Line, stepped(path)...)
		}
		v.add(label, style, plots.Marks, stepped(path[len(path)-1:])...)
	}
}

func (s *Scene) drawMeasurements(v *view) {
	var positions [][]float64
	var rays [][][]float64
	for step := 1; step <= s.Now; step++ {
		for _, look := range s.Looks[step] {
			station := &s.Stations[look.Sensor]
			pose := cmp.Or(look.Pose, new(station.PoseAt(&s.Scenario, step)))
			for i := range look.Scan.Len() {
				if position := station.Locate(look.Scan.At(i), pose); position != nil {
					positions = append(positions, append([]float64{float64(step)}, position...))
				} else if step == s.Now && !s.Distinct {
					rays = append(rays, station.Ray(look.Scan.At(i), pose, s.reach(pose)))
				}
			}
		}
	}
	v.add("measured bearings", plots.Faint, plots.Guide, stepped(rays...)...)
	v.add("measurements", plots.Faint, plots.Marks, positions)
}

func (s *Scene) drawTrajectories(v *view) {
	const orange = 4 // The black truth shows best on this style.
	estimate := s.Estimate
	for i := 1; s.Distinct && i < len(estimate); i++ {
		v.add("", orange+i, plots.Track, estimate[i])
	}
	if s.Distinct {
		estimate = estimate[:min(len(estimate), 1)]
	}
	v.add("estimated trajectories", orange, plots.Track, estimate...)
	var living, ended [][][]float64
	for _, path := range s.Truth {
		if !s.Distinct && results.At(path[len(path)-1], 0) < float64(s.Now) {
			ended = append(ended, path)
		} else {
			living = append(living, path)
		}
	}
	v.add("true trajectories", plots.Reference, plots.Guide, living...)
	v.add("targets that have ended", plots.Faint, plots.Line, ended...)
}

// sensors draws where the sensors are, if there are several or one moves.
func (d *drawing) sensors() {
	setup := d.Drawn[d.Panels[0].Lines[0].Cell].Config
	if len(setup.Stations) > 1 || setup.Stations[0].Keys.Moves() {
		scene := Scene{Setup: setup, Now: setup.Scenario.Steps}
		d.add("sensors", "Each sensor with its path, and its coverage at the last step.", 2, scene.Panels(""))
	}
}

func sceneOf(setup *world.Setup, s *store.Snapshot) *Scene {
	looks := make([]model.Look, len(s.Measurements))
	for i, z := range s.Measurements {
		looks[i].Scan = model.Scan{Dim: len(z), Data: z}
		if i < len(s.Sensors) {
			looks[i].Sensor = s.Sensors[i]
		}
	}
	return &Scene{Setup: setup, Now: s.Step, Looks: map[int][]model.Look{s.Step: looks}, Truth: s.Truth, Estimate: s.Estimate}
}

func (d *drawing) snapshots() {
	const mostCells = 6
	all := d.Singly(d.Focused())
	cells := results.Sample(all, mostCells)
	var above, beside []plots.Panel
	for _, step := range slices.Compact(slices.Sorted(slices.Values(d.Settings.Snapshots))) {
		for _, p := range cells {
			drawn := d.Drawn[p.Lines[0].Cell]
			if i := slices.IndexFunc(drawn.Snapshots, func(s store.Snapshot) bool { return s.Step == step }); i >= 0 {
				panels := sceneOf(drawn.Config, &drawn.Snapshots[i]).Panels(results.Join(p.Title, fmt.Sprintf("step %d", step)))
				above, beside = append(above, panels[0]), append(beside, panels[1:]...)
			}
		}
	}
	caption := "Run 0: the true trajectories so far, that step's measurements, and the estimated trajectories, each marked at its end."
	note := ""
	if len(cells) < len(all) {
		note = fmt.Sprintf("It shows %d of %d cells: choose others with report.focus.", len(cells), len(all))
	}
	columns, first := 2, len(d.out)
	if len(cells) == 3 || len(cells) > 4 {
		columns = 3
	}
	d.add("trajectories", strings.TrimSpace(caption+" "+note), columns, above)
	d.add("trajectories-side", strings.TrimSpace(caption+" "+note), columns, beside)
	for _, f := range d.out[first:] {
		f.Note = note
	}
}
