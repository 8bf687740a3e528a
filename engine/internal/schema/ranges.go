package schema

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/tree"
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
	var visit func(prefix string, table tree.Table) error
	visit = func(prefix string, table tree.Table) error {
		for _, name := range slices.Sorted(maps.Keys(table)) {
			r := Range{Key: tree.Join(prefix, name)}
			key, first := FilterKey(filter, "tune."+r.Key), tree.SplitKey(r.Key)[0]
			bounds, _ := table[name].(tree.Table)
			r.Choices, _ = table[name].([]any)
			setting := IsTrackingKey(first)
			switch {
			case len(bounds) > 0 && bounds["low"] == nil && bounds["high"] == nil && bounds["min"] == nil:
				if err := visit(r.Key, bounds); err != nil {
					return err
				}
				continue
			case !setting && first != "options" || first == "tune":
				return tree.Errorf(key,
					"is not a setting: %s. Write a tracker's own option as options.NAME", input.Suggest(first, TrackingKeys))
			case setting && !f.Reads(first) && f.Given["tune"] == nil:
				continue
			case setting && !f.Reads(first) && onlyAlone(f):
				return tree.Errorf(key,
					"has no effect: %q is of the kind %s, which does not read it with these settings. Remove it", f.Name, f.Kind)
			case len(r.Choices) > 0:
			case len(bounds) == 0:
				return tree.WrongType(key, table[name],
					"{ low = 1, high = 10 }, the same with log = true, or a list of choices")
			default:
				if err := r.bound(f, bounds, key); err != nil {
					return err
				}
			}
			ranges = append(ranges, r)
			if len(ranges) > mostTuned {
				return tree.Errorf(FilterKey(filter, "tune"),
					"has more than the limit of %d keys: tune those that matter most", mostTuned)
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

func (r *Range) bound(f *Filter, bounds tree.Table, key string) error {
	if err := Decode(r, bounds, key); err != nil {
		return err
	}
	if r.Low >= r.High || r.Log && r.Low <= 0 {
		return tree.Errorf(key,
			"runs from %v to %v, but low must be below high, and above 0 for log = true", r.Low, r.High)
	}
	r.Whole = r.isWhole(f, bounds)
	return nil
}

// isWhole reports whether the key cannot take a fraction. An external tracker's option
// has no type, and is whole if its bounds and its value are written so.
func (r *Range) isWhole(f *Filter, bounds tree.Table) bool {
	table, path := reflect.TypeFor[Tracking](), tree.SplitKey(r.Key)
	if path[0] == "options" {
		table, path = reflect.TypeOf(f.Traits.Options), path[1:]
		if f.Traits.StartsProgram && len(path) > 0 {
			_, fraction := f.Options[path[0]].(float64)
			_, wholeLow := bounds["low"].(int64)
			_, wholeHigh := bounds["high"].(int64)
			return !fraction && wholeLow && wholeHigh && r.High-r.Low > 1
		}
	}
	t := tree.TypeAt(table, path)
	return t != nil && reflect.Zero(t).CanInt()
}
