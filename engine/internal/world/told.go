package world

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/filters"
	"trajbench/model"
)

// buildModels works out what each filter is told.
func (s *Setup) buildModels(c *schema.Checker) {
	// The tracking table goes first, so that its mistakes are not blamed on a filter.
	c.Settings("tracking.", &s.Tracking.Settings, "")
	c.Between("tracking.assumed_pd", schema.ValueOr(s.Tracking.AssumedPD, 0), 0, 1)
	c.Schedule("tracking.assumed_clutter_rate", s.Tracking.AssumedClutterRate, maxRate)
	for i := 0; i < len(s.Filters) && c.Err == nil; i++ {
		c.Filter(s.Config, i)
		s.tell(c, i)
		s.blameTracking(c, i)
	}
}

// tell adds a filter's model.
func (s *Setup) tell(c *schema.Checker, i int) {
	f, key := &s.Filters[i], schema.FilterKey(i, "assumed_")
	p := s.assume(c, f, key)
	if c.Err != nil {
		return
	}
	m, entries := filters.Model{Motion: p.Motion, Births: s.Births, DT: s.Scenario.DT}, s.ownEntries
	if f.AssumedBirths != nil {
		m.Births, entries = p.buildBirths(c, *f.AssumedBirths, key+"births", p, &s.Scenario)
	} else if f.AssumedMotion != nil || f.SensorLayers != nil {
		m.Births, entries = p.buildBirths(c, s.Config.Births, "birth", &s.Physics, &s.Scenario)
	}
	c.Require(!f.Traits.BuiltIn || len(m.Births) > 0, "birth",
		"is missing, so %q could never start a trajectory: add birth = [{ weight = 0.1, broad = true, speed_std = 10 }], or components where targets appear", f.Name)
	p.choose(c, f.Sensors, schema.FilterKey(i, "sensors"))
	for j := range p.Stations {
		p.Stations[j].assume(c, f, key)
	}
	if c.Err != nil {
		return
	}
	c.Require(slices.ContainsFunc(p.Stations, func(s Station) bool { return !s.OnlyFollows }), p.Stations[0].Key+".starts_tracks",
		"is false, and %q has no other sensor that could start a track: remove it", f.Name)
	p.bearAheadOfBeam(schema.ValueOr(f.AssumedBirths, s.Config.Births))
	novelty := p.novelty(&s.Scenario)
	if one := &p.Stations[0]; novelty == "" {
		m.Sensor, m.Clutter, m.PD, m.Limited = one.Sensor, one.Clutter, one.PD, one.Keys.Limited
	} else {
		refuseUnlessFuses(c, f, i, novelty)
		for _, station := range p.Stations {
			m.Sensors = append(m.Sensors, station.Observer)
		}
	}
	if s.Scenario.IsUneven() {
		m.Dynamics = model.DynamicsFunc(func(interval float64) model.Motion { return p.MotionOver(interval, m.DT) })
	}
	dense := f.Dense && f.Reads("dense") && !f.Traits.StartsProgram
	c.Require(!dense || !m.Limited, schema.FilterKey(i, "dense"), "is true, but the dense form has no limited sensor: remove one")
	c.Require(!f.Dense || p.Modes == nil, schema.FilterKey(i, "dense"), "is true, but the dense form has no modes: remove one")
	s.BirthEntries = append(s.BirthEntries, entries)
	s.Models, s.Told = append(s.Models, m), append(s.Told, p)
}

// bearAheadOfBeam lets broad births enter ahead of the beam of a filter's only sensor.
func (p *Physics) bearAheadOfBeam(births []schema.Birth) {
	isPlaced := func(b schema.Birth) bool { return !b.Broad }
	if len(p.Stations) == 1 && !slices.ContainsFunc(births, isPlaced) {
		p.Stations[0].BirthPeriod = schema.ValueOr(p.Stations[0].Keys.ScanPeriod, 0)
	}
}

// novelty says why a filter for one still sensor on an even clock could not be told of this world, or returns "".
func (p *Physics) novelty(sc *schema.Scenario) string {
	switch {
	case len(p.Stations) > 1:
		return "it has several sensors"
	case sc.IsUneven():
		return "the times are uneven"
	}
	return p.Stations[0].novelty()
}

func refuseUnlessFuses(c *schema.Checker, f *schema.Filter, i int, novelty string) {
	switch {
	case f.Fuses():
	case f.Traits.StartsProgram:
		c.Require(false, schema.FilterKey(i, "protocol"), "must be 2 for %q, as %s, which protocol 1 cannot describe: once the tracker reads protocol 2, add protocol = 2", f.Name, novelty)
	case f.Traits.BuiltIn:
		c.Require(false, schema.FilterKey(i, "dense"), "is true, but the dense form is for one still sensor on an even clock, and %s: remove it", novelty)
	default:
		c.Require(false, schema.FilterKey(i, "kind"), "%q is for one still sensor on an even clock, and %s: make it a filters.Fuser and set its Fuses, or give it one such sensor with the key sensors", f.Kind, novelty)
	}
}

// choose keeps the named sensors, in their own order. With no names it keeps all.
func (p *Physics) choose(c *schema.Checker, names []string, key string) {
	if names == nil {
		return
	}
	var known []string
	for _, station := range p.Stations {
		known = append(known, station.Name)
	}
	c.Require(len(names) > 0, key, "is empty: name at least one sensor, or remove it to use all")
	for _, name := range names {
		c.OneOf(key, name, known...)
	}
	p.Stations = slices.DeleteFunc(p.Stations, func(s Station) bool { return !slices.Contains(names, s.Name) })
}

// assume changes the pD and the clutter as a filter's keys say.
func (s *Station) assume(c *schema.Checker, f *schema.Filter, key string) {
	s.PD = schema.ValueOr(f.AssumedPD, s.PD)
	c.Between(key+"pd", s.PD, 0, 1)
	if f.AssumedByRange && f.AssumedPD == nil && f.Reads("assumed_by_range") {
		s.PDByRange = s.Detection.ByRange
	}
	told := s.clutterKeys
	if f.AssumedClutterRate != nil {
		told.Rate = f.AssumedClutterRate
	}
	factor := schema.ValueOr(f.AssumedClutterFactor, 1)
	c.Between(key+"clutter_factor", factor, 0, 1e6)
	told.Rate = slices.Clone(told.Rate)
	for j := range told.Rate {
		told.Rate[j].Value *= factor
	}
	told.Count = schema.ValueOr(f.AssumedClutterCount, told.Count)
	told.Size = schema.ValueOr(f.AssumedClutterSize, told.Size)
	told.Hotspots = schema.ValueOr(f.AssumedHotspots, told.Hotspots)
	s.setClutter(c, told, func(name string) string {
		if name == "hotspots" {
			return key + name
		}
		return key + "clutter_" + name
	})
}

// blameTracking renames the key of an error if the filter only inherits it.
func (s *Setup) blameTracking(c *schema.Checker, i int) {
	bad, ok := errors.AsType[*tree.KeyError](c.Err)
	if !ok {
		return
	}
	if rest, own := strings.CutPrefix(bad.Key, schema.FilterKey(i, "")); own && !tree.Reaches(s.Filters[i].Given, tree.SplitKey(rest)) && tree.Reaches(s.TrackingGiven, tree.SplitKey(rest)) {
		bad.Key = "tracking." + rest
	}
}

// assume returns the motion and the sensors that a filter is told.
func (s *Setup) assume(c *schema.Checker, f *schema.Filter, key string) *Physics {
	p := new(s.Physics)
	p.Stations, p.prefix = slices.Clone(s.Stations), key
	if f.AssumedMotion == nil && f.SensorLayers == nil || c.Err != nil {
		return p
	}
	p.assumeMotion(c, f.AssumedMotion, key+"motion", &s.Scenario)
	for i := 0; i < len(p.Stations) && c.Err == nil; i++ {
		p.Stations[i] = s.assumeSensor(c, p, f.SensorLayers, i)
	}
	if c.Err != nil || p.StateSize == s.StateSize && (p.MotionKeys.Model == linear) == (s.MotionKeys.Model == linear) {
		return p
	}
	for axis, component := range s.Metric.Components {
		same := component < min(2*p.Axes, p.StateSize)
		if p.MotionKeys.Model == linear || s.MotionKeys.Model == linear {
			same = axis < p.Axes && p.position(axis) == component
		}
		c.Require(same, key+"motion", "has a state that lacks component %d, or has it elsewhere, which the metric compares: lay the state out as the true one", component+1)
	}
	return p
}

// assumeSensor lays each assumed_sensor over a sensor. A table holds for all, and a list has an entry for each.
func (s *Setup) assumeSensor(c *schema.Checker, p *Physics, layers []any, index int) Station {
	truth, key := &s.Stations[index], p.prefix+"sensor"
	keys := truth.Keys
	for _, layer := range layers {
		key = p.prefix + "sensor"
		if list, isList := layer.([]any); isList {
			if !c.Require(len(list) == len(s.Stations), key, "has %d entries, but needs one for each of the %d sensors: write {} for one that is unchanged", len(list), len(s.Stations)) {
				return *truth
			}
			layer, key = list[index], fmt.Sprintf("%s[%d]", key, index+1)
		}
		c.Err = cmp.Or(c.Err, keys.Overlay(layer, key))
	}
	c.Require((keys.Model == rangeBearing) == (truth.Keys.Model == rangeBearing), key+".model",
		"is %q, but the scans come from a %q sensor: a filter can be told other noise, but not another kind of measurement", keys.Model, truth.Keys.Model)
	c.Require(slices.Equal(keys.Measures, truth.Keys.Measures), key+".measures", "differs from the sensor's: a filter can be told other noise, but not another kind of measurement")
	c.Require(keys.Name == truth.Keys.Name, key+".name", "is %q, but this entry belongs to %q: keep the sensors' order", keys.Name, truth.Name)
	c.Require(keys.Every == truth.Keys.Every && keys.First == truth.Keys.First, key, "sets every or first, but a filter is given each look that the sensor makes: remove them")
	c.Require(slices.Equal(keys.Bias, truth.Keys.Bias) && keys.Outliers == truth.Keys.Outliers, key, "sets bias or outliers, which only the simulation has: remove them")
	return p.buildStation(c, s.Config, index, keys, key)
}
