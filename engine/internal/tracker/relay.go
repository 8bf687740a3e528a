package tracker

import (
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// relay gives a filter the looks of the sensors that it uses, with the poses and beams that it is told.
type relay struct {
	scenario *schema.Scenario
	stations []world.Station
	own      []int // for each of the experiment's sensors, its index among the stations, or −1
	poses    []model.Pose

	step    int
	looks   []model.Look
	origins [][]int32
}

func newRelay(s *world.Setup, filter int) relay {
	r := relay{scenario: &s.Scenario, stations: s.Told[filter].Stations}
	r.poses = make([]model.Pose, len(r.stations))
	for _, station := range s.Stations {
		r.own = append(r.own, s.Told[filter].StationNamed(station.Name))
	}
	return r
}

// next moves on to a step, and returns its interval.
func (r *relay) next(step *simulate.Step) float64 {
	r.step++
	r.looks, r.origins = r.looks[:0], r.origins[:0]
	for i, look := range step.Looks {
		look.Sensor = r.own[look.Sensor]
		if look.Sensor < 0 {
			continue
		}
		station := &r.stations[look.Sensor]
		if look.Pose == nil && station.Keys.Moves() {
			look.Pose = &r.poses[look.Sensor]
			*look.Pose = station.PoseAt(r.scenario, r.step)
		}
		if look.Arc.Width == 0 {
			look.Arc = station.ArcAt(r.scenario, r.step)
		}
		r.looks = append(r.looks, look)
		if step.Origins != nil {
			r.origins = append(r.origins, step.Origins[i])
		}
	}
	return r.scenario.Interval(r.step)
}

// onlyScan returns the scan for a filter that takes one at each step.
func (r *relay) onlyScan() model.Scan {
	if len(r.looks) == 0 {
		return model.Scan{Dim: len(r.stations[0].Region)}
	}
	return r.looks[0].Scan
}
