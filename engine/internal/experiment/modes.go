package experiment

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

const (
	mostModes   = 16
	usualChange = 0.01 // as for pd_change
)

// assumedMotion is the keys of that table.
type assumedMotion struct {
	Motion
	Modes      []tree   `toml:"modes"`
	ModeChange *float64 `toml:"mode_change"`
}

// over lays a table over the keys. If it names another model, the keys that belonged to the old one go.
func (m Motion) over(c *checker, table tree, key string) assumedMotion {
	keys := assumedMotion{Motion: m}
	overlay(c, &keys, table, key, func() { keys.Motion = Motion{AccelVariance: m.AccelVariance} })
	return keys
}

// assumeMotion sets the keys of the motion, and returns the modes if there are
// any. The keys are then those of the mode with the longest state.
func (p *Physics) assumeMotion(c *checker, table tree, key string, scenario *Scenario) *model.Switching {
	keys := p.MotionKeys.over(c, table, key)
	p.MotionKeys = keys.Motion
	if len(keys.Modes) == 0 {
		c.require(keys.ModeChange == nil || keys.Modes != nil, key+".mode_change", "needs modes, as in modes = [{ accel_variance = 0.01 }, { accel_variance = 100 }]")
		return nil
	}
	out, size := &model.Switching{Change: valueOr(keys.ModeChange, usualChange)}, 0
	c.between(key+".mode_change", out.Change, 0, 1)
	c.require(len(keys.Modes) <= mostModes, key+".modes", "lists %d, past the limit of %d", len(keys.Modes), mostModes)
	for i, entry := range keys.Modes {
		name := fmt.Sprintf("%s.modes[%d]", key, i+1)
		mode := keys.over(c, entry, name)
		c.require(mode.Modes == nil && mode.ModeChange == nil, name, "has modes or mode_change of its own: move them out of the list")
		motion := p.buildMotion(c, mode.Motion, name+".", scenario)
		if c.err != nil {
			return nil
		}
		if _, n := motion.Map().Dims(); n > size {
			size, p.MotionKeys = n, mode.Motion
		}
		out.Modes, p.Modes = append(out.Modes, motion), append(p.Modes, mode.Motion)
	}
	for i, motion := range out.Modes {
		if _, n := motion.Map().Dims(); n < size && c.require(n == 2*p.axes() && motion.F != nil && p.MotionKeys.Model != linear, fmt.Sprintf("%s.modes[%d]", key, i+1),
			`has a state of %d values, and another mode one of %d: constant velocity can join either "ct" or "ca", and other modes must be of one size`, n, size) {
			out.Modes[i] = p.lengthen(motion, size, scenario.DT)
		}
	}
	return out
}

// lengthen gives a motion the components that it lacks. An acceleration stays 0,
// and a turn rate is drawn afresh in each step, ready for a turn to begin.
func (p *Physics) lengthen(m model.Motion, size int, dt float64) model.Motion {
	out := model.Motion{F: mat.NewDense(size, size, nil), Q: mat.NewDense(size, size, nil)}
	out.F.Copy(m.F)
	if out.Q.Copy(m.Q); p.MotionKeys.Model == turning {
		out.Q.Set(4, 4, usualTurn*usualTurn/(dt*dt))
	}
	return out
}

// mostManoeuvring bounds the targets whose modes are recorded.
const mostManoeuvring = 6

// Manoeuvring returns the targets whose modes are recorded, from 0: the first
// few that have legs, or else the first.
func (c *Config) Manoeuvring() (targets []int) {
	for i, t := range c.Targets {
		if len(t.Legs) > 0 && len(targets) < mostManoeuvring {
			targets = append(targets, i)
		}
	}
	if targets == nil && len(c.Targets) > 0 {
		return []int{0}
	}
	return targets
}

// Manoeuvres reports whether a target turns or accelerates on its way to a step.
func (t *Target) Manoeuvres(step int) (does bool) {
	for _, leg := range t.Legs {
		if leg.From < step {
			does = leg.TurnRate != 0 || leg.Acceleration != 0
		}
	}
	return does
}
