package world

import (
	"trajbench/engine/internal/measure"
	"trajbench/tm"
)

// Scene returns what the measures need to know of a filter's runs.
func (s *Setup) Scene(filter int) *measure.Scene {
	preset := s.Columns(&s.Physics).Preset && s.Columns(s.Told[filter]).Preset
	return &measure.Scene{Metric: s.Metric, Window: s.Plan().Window, Space: tm.Space{C: s.Metric.C, Axes: len(s.Metric.Components), Velocities: preset}}
}

// Plan returns what is measured.
func (s *Setup) Plan() *measure.Plan { return s.Config.Metric.Plan() }
