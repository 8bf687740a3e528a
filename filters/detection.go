package filters

import (
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

// detection holds what each component believes about its detection probability.
type detection interface {
	reset()
	// predict writes the mean pD of each slot: the components, then the births.
	predict(pd []float64)
	// absorb may be called before keep, with each child's leader, and the groups
	// that will be kept: their weight, and in Slot their leader.
	absorb(children []kalman.Child, leaders []int32, groups []kalman.Child)
	// keep makes the children the components.
	keep(children []kalman.Child)
	// describe adds a component's belief to its trajectory.
	describe(t *model.Trajectory, component int)
}

// knownPD is one detection probability for all targets.
type knownPD float64

func newKnownPD(m *Model, _ *Settings) detection { return knownPD(m.PD) }

func (k knownPD) predict(pd []float64) {
	for i := range pd {
		pd[i] = float64(k)
	}
}

func (k knownPD) describe(t *model.Trajectory, _ int)          { t.PD = float64(k) }
func (knownPD) reset()                                         {}
func (knownPD) absorb([]kalman.Child, []int32, []kalman.Child) {}
func (knownPD) keep([]kalman.Child)                            {}
