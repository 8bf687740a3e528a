// Package experiment reads experiment files and expands them into cells.
package experiment

import (
	"trajbench/engine/internal/datafile"
	"trajbench/filters"
	"trajbench/model"
)

// Config is an experiment at one point of its sweep. A field that cannot change
// a run's numbers is left out of the JSON form, from which a cell's key is made.
type Config struct {
	Name        string  `toml:"name" json:"-"`
	Description string  `toml:"description" json:"-"`
	Runs        int     `toml:"runs" json:"-"`
	Precision   float64 `toml:"precision" json:"-"`
	Seed        int     `toml:"seed"`
	SharePasses bool    `toml:"share_passes"` // in the key, since it changes what was timed

	Scenario  Scenario  `toml:"scenario"`
	Motion    Motion    `toml:"motion"`
	Sensor    Sensor    `toml:"sensor"`
	Detection Detection `toml:"detection"`
	Clutter   Clutter   `toml:"clutter"`
	Targets   []Target  `toml:"target"`
	Births    []Birth   `toml:"birth"`
	Tracking  Tracking  `toml:"tracking" json:"-"`
	Filters   []Filter  `toml:"filter" json:"-"`
	Metric    Metric    `toml:"metric" json:"-"`
	Report    Report    `toml:"report"`

	trackingGiven tree
}

// Scenario is the time and space of an experiment, and how its targets move.
type Scenario struct {
	Steps       int              `toml:"steps"`
	DT          float64          `toml:"dt"`
	Region      model.Region     `toml:"region"`
	Truth       string           `toml:"truth"`
	TruthFile   string           `toml:"truth_file" json:"-"`
	TruthFormat datafile.Options `toml:"truth_format"`
	Survival    *float64         `toml:"survival" json:",omitzero"`
}

// Motion is a preset, or the matrices of a linear model.
type Motion struct {
	Model         string      `toml:"model"`
	AccelVariance float64     `toml:"accel_variance"`
	F             [][]float64 `toml:"F"`
	Q             [][]float64 `toml:"Q"`
	TurnVariance  float64     `toml:"turn_variance" json:",omitzero"`
}

// Sensor is a preset, or the matrices of a linear model.
type Sensor struct {
	Model         string      `toml:"model"`
	NoiseVariance float64     `toml:"noise_variance"`
	H             [][]float64 `toml:"H"`
	R             [][]float64 `toml:"R"`

	Position   []float64    `toml:"position" json:",omitzero"`
	RangeStd   float64      `toml:"range_std" json:",omitzero"`
	BearingStd float64      `toml:"bearing_std" json:",omitzero"`
	Coverage   model.Region `toml:"coverage" json:",omitzero"`
	Limited    bool         `toml:"limited" json:",omitzero"`
}

// Detection is the true detection probability.
type Detection struct {
	PD      model.Schedule `toml:"pd"`
	ByRange [][2]float64   `toml:"by_range" json:",omitzero"`
}

// Clutter is the true process of false alarms.
type Clutter struct {
	Rate     model.Schedule `toml:"rate"`
	Count    string         `toml:"count"`
	Size     float64        `toml:"size"`
	Hotspots []Hotspot      `toml:"hotspots"`
}

// Hotspot is model.Hotspot in a file.
type Hotspot struct {
	Weight float64   `toml:"weight,required"`
	Mean   []float64 `toml:"mean,required"`
	Std    []float64 `toml:"std,required"`
}

// Target is one simulated target.
type Target struct {
	State []float64      `toml:"state,required"`
	Birth *int           `toml:"birth"`
	Death *int           `toml:"death"`
	PD    model.Schedule `toml:"pd"`

	At       *int      `toml:"at" json:",omitzero"`
	StateStd []float64 `toml:"state_std" json:",omitzero"`
	Legs     []Leg     `toml:"legs" json:",omitzero"`
}

// Leg is truth.Leg in a file.
type Leg struct {
	From         int     `toml:"from,required"`
	TurnRate     float64 `toml:"turn_rate"`
	Acceleration float64 `toml:"acceleration"`
}

// Birth is one component of the birth intensity.
type Birth struct {
	Weight     Weight      `toml:"weight,required"`
	Mean       []float64   `toml:"mean"`
	Std        []float64   `toml:"std"`
	Covariance [][]float64 `toml:"covariance"`
	Broad      bool        `toml:"broad"`
	SpeedStd   *float64    `toml:"speed_std"`
	TurnStd    *float64    `toml:"turn_std" json:",omitzero"`
}

// Tracking is the settings of a filter, and what it is told if not the truth.
type Tracking struct {
	filters.Settings
	AssumedPD            *float64       `toml:"assumed_pd"`
	AssumedClutterRate   model.Schedule `toml:"assumed_clutter_rate"`
	AssumedClutterFactor *float64       `toml:"assumed_clutter_factor"`
	AssumedClutterCount  *string        `toml:"assumed_clutter_count"`
	AssumedClutterSize   *float64       `toml:"assumed_clutter_size"`
	AssumedHotspots      *[]Hotspot     `toml:"assumed_hotspots"`

	AssumedMotion tree     `toml:"assumed_motion" json:",omitzero"`
	AssumedSensor tree     `toml:"assumed_sensor" json:",omitzero"`
	AssumedBirths *[]Birth `toml:"assumed_births" json:",omitzero"`

	Tune tree `toml:"tune" json:"-"`
}

// Filter is one entry of the filter list, with the tracking table filled in.
type Filter struct {
	Name    string `toml:"name,required" json:"-"`
	Kind    string `toml:"kind,required"`
	MaxRuns int    `toml:"max_runs" json:"-"`
	Tracking

	Command []string       `toml:"command"`
	Dir     string         `toml:"dir" json:"-"`
	Watch   []string       `toml:"watch" json:"-"`
	Timeout float64        `toml:"timeout" json:"-"`
	Options map[string]any `toml:"options"`

	given tree // the entry itself
}

// Metric is the trajectory metric's parameters.
type Metric struct {
	P          float64 `toml:"p"`
	C          float64 `toml:"c"`
	Gamma      float64 `toml:"gamma"`
	Components []int   `toml:"components"` // from 1
	GOSPA      bool    `toml:"gospa"`

	Trajectories string `toml:"trajectories" json:",omitzero"` // "alive" is held as ""
	OSPA2Window  int    `toml:"ospa2_window" json:",omitzero"`
}

// Report declares what is drawn, beyond what follows from the data.
type Report struct {
	Snapshots []int `toml:"snapshots"`
	PD        bool  `toml:"pd"`

	LengthUnit string     `toml:"length_unit" json:"-"`
	TimeUnit   string     `toml:"time_unit" json:"-"`
	Focus      []string   `toml:"focus" json:"-"`
	Zoom       []int      `toml:"zoom" json:"-"`
	Published  *Published `toml:"published" json:"-"`
}

// Published is figures from elsewhere, to be shown beside ours.
type Published struct {
	Source   string   `toml:"source,required"`
	Quantity string   `toml:"quantity,required"` // "tm" or "filter_ms"
	Keys     []string `toml:"keys"`
	Rows     [][]any  `toml:"rows,required"` // a filter's name, a value for each key, the figure
}
