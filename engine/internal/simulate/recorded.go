package simulate

import (
	"math"
	"math/cmplx"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// Recorded returns the run that a file of scans gives. The scenario must have a step for each of the file's.
//
// A sensor looks by its schedule. With the file's own times it looks where it has a row.
func Recorded(setup *world.Setup, table *datafile.Table, warn input.Warn) (*Run, error) {
	run := &Run{Steps: make([]Step, setup.Scenario.Steps)}
	table.CheckInterval(setup.Scenario.DT)
	bySensor := make([][]datafile.Look, len(setup.Stations))
	for _, look := range table.Looks() {
		bySensor[look.Sensor] = append(bySensor[look.Sensor], look)
	}
	for i, looks := range bySensor {
		log := sensorLog{Station: &setup.Stations[i], setup: setup, table: table, rows: looks}
		if len(looks) == 0 && len(bySensor) > 1 {
			warn("%s has no row of the sensor %q", table.Path, log.Name)
		}
		if err := log.listLooks(); err != nil {
			return nil, err
		}
		log.addPoses()
		log.turnBearings()
		log.checkCoverage(warn)
		log.checkRangeRates(warn)
		log.findBeam(warn)
		for j, step := range log.steps {
			run.Steps[step-1].Looks = append(run.Steps[step-1].Looks, log.looks[j])
		}
	}
	return run, nil
}

// sensorLog is one sensor's part of a file.
type sensorLog struct {
	*world.Station
	setup *world.Setup
	table *datafile.Table
	rows  []datafile.Look

	steps []int
	looks []model.Look
}

func (l *sensorLog) listLooks() error {
	rest := l.rows
	for step := 1; step <= l.setup.Scenario.Steps; step++ {
		look := model.Look{Sensor: l.Index, Scan: model.Scan{Dim: len(l.Region)}}
		hasRow, scheduled := len(rest) > 0 && rest[0].Step == step, l.table.Times() == nil && l.Keys.LooksAt(step)
		if hasRow && !scheduled && l.table.Times() == nil {
			return input.Errorf("%s: line %d: %q has a row at step %d, where it does not look: mend %s.every and %[5]s.first, or give -own-times",
				l.table.Path, rest[0].Line, l.Name, step, l.Key)
		}
		if hasRow {
			look.Scan, rest = rest[0].Scan, rest[1:]
		}
		if hasRow || scheduled {
			l.steps, l.looks = append(l.steps, step), append(l.looks, look)
		}
	}
	return nil
}

// recorded returns a part of the pose at a time, and its rate of change. It is on
// straight lines between the rows that have it. It is NaN if none has.
func (l *sensorLog) recorded(part func(*datafile.Look) float64, isAngle bool) func(time float64) (value, rate float64) {
	var times, values []float64
	for i := range l.rows {
		if v := part(&l.rows[i]); !math.IsNaN(v) {
			if isAngle && values != nil {
				v = values[len(values)-1] + model.Wrap(v-values[len(values)-1])
			}
			times, values = append(times, l.setup.Scenario.Time(l.rows[i].Step)), append(values, v)
		}
	}
	return func(time float64) (value, rate float64) {
		if len(times) < 2 {
			return append(values, math.NaN())[0], 0
		}
		at, exact := slices.BinarySearch(times, time)
		from, to := min(max(at-1, 0), len(times)-2), min(max(at, 1), len(times)-1)
		if exact {
			from, to = max(at-1, 0), min(at+1, len(times)-1)
			return values[at], (values[to] - values[from]) / (times[to] - times[from])
		}
		rate = (values[to] - values[from]) / (times[to] - times[from])
		return values[from] + rate*(time-times[from]), rate
	}
}

// addPoses gives each look the recorded pose, with the experiment's keys for what is not recorded.
func (l *sensorLog) addPoses() {
	if !slices.ContainsFunc(l.rows, func(r datafile.Look) bool { return !math.IsNaN(r.Position[0]) || !math.IsNaN(r.Heading) }) {
		return
	}
	sc := &l.setup.Scenario
	for j, step := range l.steps {
		l.looks[j].Pose = new(l.PoseAt(sc, step))
	}
	for axis := range min(l.setup.Axes, 3) {
		position := l.recorded(func(r *datafile.Look) float64 { return r.Position[axis] }, false)
		velocity := l.recorded(func(r *datafile.Look) float64 { return r.Velocity[axis] }, false)
		for j, step := range l.steps {
			pose := l.looks[j].Pose
			if value, rate := position(sc.Time(step)); !math.IsNaN(value) {
				pose.Position[axis], pose.Velocity[axis] = value, rate
			}
			if value, _ := velocity(sc.Time(step)); !math.IsNaN(value) {
				pose.Velocity[axis] = value
			}
		}
	}
	heading := l.recorded(func(r *datafile.Look) float64 { return r.Heading }, true)
	for j, step := range l.steps {
		pose := l.looks[j].Pose
		if value, _ := heading(sc.Time(step)); !math.IsNaN(value) {
			pose.Heading = value
		} else if l.Keys.Heading.Course {
			pose.Heading = math.Atan2(pose.Velocity[1], pose.Velocity[0])
		}
	}
}

func (l *sensorLog) pose(j int) *model.Pose {
	if pose := l.looks[j].Pose; pose != nil {
		return pose
	}
	return new(l.PoseAt(&l.setup.Scenario, l.steps[j]))
}

// turnBearings makes compass bearings relative to the sensor's heading.
func (l *sensorLog) turnBearings() {
	axis := l.Axis(model.Bearing)
	for j := 0; axis >= 0 && l.table.BearingsAreAbsolute() && j < len(l.looks); j++ {
		scan, heading := l.looks[j].Scan, l.pose(j).Heading
		for i := range scan.Len() {
			scan.At(i)[axis] -= heading
			l.Sensor.Fold(scan.At(i), l.Region)
		}
	}
}

func (l *sensorLog) checkCoverage(warn input.Warn) {
	key := l.Key + ".coverage"
	if l.Keys.Coverage == nil {
		key = "scenario.region"
	}
	var scans []model.Scan
	for _, look := range l.looks {
		scans = append(scans, look.Scan)
	}
	datafile.CheckRegion(warn, l.table.Path, scans, key, l.Region, func(z []float64) bool { return l.Sensor.Fold(slices.Clone(z), l.Region) })
}

// findBeam gives each look of a turning beam its arc. Unless scan_start says where the beam begins, the plots do.
func (l *sensorLog) findBeam(warn input.Warn) {
	if l.Keys.ScanPeriod == nil {
		l.warnOfSinglePlots(warn)
		return
	}
	// The sensor's own looks share out the turn, whatever other sensors do between them.
	own := l.setup.Scenario
	var times []float64
	for _, step := range l.steps {
		times = append(times, own.Time(step))
	}
	if len(times) < 2 {
		return
	}
	lead := times[0] - own.Time(1)
	own.SetTimes(times)
	rate := 2 * math.Pi / *l.Keys.ScanPeriod
	if l.Keys.Clockwise {
		rate = -rate
	}
	station := *l.Station
	start, agreement := l.phase(rate)
	if given := l.Keys.ScanStart; given != nil {
		agreement *= math.Cos(start - *given)
		start = *given
	}
	station.Keys.ScanStart = new(start + rate*lead)
	for j := range l.looks {
		l.looks[j].Arc = station.ArcAt(&own, j+1)
	}
	if agreement < 0.7 && math.Abs(rate)*(times[len(times)-1]-times[0])/float64(len(times)) < math.Pi/2 {
		warn("%s: the plots of %q do not follow a beam that turns as %s says, so its tracks will be poor: check scan_period, clockwise and scan_start", l.table.Path, l.Name, l.Key)
	}
}

// phase returns the bearing at step 1 of the beam that best fits the plots, and how well they agree, from 0 to 1.
func (l *sensorLog) phase(rate float64) (start, agreement float64) {
	sum, plots, sc := 0i, 0.0, &l.setup.Scenario
	for j, look := range l.looks {
		for i := range look.Scan.Len() {
			sum += cmplx.Rect(1, l.BearingOf(look.Scan.At(i), l.pose(j))-rate*(sc.Time(l.steps[j])-sc.Time(1)))
			plots++
		}
	}
	return cmplx.Phase(sum), cmplx.Abs(sum) / max(plots, 1)
}

// warnOfSinglePlots spots plots that each have a time of their own, as those of a turning antenna do.
func (l *sensorLog) warnOfSinglePlots(warn input.Warn) {
	sc, single := &l.setup.Scenario, 0
	for _, look := range l.looks {
		if look.Scan.Len() == 1 {
			single++
		}
	}
	frequent := float64(len(l.looks)) > 2*(sc.Time(sc.Steps)-sc.Time(1))/sc.DT
	if l.table.Times() != nil && 10*single > 8*len(l.looks) && (frequent || l.HighestRate() > 3) {
		warn("%s: nearly every plot of %q has a time of its own, and each time is taken as a whole scan that missed all other targets: if its antenna turns, set %s.scan_period",
			l.table.Path, l.Name, l.Key)
	}
}
