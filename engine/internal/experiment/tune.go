package experiment

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// mostTuned bounds the keys of one filter's search.
const mostTuned = 12

// Range is the values that tune may give one key of a filter's entry.
type Range struct {
	Key     string  `toml:"-"`
	Low     float64 `toml:"low,required"`
	High    float64 `toml:"high,required"`
	Log     bool    `toml:"log"`
	Whole   bool    `toml:"-"`
	Choices []any   `toml:"-"` // if not nil, in place of the rest
}

// At returns the value that is a share u of the way through the range. A number has four digits.
func (r *Range) At(u float64) any {
	u = min(max(u, 0), 1)
	if r.Choices != nil {
		return r.Choices[min(int(u*float64(len(r.Choices))), len(r.Choices)-1)]
	}
	v := r.Low + u*(r.High-r.Low)
	if r.Log {
		v = r.Low * math.Pow(r.High/r.Low, u)
	}
	if r.Whole {
		return int64(math.Round(v))
	}
	digits := 4 + max(int(math.Log10(max(math.Abs(r.Low), math.Abs(r.High))/(r.High-r.Low))), 0)
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return min(max(v, r.Low), r.High)
}

// Ranges returns what a filter's tune declares. One from the tracking table leaves out the keys that it does not read.
func (cfg *Config) Ranges(filter int) (ranges []Range, err error) {
	f := &cfg.Filters[filter]
	var visit func(prefix string, table tree) error
	visit = func(prefix string, table tree) error {
		for _, name := range slices.Sorted(maps.Keys(table)) {
			r := Range{Key: join(prefix, name)}
			key, first := filterKey(filter, "tune."+r.Key), splitKey(r.Key)[0]
			bounds, _ := table[name].(tree)
			r.Choices, _ = table[name].([]any)
			_, setting := fieldsOf(reflect.TypeFor[Tracking]())[first]
			switch {
			case len(bounds) > 0 && bounds["low"] == nil && bounds["high"] == nil && bounds["min"] == nil:
				if err := visit(r.Key, bounds); err != nil {
					return err
				}
				continue
			case !setting && first != "options" || first == "tune":
				return keyErrorf(key, "is not a setting: %s. Write a tracker's own option as options.NAME", suggestKey("assumed_", first, fieldsOf(reflect.TypeFor[Tracking]())))
			case setting && !f.Reads(first) && f.given["tune"] == nil:
				continue
			case setting && !f.Reads(first) && onlyAlone(f):
				return keyErrorf(key, "has no effect: %q is of the kind %s, which does not read it with these settings. Remove it", f.Name, f.Kind)
			case len(r.Choices) > 0:
			case len(bounds) == 0:
				return wrongType(key, table[name], "{ low = 1, high = 10 }, the same with log = true, or a list of choices")
			default:
				if err := r.bound(f, bounds, key); err != nil {
					return err
				}
			}
			if ranges = append(ranges, r); len(ranges) > mostTuned {
				return keyErrorf(filterKey(filter, "tune"), "has more than the limit of %d keys: tune those that matter most", mostTuned)
			}
		}
		return nil
	}
	return ranges, visit("", f.Tune)
}

// onlyAlone reports whether no other tuned key could make the filter read more.
func onlyAlone(f *Filter) bool {
	return f.Tune["learn_clutter"] == nil && f.Tune["clutter_estimator"] == nil
}

func (r *Range) bound(f *Filter, bounds tree, key string) error {
	if err := decode(reflect.ValueOf(r).Elem(), bounds, key); err != nil {
		return err
	}
	if r.Low >= r.High || r.Log && r.Low <= 0 {
		return keyErrorf(key, "runs from %v to %v, but low must be below high, and above 0 for log = true", r.Low, r.High)
	}
	// A key is whole if it cannot take a fraction. An external tracker's is if its bounds and its value are written so.
	path := splitKey(r.Key)
	probe, _ := with(nil, path, 0.5)
	trial := Filter{Kind: f.Kind}
	err := decode(reflect.ValueOf(&trial).Elem(), merge(probe.(tree), tree{"name": "", "kind": f.Kind}), "")
	if err == nil {
		_, err = trial.OwnOptions("")
	}
	if r.Whole = err != nil && strings.HasSuffix(err.Error(), "a whole number"); f.Kind == KindExternal && len(path) > 1 && path[0] == "options" {
		_, fraction := f.Options[path[1]].(float64)
		r.Whole = !fraction && fmt.Sprintf("%T%T", bounds["low"], bounds["high"]) == "int64int64" && r.High-r.Low > 1
	}
	return nil
}

// Setting is a value for a key of one filter's entry.
type Setting struct {
	Filter int
	Key    string
	Value  any
}

// With returns the experiment with some top-level keys and some settings changed.
func (e *Experiment) With(keys map[string]any, settings []Setting) (*Experiment, error) {
	quiet := func(string, ...any) {}
	out := &Experiment{Sweep: e.Sweep, Inputs: e.Inputs, Interpreters: e.Interpreters, values: merge(e.values, keys), sources: e.sources, warn: quiet, tell: quiet}
	out.files.truths, out.files.programs = e.files.truths, e.files.programs
	for _, s := range settings {
		path, own := splitKey(s.Key), splitKey(filterKey(s.Filter, s.Key))
		for _, a := range e.Sweep {
			for _, tuned := range [][]string{own, append([]string{"tracking"}, path...)} {
				if n := min(len(tuned), len(a.path)); slices.Equal(tuned[:n], a.path[:n]) {
					return nil, e.blame(keyErrorf(filterKey(s.Filter, "tune."+s.Key), "is also swept, as %s: remove one", a.Key), 0)
				}
			}
		}
		// A part of something inherited, such as one mode, needs the rest beside it.
		values := any(out.values)
		if inherited := e.First.trackingGiven[path[0]]; len(path) > 1 && inherited != nil {
			entry := out.values["filter"].([]any)[s.Filter].(tree)
			values, _ = with(values, own[:2], merge(tree{path[0]: inherited}, entry))
		}
		values, err := with(values, own, s.Value)
		if err != nil {
			return nil, e.blame(keyErrorf(filterKey(s.Filter, "tune."+s.Key), "%v", err), 0)
		}
		out.values = values.(tree)
	}
	if err := out.expand(); err != nil {
		return nil, err
	}
	return out, out.identify()
}
