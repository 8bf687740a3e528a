package datafile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

// Options settle what a file does not say itself. The tags are the keys under
// scenario.truth_format; the flags have the same names with hyphens.
type Options struct {
	Columns       map[string]string `toml:"columns"`     // our name to the file's, to its number, or to "" for none
	StepLength    float64           `toml:"step_length"` // in seconds; 0 if times are steps
	StartTime     string            `toml:"start_time"`  // the time of step 1; the earliest if empty
	FirstStep     *int              `toml:"first_step"`  // the file's number for step 1
	Decimal       string            `toml:"decimal"`     // "point" or "comma"
	MinConfidence *float64          `toml:"-"`

	Origin    *[2]float64       `toml:"origin"` // latitude and longitude
	Resample  bool              `toml:"resample"`
	MaxGap    float64           `toml:"max_gap"` // in seconds
	Select    map[string]string `toml:"select"`  // the file's column to the value that a row must have
	Benchmark string            `toml:"benchmark"`

	Unit   string `toml:"-"` // of lengths, once read; "" for the files' own
	Axes   int    `toml:"-"` // that an experiment has, or 0
	Polar  bool   `toml:"-"` // scans are range and bearing
	InFile bool   `toml:"-"` // messages name keys, not flags
}

// columnNames are what Options.Columns may name.
var columnNames = strings.Fields("step time date track x y z x4 x5 x6 lat lon alt range bearing left top width height right bottom confidence class run")

// flag returns how a user gives an option, with a value if there is one.
func (o *Options) flag(name, value string) string {
	if !o.InFile {
		return strings.TrimSpace("-" + name + " " + value)
	}
	key := "scenario.truth_format." + strings.ReplaceAll(name, "-", "_")
	_, notNumber := strconv.ParseFloat(value, 64)
	switch {
	case name == "resample":
		return key + " = true"
	case value == "":
		return key
	case name == "columns" || name == "select":
		var items []string
		for item := range strings.SplitSeq(value, ",") {
			ours, theirs, _ := strings.Cut(item, "=")
			items = append(items, fmt.Sprintf("%s = %q", ours, theirs))
		}
		return key + " = { " + strings.Join(items, ", ") + " }"
	case name == "origin":
		return key + " = [" + value + "]"
	case name == "start-time" || notNumber != nil && value != strings.ToUpper(value) || name == "benchmark":
		return fmt.Sprintf("%s = %q", key, value)
	}
	return key + " = " + value
}

func (o *Options) check() error {
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		if !slices.Contains(columnNames, name) {
			return input.Errorf("%s: we have no column %q: %s", o.flag("columns", ""), input.Clip(name), input.Suggest(name, columnNames))
		}
	}
	length := o.flag("step-length", "SECONDS")
	switch {
	case !(o.StepLength >= 0 && o.StepLength < math.MaxFloat64):
		return input.Errorf("the step length is %v, but must be a positive number of seconds", o.StepLength)
	case o.StartTime != "" && o.StepLength == 0:
		return input.Errorf("a start time needs a step length: give %s", length)
	case o.Resample && o.StepLength == 0:
		return input.Errorf("resampling needs a grid: give %s", length)
	case !(o.MaxGap >= 0) || o.MaxGap > 0 && !o.Resample:
		return input.Errorf("%s must be a positive number of seconds, and needs %s", o.flag("max-gap", ""), o.flag("resample", ""))
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return input.Errorf(`decimal is %q, but must be "point" or "comma"`, o.Decimal)
	case o.Origin != nil && !(math.Abs(o.Origin[0]) <= 90 && math.Abs(o.Origin[1]) <= 360):
		return input.Errorf("%s is %v, but must be a latitude and then a longitude, in degrees", o.flag("origin", ""), *o.Origin)
	case o.Benchmark != "" && distractors[strings.ToUpper(o.Benchmark)] == nil:
		return input.Errorf("%s is %q: %s", o.flag("benchmark", ""), o.Benchmark, input.Suggest(o.Benchmark, slices.Sorted(maps.Keys(distractors))))
	}
	return nil
}
