package advice

import (
	"maps"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// reader is a key of one filter's entry, or with the filter −1 of any.
type reader struct {
	filter int
	key    string
}

// asked returns the keys that are set in a filter's entry or are swept.
func (a *Adviser) asked() (asked []reader) {
	for i, f := range a.first.Filters {
		for _, key := range slices.Sorted(maps.Keys(f.Given)) {
			asked = append(asked, reader{i, key})
		}
	}
	for _, key := range a.swept {
		if path := tree.SplitKey(key); path[0] == "tracking" && len(path) > 1 {
			asked = append(asked, reader{-1, path[1]})
		}
	}
	return slices.DeleteFunc(asked, func(r reader) bool {
		return r.key == "tune" || !schema.IsTrackingKey(r.key) && r.key != "dir" && r.key != "timeout"
	})
}

func (a *Adviser) noteReaders(entries []schema.Filter) {
	for _, r := range a.wanted {
		for i := 0; i < len(entries) && !a.read[r]; i++ {
			a.read[r] = (r.filter < 0 || r.filter == i) && entries[i].Reads(r.key)
		}
	}
}

// Conclude warns of keys that had no effect at any point, given the values outside the sweep.
func (a *Adviser) Conclude(values tree.Table) {
	entries, _ := values["filter"].([]any)
	for _, key := range a.swept {
		path := tree.SplitKey(key)
		overrides := func(entry any) bool { return tree.Reaches(entry.(tree.Table), path[1:]) }
		if path[0] == "tracking" && len(path) > 1 && slices.ContainsFunc(entries, overrides) {
			a.warn("%s is swept, but a filter sets it too, and keeps its own value at every point", key)
		}
	}
	for _, r := range a.wanted {
		switch {
		case a.read[r]:
		case r.filter < 0:
			a.warn("tracking.%s is swept, but no filter here reads it, so all its values give the same results: remove it from [sweep]", r.key)
		default:
			f := &a.first.Filters[r.filter]
			a.warn("%s has no effect: %q is of the kind %s, which does not read it with these settings. Remove it", schema.FilterKey(r.filter, r.key), f.Name, f.Kind)
		}
	}
}
