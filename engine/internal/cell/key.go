package cell

import (
	"crypto/sha256"
	"encoding/json"
	"reflect"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
	"trajbench/filters"
)

func keyOf(parts ...any) (Key, error) {
	data, err := json.Marshal(parts)
	sum := sha256.Sum256(data)
	return Key(sum[:16]), err
}

// Keyer makes the keys of one point's cells.
type Keyer struct {
	setup         *world.Setup
	world, metric Key
}

// NewKeyer returns the Keyer of a point.
func NewKeyer(s *world.Setup) *Keyer {
	// Whether passes are shared stays in, since it changes what was timed.
	c := *s.Config
	c.Name, c.Description, c.Runs, c.Precision = "", "", 0, 0
	c.Tracking, c.Filters, c.Metric, c.Report = schema.Tracking{}, nil, schema.Metric{}, schema.Report{}
	c.Scenario.ScansFormat = datafile.Options{}
	if s.Recording != nil {
		c.Scenario.TruthFile, c.Scenario.TruthFormat = s.Recording.Digest, datafile.Options{}
	}
	k := &Keyer{setup: s}
	// These values are all finite, so they have a JSON form.
	k.world, _ = keyOf(Numerics, tree.Encode(c))
	metric := []any{s.Metric.C, s.Metric.P, s.Metric.Gamma, s.Metric.Components, s.Metric.All}
	if s.Metric.Norm != 2 { // The default is left out, so that earlier keys hold.
		metric = append(metric, s.Metric.Norm)
	}
	k.metric, _ = keyOf(metric...)
	return k
}

// Keys returns the key of a filter's cell, given the digests of its program. Cells
// with the same second key can share one pass of the filter.
func (k *Keyer) Keys(filter int, program []string) (own, pass Key, err error) {
	s, f := k.setup, &k.setup.Filters[filter]
	settings := settingsOf(f)
	entry := []any{k.world, f.Kind, f.Command, f.Options, program, correctionsOf(s, filter)}
	if f.Sensors != nil || f.Protocol > 1 {
		entry = append(entry, f.Sensors, f.Protocol)
	}
	if own, err = keyOf(entry, settings, k.metric); err != nil {
		return own, pass, tree.Errorf(schema.FilterKey(filter, "options"), "cannot be sent as JSON: %v", err)
	}
	if f.SharesWindows() {
		delete(settings, "L")
	}
	pass, err = keyOf(entry, settings, filter, s.Metric.Components, s.Metric.All)
	return own, pass, err
}

var defaults = tree.Encode(filters.Defaults()).(tree.Table)

// settingsOf returns the tracking keys that a filter reads, where they are not at
// their defaults. A registered kind is given them all, whatever it declares.
func settingsOf(f *schema.Filter) tree.Table {
	given, settings := tree.Encode(f.Tracking).(tree.Table), tree.Table{}
	kind := f.Traits
	for _, key := range schema.TrackingKeys {
		read := f.Traits.StartsProgram || kind.Registered() || kind.Reads(key, &f.Settings)
		if read && key != "tune" && !reflect.DeepEqual(given[key], defaults[key]) {
			settings[key] = given[key]
		}
	}
	return settings
}
