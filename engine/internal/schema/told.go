package schema

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/tree"
	"trajbench/model"
)

// Told is what one filter is told, checked.
type Told struct {
	Physics        // It has every sensor, since a broad birth covers them all.
	Feeds   []Feed // the sensors whose scans the filter gets

	OwnModels bool // The motion or a sensor may differ from the truth's.
	OwnBirths bool // The births may, as they do whenever the models do.

	// Plain says that it is one still sensor on an even clock, which every kind can follow.
	Plain bool
}

// Feed is a sensor that a filter uses, with the pD and the clutter that the filter is told of it.
type Feed struct {
	Index     int           // among the experiment's sensors
	PD        *float64      // or nil for the mean of the true one
	PDByRange model.ByRange // or nil
	Clutter   Clutter
}

// CheckFilters checks the entry of each filter, and returns what each is told.
func (t *Truth) CheckFilters() ([]*Told, error) {
	var c Checker
	// The tracking table goes first, so that its mistakes are not blamed on a filter.
	tracking := &t.cfg.Tracking
	c.Settings("tracking.", &tracking.Settings, "")
	c.Between("tracking.assumed_pd", ValueOr(tracking.AssumedPD, 0), 0, 1)
	c.Schedule("tracking.assumed_clutter_rate", tracking.AssumedClutterRate, maxRate)
	if c.Err != nil {
		return nil, c.Err
	}
	all := make([]*Told, len(t.cfg.Filters))
	for i := range all {
		if c.Filter(t.cfg, i); c.Err == nil {
			all[i], c.Err = t.Tell(i)
		}
		if c.Err != nil {
			return nil, t.cfg.blameTracking(c.Err, i)
		}
	}
	return all, nil
}

// blameTracking renames the key of an error if the filter only inherits it.
func (cfg *Config) blameTracking(err error, filter int) error {
	bad, ok := errors.AsType[*tree.KeyError](err)
	if !ok {
		return err
	}
	rest, ofFilter := strings.CutPrefix(bad.Key, FilterKey(filter, ""))
	path := tree.SplitKey(rest)
	if ofFilter && !tree.Reaches(cfg.Filters[filter].Given, path) && tree.Reaches(cfg.TrackingGiven, path) {
		return &tree.KeyError{Key: "tracking." + rest, Problem: bad.Problem}
	}
	return err
}

// Tell checks what one filter is told.
func (t *Truth) Tell(filter int) (*Told, error) {
	b := briefing{truth: t, cfg: t.cfg, entry: &t.cfg.Filters[filter], prefix: FilterKey(filter, "")}
	b.Physics = t.Physics
	var c Checker
	for _, check := range []func(*Checker){b.assumeModels, b.assumeBirths, b.chooseSensors, b.checkKind} {
		if check(&c); c.Err != nil {
			return nil, c.Err
		}
	}
	return &b.Told, nil
}

// briefing is a Told in the making.
type briefing struct {
	Told
	truth  *Truth
	cfg    *Config
	entry  *Filter
	prefix string // of the entry's keys
}

func (b *briefing) assumeModels(c *Checker) {
	if b.entry.AssumedMotion == nil && b.entry.SensorLayers == nil {
		return
	}
	b.OwnModels = true
	b.assumeMotion(c, b.entry.AssumedMotion, b.prefix+"assumed_motion", &b.cfg.Scenario)
	b.Stations = make([]Station, len(b.truth.Stations))
	for i := 0; i < len(b.Stations) && c.Err == nil; i++ {
		keys, key := b.assumeSensor(c, i)
		b.Stations[i] = b.newStation(c, b.cfg, i, keys, key)
	}
	if c.Err == nil {
		b.findCoordinates()
		b.checkCompared(c)
	}
}

// assumeSensor lays each assumed_sensor over a sensor. A table holds for all, and a list has an entry for each.
func (b *briefing) assumeSensor(c *Checker, index int) (keys Sensor, key string) {
	const sameKind = "a filter can be told other noise, but not another kind of measurement"
	truth, name := &b.cfg.Sensors[index], b.prefix+"assumed_sensor"
	keys, key = *truth, name
	for _, layer := range b.entry.SensorLayers {
		key = name
		if list, isList := layer.([]any); isList {
			if !c.Require(len(list) == len(b.Stations), key, "has %d entries, but needs one for each of the %d sensors: "+
				"write {} for one that is unchanged", len(list), len(b.Stations)) {
				return keys, key
			}
			layer, key = list[index], fmt.Sprintf("%s[%d]", name, index+1)
		}
		c.Note(keys.overlay(layer, key))
	}
	c.Require((keys.Model == rangeBearing) == (truth.Model == rangeBearing), key+".model",
		"is %q, but the scans come from a %q sensor: "+sameKind, keys.Model, truth.Model)
	c.Require(slices.Equal(keys.Measures, truth.Measures), key+".measures", "differs from the sensor's: "+sameKind)
	c.Require(keys.Name == truth.Name, key+".name",
		"is %q, but this entry belongs to %q: keep the sensors' order", keys.Name, truth.Label())
	c.Require(keys.Every == truth.Every && keys.First == truth.First, key,
		"sets every or first, but a filter is given each look that the sensor makes: remove them")
	c.Require(slices.Equal(keys.Bias, truth.Bias) && keys.Outliers == truth.Outliers, key,
		"sets bias or outliers, which only the simulation has: remove them")
	return keys, key
}

// checkCompared requires that the filter's state has the metric's components where the true state has them.
func (b *briefing) checkCompared(c *Checker) {
	linear, trulyLinear := b.MotionKeys.Model == Linear, b.truth.MotionKeys.Model == Linear
	if b.StateSize == b.truth.StateSize && linear == trulyLinear {
		return
	}
	for axis, component := range b.truth.Compared {
		same := component < 2*b.Axes
		if linear || trulyLinear {
			same = axis < b.Axes && b.Coordinates[axis] == component
		}
		c.Require(same, b.prefix+"assumed_motion", "has a state that lacks component %d, or has it elsewhere, "+
			"which the metric compares: lay the state out as the true one", component+1)
	}
}

func (b *briefing) assumeBirths(c *Checker) {
	key, sc := b.prefix+"assumed_births", &b.cfg.Scenario
	b.OwnBirths = b.OwnModels || b.entry.AssumedBirths != nil
	if own := b.entry.AssumedBirths; own != nil {
		b.Births = b.sources(c, *own, key, &b.StateSpace, sc)
	} else if b.OwnModels {
		allBroad := !slices.ContainsFunc(b.Births, func(s Source) bool { return !s.Broad })
		c.Require(allBroad || b.canInherit(&b.truth.StateSpace), key,
			"is needed, as the assumed motion has a state of %d values, and birth is written for %d",
			b.StateSize, b.truth.StateSize)
		b.Births = b.sources(c, b.cfg.Births, "birth", &b.truth.StateSpace, sc)
	}
	c.Require(!b.entry.Traits.BuiltIn || len(b.Births) > 0, "birth", "is missing, so %q could never start a trajectory: "+
		"add birth = [{ weight = 0.1, broad = true, speed_std = 10 }], or components where targets appear", b.entry.Name)
}

// chooseSensors makes a Feed of each sensor that the entry names, in the sensors' own order. By default it takes all.
func (b *briefing) chooseSensors(c *Checker) {
	names, key := b.entry.Sensors, b.prefix+"sensors"
	var known []string
	for i := range b.Stations {
		known = append(known, b.Stations[i].Keys.Label())
	}
	c.Require(names == nil || len(names) > 0, key, "is empty: name at least one sensor, or remove it to use all")
	for _, name := range names {
		c.OneOf(key, name, known...)
	}
	for i, name := range known {
		if names == nil || slices.Contains(names, name) {
			b.Feeds = append(b.Feeds, b.feed(c, &b.Stations[i]))
		}
	}
	if c.Err == nil {
		starts := slices.ContainsFunc(b.Feeds, func(f Feed) bool { return b.Stations[f.Index].StartsTracks() })
		c.Require(starts, b.Stations[b.Feeds[0].Index].Key+".starts_tracks",
			"is false, and %q has no other sensor that could start a track: remove it", b.entry.Name)
	}
}

// feed changes a sensor's pD and clutter as the entry says.
func (b *briefing) feed(c *Checker, s *Station) Feed {
	f, key := b.entry, b.prefix+"assumed_"
	feed := Feed{Index: s.Index, PD: f.AssumedPD, Clutter: s.ClutterKeys}
	c.Between(key+"pd", ValueOr(f.AssumedPD, 0), 0, 1)
	if f.AssumedByRange && f.AssumedPD == nil && f.Reads("assumed_by_range") {
		feed.PDByRange = s.Detection.ByRange
	}
	told := &feed.Clutter
	if f.AssumedClutterRate != nil {
		told.Rate = f.AssumedClutterRate
	}
	factor := ValueOr(f.AssumedClutterFactor, 1)
	c.Between(key+"clutter_factor", factor, 0, 1e6)
	told.Rate = slices.Clone(told.Rate)
	for i := range told.Rate {
		told.Rate[i].Value *= factor
	}
	told.Count = ValueOr(f.AssumedClutterCount, told.Count)
	told.Size = ValueOr(f.AssumedClutterSize, told.Size)
	told.Hotspots = ValueOr(f.AssumedHotspots, told.Hotspots)
	s.checkClutter(c, told, func(name string) string {
		if name == "hotspots" {
			return key + name
		}
		return key + "clutter_" + name
	})
	return feed
}

// checkKind requires that the filter can follow what it is told.
func (b *briefing) checkKind(c *Checker) {
	f, novelty := b.entry, b.novelty()
	b.Plain = novelty == ""
	switch {
	case b.Plain || f.Fuses():
	case f.Traits.StartsProgram:
		c.Require(false, b.prefix+"protocol", "must be 2 for %q, as %s, which protocol 1 cannot describe: "+
			"once the tracker reads protocol 2, add protocol = 2", f.Name, novelty)
	case f.Traits.BuiltIn:
		c.Require(false, b.prefix+"dense",
			"is true, but the dense form is for one still sensor on an even clock, and %s: remove it", novelty)
	default:
		c.Require(false, b.prefix+"kind", "%q is for one still sensor on an even clock, and %s: "+
			"make it a filters.Fuser and set its Fuses, or give it one such sensor with the key sensors", f.Kind, novelty)
	}
	dense := f.Dense && f.Reads("dense") && !f.Traits.StartsProgram
	limited := b.Stations[b.Feeds[0].Index].Keys.Limited
	c.Require(!dense || !limited, b.prefix+"dense", "is true, but the dense form has no limited sensor: remove one")
	c.Require(!f.Dense || b.Modes == nil, b.prefix+"dense", "is true, but the dense form has no modes: remove one")
}

// novelty says why a filter for one still sensor on an even clock could not be told of this world, or returns "".
func (b *briefing) novelty() string {
	feed := &b.Feeds[0]
	s := &b.Stations[feed.Index]
	switch {
	case len(b.Feeds) > 1:
		return "it has several sensors"
	case b.cfg.Scenario.IsUneven():
		return "the times are uneven"
	case s.Keys.Moves() && s.HasPlace():
		return "its sensor moves"
	case s.H == nil && !s.IsPolar():
		return "its sensor measures neither the position nor a plain range and bearing"
	case ValueOr(s.Keys.Every, 1) > 1 || ValueOr(s.Keys.First, 1) > 1:
		return "its sensor does not look at every step"
	case s.Keys.ScanPeriod != nil:
		return "its sensor's beam turns"
	case s.Keys.StdByRange != nil || feed.PDByRange != nil:
		return "it is told a noise or a pD that depends on the range"
	case s.ClutterFillsSpace() || !slices.Equal(feed.Clutter.Region, s.Region):
		return "its clutter is not uniform over the sensor's coverage"
	}
	return ""
}
