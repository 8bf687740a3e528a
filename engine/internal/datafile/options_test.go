package datafile

import (
	"testing"
)

func TestOptionsAreChecked(t *testing.T) {
	for words, o := range map[string]Options{
		"no column|trak":            naming("trak=a"),
		"-units|no column":          {Units: keyed("q=m")},
		"no unit|cubit":             {Units: keyed("x=cubit")},
		"step length|-1":            {StepLength: -1},
		"start time|needs":          {StartTime: "1"},
		"-own-times|excludes":       {OwnTimes: true, Resample: true},
		"-bearings|left":            {Bearings: "left"},
		"-max-gap|needs":            {MaxGap: 1},
		"decimal|dot":               {Decimal: "dot"},
		"-origin|91":                {Origin: &[2]float64{91, 0}},
		"-benchmark|MOT99":          {Benchmark: "MOT99"},
		"-origin|no effect":         {Origin: &[2]float64{90, 360}},
		"-min-confidence|no effect": {MinConfidence: new(0.5)},
		"-first-step|no effect":     {FirstStep: new(0), StepLength: 1},
		"-benchmark|no effect":      {Benchmark: "MOT17"},
		"-bearings|no effect":       {Bearings: "math"},
		"-max-gap|no effect":        {MaxGap: 1, OwnTimes: true},
		"-select run=1|no effect":   {Select: keyed("run=1")},
		"class=c|no column":         naming("class=c"),
		"class=3|no header":         naming("class=3"),
		"track=n|not needed":        naming("track=n"),
	} {
		check(t, []example{{words, scans("t,x,n\n1,2,3"), o, want{fails: words}}})
	}
}

func TestFlagsAreNamedAsKeys(t *testing.T) {
	o := Options{InFile: true}
	for _, c := range [][3]string{
		{"resample", "", "resample = true"},
		{"own-times", "", "own_times = true"},
		{"max-gap", "", "max_gap"},
		{"columns", "x=u,z=", `columns = { x = "u", z = "" }`},
		{"units", "x=m", `units = { x = "m" }`},
		{"origin", "1,2", "origin = [1,2]"},
		{"start-time", "5", `start_time = "5"`},
		{"decimal", "comma", `decimal = "comma"`},
		{"benchmark", "MOT17", `benchmark = "MOT17"`},
		{"step-length", "SECONDS", "step_length = SECONDS"},
	} {
		checkPrints(t, o.flag(c[0], c[1]), "scenario.truth_format."+c[2])
	}
}
