package results

import (
	"path/filepath"
	"regexp"
	"slices"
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
	return input.Clip(key)
}

// ValueLabel writes an axis's value at a point.
func (r *Results) ValueLabel(axis, point int) string {
	v := r.Sweep[axis].Values[r.Coordinates(point)[axis]]
	text, ok := v.(string)
	switch {
	case r.Sweep[axis].Key == "scenario.truth_file":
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
func (r *Results) FilterName(cell int) string { return r.First.Filters[r.Cells[cell].Filter].Name }

// MarkedName is a cell's filter, with a word if it is handicapped beside ours.
func (r *Results) MarkedName(cell int) string {
	if r.Summaries[cell].Unsmoothed {
		return r.FilterName(cell) + " (unsmoothed)"
	}
	return r.FilterName(cell)
}

// Handicap explains that word, if it is used.
func (r *Results) Handicap() string {
	if !slices.ContainsFunc(r.Summaries, func(m stats.Summary) bool { return m.Unsmoothed }) {
		return ""
	}
	return " An unsmoothed tracker never revises a state, as the built-in filters do unless L = 1."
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

// Phrase names a measure's value in a sentence, with its unit.
func (r *Results) Phrase(m *measure.Measure) string {
	if m.Squares != "" {
		return r.WithUnit("mean RMS "+m.Title, m)
	}
	return r.WithUnit(m.Title, m)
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
