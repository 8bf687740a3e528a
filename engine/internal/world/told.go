package world

import (
	"cmp"
	"errors"
	"reflect"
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
		f, key := &s.Filters[i], schema.FilterKey(i, "assumed_")
		c.Filter(s.Config, i)
		p := s.assume(c, f, key)
		if c.Err != nil {
			s.blameTracking(c, i)
			return
		}
		m := filters.Model{Motion: p.Motion, Sensor: p.Sensor, Limited: p.SensorKeys.Limited, PD: schema.ValueOr(f.AssumedPD, s.meanPD())}
		entries := s.ownEntries
		if f.AssumedBirths != nil {
			m.Births, entries = p.buildBirths(c, *f.AssumedBirths, key+"births", p, s.Scenario.DT)
		} else if m.Births = s.Births; p != &s.Physics {
			m.Births, entries = p.buildBirths(c, s.Config.Births, "birth", &s.Physics, s.Scenario.DT)
		}
		c.Require(f.Kind == schema.KindExternal || f.Declared().Registered() || len(m.Births) > 0, "birth",
			"is missing, so %q could never start a trajectory: add birth = [{ weight = 0.1, broad = true, speed_std = 10 }], or components where targets appear", f.Name)
		m.Clutter = p.buildClutter(c, s.toldClutter(c, f, key), key+"clutter_rate", key+"clutter_count", key+"clutter_size", key+"hotspots")
		c.Require(!f.Dense || p.Modes == nil, schema.FilterKey(i, "dense"), "is true, but the dense form has no modes: remove one")
		c.Between(key+"pd", m.PD, 0, 1)
		s.blameTracking(c, i)
		s.BirthEntries = append(s.BirthEntries, entries)
		s.Models, s.Told = append(s.Models, m), append(s.Told, p)
	}
}

func (s *Setup) toldClutter(c *schema.Checker, f *schema.Filter, key string) schema.Clutter {
	told := s.Config.Clutter
	if f.AssumedClutterRate != nil {
		told.Rate = f.AssumedClutterRate
	}
	factor := schema.ValueOr(f.AssumedClutterFactor, 1)
	c.Between(key+"clutter_factor", factor, 0, 1e6)
	told.Rate = slices.Clone(told.Rate)
	for j := range told.Rate {
		told.Rate[j].Value *= factor
	}
	told.Count, told.Size, told.Hotspots = schema.ValueOr(f.AssumedClutterCount, told.Count), schema.ValueOr(f.AssumedClutterSize, told.Size), schema.ValueOr(f.AssumedHotspots, told.Hotspots)
	return told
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

// overlay lays a table over some keys. If it names another model, the keys that
// belonged to the old one go.
func overlay[T any](c *schema.Checker, keys *T, table tree.Table, key string, forget func()) {
	if name, ok := table["model"].(string); ok && name != reflect.ValueOf(keys).Elem().FieldByName("Model").String() {
		forget()
	}
	if table != nil && c.Err == nil {
		c.Err = schema.Decode(keys, table, key)
	}
}

// assume returns the motion and the sensor that a filter is told.
func (s *Setup) assume(c *schema.Checker, f *schema.Filter, key string) *Physics {
	if f.AssumedMotion == nil && f.AssumedSensor == nil {
		return &s.Physics
	}
	p := &Physics{MotionKeys: s.MotionKeys, SensorKeys: s.SensorKeys, Region: s.Region, prefix: key}
	modes := p.assumeMotion(c, f.AssumedMotion, key+"motion", &s.Scenario)
	overlay(c, &p.SensorKeys, f.AssumedSensor, key+"sensor", func() { p.SensorKeys.H, p.SensorKeys.R = nil, nil })
	if !c.Require((p.SensorKeys.Model == rangeBearing) == (s.SensorKeys.Model == rangeBearing), key+"sensor.model",
		"is %q, but the scans come from a %q sensor: a filter can be told other noise, but not another kind of measurement", p.SensorKeys.Model, s.SensorKeys.Model) {
		return p
	}
	p.build(c, &s.Scenario)
	p.Motion.Switching = modes
	if c.Err != nil || p.stateSize == s.stateSize && (p.MotionKeys.Model == linear) == (s.MotionKeys.Model == linear) {
		return p
	}
	for axis, component := range s.Metric.Components {
		same := component < min(2*p.axes(), p.stateSize)
		if p.MotionKeys.Model == linear || s.MotionKeys.Model == linear {
			same = axis < p.axes() && p.position(axis) == component
		}
		c.Require(same, key+"motion", "has a state that lacks component %d, or has it elsewhere, which the metric compares: lay the state out as the true one", component+1)
	}
	return p
}

// meanPD returns the constant that a filter is told unless assumed_pd says.
func (s *Setup) meanPD() (mean float64) {
	if table := s.Detection.ByRange; table != nil {
		for i := 1; i < len(table); i++ {
			mean += (table[i][1] + table[i-1][1]) / 2 * (table[i][0] - table[i-1][0]) / (table[len(table)-1][0] - table[0][0])
		}
		return min(max(mean, slices.MinFunc(table, func(a, b [2]float64) int { return cmp.Compare(a[1], b[1]) })[1]), 1)
	}
	return meanOver(s.Detection.PD, s.Scenario.Steps)
}

func meanOver(s model.Schedule, steps int) (mean float64) {
	if len(s) == 1 {
		return s[0].Value
	}
	for k := range steps {
		mean += s.At(k + 1)
	}
	return mean / float64(steps)
}
