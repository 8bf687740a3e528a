package simulate

import (
	"trajbench/clutter"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/truth"
)

// sensor simulates one station's measurements.
type sensor struct {
	*world.Station
	generators
	scenario *schema.Scenario
	model    model.Sensor
	measure  model.Function
	detector *truth.Detector

	pose        model.Pose
	arc         model.Arc
	z, position []float64
}

func newSensor(setup *world.Setup, station *world.Station) (s *sensor, err error) {
	s = &sensor{Station: station, scenario: &setup.Scenario, model: station.Sensor.Copy(), pose: station.Pose, z: make([]float64, len(station.Region))}
	if setup.Scenario.TruthFile != "" && s.model.Function == nil { // Its states are positions.
		s.model.H = model.PositionSensor(len(s.z), len(s.z), 1).H
	}
	s.measure = s.model.Map()
	s.detector, err = truth.NewDetector(s.model)
	return s, err
}

// aim sets the pose and the beam to those of a step.
func (s *sensor) aim(step int) {
	if s.Keys.Moves() {
		s.pose = s.PoseAt(s.scenario, step)
		s.model.Place(&s.pose)
	}
	s.arc = s.ArcAt(s.scenario, step)
}

// falseAlarms makes a scan of the clutter that is in the beam.
func (s *sensor) falseAlarms(scan *model.Scan, step int) {
	scan.Data = clutter.Append(scan.Data[:0], &s.Clutter, step, s.rng[clutterStream])
	if s.arc.IsWhole() {
		return
	}
	kept := scan.Data[:0]
	for i := range scan.Len() {
		if z := scan.At(i); s.arc.Contains(s.BearingOf(z, &s.pose)) {
			kept = append(kept, z...)
		}
	}
	scan.Data = kept
}

func (s *sensor) rangeOf(state []float64) float64 {
	s.position = s.model.Position(s.position[:0], state)
	return s.pose.Distance(s.position)
}

// covers reports whether a state is in the sensor's coverage.
func (s *sensor) covers(state []float64) bool {
	s.measure.Apply(s.z, state)
	return s.model.Fold(s.z, s.Region)
}

// chance returns a target's true detection probability when the beam is on it. Its own may be nil.
func (s *sensor) chance(own model.Schedule, step int, state []float64) float64 {
	switch {
	case s.Keys.Limited && !s.covers(state):
		return 0
	case own != nil:
		return own.At(step)
	case s.Detection.ByRange != nil:
		return s.Detection.ByRange.At(s.rangeOf(state))
	}
	return s.Detection.PD.At(step)
}

// detect may append a measurement of a state. It makes the same draws either way.
func (s *sensor) detect(scan *model.Scan, state []float64, pd float64) (detected bool) {
	if !s.arc.IsWhole() && !s.arc.Contains(s.pose.Bearing(state)) {
		pd = 0
	}
	factor := 1.0
	if o := s.Keys.Outliers; o.Share > 0 && s.rng[outlierStream].Float64() < o.Share {
		factor = o.Factor
	}
	scan.Data, detected = s.detector.Detect(scan.Data, state, pd, s.rng[detectionStream])
	if !detected {
		return false
	}
	z := scan.Data[len(scan.Data)-scan.Dim:]
	if s.StdByRange != nil {
		factor *= s.StdByRange.At(s.rangeOf(state))
	}
	if factor != 1 {
		s.measure.Apply(s.z, state)
		for i, exact := range s.z {
			z[i] = exact + float64(factor*(z[i]-exact))
		}
	}
	for i, bias := range s.Keys.Bias {
		z[i] += bias
	}
	if s.model.Function != nil { // Otherwise a bearing would tell a target from clutter.
		s.model.Fold(z, s.Region)
	}
	return true
}
