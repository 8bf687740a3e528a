package world

import (
	"math"
	"slices"

	"trajbench/model"
)

// Border returns the edge of what the sensor covers, seen from above, as lines of x and y.
// If it measures no range, its bearings are drawn out to the given reach.
func (s *Station) Border(pose *model.Pose, reach float64) [][][]float64 {
	switch {
	case s.Axes < 2:
		return nil
	case s.MeasuresPosition() || s.Measures(model.X, model.Y):
		x, y := s.Region[max(s.Axis(model.X), 0)], s.Region[1]
		if s.Quantities != nil {
			y = s.Region[s.Axis(model.Y)]
		}
		return [][][]float64{{{x[0], y[0]}, {x[1], y[0]}, {x[1], y[1]}, {x[0], y[1]}, {x[0], y[0]}}}
	}
	bearings := [2]float64{-math.Pi, math.Pi}
	if s.Measures(model.Bearing) {
		bearings = s.Region[s.Axis(model.Bearing)]
	}
	whole := bearings[1]-bearings[0] >= 2*math.Pi*0.999
	if !s.Measures(model.Range) {
		if whole {
			return nil
		}
		return [][][]float64{{towards(pose, bearings[0], reach), towards(pose, 0, 0), towards(pose, bearings[1], reach)}}
	}
	const points = 90 // of an arc
	var near, far [][]float64
	ranges := s.Region[s.Axis(model.Range)]
	for i := range points + 1 {
		bearing := bearings[0] + (bearings[1]-bearings[0])*float64(i)/points
		near, far = append(near, towards(pose, bearing, ranges[0])), append(far, towards(pose, bearing, ranges[1]))
	}
	slices.Reverse(near)
	if whole {
		return [][][]float64{near, far}
	}
	return [][][]float64{slices.Concat(near, far, near[:1])}
}

// Ray returns the line on which a measured bearing puts a target, out to a reach. It is nil if there is no bearing.
func (s *Station) Ray(z []float64, pose *model.Pose, reach float64) [][]float64 {
	if !s.Measures(model.Bearing) {
		return nil
	}
	return [][]float64{towards(pose, 0, 0), towards(pose, z[s.Axis(model.Bearing)], reach)}
}

func towards(pose *model.Pose, bearing, distance float64) []float64 {
	sin, cos := math.Sincos(bearing + pose.Heading)
	return []float64{pose.Position[0] + distance*cos, pose.Position[1] + distance*sin}
}
