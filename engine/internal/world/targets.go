package world

// addTargets lists the targets that live within the scenario, and lays out the course of each that has waypoints.
func (s *Setup) addTargets() {
	s.Targets = s.Lives()
	living := s.Targets
	for i := 0; len(living) > 0; i++ {
		keys := &s.Config.Targets[i]
		if birth, death := keys.Life(&s.Scenario); birth <= death {
			living[0].Flight.Axes = s.Axes
			if keys.Waypoints != nil {
				living[0].Course = s.course(keys.Waypoints, birth, death)
			}
			living = living[1:]
		}
	}
}
