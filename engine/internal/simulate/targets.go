package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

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
	s.makeRoom()
}

func (s *Simulator) makeRoom() {
	for i := range s.run.Truth {
		t, n := &s.run.Truth[i], s.run.Truth[i].States.Len()
		t.Detections = slices.Grow(t.Detections[:0], n)[:n]
		if s.setup.Report.PD {
			t.PDHistory = slices.Grow(t.PDHistory[:0], n)[:n]
		}
	}
}

// populate draws a Poisson number of targets from each birth at each step, and their lives.
func (s *Simulator) populate() {
	rng, steps, survival := s.rng[startStream], s.setup.Scenario.Steps, s.setup.Scenario.TrueSurvival()
	s.targets = s.targets[:0]
	for step := 1; step <= steps; step++ {
		for i := range s.setup.Births {
			b := &s.setup.Births[i]
			if b.WeightAt(step) == 0 {
				continue
			}
			for range int(distuv.Poisson{Lambda: b.WeightAt(step), Src: rng}.Rand()) {
				t := truth.Target{State: slices.Clone(b.Mean), Birth: step, Death: steps}
				for j := range t.State {
					for white, k := rng.NormFloat64(), j; k < len(t.State); k++ {
						t.State[k] += float64(s.roots[i].At(k, j) * white)
					}
				}
				if life := math.Log(1-rng.Float64()) / math.Log(survival); survival < 1 && life < float64(steps-step) {
					t.Death = step + int(life)
				}
				s.targets = append(s.targets, t)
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

// chance returns a target's true detection probability in a state.
func (s *Simulator) chance(target, step int, state []float64) float64 {
	detection, keys := &s.setup.Detection, &s.setup.SensorKeys
	if keys.Limited || detection.ByRange != nil {
		if s.measure.Apply(s.z, state); !s.sensor.Fold(s.z, s.setup.Region) && keys.Limited {
			return 0
		}
	}
	switch {
	case target < len(s.targets) && s.targets[target].PD != nil:
		return s.targets[target].PD.At(step)
	case detection.ByRange == nil:
		return detection.PD.At(step)
	case s.sensor.Function != nil:
		return detection.AtRange(s.z[0])
	}
	distance := 0.0
	for i, v := range s.z {
		if keys.Position != nil {
			v -= keys.Position[i]
		}
		distance = math.Hypot(distance, v)
	}
	return detection.AtRange(distance)
}
