package world

import (
	"math"
	"slices"
	"sort"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// Station is one sensor of an experiment: its checked keys, its model, and where it is at each step.
type Station struct {
	schema.Station
	model.Observer
}

func vectorOf(values []float64) (v [3]float64) {
	copy(v[:], values)
	return v
}

// PoseAt returns the sensor's at a step.
func (s *Station) PoseAt(sc *schema.Scenario, step int) model.Pose {
	time := sc.Time(step)
	pose := model.Pose{Position: vectorOf(s.Keys.Position), Velocity: vectorOf(s.Keys.Velocity), Heading: s.Keys.Heading.Angle}
	since := sc.Time(1)
	if points := s.Keys.Waypoints; points != nil {
		passed := sort.Search(len(points), func(i int) bool { return points[i].Time > time })
		leg := points[min(max(passed-1, 0), len(points)-2):]
		pose.Position, since = vectorOf(leg[0].Position), leg[0].Time
		for i, end := range leg[1].Position {
			pose.Velocity[i] = (end - pose.Position[i]) / (leg[1].Time - since)
		}
	}
	for i, v := range pose.Velocity {
		pose.Position[i] += float64(v * (time - since))
	}
	if s.Keys.Heading.Course {
		pose.Heading = math.Atan2(pose.Velocity[1], pose.Velocity[0])
	}
	return pose
}

// ArcAt returns what a turning beam sweeps nearer in time to a step than to its neighbours.
// The first and the last step reach as far outwards as they do inwards.
func (s *Station) ArcAt(sc *schema.Scenario, step int) model.Arc {
	if s.Keys.ScanPeriod == nil {
		return model.Arc{}
	}
	from := sc.Time(step) - sc.Time(1) - sc.Interval(max(step, 2))/2
	to := sc.Time(step) - sc.Time(1) + sc.Interval(min(step+1, sc.Steps))/2
	rate, start := 2*math.Pi / *s.Keys.ScanPeriod, schema.ValueOr(s.Keys.ScanStart, 0)
	if s.Keys.Clockwise {
		from, to = -to, -from
	}
	return model.Arc{From: model.Wrap(start + rate*from), Width: min(rate*(to-from), 2*math.Pi)}
}

// Locate returns the position of a measurement, or nil if it does not give the first
// two coordinates. A range with no elevation is taken to be level, and gives no height.
func (s *Station) Locate(z []float64, pose *model.Pose) (position []float64) {
	switch {
	case s.Quantities == nil:
		return slices.Clone(z)
	case s.Measures(model.X) && (s.Axes == 1 || s.Measures(model.Y)):
		for _, q := range []model.Quantity{model.X, model.Y, model.Z} {
			if s.Measures(q) {
				position = append(position, z[s.Axis(q)])
			}
		}
	case s.Measures(model.Range, model.Bearing):
		r, up, level := z[s.Axis(model.Range)], 0.0, 1.0
		if s.Measures(model.Elevation) {
			up, level = math.Sincos(z[s.Axis(model.Elevation)])
		}
		sin, cos := math.Sincos(z[s.Axis(model.Bearing)] + pose.Heading)
		position = []float64{pose.Position[0] + r*level*cos, pose.Position[1] + r*level*sin}
		if s.Measures(model.Elevation) {
			position = append(position, pose.Position[2]+r*up)
		}
	}
	return position
}

// Positions returns those of a simulated step's measurements, where Locate gives one.
func (s *Setup) Positions(step int, looks []model.Look) (positions [][]float64) {
	for _, look := range looks {
		station := &s.Stations[look.Sensor]
		pose := station.PoseAt(&s.Scenario, step)
		for i := range look.Scan.Len() {
			if position := station.Locate(look.Scan.At(i), &pose); position != nil {
				positions = append(positions, position)
			}
		}
	}
	return positions
}

// BearingOf returns that of a measurement, for a sensor that may have a turning beam.
func (s *Station) BearingOf(z []float64, pose *model.Pose) float64 {
	if at := s.Axis(model.Bearing); at >= 0 {
		return z[at]
	}
	return pose.Bearing([]float64{z[s.Axis(model.X)], z[s.Axis(model.Y)]})
}
