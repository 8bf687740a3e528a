// Package schema has the keys of an experiment file, with their types and all their checks.
//
// New decodes one point of a sweep into a Config, which stays as it was written, since cell keys hash it.
// CheckTruth and Truth's methods check it, and return it in one form, from which world builds.
package schema

import (
	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/tree"
	"trajbench/filters"
	"trajbench/model"
)

// Config is an experiment at one point of its sweep.
type Config struct {
	Name        string  `toml:"name"`
	Description string  `toml:"description"`
	Runs        int     `toml:"runs"`
	Precision   float64 `toml:"precision"`
	Seed        int     `toml:"seed"`
	SharePasses bool    `toml:"share_passes"`

	Scenario  Scenario  `toml:"scenario"`
	Motion    Motion    `toml:"motion"`
	Sensors   Sensors   `toml:"sensor"`
	Detection Detection `toml:"detection"`
	Clutter   Clutter   `toml:"clutter"`
	Targets   []Target  `toml:"target"`
	Births    []Birth   `toml:"birth"`
	Tracking  Tracking  `toml:"tracking"`
	Filters   []Filter  `toml:"filter"`
	Metric    Metric    `toml:"metric"`
	Report    Report    `toml:"report"`

	ListsSensors  bool       // sensor is a list, and not one table
	TrackingGiven tree.Table // the tracking table as it was written
}

// Scenario is the time and space of an experiment, and how its targets move.
type Scenario struct {
	Steps        int              `toml:"steps"`
	DT           float64          `toml:"dt"`
	Region       model.Region     `toml:"region"`
	Truth        string           `toml:"truth"`
	TruthFile    string           `toml:"truth_file"`
	TruthFormat  datafile.Options `toml:"truth_format" form:"text"`
	ScansFormat  datafile.Options `toml:"scans_format" form:"text"` // defaults for the flags of a file of scans
	Survival     *float64         `toml:"survival"`
	Dimensions   int              `toml:"dimensions"`
	Times        Times            `toml:"times"`
	DeathOutside bool             `toml:"death_outside"`

	Recorded bool // The scans come from a file, so the limits on a simulation do not hold.

	// RegionGiven says that a file or a flag sets Region, even if to its default.
	RegionGiven bool

	clock []float64 // the time of each step, if they are uneven
}

// Motion is a preset, or the matrices of a linear model.
type Motion struct {
	Model         string      `toml:"model"`
	AccelVariance float64     `toml:"accel_variance"`
	F             [][]float64 `toml:"F"`
	Q             [][]float64 `toml:"Q"`
	TurnVariance  float64     `toml:"turn_variance"`
}

// Detection is the true detection probability.
type Detection struct {
	PD      model.Schedule `toml:"pd" form:"pd"`
	ByRange model.ByRange  `toml:"by_range"`
}

// Clutter is the true process of false alarms.
type Clutter struct {
	Rate     model.Schedule `toml:"rate" form:"rate"`
	Count    string         `toml:"count"`
	Size     float64        `toml:"size"`
	Hotspots []Hotspot      `toml:"hotspots"`

	UniformIn string       `toml:"uniform_in"`
	Region    model.Region `toml:"region" form:"mixed"` // if it is not the sensor's coverage

	written
}

// Hotspot is model.Hotspot in a file.
type Hotspot struct {
	Weight float64   `toml:"weight,required"`
	Mean   []float64 `toml:"mean,required" form:"mixed"`
	Std    []float64 `toml:"std,required" form:"mixed"`

	written
}

// Target is one simulated target.
type Target struct {
	State []float64      `toml:"state" form:"mixed"`
	Birth *int           `toml:"birth"`
	Death *int           `toml:"death"`
	PD    model.Schedule `toml:"pd" form:"pd"`

	At       *int      `toml:"at"`
	StateStd []float64 `toml:"state_std" form:"mixed"`
	Legs     []Leg     `toml:"legs"`

	Waypoints []Waypoint `toml:"waypoints"`

	written
}

// Leg is truth.Leg in a file.
type Leg struct {
	From         int     `toml:"from,required"`
	TurnRate     float64 `toml:"turn_rate" form:"angle"`
	Acceleration float64 `toml:"acceleration"`
}

// Birth is one component of the birth intensity.
type Birth struct {
	Weight     model.Schedule `toml:"weight,required" form:"weight"`
	Mean       []float64      `toml:"mean" form:"mixed"`
	Std        []float64      `toml:"std" form:"mixed"`
	Covariance [][]float64    `toml:"covariance"`
	Broad      bool           `toml:"broad"`
	SpeedStd   *float64       `toml:"speed_std"`
	TurnStd    *float64       `toml:"turn_std" form:"angle"`

	written
}

// Tracking is the settings of a filter, and what it is told if not the truth.
type Tracking struct {
	filters.Settings
	AssumedPD            *float64       `toml:"assumed_pd"`
	AssumedClutterRate   model.Schedule `toml:"assumed_clutter_rate" form:"rate"`
	AssumedClutterFactor *float64       `toml:"assumed_clutter_factor"`
	AssumedClutterCount  *string        `toml:"assumed_clutter_count"`
	AssumedClutterSize   *float64       `toml:"assumed_clutter_size"`
	AssumedHotspots      *[]Hotspot     `toml:"assumed_hotspots"`

	AssumedMotion  tree.Table `toml:"assumed_motion"`
	AssumedSensor  any        `toml:"assumed_sensor"` // a table, or a list of them
	AssumedByRange bool       `toml:"assumed_by_range"`
	AssumedBirths  *[]Birth   `toml:"assumed_births"`

	Tune tree.Table `toml:"tune"`
}

// Filter is one entry of the filter list, with the tracking table filled in.
type Filter struct {
	Name    string   `toml:"name,required"`
	Kind    string   `toml:"kind,required"`
	MaxRuns int      `toml:"max_runs"`
	Sensors []string `toml:"sensors"`
	LaTeX   string   `toml:"latex"` // its name in LaTeX, which is not escaped
	File    string   `toml:"file"`  // of the kind "recorded"
	Tracking

	Command  []string       `toml:"command"`
	Dir      string         `toml:"dir"`
	Watch    []string       `toml:"watch"`
	Timeout  float64        `toml:"timeout"`
	Protocol int            `toml:"protocol"`
	Options  map[string]any `toml:"options"`

	Traits Traits     // of its kind
	Given  tree.Table // the entry as it was written

	// SensorLayers are the assumed_sensor of the tracking table and then of the entry.
	SensorLayers []any
}
