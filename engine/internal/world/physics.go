package world

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// Physics is a motion and some sensors: the true ones, or those that a filter is told.
type Physics struct {
	schema.StateSpace
	Motion   model.Motion // over scenario.dt
	Stations []Station
}

func newPhysics(from *schema.Physics, sc *schema.Scenario) Physics {
	p := Physics{StateSpace: from.StateSpace}
	p.Motion = p.MotionOver(sc.DT, sc.DT)
	for _, station := range from.Stations {
		p.Stations = append(p.Stations, newStation(station, p.StateSize, sc))
	}
	return p
}

// StationNamed returns the index of a sensor, or −1.
func (p *Physics) StationNamed(name string) int {
	return slices.IndexFunc(p.Stations, func(s Station) bool { return s.Name == name })
}

// MotionOver returns the motion over an interval, with its modes. The usual interval is dt.
func (p *Physics) MotionOver(interval, dt float64) model.Motion {
	m := p.MotionKeys.Over(p.Axes, interval)
	if p.Modes != nil {
		m.Switching = &model.Switching{Change: model.ChanceOver(p.ModeChange, interval/dt)}
		for _, keys := range p.Modes {
			m.Switching.Modes = append(m.Switching.Modes, p.lengthen(keys.Over(p.Axes, interval), dt))
		}
	}
	return m
}

// lengthen gives a mode the components that it lacks. An acceleration stays 0,
// and a turn rate is drawn afresh in each step, ready for a turn to begin.
func (p *Physics) lengthen(m model.Motion, dt float64) model.Motion {
	size := p.StateSize
	if _, n := m.Map().Dims(); n == size {
		return m
	}
	out := model.Motion{F: mat.NewDense(size, size, nil), Q: mat.NewDense(size, size, nil)}
	out.F.Copy(m.F)
	out.Q.Copy(m.Q)
	if p.MotionKeys.Model == schema.Turning {
		out.Q.Set(size-1, size-1, schema.UsualTurn*schema.UsualTurn/(dt*dt))
	}
	return out
}
