package advice

import (
	"slices"

	"trajbench/engine/internal/world"
)

// onRegion warns where death_outside ignores a region that was given. The simulator cannot go by
// whether it was given, since resolved.toml always has one, and must repeat the same runs.
func (a *Adviser) onRegion(s *world.Setup) {
	sc := &s.Scenario
	other := func(station world.Station) bool { return !slices.Equal(station.Region, sc.Region) }
	if sc.DeathOutside && sc.RegionGiven && !sc.HasOwnRegion() && slices.ContainsFunc(s.Stations, other) {
		a.warn("scenario.region has its default value, so death_outside goes by the sensors' coverage alone: " +
			"to end targets at the region too, change one of its bounds slightly")
	}
}
