package schema

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"trajbench/engine/internal/tree"
	"trajbench/filters"
)

// The kinds that the filters package does not make.
const (
	KindOracle   = "oracle"
	KindExternal = "external"
	KindRecorded = "recorded"
)

var ownKinds = []filters.Kind{
	{Name: KindOracle, Summary: "Kalman smoother told every birth, death and association", Settings: []string{"L", "linearisation", "assumed_motion", "assumed_sensor", "assumed_births"}, Windowed: true, Fuses: true},
	{Name: KindExternal, Summary: "your own program, over JSON lines"},
	{Name: KindRecorded, Summary: "an offline tracker's output, from a file", Fuses: true},
}

// Kinds returns every kind of filter, with a line on each.
func Kinds() (names, summaries []string) {
	for _, k := range append(filters.Kinds(), ownKinds...) {
		names, summaries = append(names, k.Name), append(summaries, k.Summary)
	}
	return names, summaries
}

// Declared returns what the entry's kind says of itself: nothing, if it is unknown.
func (f *Filter) Declared() filters.Kind {
	for _, k := range append(filters.Kinds(), ownKinds...) {
		if k.Name == f.Kind {
			return k
		}
	}
	return filters.Kind{}
}

// Reads reports whether the filter reads a key of the tracking table. An
// external tracker is sent them all.
func (f *Filter) Reads(key string) bool {
	return f.Kind == KindExternal || f.Declared().Reads(key, &f.Settings)
}

// SharesWindows reports whether one pass of the filter can serve every L.
func (f *Filter) SharesWindows() bool { return f.Declared().Windowed && !f.Dense || !f.Reads("L") }

// OwnOptions returns the entry's options laid over the defaults that its kind
// declares. Errors name them by the given key.
func (f *Filter) OwnOptions(key string) (any, error) {
	defaults := f.Declared().Options
	switch {
	case f.Options == nil || f.Kind == KindExternal:
		return defaults, nil
	case defaults == nil:
		return nil, tree.Errorf(key, `are given, but the kind %q has none: remove them, or set kind = "external"`, f.Kind)
	}
	options := reflect.New(reflect.TypeOf(defaults))
	options.Elem().Set(reflect.ValueOf(defaults))
	err := Decode(options.Interface(), f.Options, key)
	return options.Elem().Interface(), err
}

// BuiltIn reports whether the filter is our own code, which works on the thread that calls it.
func (f *Filter) BuiltIn() bool {
	return f.Kind != KindExternal && f.Kind != KindRecorded && !f.Declared().Registered()
}

// TrackingKeys are the keys of the tracking table.
var TrackingKeys = tree.Keys(reflect.TypeFor[Tracking]())

// IsTrackingKey reports whether the tracking table has a key.
func IsTrackingKey(key string) bool { return slices.Contains(TrackingKeys, key) }

// FilterKey returns the full name of a key in a filter's entry.
func FilterKey(index int, key string) string { return fmt.Sprintf("filter[%d].%s", index+1, key) }

// Program returns the path of an external tracker's executable.
func (f *Filter) Program() (string, error) {
	name := f.Command[0]
	if strings.ContainsAny(name, `/\`) {
		name = Resolve(f.Dir, name)
		if !filepath.IsAbs(name) {
			name = "." + string(filepath.Separator) + name
		}
	}
	return exec.LookPath(name)
}

// Resolve returns a path as seen from a folder.
func Resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// Fuses reports whether the filter takes any sensors, at any times.
func (f *Filter) Fuses() bool {
	if f.Kind == KindExternal {
		return f.Protocol >= 2
	}
	return f.Declared().Fuses && (!f.Dense || !f.Reads("dense"))
}

// HasKind reports whether some filter is of a kind.
func (cfg *Config) HasKind(kind string) bool {
	return slices.ContainsFunc(cfg.Filters, func(f Filter) bool { return f.Kind == kind })
}
