package schema

import (
	"fmt"

	"trajbench/engine/internal/tree"
)

const (
	mostModes   = 16
	usualChange = 0.01 // as for pd_change
)

// assumedMotion is the keys of that table.
type assumedMotion struct {
	Motion
	Modes      []tree.Table `toml:"modes"`
	ModeChange *float64     `toml:"mode_change"`
}

// overlay lays a table over the keys. If it names another model, the keys that belonged to the old one go.
func (m *Motion) overlay(c *Checker, table tree.Table, key string) assumedMotion {
	keys := assumedMotion{Motion: *m}
	if name, ok := table["model"].(string); ok && name != m.Model {
		keys.Motion = Motion{AccelVariance: m.AccelVariance}
	}
	if table != nil {
		c.Note(Decode(&keys, table, key))
	}
	return keys
}

// assumeMotion changes the motion as an assumed_motion says.
func (p *StateSpace) assumeMotion(c *Checker, table tree.Table, key string, sc *Scenario) {
	keys := p.MotionKeys.overlay(c, table, key)
	if len(keys.Modes) == 0 {
		c.Require(keys.ModeChange == nil || keys.Modes != nil, key+".mode_change",
			"needs modes, as in modes = [{ accel_variance = 0.01 }, { accel_variance = 100 }]")
		p.setMotion(c, keys.Motion, key, sc)
		return
	}
	p.ModeChange, p.StateSize = ValueOr(keys.ModeChange, usualChange), 0
	c.Between(key+".mode_change", p.ModeChange, 0, 1)
	c.Require(len(keys.Modes) <= mostModes, key+".modes", "lists %d, past the limit of %d", len(keys.Modes), mostModes)
	modeKey := func(i int) string { return fmt.Sprintf("%s.modes[%d]", key, i+1) }
	for i, entry := range keys.Modes {
		mode := keys.overlay(c, entry, modeKey(i))
		c.Require(mode.Modes == nil && mode.ModeChange == nil, modeKey(i),
			"has modes or mode_change of its own: move them out of the list")
		mode.check(c, modeKey(i)+".", p.Axes, sc)
		if n := mode.stateSize(p.Axes); n > p.StateSize {
			p.MotionKeys, p.StateSize = mode.Motion, n
		}
		p.Modes = append(p.Modes, mode.Motion)
	}
	for i, mode := range p.Modes {
		n := mode.stateSize(p.Axes)
		c.Require(n == p.StateSize || n == 2*p.Axes && p.MotionKeys.Model != Linear, modeKey(i),
			`has a state of %d values, and another mode one of %d: constant velocity can join either "ct" or "ca", `+
				"and other modes must be of one size", n, p.StateSize)
	}
}
