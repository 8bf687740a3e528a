package schema

import (
	"errors"
	"slices"

	"trajbench/filters"
)

// Limits on an experiment's size.
const (
	MaxSteps   = 100_000
	MaxFilters = 100
	maxRuns    = 10_000_000
)

// CheckOutline checks what no sweep can change.
func (cfg *Config) CheckOutline(swept []string) error {
	var c Checker
	c.Text("name", cfg.Name)
	c.Require(cfg.Runs >= 1 && cfg.Runs <= maxRuns, "runs", "is %d, but must be between 1 and %d", cfg.Runs, maxRuns)
	c.Require(len(cfg.Filters) >= 1 && len(cfg.Filters) <= MaxFilters, "filter",
		`has %d entries, but needs 1 to %d, such as filter = [{ name = "A", kind = "bg-u-tcphd" }]`, len(cfg.Filters), MaxFilters)
	c.Require(cfg.Precision >= 0 && cfg.Precision < 1, "precision",
		"is %v, but must be a share of the ranking measure below 1, such as 0.01 for 1%%, or 0 for none", cfg.Precision)
	cfg.Metric.checkOutline(&c)
	var names []string
	for i, f := range cfg.Filters {
		c.Text(FilterKey(i, "name"), f.Name)
		c.Require(!slices.Contains(names, f.Name), FilterKey(i, "name"),
			"%q is used twice: give each filter its own name", f.Name)
		c.Require(f.MaxRuns >= 0, FilterKey(i, "max_runs"), "is %d, but must be positive, or 0 for no cap", f.MaxRuns)
		names = append(names, f.Name)
	}
	cfg.Report.check(&c, names, swept)
	return c.Err
}

// Filter checks one entry of the filter list.
func (c *Checker) Filter(cfg *Config, i int) {
	f, prefix := &cfg.Filters[i], FilterKey(i, "")
	c.OneOf(prefix+"kind", f.Kind, KindNames()...)
	c.Settings(prefix, &f.Settings, f.Kind)
	c.Require(f.Protocol == 0 || f.Traits.StartsProgram, prefix+"protocol", `needs kind = "external": remove it`)
	c.Require(f.Protocol >= 0 && f.Protocol <= 2, prefix+"protocol", "is %d, but must be 1 or 2", f.Protocol)
	c.Require(!f.Traits.StartsProgram || len(f.Command) > 0 && f.Command[0] != "", prefix+"command",
		`is missing: add one, such as command = ["python3", "tracker.py"]`)
	c.Require(f.Traits.StartsProgram || f.Command == nil && f.Watch == nil, prefix+"kind",
		`is %q, but command and watch need kind = "external"`, f.Kind)
	c.Require(!f.Traits.Offline || f.File != "", prefix+"file",
		`is missing: add the tracker's output, such as file = "tracks.csv", with the columns run,step,track,x,y`)
	c.Require(f.Traits.Offline || f.File == "", prefix+"file", `needs kind = "recorded": remove it`)
	_, err := f.OwnOptions(prefix + "options")
	c.Note(err)
	_, err = cfg.Ranges(i)
	c.Note(err)
	c.Between(prefix+"timeout", f.Timeout, 0.001, 1e6)
}

// Settings checks the settings of a kind, or with "" of any.
func (c *Checker) Settings(prefix string, s *filters.Settings, kind string) {
	if bad, ok := errors.AsType[*filters.SettingError](s.Check(kind)); ok {
		c.Require(false, prefix+bad.Key, "%s", bad.Problem)
	}
}
