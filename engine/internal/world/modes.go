package world

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/model"
)

const (
	mostModes   = 16
	usualChange = 0.01 // as for pd_change
)

// assumedMotion is the keys of that table.
type assumedMotion struct {
	schema.Motion
	Modes      []tree.Table `toml:"modes"`
	ModeChange *float64     `toml:"mode_change"`
}

// motionOver lays a table over the keys. If it names another model, the keys that belonged to the old one go.
func motionOver(c *schema.Checker, m schema.Motion, table tree.Table, key string) assumedMotion {
	keys := assumedMotion{Motion: m}
	if name, ok := table["model"].(string); ok && name != m.Model {
		keys.Motion = schema.Motion{AccelVariance: m.AccelVariance}
	}
	if table != nil && c.Err == nil {
		c.Err = schema.Decode(&keys, table, key)
	}
	return keys
}

// assumeMotion sets the motion. If it has modes, the keys
// are those of the mode with the longest state.
func (p *Physics) assumeMotion(c *schema.Checker, table tree.Table, key string, scenario *schema.Scenario) {
	keys := motionOver(c, p.MotionKeys, table, key)
	p.MotionKeys = keys.Motion
	if len(keys.Modes) == 0 {
		c.Require(keys.ModeChange == nil || keys.Modes != nil, key+".mode_change", "needs modes, as in modes = [{ accel_variance = 0.01 }, { accel_variance = 100 }]")
		p.setMotion(c, scenario)
		return
	}
	out, size := &model.Switching{Change: schema.ValueOr(keys.ModeChange, usualChange)}, 0
	c.Between(key+".mode_change", out.Change, 0, 1)
	c.Require(len(keys.Modes) <= mostModes, key+".modes", "lists %d, past the limit of %d", len(keys.Modes), mostModes)
	for i, entry := range keys.Modes {
		name := fmt.Sprintf("%s.modes[%d]", key, i+1)
		mode := motionOver(c, keys.Motion, entry, name)
		c.Require(mode.Modes == nil && mode.ModeChange == nil, name, "has modes or mode_change of its own: move them out of the list")
		motion := p.buildMotion(c, mode.Motion, name+".", scenario)
		if c.Err != nil {
			return
		}
		if _, n := motion.Map().Dims(); n > size {
			size, p.MotionKeys = n, mode.Motion
		}
		out.Modes, p.Modes = append(out.Modes, motion), append(p.Modes, mode.Motion)
	}
	p.setMotion(c, scenario)
	for i, motion := range out.Modes {
		if _, n := motion.Map().Dims(); n < size && c.Require(n == 2*p.Axes && motion.F != nil && p.MotionKeys.Model != linear, fmt.Sprintf("%s.modes[%d]", key, i+1),
			`has a state of %d values, and another mode one of %d: constant velocity can join either "ct" or "ca", and other modes must be of one size`, n, size) {
			out.Modes[i] = p.lengthen(motion, scenario.DT)
		}
	}
	p.Motion.Switching, p.modeChange = out, out.Change
}

// lengthen gives a motion the components that it lacks. An acceleration stays 0,
// and a turn rate is drawn afresh in each step, ready for a turn to begin.
func (p *Physics) lengthen(m model.Motion, dt float64) model.Motion {
	size := p.StateSize
	if _, n := m.Map().Dims(); n == size {
		return m
	}
	out := model.Motion{F: mat.NewDense(size, size, nil), Q: mat.NewDense(size, size, nil)}
	out.F.Copy(m.F)
	if out.Q.Copy(m.Q); p.MotionKeys.Model == turning {
		out.Q.Set(size-1, size-1, usualTurn*usualTurn/(dt*dt))
	}
	return out
}
