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
	OwnTimes  bool              `toml:"own_times"`
	Bearings  string            `toml:"bearings"` // a key of conventions
	Units     map[string]string `toml:"units"`    // by our name for a column

	Unit    string    `toml:"-"` // of lengths, once read; "" for the files' own
	Axes    int       `toml:"-"` // that an experiment has, or 0
	Sensors []Sensor  `toml:"-"` // whose scans are read
	Times   []float64 `toml:"-"` // under OwnTimes: the steps, if another file has set them
	Details bool      `toml:"-"` // Read what Table.Detailed gives.
	ByRun   bool      `toml:"-"` // The file has the tracks of many runs.
	InFile  bool      `toml:"-"` // messages name keys, not flags
}

// flag returns how a user gives an option, with a value if there is one.
func (o *Options) flag(name, value string) string {
	if !o.InFile {
		return strings.TrimSpace("-" + name + " " + value)
	}
	key := "scenario.truth_format." + strings.ReplaceAll(name, "-", "_")
	_, notNumber := strconv.ParseFloat(value, 64)
	switch {
	case name == "resample" || name == "own-times":
		return key + " = true"
	case value == "":
		return key
	case name == "columns" || name == "select" || name == "units":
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
	for _, name := range slices.Sorted(maps.Keys(o.Units)) {
		if !slices.Contains(columnNames, name) {
			return input.Errorf("%s: we have no column %q: %s", o.flag("units", ""), input.Clip(name), input.Suggest(name, columnNames))
		}
		if !isUnit(o.Units[name]) {
			return input.Errorf("%s: we have no unit %q: use one such as m, km, ft, NM, deg, rad, s, ms, us, m/s or kt", o.flag("units", ""), input.Clip(o.Units[name]))
		}
	}
	length := o.flag("step-length", "SECONDS")
	switch {
	case !(o.StepLength >= 0 && o.StepLength < math.MaxFloat64):
		return input.Errorf("the step length is %v, but must be a positive number of seconds", o.StepLength)
	case o.StartTime != "" && o.StepLength == 0:
		return input.Errorf("a start time needs a step length: give %s", length)
	case o.OwnTimes && (o.StepLength > 0 || o.Resample):
		return input.Errorf("%s keeps the file's times, so it excludes a step length and resampling: remove one", o.flag("own-times", ""))
	case o.Bearings != "" && conventions[o.Bearings] == "":
		return input.Errorf("%s is %q: %s", o.flag("bearings", ""), input.Clip(o.Bearings), input.Suggest(o.Bearings, slices.Sorted(maps.Keys(conventions))))
	case !(o.MaxGap >= 0) || o.MaxGap > 0 && !o.Resample && !o.OwnTimes:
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
