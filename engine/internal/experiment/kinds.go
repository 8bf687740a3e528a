package experiment

import (
	"maps"
	"reflect"
	"slices"
	"strconv"

	"trajbench/filters"
)

// The kinds that the filters package does not make.
const (
	KindOracle   = "oracle"
	KindExternal = "external"
)

var ownKinds = []filters.Kind{
	{Name: KindOracle, Summary: "Kalman smoother told every birth, death and association", Settings: []string{"L", "linearisation", "assumed_motion", "assumed_sensor", "assumed_births"}, Windowed: true},
	{Name: KindExternal, Summary: "your own program, over JSON lines"},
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

// sharesWindows reports whether one pass of the filter can serve every L.
func (f *Filter) sharesWindows() bool { return f.Declared().Windowed && !f.Dense || !f.Reads("L") }

// OwnOptions returns the entry's options laid over the defaults that its kind
// declares. Errors name them by the given key.
func (f *Filter) OwnOptions(key string) (any, error) {
	defaults := f.Declared().Options
	switch {
	case f.Options == nil || f.Kind == KindExternal:
		return defaults, nil
	case defaults == nil:
		return nil, keyErrorf(key, `are given, but the kind %q has none: remove them, or set kind = "external"`, f.Kind)
	}
	options := reflect.New(reflect.TypeOf(defaults)).Elem()
	options.Set(reflect.ValueOf(defaults))
	err := decode(options, f.Options, key)
	return options.Interface(), err
}

// readers notes which settings each filter reads at some point of the sweep.
type readers map[reader]bool

type reader struct {
	filter int
	key    string
}

// asked returns the keys that are set in a filter's entry or swept for it, with
// the filter's index, or -1 for those that are swept for all.
func (e *Experiment) asked() (asked []reader) {
	entries, _ := e.values["filter"].([]any)
	for i, entry := range entries {
		for _, key := range slices.Sorted(maps.Keys(entry.(tree))) {
			asked = append(asked, reader{i, key})
		}
	}
	for _, a := range e.Sweep {
		if a.path[0] == "tracking" && len(a.path) > 1 {
			asked = append(asked, reader{-1, a.path[1]})
		} else if a.path[0] == "filter" {
			if i, err := strconv.Atoi(a.path[1]); err == nil && !slices.Contains(asked, reader{i - 1, a.path[2]}) {
				asked = append(asked, reader{i - 1, a.path[2]})
			}
		}
	}
	tracking := fieldsOf(reflect.TypeFor[Tracking]())
	return slices.DeleteFunc(asked, func(r reader) bool {
		return r.key == "tune" || tracking[r.key].index == nil && r.key != "dir" && r.key != "timeout"
	})
}

func (read readers) note(asked []reader, entries []Filter) {
	for _, r := range asked {
		for i := 0; i < len(entries) && !read[r]; i++ {
			read[r] = (r.filter < 0 || r.filter == i) && entries[i].Reads(r.key)
		}
	}
}

func (read readers) warn(asked []reader, e *Experiment) {
	for _, r := range asked {
		switch {
		case read[r]:
		case r.filter < 0:
			e.tell("tracking.%s is swept, but no filter here reads it, so all its values give the same results: remove it from [sweep]", r.key)
		default:
			f := &e.First.Filters[r.filter]
			e.tell("%s has no effect: %q is of the kind %s, which does not read it with these settings. Remove it", filterKey(r.filter, r.key), f.Name, f.Kind)
		}
	}
}

// BuiltIn reports whether the filter is our own code, which works on the thread that calls it.
func (f *Filter) BuiltIn() bool { return f.Kind != KindExternal && !f.Declared().Registered() }
