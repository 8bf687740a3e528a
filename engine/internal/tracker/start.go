package tracker

import (
	"errors"
	"maps"
	"math"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

func rows(m *mat.Dense) (out [][]float64) {
	for i := 0; m != nil && i < m.RawMatrix().Rows; i++ {
		out = append(out, m.RawRowView(i))
	}
	return out
}

// startMessage describes all that an external tracker is told.
func startMessage(s *world.Setup, index int) (object, error) {
	m, told, entry := &s.Models[index], s.Told[index], &s.Filters[index]
	description := object{
		"dt": s.Scenario.DT, "births": describeBirths(m.Births),
		"F": rows(m.Motion.F), "Q": rows(m.Motion.Q), "motion": describeMotion(told),
	}
	if m.Sensors == nil {
		maps.Copy(description, describeOnlySensor(&told.Stations[0]))
	}
	if entry.Protocol >= 2 {
		var sensors []object
		for i := range told.Stations {
			sensors = append(sensors, describeSensor(&told.Stations[i], told.Axes))
		}
		description["sensors"], description["dimensions"] = sensors, told.Axes
	}
	settings, options := object{}, entry.Options
	if options == nil {
		options = object{}
	}
	text, err := toml.Marshal(entry.Settings) // TOML gives the settings the names that a file uses.
	start := object{"type": "start", "protocol": max(entry.Protocol, 1), "settings": settings, "options": options, "model": description}
	return start, errors.Join(err, toml.Unmarshal(text, &settings))
}

func describeBirths(list []model.Gaussian) []object {
	births := []object{}
	for _, b := range list {
		schedule, weights := b.Schedule, []object{}
		if len(schedule) == 0 {
			schedule = model.Constant(b.Weight)
		}
		for _, change := range schedule {
			weights = append(weights, object{"from": change.From, "weight": change.Value})
		}
		births = append(births, object{"weight": b.Weight, "weights": weights, "mean": b.Mean, "covariance": rows(b.Cov)})
	}
	return births
}

func describeMotion(told *world.Physics) object {
	describe := func(keys schema.Motion) object {
		return object{"model": keys.Model, "accel_variance": keys.AccelVariance, "turn_variance": keys.TurnVariance}
	}
	motion := describe(told.MotionKeys)
	if switching := told.Motion.Switching; switching != nil {
		var modes []object
		for i, keys := range told.Modes {
			mode := describe(keys)
			mode["F"], mode["Q"] = rows(switching.Modes[i].F), rows(switching.Modes[i].Q)
			modes = append(modes, mode)
		}
		motion["modes"], motion["mode_change"] = modes, switching.Change
	}
	return motion
}

func describeClutter(c *model.Clutter) object {
	hotspots, rates := []object{}, []object{}
	for _, h := range c.Hotspots {
		hotspots = append(hotspots, object{"weight": h.Weight, "mean": h.Mean, "std": h.Std})
	}
	for _, r := range c.Rate {
		rates = append(rates, object{"from": r.From, "rate": r.Value})
	}
	return object{"rates": rates, "count": c.Count, "size": c.Size, "hotspots": hotspots}
}

// describeMeasuring returns the fields that a sensor has in both protocols.
func describeMeasuring(s *world.Station) object {
	return object{
		"region": s.Clutter.Region, "pd": s.PD, "H": rows(s.Sensor.H), "R": rows(s.Sensor.R),
		"clutter_rate": s.Clutter.Rate.At(1), "clutter": describeClutter(&s.Clutter),
	}
}

// describeOnlySensor is the form of protocol 1.
func describeOnlySensor(s *world.Station) object {
	fields, sensor := describeMeasuring(s), object{"model": s.Keys.Model, "limited": s.Keys.Limited}
	if s.Sensor.Function != nil {
		std := deviations(s)
		maps.Copy(sensor, object{"model": "range-bearing", "position": s.Pose.Position[:2], "range_std": std[0], "bearing_std": std[1], "coverage": s.Region})
	}
	fields["sensor"] = sensor
	return fields
}

func deviations(s *world.Station) (std []float64) {
	for i := range s.Region {
		std = append(std, math.Sqrt(s.Sensor.R.At(i, i)))
	}
	return std
}

// describeSensor is the form of protocol 2.
func describeSensor(s *world.Station, axes int) object {
	fields, measures := describeMeasuring(s), []string{}
	for _, q := range s.Quantities {
		measures = append(measures, q.String())
	}
	uniformIn := "measurements"
	if s.Clutter.Dimensions > 0 {
		uniformIn = "space"
	}
	fields["clutter"].(object)["uniform_in"] = uniformIn
	maps.Copy(fields, object{
		"name": s.Name, "measures": measures, "std": deviations(s), "coverage": s.Region, "limited": s.Keys.Limited,
		"position": s.Pose.Position[:min(axes, 3)], "every": schema.ValueOr(s.Keys.Every, 1), "first": schema.ValueOr(s.Keys.First, 1),
		"starts_tracks": !s.OnlyFollows, "scan_period": s.Keys.ScanPeriod, "std_by_range": s.StdByRange, "pd_by_range": s.PDByRange,
	})
	return fields
}
