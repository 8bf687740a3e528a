package world

import (
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// newStation makes the model of a sensor.
func newStation(checked schema.Station, stateSize int, sc *schema.Scenario) Station {
	s := Station{Station: checked}
	s.Observer = model.Observer{
		Name:        s.Keys.Label(),
		Sensor:      s.sensor(stateSize),
		Clutter:     s.clutter(&s.ClutterKeys),
		PD:          meanPD(&s.Detection, sc.Steps),
		Pose:        s.PoseAt(sc, 1),
		OnlyFollows: !s.StartsTracks(),
		StdByRange:  s.Keys.StdByRange,
	}
	s.Sensor.Place(&s.Pose)
	if s.Keys.Limited {
		s.Coverage = s.Region
	}
	return s
}

// sensor gives the two usual sensors their usual forms, which have faster kernels.
func (s *Station) sensor(stateSize int) model.Sensor {
	sensor := model.Sensor{H: s.H, R: s.R}
	if s.IsPolar() {
		at := vectorOf(s.Keys.Position)
		sensor.Function = model.Polar{X: at[0], Y: at[1], StateSize: stateSize}
	} else if s.H == nil {
		sensor.Function = &model.Instrument{Measures: s.Quantities, Axes: s.Axes, StateSize: stateSize}
	}
	return sensor
}

// clutter makes the model of the sensor's true clutter, or of that which a filter is told.
func (s *Station) clutter(keys *schema.Clutter) model.Clutter {
	c := model.Clutter{
		Rate: keys.Rate, Count: model.CountLaw(keys.Count), Size: keys.Size,
		Region: keys.Region, Quantities: s.Quantities,
		Polar: slices.Equal(s.Quantities, []model.Quantity{model.Range, model.Bearing}),
	}
	if s.ClutterFillsSpace() {
		c.Dimensions = s.Axes
	}
	for _, h := range keys.Hotspots {
		c.Hotspots = append(c.Hotspots, model.Hotspot{Weight: h.Weight, Mean: h.Mean, Std: h.Std})
	}
	return c
}

// meanPD returns the constant that a filter is told unless assumed_pd says: the mean over the ranges, or the steps.
func meanPD(d *schema.Detection, steps int) (mean float64) {
	if table := d.ByRange; table != nil {
		least, span := table[0][1], table[len(table)-1][0]-table[0][0]
		for i := 1; i < len(table); i++ {
			mean += (table[i][1] + table[i-1][1]) / 2 * (table[i][0] - table[i-1][0]) / span
			least = min(least, table[i][1])
		}
		return min(max(mean, least), 1) // for rounding, and for a table of one pair
	}
	if len(d.PD) == 1 {
		return d.PD[0].Value
	}
	for k := range steps {
		mean += d.PD.At(k + 1)
	}
	return mean / float64(steps)
}
