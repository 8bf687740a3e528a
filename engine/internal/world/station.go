package world

import (
	"math"
	"slices"
	"sort"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// Station is one sensor of an experiment: its keys, its model, and where it is at each step.
type Station struct {
	model.Observer
	Keys      schema.Sensor
	Detection schema.Detection
	Index     int    // among the experiment's sensors
	Key       string // the name of its table

	// Region has an interval for each measured value, whether or not the sensor is limited to it.
	Region model.Region
	// Quantities is what it measures. It is nil for a matrix H, and for more than three axes.
	Quantities []model.Quantity

	clutterKeys schema.Clutter
	axes        int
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

// Axis returns the index in a measurement of a quantity, or −1.
func (s *Station) Axis(q model.Quantity) int { return slices.Index(s.Quantities, q) }

// Measures reports whether the sensor measures all the given quantities.
func (s *Station) Measures(quantities ...model.Quantity) bool {
	return !slices.ContainsFunc(quantities, func(q model.Quantity) bool { return s.Axis(q) < 0 })
}

// measuresPosition reports whether a measurement has each coordinate of the position.
func (s *Station) measuresPosition() bool {
	return s.Quantities == nil || s.Measures([]model.Quantity{model.X, model.Y, model.Z}[:s.axes]...)
}

// isRadar reports whether the range and the angles fix a position.
func (s *Station) isRadar() bool {
	return s.Measures(model.Range, model.Bearing) && (s.axes == 2 || s.Measures(model.Elevation))
}

// Locate returns the position of a measurement, or nil if it does not give the first
// two coordinates. A range with no elevation is taken to be level, and gives no height.
func (s *Station) Locate(z []float64, pose *model.Pose) (position []float64) {
	switch {
	case s.Quantities == nil:
		return slices.Clone(z)
	case s.Measures(model.X) && (s.axes == 1 || s.Measures(model.Y)):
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

// HasPlace reports whether it matters where the sensor is.
func (s *Station) HasPlace() bool {
	relative := slices.ContainsFunc(s.Quantities, func(q model.Quantity) bool { return q >= model.Range })
	return relative || s.Detection.ByRange != nil || s.Keys.StdByRange != nil || s.Keys.ScanPeriod != nil
}

// novelty says why a filter for one still sensor could not be told of this one, or returns "".
func (s *Station) novelty() string {
	_, isInstrument := s.Sensor.Function.(*model.Instrument)
	switch {
	case s.Keys.Moves() && s.HasPlace():
		return "its sensor moves"
	case isInstrument:
		return "its sensor measures neither the position nor a plain range and bearing"
	case schema.ValueOr(s.Keys.Every, 1) > 1 || schema.ValueOr(s.Keys.First, 1) > 1:
		return "its sensor does not look at every step"
	case s.Keys.ScanPeriod != nil:
		return "its sensor's beam turns"
	case s.StdByRange != nil || s.PDByRange != nil:
		return "it is told a noise or a pD that depends on the range"
	case s.Clutter.Dimensions > 0 || !slices.Equal(s.Clutter.Region, s.Region):
		return "its clutter is not uniform over the sensor's coverage"
	}
	return ""
}
