package world

import (
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/filters"
	"trajbench/model"
)

// tell adds the next filter's model. It shares the true models where it is told no others.
func (s *Setup) tell(told *schema.Told) {
	p, sc := new(s.Physics), &s.Scenario
	if told.OwnModels {
		*p = newPhysics(&told.Physics, sc)
	}
	births, entries := s.Births, s.ownEntries
	if told.OwnBirths {
		births, entries = p.births(&told.Physics, sc)
	}
	p.Stations = p.fed(told.Feeds)
	p.bearAheadOfBeam(told.Births)

	m := filters.Model{Motion: p.Motion, Births: births, DT: sc.DT}
	if told.Plain {
		one := &p.Stations[0]
		m.Sensor, m.Clutter, m.PD, m.Limited = one.Sensor, one.Clutter, one.PD, one.Keys.Limited
	} else {
		for _, station := range p.Stations {
			m.Sensors = append(m.Sensors, station.Observer)
		}
	}
	if sc.IsUneven() {
		m.Dynamics = model.DynamicsFunc(func(interval float64) model.Motion { return p.MotionOver(interval, m.DT) })
	}
	s.Models = append(s.Models, m)
	s.Told = append(s.Told, p)
	s.BirthEntries = append(s.BirthEntries, entries)
}

// fed returns the stations that a filter uses, with the pD and the clutter that it is told.
func (p *Physics) fed(feeds []schema.Feed) []Station {
	stations := make([]Station, len(feeds))
	for i, feed := range feeds {
		s := p.Stations[feed.Index]
		s.PD, s.PDByRange = schema.ValueOr(feed.PD, s.PD), feed.PDByRange
		s.ClutterKeys, s.Clutter = feed.Clutter, s.clutter(&feed.Clutter)
		stations[i] = s
	}
	return stations
}

// bearAheadOfBeam lets broad births enter ahead of the beam of a filter's only sensor.
func (p *Physics) bearAheadOfBeam(births []schema.Source) {
	isPlaced := func(b schema.Source) bool { return !b.Broad }
	if len(p.Stations) == 1 && !slices.ContainsFunc(births, isPlaced) {
		p.Stations[0].BirthPeriod = schema.ValueOr(p.Stations[0].Keys.ScanPeriod, 0)
	}
}
