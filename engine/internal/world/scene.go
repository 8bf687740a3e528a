package world

import (
	"trajbench/engine/internal/measure"
	"trajbench/tm"
)

// Scene returns what the measures need to know of a filter's runs.
func (s *Setup) Scene(filter int) *measure.Scene {
	velocities := s.Columns(&s.Physics).Preset && s.Columns(s.Told[filter]).Preset
	return &measure.Scene{
		Metric: s.Metric, Space: tm.Space{C: s.Metric.C, Axes: len(s.Metric.Components), Velocities: velocities},
		Steps: s.Scenario.Steps, Time: s.Scenario.Time,
		KeepEnded: s.Metric.All && !s.Filters[filter].Traits.EstimatesEnded,
	}
}
