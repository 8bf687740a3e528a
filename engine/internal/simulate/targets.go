package simulate

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"trajbench/engine/internal/schema"
	"trajbench/model"
	"trajbench/truth"
)

// varies reports whether each run has a truth of its own.
func (s *Simulator) varies() bool {
	spread := slices.ContainsFunc(s.setup.Targets, func(t truth.Target) bool { return t.Spread != nil })
	return s.setup.Scenario.TruthFile == "" && s.setup.Scenario.Truth != "fixed" && (spread || s.setup.Scenario.Truth != "noiseless")
}

// move draws the trajectories.
func (s *Simulator) move() {
	if s.roots != nil {
		s.populate()
	}
	rng := s.rng[motionStream]
	if s.setup.Scenario.Truth == "noiseless" {
		rng = nil
	}
	s.run.Truth = slices.Grow(s.run.Truth[:0], len(s.targets))[:len(s.targets)]
	for i, t := range s.targets {
		s.state = t.Draw(s.state[:0], s.rng[startStream])
		t.State = s.state
		s.mover.Move(&s.run.Truth[i], t, rng)
	}
	if s.setup.Scenario.TruthFile != "" {
		s.run.Truth = slices.Clone(s.setup.Recorded)
	}
	for i := range s.run.Truth {
		t := &s.run.Truth[i]
		if s.setup.Scenario.DeathOutside {
			s.endOutside(t)
		}
		if s.setup.Report.PD {
			t.PDHistories = slices.Grow(t.PDHistories[:0], len(s.sensors))[:len(s.sensors)]
			for j, old := range t.PDHistories {
				t.PDHistories[j] = slices.Grow(old[:0], t.States.Len())[:t.States.Len()]
			}
		}
	}
}

// endOutside cuts a trajectory where it first leaves. One that starts outside may still come in.
func (s *Simulator) endOutside(t *model.Trajectory) {
	entered := false
	for step := t.Start; step <= t.End(); step++ {
		state := stateAt(t, step)
		if state == nil {
			continue
		}
		inside := s.isInside(state, step)
		if entered && !inside {
			t.States.Data = t.States.Data[:(step-t.Start)*t.States.Dim]
		}
		entered = entered || inside
	}
}

// isInside reports whether a state is in some sensor's coverage, and in any region that the scenario gives.
func (s *Simulator) isInside(state []float64, step int) bool {
	sc := &s.setup.Scenario
	first := s.sensors[0]
	first.position = first.model.Position(first.position[:0], state)
	if sc.HasOwnRegion() && len(sc.Region) <= len(first.position) && !sc.Region.Contains(first.position) {
		return false
	}
	return slices.ContainsFunc(s.sensors, func(one *sensor) bool {
		one.aim(step)
		return one.covers(state)
	})
}

// populate draws a Poisson number of targets from each birth at each step, and their lives.
func (s *Simulator) populate() {
	rng, steps, survival := s.rng[startStream], s.setup.Scenario.Steps, s.setup.Scenario.TrueSurvival()
	sc := &s.setup.Scenario
	s.targets = s.targets[:0]
	for step := 1; step <= steps; step++ {
		born := model.BirthsOver(survival, sc.Length(step))
		for i := range s.setup.Births {
			b := &s.setup.Births[i]
			if b.WeightAt(step) == 0 {
				continue
			}
			for range int(distuv.Poisson{Lambda: b.WeightAt(step) * born, Src: rng}.Rand()) {
				t := truth.Target{State: slices.Clone(b.Mean), Birth: step, Death: steps}
				for j := range t.State {
					for white, k := rng.NormFloat64(), j; k < len(t.State); k++ {
						t.State[k] += float64(s.roots[i].At(k, j) * white)
					}
				}
				if life := math.Log(1-rng.Float64()) / math.Log(survival); survival < 1 {
					t.Death = lastStepWithin(sc, step, life)
				}
				if !sc.DeathOutside || s.isInside(t.State, step) {
					s.targets = append(s.targets, t)
				}
			}
		}
	}
}

func factors(births []model.Gaussian) (roots []*mat.Dense) {
	for _, b := range births {
		root, _, _ := model.Factor(b.Cov) // the experiment has checked it
		roots = append(roots, root)
	}
	return roots
}

// lastStepWithin returns the last step that is at most so many times dt after a given one.
func lastStepWithin(sc *schema.Scenario, step int, life float64) int {
	if !sc.IsUneven() {
		return step + int(min(life, float64(sc.Steps-step)))
	}
	return step + sort.Search(sc.Steps-step, func(k int) bool { return sc.Time(step+k+1)-sc.Time(step) > life*sc.DT })
}
