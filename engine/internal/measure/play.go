package measure

import "trajbench/model"

// Play scores two whole sets of trajectories as one run. At each step,
// the estimate is the states that its tracks have up to that step.
func (s *Scorer) Play(truth, estimate []model.Trajectory) error {
	if err := s.Start(truth); err != nil {
		return err
	}
	var tracks living
	tracks.reset(estimate)
	var now []model.Trajectory
	for step := 1; step <= s.scene.Steps; step++ {
		now = now[:0]
		for _, i := range tracks.at(step) {
			t := estimate[i]
			t.Label, t.ID, t.Settled = i+1, i+1, step-t.Start
			t.States.Data = t.States.Data[:(t.Settled+1)*t.States.Dim]
			now = append(now, t)
		}
		if err := s.Step(now); err != nil {
			return err
		}
	}
	s.Finish()
	return nil
}
