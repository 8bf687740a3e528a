package cli

import (
	"errors"
	"flag"
	"math"
	"reflect"
	"strconv"
	"strings"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
)

// dataFlags settle what a data file does not say itself.
type dataFlags struct {
	options    datafile.Options
	firstSteps []int
}

// pairs defines a flag that takes NAME=VALUE,… and may be repeated.
func pairs(flags *flag.FlagSet, name, usage, example string, into *map[string]string) {
	flags.Func(name, usage, func(list string) error {
		if *into == nil {
			*into = map[string]string{}
		}
		for item := range strings.SplitSeq(list, ",") {
			key, value, ok := strings.Cut(item, "=")
			if !ok {
				return errors.New("write each as in " + example)
			}
			(*into)[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
		return nil
	})
}

func (d *dataFlags) define(c *console, flags *flag.FlagSet) {
	o := &d.options
	pairs(flags, "columns", "name the columns, as a `LIST` such as step=t,x=east; number them if there is no header; z= leaves z out", "step=t,x=east", &o.Columns)
	pairs(flags, "select", "keep only the rows with these values, as a `LIST` such as run=3", "run=3", &o.Select)
	flags.Float64Var(&o.StepLength, "step-length", 0, "read times or dates, with so many `SECONDS` in a step")
	flags.StringVar(&o.StartTime, "start-time", "", "the `TIME` of step 1, if not the earliest")
	flags.BoolVar(&o.Resample, "resample", false, "interpolate trajectories to the steps of -step-length, and put each measurement in its nearest")
	flags.BoolVar(&o.OwnTimes, "own-times", false, "make a step of each distinct time of the scans or the estimate, and interpolate a truth to those")
	flags.StringVar(&o.Bearings, "bearings", "", "the `CONVENTION` of bearings: compass is clockwise from north, math anticlockwise from x, relative clockwise from the heading")
	pairs(flags, "units", "give the units that the headings do not state, as a `LIST` such as range=NM,bearing=deg,time=us", "range=NM", &o.Units)
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `MARK`, point or comma, where thousands are separated")
	flags.Func("first-step", "the file's number `N` for step 1; for score also TRUTH,ESTIMATE", func(list string) error {
		d.firstSteps = nil
		for item := range strings.SplitSeq(list, ",") {
			n, err := strconv.Atoi(item)
			d.firstSteps = append(d.firstSteps, n)
			if err != nil || len(d.firstSteps) > 2 || n > 1e15 || n < -1e15 {
				return errors.New("give one whole number, or two as in 0,1")
			}
		}
		return nil
	})
	flags.Func("origin", "project latitudes and longitudes about `LAT,LON`, in place of the data's centre", func(text string) error {
		a, b, _ := strings.Cut(text, ",")
		lat, errA := strconv.ParseFloat(strings.TrimSpace(a), 64)
		lon, errB := strconv.ParseFloat(strings.TrimSpace(b), 64)
		o.Origin = &[2]float64{lat, lon}
		if errA != nil || errB != nil {
			return errors.New("give two numbers of degrees, as in 50.8,-1.1")
		}
		return nil
	})
	flags.Func("min-confidence", "leave out detections or estimates with a confidence below `C`", func(text string) error {
		v, err := strconv.ParseFloat(text, 64)
		o.MinConfidence = &v
		if err != nil || math.IsNaN(v) {
			return errors.New("give a number")
		}
		return nil
	})
	c.defineQuiet(flags)
}

// defineOwnFlags defines the forms of the flags that hold for one of two files.
func defineOwnFlags(flags *flag.FlagSet, role string, f *datafile.File) {
	alone := ", for the " + role + " alone: a "
	pairs(flags, role+"-columns", "as -columns"+alone+"`LIST`", "step=t,x=east", &f.Columns)
	pairs(flags, role+"-units", "as -units"+alone+"`LIST`", "time=ms", &f.Units)
	pairs(flags, role+"-select", "as -select"+alone+"`LIST`", "run=3", &f.Select)
	flags.StringVar(&f.Decimal, role+"-decimal", "", "as -decimal"+alone+"`MARK`")
}

func (d *dataFlags) given() bool { return !reflect.ValueOf(*d).IsZero() }

// inherit takes an experiment's word for each option that no flag has set.
func (d *dataFlags) inherit(defaults datafile.Options) {
	own, given := reflect.ValueOf(&d.options).Elem(), reflect.ValueOf(defaults)
	gridded := d.options.StepLength > 0
	for i := range own.NumField() {
		if own.Field(i).IsZero() {
			own.Field(i).Set(given.Field(i))
		}
	}
	if gridded && defaults.OwnTimes {
		d.options.OwnTimes = false
	}
}

// read reads files that belong together, and says how.
func (d *dataFlags) read(c *console, files ...datafile.File) ([]*datafile.Table, error) {
	o := d.options
	switch len(d.firstSteps) {
	case 0:
	case 1:
		o.FirstStep = &d.firstSteps[0]
	case len(files):
		files[0].FirstStep, files[1].FirstStep = &d.firstSteps[0], &d.firstSteps[1]
	default:
		return nil, input.Errorf("-first-step has two numbers, but there is one file: give one")
	}
	for i, f := range files {
		if f.Path == "" {
			return nil, input.Errorf("%s is missing: give it a CSV or MOTChallenge file", [...]string{datafile.Scans: "-scans", datafile.Truth: "-truth", datafile.Estimate: "-estimate"}[f.Role])
		}
		if i > 0 && f.Path == "-" && files[0].Path == "-" {
			return nil, input.Errorf("both files are -, but standard input can be only one: give the other's name")
		}
	}
	tables, err := datafile.Load(o, c.warn, files...)
	for _, t := range tables {
		c.say("%s", t.Reading())
	}
	return tables, err
}
