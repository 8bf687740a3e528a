package schema

import (
	"cmp"
	"fmt"
	"slices"

	"trajbench/engine/internal/tree"
	"trajbench/model"
)

// Sensors is the key sensor, which is one table or a list of them.
type Sensors []Sensor

// Sensor is a list of measured quantities, a preset, or the matrices of a linear model.
type Sensor struct {
	Name string `toml:"name"`

	Measures []string     `toml:"measures"`
	Std      []float64    `toml:"std" form:"mixed"`
	Coverage model.Region `toml:"coverage" form:"mixed"`
	Limited  bool         `toml:"limited"`

	StartsTracks *bool `toml:"starts_tracks"`

	Model         string      `toml:"model"`
	NoiseVariance float64     `toml:"noise_variance"`
	H             [][]float64 `toml:"H"`
	R             [][]float64 `toml:"R"`
	RangeStd      float64     `toml:"range_std"`
	BearingStd    float64     `toml:"bearing_std" form:"angle"`

	// These override the tables of the same names, key by key.
	Detection tree.Table `toml:"detection"`
	Clutter   tree.Table `toml:"clutter"`

	Every      *int     `toml:"every"`
	First      *int     `toml:"first"`
	ScanPeriod *float64 `toml:"scan_period"`
	ScanStart  *float64 `toml:"scan_start" form:"angle"`
	Clockwise  bool     `toml:"clockwise"`

	Position  []float64  `toml:"position"`
	Velocity  []float64  `toml:"velocity"`
	Waypoints []Waypoint `toml:"waypoints"`
	Heading   Heading    `toml:"heading"`

	StdByRange model.ByRange `toml:"std_by_range"`
	Bias       []float64     `toml:"bias" form:"mixed"`
	Outliers   Outliers      `toml:"outliers"`

	// PoseIsRecorded says that a file of scans has the sensor's pose, so that it may move.
	PoseIsRecorded bool

	written
}

// Waypoint is a place that a sensor or a target passes.
type Waypoint struct {
	Time     float64   `toml:"time,required"`
	Position []float64 `toml:"position,required"`
}

// Heading is a fixed angle, or the direction in which the sensor moves.
type Heading struct {
	Angle  float64
	Course bool
}

// Outliers is a share of the detections whose noise is larger by a factor.
type Outliers struct {
	Share  float64 `toml:"share,required"`
	Factor float64 `toml:"factor,required"`
}

// Limits on the sensors.
const (
	maxSensors = 256
	maxLooks   = 10_000_000 // in one run
)

// usualNoise is the default of a sensor's noise_variance.
const usualNoise = 2

// sensorKey returns the full name of a sensor's table.
func (cfg *Config) sensorKey(index int) string {
	if cfg.ListsSensors {
		return fmt.Sprintf("sensor[%d]", index+1)
	}
	return "sensor"
}

func decodeSensors(v any, key string) (Sensors, error) {
	list, isList := v.([]any)
	if !isList {
		list = []any{v}
	}
	if len(list) < 1 || len(list) > maxSensors {
		return nil, tree.Errorf(key, "has %d entries, but needs 1 to the limit of %d", len(list), maxSensors)
	}
	sensors := make(Sensors, len(list))
	for i, entry := range list {
		s, at := &sensors[i], key
		s.Model, s.NoiseVariance = position, usualNoise
		if isList {
			at, s.Name = fmt.Sprintf("%s[%d]", key, i+1), fmt.Sprint("sensor", i+1)
		}
		if err := s.overlay(entry, at); err != nil {
			return nil, err
		}
	}
	return sensors, nil
}

// overlay lays a table over the sensor's keys. Errors name it by the given key.
func (s *Sensor) overlay(entry any, key string) error {
	table, _ := entry.(tree.Table)
	if name, ok := table["model"].(string); ok && name != s.Model {
		s.H, s.R = nil, nil
	}
	before := *s
	if err := Decode(s, entry, key); err != nil {
		return err
	}
	s.Detection, s.Clutter = tree.Merge(before.Detection, s.Detection), tree.Merge(before.Clutter, s.Clutter)
	return nil
}

func decodeHeading(v any, key string) (Heading, error) {
	if v == "course" {
		return Heading{Course: true}, nil
	}
	var h Heading
	if decoder.Decode(&h.Angle, formAngle, v, key) != nil {
		return h, tree.WrongType(key, v, `a number of radians, text such as "30 deg", or "course"`)
	}
	return h, nil
}

// Label returns the name that files and figures use.
func (s *Sensor) Label() string { return cmp.Or(s.Name, "sensor") }

// Moves reports whether the sensor's pose changes.
func (s *Sensor) Moves() bool {
	return s.PoseIsRecorded || s.Waypoints != nil ||
		slices.ContainsFunc(s.Velocity, func(v float64) bool { return v != 0 })
}

// LooksAt reports whether the sensor's schedule has a step.
func (s *Sensor) LooksAt(step int) bool {
	first := ValueOr(s.First, 1)
	return step >= first && (step-first)%ValueOr(s.Every, 1) == 0
}
