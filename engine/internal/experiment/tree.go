package experiment

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

// tree is a TOML table before it has types. Trees are never changed in place
// once they are shared.
type tree = map[string]any

// normalise makes every array a []any, however it was written.
func normalise(v any) any {
	switch v := v.(type) {
	case tree:
		for key, item := range v {
			v[key] = normalise(item)
		}
	case []any:
		for i, item := range v {
			v[i] = normalise(item)
		}
	case []tree:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = normalise(item)
		}
		return list
	}
	return v
}

// merge lays over on base: tables merge, and everything else replaces.
func merge(base, over tree) tree {
	if base == nil {
		return over
	}
	out := maps.Clone(base)
	for key, v := range over {
		under, wasTable := out[key].(tree)
		if table, isTable := v.(tree); wasTable && isTable {
			v = merge(under, table)
		}
		out[key] = v
	}
	return out
}

// splitKey returns the parts of a key such as target[2].pd.
func splitKey(key string) []string {
	return strings.Split(strings.NewReplacer("[", ".", "]", "").Replace(key), ".")
}

// with returns a copy of node that has value at the path. Entries of an array count from 1.
func with(node any, path []string, value any) (any, error) {
	if len(path) == 0 {
		return value, nil
	}
	switch node := node.(type) {
	case nil:
		return with(tree{}, path, value)
	case tree:
		child, err := with(node[path[0]], path[1:], value)
		out := maps.Clone(node)
		out[path[0]] = child
		return out, err
	case []any:
		i, err := strconv.Atoi(path[0])
		if err != nil || i < 1 || i > len(node) {
			return nil, fmt.Errorf("is inside a list of %d entries: pick one by its number from 1, as in filter[1].L", len(node))
		}
		out := slices.Clone(node)
		out[i-1], err = with(node[i-1], path[1:], value)
		return out, err
	}
	return nil, fmt.Errorf("has no part %q: end the key before it", path[0])
}

// reaches reports whether node has something at the path, or an array on the way to it.
func reaches(node tree, path []string) bool {
	child, ok := node[path[0]]
	if table, isTable := child.(tree); isTable && len(path) > 1 {
		return reaches(table, path[1:])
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
	case tree:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, formatKey(key)+" = "+Format(v[key]))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
	line, _ := toml.Marshal(tree{"v": v}) // it came from TOML, so it goes back
	return strings.TrimSpace(strings.TrimPrefix(string(line), "v = "))
}

func formatKey(key string) string {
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
func Same(a, b any) bool { return canonical(a) == canonical(b) }

func canonical(v any) string {
	if list, ok := v.([]any); ok {
		parts := make([]string, len(list))
		for i, item := range list {
			parts[i] = canonical(item)
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	if f, ok := v.(float64); ok && f == float64(int64(f)) {
		v = int64(f)
	}
	return Format(v)
}

// render writes a document in the style of the shipped files: short lines for
// arrays of tables, and the sweep last and in its order.
func render(t tree, sweep []Axis) string {
	var head, lists, tables strings.Builder
	for _, key := range slices.Sorted(maps.Keys(t)) {
		switch v := t[key].(type) {
		case tree:
			fmt.Fprintf(&tables, "\n[%s]\n", formatKey(key))
			for _, inner := range slices.Sorted(maps.Keys(v)) {
				fmt.Fprintf(&tables, "%s = %s\n", formatKey(inner), Format(v[inner]))
			}
		case []any:
			fmt.Fprintf(&lists, "\n%s = [\n", formatKey(key))
			for _, item := range v {
				fmt.Fprintf(&lists, "  %s,\n", Format(item))
			}
			lists.WriteString("]\n")
		default:
			fmt.Fprintf(&head, "%s = %s\n", formatKey(key), Format(v))
		}
	}
	if len(sweep) > 0 {
		tables.WriteString("\n[sweep]\n")
	}
	for _, a := range sweep {
		fmt.Fprintf(&tables, "%s = %s\n", formatKey(a.Key), Format(a.Values))
	}
	return head.String() + lists.String() + tables.String()
}

// flatten lists a tree's values by dotted key, going into arrays of tables.
func flatten(prefix string, v any, out map[string]string) {
	if list, ok := v.([]any); ok && len(list) > 0 {
		if _, ofTables := list[0].(tree); ofTables {
			for i, item := range list {
				flatten(fmt.Sprintf("%s[%d]", prefix, i+1), item, out)
			}
			return
		}
	}
	table, ok := v.(tree)
	if !ok {
		out[prefix] = Format(v)
	}
	for key, item := range table {
		flatten(join(prefix, key), item, out)
	}
}

func join(prefix, key string) string {
	if prefix == "" {
		return key
	}
	return prefix + "." + key
}
