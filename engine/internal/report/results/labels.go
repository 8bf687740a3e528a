package results

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/tree"
)

// keyNames are the field's own names for keys. Any other is shown as its last part.
var keyNames = map[string]string{
	"detection.pd": "pD", "clutter.rate": "clutter rate", "tracking.beta_prior": "Beta prior",
	"tracking.assumed_pd": "assumed pD", "tracking.assumed_clutter_rate": "assumed clutter rate",
}

// KeyLabel names an axis.
func (r *Results) KeyLabel(axis int) string {
	key := r.Sweep[axis].Key
	if name, ok := keyNames[key]; ok {
		return name
	}
	if setting, ok := strings.CutPrefix(key, "tracking."); ok {
		return setting
	}
	if owner, rest := r.ownerOf(axis); owner >= 0 {
		rest = strings.TrimPrefix(rest, "options.")
		return input.Clip(cmp.Or(keyNames["tracking."+rest], rest) + " of " + r.First.Filters[owner].Name)
	}
	if index, rest := entryOf(key, "sensor"); index >= 0 && index < len(r.First.Sensors) && r.First.Sensors[index].Name != "" {
		return input.Clip(cmp.Or(keyNames[rest], rest) + " of " + r.First.Sensors[index].Name)
	}
	return input.Clip(key)
}

// ownerOf returns the filter whose own key an axis is, or −1, and the rest of the key.
func (r *Results) ownerOf(axis int) (filter int, rest string) {
	return entryOf(r.Sweep[axis].Key, "filter")
}

// entryOf splits a key such as list[2].rest. The index counts from 0, and is −1 for any other key.
func entryOf(key, list string) (index int, rest string) {
	path := tree.SplitKey(key)
	if len(path) < 3 || path[0] != list {
		return -1, ""
	}
	number, _ := strconv.Atoi(path[1])
	return number - 1, strings.Join(path[2:], ".")
}

// ValueLabel writes an axis's value at a point.
func (r *Results) ValueLabel(axis, point int) string {
	v := r.Sweep[axis].Values[r.Coordinates(point)[axis]]
	text, ok := v.(string)
	switch {
	case r.Sweep[axis].Key == "scenario.truth_file" || strings.HasSuffix(r.Sweep[axis].Key, "].file"):
		text = filepath.Join(filepath.Base(filepath.Dir(text)), filepath.Base(text))
	case !ok:
		text = scheduleWords.ReplaceAllString(tree.Format(v), "$2 from step $1")
	}
	return input.Clip(strings.Join(strings.Fields(text), " "))
}

var scheduleWords = regexp.MustCompile(`\[?{ from = (\d+), (?:pd|rate|weight) = (\S+) }\]?`)

// Describe names a point by the given axes.
func (r *Results) Describe(point int, axes ...int) string {
	var parts []string
	for _, axis := range axes {
		parts = append(parts, r.KeyLabel(axis)+" = "+r.ValueLabel(axis, point))
	}
	return Join(parts...)
}

// Join makes one title of the parts that are not empty.
func Join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}

// FilterName returns the name of a cell's filter.
func (r *Results) FilterName(cell int) string { return r.Filter(cell).Name }

// MarkedName is a cell's filter, with a word if it does not compete on equal terms.
func (r *Results) MarkedName(cell int) string {
	if r.Summaries[cell].Unsmoothed {
		return r.FilterName(cell) + " (unsmoothed)"
	}
	if r.IsOffline(cell) {
		return r.FilterName(cell) + " (offline)"
	}
	return r.FilterName(cell)
}

// Handicap explains those words, if they are used.
func (r *Results) Handicap() (sentences string) {
	if slices.ContainsFunc(r.Summaries, func(m stats.Summary) bool { return m.Unsmoothed }) {
		sentences = " An unsmoothed tracker never revises a state, as the built-in filters do unless L = 1."
	}
	if r.First.HasOffline() {
		sentences += " An offline tracker may have seen later scans."
	}
	return sentences
}

// IsOffline reports whether a cell's tracks come from a file.
func (r *Results) IsOffline(cell int) bool { return r.Filter(cell).Traits.Offline }

// LaTeXNames returns the form in LaTeX of each filter that is given one.
func (r *Results) LaTeXNames() map[string]string {
	names := map[string]string{}
	for _, f := range r.First.Filters {
		if f.LaTeX != "" {
			names[f.Name] = f.LaTeX
		}
	}
	return names
}

// UnitOf returns the name of a measure's unit, or "".
func (r *Results) UnitOf(m *measure.Measure) string {
	length, time := r.Settings.LengthUnit, r.Settings.TimeUnit
	return [...]string{measure.None: "", measure.Length: length, measure.Speed: length + "/" + time, measure.Time: time}[m.Unit]
}

// WithUnit adds a measure's unit to some words.
func (r *Results) WithUnit(words string, m *measure.Measure) string {
	if m.Unit == measure.None {
		return words
	}
	return words + " (" + r.UnitOf(m) + ")"
}

// Capital makes some words the start of a sentence.
func Capital(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	return string(unicode.ToUpper(first)) + words[size:]
}

// List joins some words as a sentence does.
func List(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
