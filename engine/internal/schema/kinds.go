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

// Traits is what the engine knows of a kind. An entry is resolved to them once, and
// the rest of the engine asks them, and never the kind's name.
type Traits struct {
	filters.Kind

	BuiltIn       bool // our own code, which repeats exactly and works on the calling thread
	StartsProgram bool // another process, which is sent every setting and any options
	Offline       bool // tracks from a file, so it has no run time and follows no other scans
	SeesTruth     bool // told every association, so it needs a simulation and does not compete
}

// ExternalKind names the kind that starts a program.
const ExternalKind = "external"

// ownKinds are those that the filters package does not make.
var ownKinds = []Traits{
	{BuiltIn: true, SeesTruth: true, Kind: filters.Kind{
		Name: "oracle", Summary: "Kalman smoother told every birth, death and association", Windowed: true, Fuses: true,
		Settings: []string{"L", "linearisation", "assumed_motion", "assumed_sensor", "assumed_births"},
	}},
	{StartsProgram: true, Kind: filters.Kind{Name: ExternalKind, Summary: "your own program, over JSON lines"}},
	{Offline: true, Kind: filters.Kind{Name: "recorded", Summary: "an offline tracker's output, from a file", Fuses: true}},
}

// Kinds returns every kind of filter.
func Kinds() (kinds []Traits) {
	for _, k := range filters.Kinds() {
		kinds = append(kinds, Traits{Kind: k, BuiltIn: !k.Registered()})
	}
	return append(kinds, ownKinds...)
}

// KindNames returns the name of each.
func KindNames() (names []string) {
	for _, k := range Kinds() {
		names = append(names, k.Name)
	}
	return names
}

// traitsOf returns none for an unknown kind.
func traitsOf(kinds []Traits, name string) Traits {
	if at := slices.IndexFunc(kinds, func(k Traits) bool { return k.Name == name }); at >= 0 {
		return kinds[at]
	}
	return Traits{}
}

// HasComponents reports whether the kind keeps a mixture of Gaussians in this process.
func (t *Traits) HasComponents() bool { return !t.StartsProgram && !t.Offline && !t.SeesTruth }

// Reads reports whether the filter reads a key of the tracking table. An
// external tracker is sent them all.
func (f *Filter) Reads(key string) bool {
	return f.Traits.StartsProgram || f.Traits.Reads(key, &f.Settings)
}

// SharesWindows reports whether one pass of the filter can serve every L.
func (f *Filter) SharesWindows() bool { return f.Traits.Windowed && !f.Dense || !f.Reads("L") }

// OwnOptions returns the entry's options laid over the defaults that its kind
// declares. Errors name them by the given key.
func (f *Filter) OwnOptions(key string) (any, error) {
	defaults := f.Traits.Options
	switch {
	case f.Options == nil || f.Traits.StartsProgram:
		return defaults, nil
	case defaults == nil:
		return nil, tree.Errorf(key, `are given, but the kind %q has none: remove them, or set kind = "external"`, f.Kind)
	}
	options := reflect.New(reflect.TypeOf(defaults))
	options.Elem().Set(reflect.ValueOf(defaults))
	err := decoder.Decode(options.Interface(), formForeign, f.Options, key)
	return options.Elem().Interface(), err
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
	if f.Traits.StartsProgram {
		return f.Protocol >= 2
	}
	return f.Traits.Fuses && (!f.Dense || !f.Reads("dense"))
}

// StartsPrograms reports whether some filter is an external tracker.
func (cfg *Config) StartsPrograms() bool {
	return slices.ContainsFunc(cfg.Filters, func(f Filter) bool { return f.Traits.StartsProgram })
}

// HasOffline reports whether some filter's tracks come from a file.
func (cfg *Config) HasOffline() bool {
	return slices.ContainsFunc(cfg.Filters, func(f Filter) bool { return f.Traits.Offline })
}
