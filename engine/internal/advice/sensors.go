package advice

import (
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// onRadar warns of noise and births that a linearisation cannot follow.
func (a *Adviser) onRadar(s *world.Setup) {
	for i, p := range s.Told {
		for j := range p.Stations {
			if station := &p.Stations[j]; station.Measures(model.Bearing) {
				a.onBearings(station)
				a.onWideBirths(s, &s.Filters[i], station)
			}
		}
	}
}

func (a *Adviser) onBearings(station *world.Station) {
	at, key := station.Axis(model.Bearing), "bearing_std"
	if station.Keys.Measures != nil {
		key = fmt.Sprintf("the bearing's std of %q", station.Name)
	}
	if std := math.Sqrt(station.Sensor.R.At(at, at)); std > 0.2 {
		a.warn(`%s is %.3g radians, which is %.0f degrees: if you meant degrees, write "%.3g deg"`, key, std, std/schema.Degree, std)
	}
}

func (a *Adviser) onWideBirths(s *world.Setup, f *schema.Filter, station *world.Station) {
	for j, b := range schema.ValueOr(f.AssumedBirths, s.Config.Births) {
		if b.Broad || f.Traits.StartsProgram {
			continue
		}
		var std float64
		if b.Covariance != nil {
			std = math.Sqrt(max(b.Covariance[0][0], b.Covariance[1][1]))
		} else {
			std = max(b.Std[0], b.Std[1])
		}
		if r := station.Pose.Distance(b.Mean[:s.Axes]); std > r/3 {
			a.warn("%s has a deviation of %.4g at a range of %.4g, too wide for a radar's measurements to be linearised, so it may start no track: "+
				"use several narrower births, or broad = true", fmt.Sprintf("birth[%d]", j+1), std, r)
		}
	}
}

// onSensors warns of keys that the sensors make idle.
func (a *Adviser) onSensors(s *world.Setup) {
	for _, key := range []string{"detection.pd", "clutter.rate"} {
		inherits := func(one schema.Sensor) bool {
			if key == "detection.pd" {
				return one.Detection["pd"] == nil && one.Detection["by_range"] == nil
			}
			return one.Clutter["rate"] == nil
		}
		if slices.Contains(a.swept, key) && !slices.ContainsFunc(s.Sensors, inherits) {
			a.warn("%s is swept, but every sensor has its own: sweep sensor[1].%s instead", key, key)
		}
	}
	for _, station := range s.Stations {
		if first := schema.ValueOr(station.Keys.First, 1); first > s.Scenario.Steps {
			a.warn("%s.first is %d, after the last step, so the sensor never looks", station.Key, first)
		}
	}
	byRange := func(station world.Station) bool { return station.Detection.ByRange != nil }
	for _, f := range s.Filters {
		if f.AssumedByRange && f.Reads("assumed_by_range") && (f.AssumedPD != nil || !slices.ContainsFunc(s.Stations, byRange)) {
			a.warn("assumed_by_range has no effect on %q: it needs detection.by_range, and no assumed_pd", f.Name)
		}
	}
}
