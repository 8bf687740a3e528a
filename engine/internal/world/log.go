package world

import (
	"math"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/filters"
)

// FileSensors describes the sensors to the reader and the writer of scans.
func (s *Setup) FileSensors() (sensors []datafile.Sensor) {
	for _, station := range s.Stations {
		sensors = append(sensors, datafile.Sensor{Name: station.Name, Quantities: station.Quantities})
	}
	return sensors
}

// ScanOptions completes the options with which a file of these sensors' scans is read.
func (s *Setup) ScanOptions(o datafile.Options) datafile.Options {
	o.Unit, o.Axes, o.Sensors = s.Report.LengthUnit, s.Axes, s.FileSensors()
	return o
}

// ForScans returns the setup in which one filter tracks a file of scans. It has the file's
// steps and times, it knows which poses are recorded, and it simulates no targets.
func ForScans(from *schema.Config, filter int, table *datafile.Table) (*Setup, error) {
	cfg, err := fitToScans(from, table)
	if err != nil {
		return nil, err
	}
	checked, err := cfg.CheckTruth()
	var told *schema.Told
	if err == nil {
		told, err = checked.Tell(filter) // No other filter has to be able to follow the file.
	}
	if err != nil {
		return nil, input.Errorf("with the scans of %s: %w", table.Path, err)
	}
	s := newSetup(cfg, checked)
	s.Models, s.Told, s.BirthEntries = make([]filters.Model, filter), make([]*Physics, filter), make([][]int, filter)
	s.tell(told)
	return s, nil
}

func fitToScans(from *schema.Config, table *datafile.Table) (*schema.Config, error) {
	cfg := *from
	sc := &cfg.Scenario
	cfg.Targets, sc.TruthFile, sc.Truth, sc.Survival, cfg.Report.PD = nil, "", "noiseless", nil, false
	last, err := table.LastStep(datafile.MaxSteps)
	switch times := table.Times(); {
	case err != nil:
		return nil, err
	case len(times) > 0:
		sc.SetTimes(times)
	case sc.IsUneven() && last > sc.Steps:
		return nil, input.Errorf("%s has %d steps, but scenario.times has %d: give a time for each, or a column of times and -own-times", table.Path, last, sc.Steps)
	default:
		sc.Steps = max(sc.Steps, last)
	}
	sc.Recorded = true
	cfg.Sensors = slices.Clone(cfg.Sensors)
	for _, look := range table.Looks() {
		if !math.IsNaN(look.Position[0]) || !math.IsNaN(look.Heading) {
			cfg.Sensors[look.Sensor].PoseIsRecorded = true
		}
	}
	cfg.Filters = slices.Clone(cfg.Filters)
	perScan := StepsPerScan(&cfg)
	for i := range cfg.Filters {
		cfg.Filters[i].L = min(cfg.Filters[i].L*perScan, max(cfg.Filters[i].L, longestWindow))
	}
	return &cfg, nil
}

// longestWindow bounds the L that comes from counting in turns, since a step costs time in proportion to L.
const longestWindow = 2000

// StepsPerScan returns how many steps a turning beam takes for one turn, or 1 if no beam turns.
// In a log each plot may have a step of its own, so L counts turns there.
func StepsPerScan(cfg *schema.Config) int {
	sc, steps := &cfg.Scenario, 1
	for _, sensor := range cfg.Sensors {
		if sensor.ScanPeriod != nil && sc.IsUneven() && sc.Steps > 1 {
			usual := (sc.Time(sc.Steps) - sc.Time(1)) / float64(sc.Steps-1)
			steps = max(steps, int(min(math.Round(*sensor.ScanPeriod/usual), float64(sc.Steps))))
		}
	}
	return steps
}
