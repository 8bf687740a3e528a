package experiment

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"trajbench/engine/internal/input"
	"trajbench/filters"
	"trajbench/model"
)

// checker keeps the first problem that it is told of.
type checker struct{ err error }

// require notes a problem unless ok, and reports whether all is well so far.
func (c *checker) require(ok bool, key, format string, args ...any) bool {
	if !ok && c.err == nil {
		c.err = keyErrorf(key, format, args...)
	}
	return c.err == nil
}

func (c *checker) between(key string, v, low, high float64) {
	c.require(v >= low && v <= high, key, "is %v, but must be between %v and %.0f", v, low, high)
}

func (c *checker) positive(key string, v float64) {
	c.require(v >= 1e-50, key, "is %v, but must be positive", v)
}

func (c *checker) oneOf(key, v string, choices ...string) bool {
	return slices.Contains(choices, v) && c.err == nil || c.require(false, key, "is %q: %s", input.Clip(v), input.Suggest(v, choices))
}

func (c *checker) length(key string, v []float64, n int, what string) bool {
	return c.require(len(v) == n, key, "has %d values, but needs %d: %s", len(v), n, what)
}

func (c *checker) schedule(key string, s model.Schedule, high float64) {
	for _, change := range s {
		c.between(key, change.Value, 0, high)
	}
}

func (c *checker) text(key, s string) {
	const longest = 200
	c.require(strings.TrimSpace(s) != "" && len(s) <= longest && !strings.ContainsFunc(s, unicode.IsControl),
		key, "is %q, but must be 1 to %d bytes of text on one line", input.Clip(s), longest)
}

// checkOutline checks what no sweep can change.
func (cfg *Config) checkOutline(sweep []Axis) error {
	var c checker
	c.text("name", cfg.Name)
	c.require(cfg.Runs >= 1 && cfg.Runs <= maxRuns, "runs", "is %d, but must be between 1 and %d", cfg.Runs, maxRuns)
	c.require(len(cfg.Filters) >= 1 && len(cfg.Filters) <= maxFilters, "filter",
		`has %d entries, but needs 1 to %d, such as filter = [{ name = "A", kind = "bg-u-tcphd" }]`, len(cfg.Filters), maxFilters)
	c.require(cfg.Precision >= 0 && cfg.Precision < 1, "precision", "is %v, but must be a share of tm below 1, such as 0.01 for 1%%, or 0 for none", cfg.Precision)
	var names []string
	for i, f := range cfg.Filters {
		c.text(filterKey(i, "name"), f.Name)
		c.require(!slices.Contains(names, f.Name), filterKey(i, "name"), "%q is used twice: give each filter its own name", f.Name)
		c.require(f.MaxRuns >= 0, filterKey(i, "max_runs"), "is %d, but must be positive, or 0 for no cap", f.MaxRuns)
		names = append(names, f.Name)
	}
	r := &cfg.Report
	c.text("report.length_unit", r.LengthUnit)
	c.text("report.time_unit", r.TimeUnit)
	for _, name := range r.Focus {
		c.oneOf("report.focus", name, names...)
	}
	c.require(len(r.Snapshots) <= 6 && !slices.ContainsFunc(r.Snapshots, func(k int) bool { return k < 1 }), "report.snapshots", "must list at most 6 steps, counted from 1")
	c.require(len(r.Zoom) == 0 || len(r.Zoom) == 2 && r.Zoom[0] >= 1 && r.Zoom[0] < r.Zoom[1], "report.zoom", "is %v, but must be [first step, last step]", r.Zoom)
	if p := r.Published; p != nil {
		c.text("report.published.source", p.Source)
		c.oneOf("report.published.quantity", p.Quantity, "tm", "filter_ms")
		for _, key := range p.Keys {
			c.require(slices.ContainsFunc(sweep, func(a Axis) bool { return a.Key == key }), "report.published.keys", "%q is not swept: list only keys of [sweep]", key)
		}
		for i, row := range p.Rows {
			ok := len(row) == len(p.Keys)+2
			if ok {
				_, isName := row[0].(string)
				v, isNumber := Number(row[len(row)-1])
				ok = isName && isNumber && math.Abs(v) <= math.MaxFloat64
			}
			c.require(ok, fmt.Sprintf("report.published.rows[%d]", i+1), "must be a filter's name, a value for each of the %d keys, and the figure", len(p.Keys))
		}
	}
	return c.err
}

func (c *checker) filter(cfg *Config, i int) {
	f := &cfg.Filters[i]
	kinds, _ := Kinds()
	c.oneOf(filterKey(i, "kind"), f.Kind, kinds...)
	c.settings(filterKey(i, ""), &f.Settings, f.Kind)
	c.require(!f.Dense || !f.Reads("dense") || f.Kind == KindExternal || !cfg.Sensor.Limited && f.AssumedSensor["limited"] != true || f.AssumedSensor["limited"] == false, filterKey(i, "dense"), "is true, but the dense form has no limited sensor: remove one")
	c.require(f.Kind != KindExternal || len(f.Command) > 0 && f.Command[0] != "", filterKey(i, "command"), `is missing: add one, such as command = ["python3", "tracker.py"]`)
	c.require(f.Kind == KindExternal || f.Command == nil && f.Watch == nil, filterKey(i, "kind"), `is %q, but command and watch need kind = "external"`, f.Kind)
	if _, err := f.OwnOptions(filterKey(i, "options")); err != nil && c.err == nil {
		c.err = err
	}
	if _, err := cfg.Ranges(i); err != nil && c.err == nil {
		c.err = err
	}
	c.between(filterKey(i, "timeout"), f.Timeout, 0.001, 1e6)
}

func (c *checker) settings(prefix string, s *filters.Settings, kind string) {
	if bad, ok := errors.AsType[*filters.SettingError](s.Check(kind)); ok {
		c.require(false, prefix+bad.Key, "%s", bad.Problem)
	}
	laterSettings(s, func(key string, v, usual reflect.Value) {
		c.require(!v.IsZero() || usual.IsZero(), prefix+key, "is %#v: remove it to have the default, %v", v, usual)
	})
}
