// Package tree handles TOML values before they have types: merging, dotted keys,
// and strict decoding. It knows nothing of tracking.
package tree

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

// Table is a TOML table before it has types. Tables are never changed in place
// once they are shared.
type Table = map[string]any

// Normalise makes every array a []any, however it was written.
func Normalise(v any) any {
	switch v := v.(type) {
	case Table:
		for key, item := range v {
			v[key] = Normalise(item)
		}
	case []any:
		for i, item := range v {
			v[i] = Normalise(item)
		}
	case []Table:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = Normalise(item)
		}
		return list
	}
	return v
}

// Merge lays over on base: tables merge, and everything else replaces.
func Merge(base, over Table) Table {
	if base == nil {
		return over
	}
	out := maps.Clone(base)
	for key, v := range over {
		under, wasTable := out[key].(Table)
		if table, isTable := v.(Table); wasTable && isTable {
			v = Merge(under, table)
		}
		out[key] = v
	}
	return out
}

// SplitKey returns the parts of a key such as target[2].pd.
func SplitKey(key string) []string {
	return strings.Split(strings.NewReplacer("[", ".", "]", "").Replace(key), ".")
}

// With returns a copy of node that has value at the path. Entries of an array count from 1.
func With(node any, path []string, value any) (any, error) {
	if len(path) == 0 {
		return value, nil
	}
	switch node := node.(type) {
	case nil:
		return With(Table{}, path, value)
	case Table:
		child, err := With(node[path[0]], path[1:], value)
		out := maps.Clone(node)
		out[path[0]] = child
		return out, err
	case []any:
		i, err := strconv.Atoi(path[0])
		if err != nil || i < 1 || i > len(node) {
			return nil, fmt.Errorf("is inside a list of %d entries: pick one by its number from 1, as in filter[1].L", len(node))
		}
		out := slices.Clone(node)
		out[i-1], err = With(node[i-1], path[1:], value)
		return out, err
	}
	return nil, fmt.Errorf("has no part %q: end the key before it", path[0])
}

// Reaches reports whether node has something at the path, or an array on the way to it.
func Reaches(node Table, path []string) bool {
	child, ok := node[path[0]]
	if table, isTable := child.(Table); isTable && len(path) > 1 {
		return Reaches(table, path[1:])
	}
	return ok
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// Format writes a value as TOML, on one line.
func Format(v any) string {
	var parts []string
	switch v := v.(type) {
	case []any:
		for _, item := range v {
			parts = append(parts, Format(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case Table:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, FormatKey(key)+" = "+Format(v[key]))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
	line, _ := toml.Marshal(Table{"v": v}) // it came from TOML, so it goes back
	return strings.TrimSpace(strings.TrimPrefix(string(line), "v = "))
}

// FormatKey writes a key, in quotes if it needs them.
func FormatKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return Format(key)
}

// Number returns a TOML value as a float, if it is a number.
func Number(v any) (float64, bool) {
	if i, ok := v.(int64); ok {
		return float64(i), true
	}
	f, ok := v.(float64)
	return f, ok
}

// Same reports whether two TOML values are equal, taking 1 and 1.0 as one.
func Same(a, b any) bool { return Canonical(a) == Canonical(b) }

// Canonical returns a text that equal values share.
func Canonical(v any) string {
	if list, ok := v.([]any); ok {
		parts := make([]string, len(list))
		for i, item := range list {
			parts[i] = Canonical(item)
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	if f, ok := v.(float64); ok && f == float64(int64(f)) {
		v = int64(f)
	}
	return Format(v)
}

// Flatten lists a tree's values by dotted key, going into arrays of tables.
func Flatten(prefix string, v any, out map[string]string) {
	if list, ok := v.([]any); ok && len(list) > 0 {
		if _, ofTables := list[0].(Table); ofTables {
			for i, item := range list {
				Flatten(fmt.Sprintf("%s[%d]", prefix, i+1), item, out)
			}
			return
		}
	}
	table, ok := v.(Table)
	if !ok {
		out[prefix] = Format(v)
	}
	for key, item := range table {
		Flatten(Join(prefix, key), item, out)
	}
}

// Join adds a part to a dotted key.
func Join(prefix, key string) string {
	if prefix == "" {
		return key
	}
	return prefix + "." + key
}
