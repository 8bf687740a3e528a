package datafile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/internal/escape"
	"trajbench/model"
)

// Sensor is what the reader needs to know of one of an experiment's sensors.
type Sensor struct {
	Name       string
	Quantities []model.Quantity // or nil for the position, in any number of axes
}

func (s *Sensor) quantityNames(axes int) []string {
	if s.Quantities == nil {
		return axisNames[:axes]
	}
	return namesOf(s.Quantities)
}

// quantityNames returns what any sensor measures, each once.
func (o *Options) quantityNames() (names []string) {
	for _, s := range o.Sensors {
		for _, name := range s.quantityNames(o.Axes) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// measuresMore reports whether some sensor measures anything but just the position.
func (o *Options) measuresMore() bool {
	return slices.ContainsFunc(o.Sensors, func(s Sensor) bool { return !slices.Equal(s.quantityNames(o.Axes), axisNames[:o.Axes]) })
}

// measuredBy returns for each sensor where its quantities are in a row's position.
func (t *places) measuredBy() (indices [][]int) {
	for _, s := range t.group.Sensors {
		var own []int
		for i, name := range s.quantityNames(t.group.Axes) {
			if t.space == measurements {
				i = slices.Index(t.roles, name)
			}
			own = append(own, i)
		}
		indices = append(indices, own)
	}
	return indices
}

func (p *rowParser) sensorOf(name string) int32 {
	g := p.group
	if len(g.Sensors) > 1 {
		at := slices.IndexFunc(g.Sensors, func(s Sensor) bool { return s.Name == name || escape.CSV(s.Name) == name })
		if at < 0 {
			var names []string
			for _, s := range g.Sensors {
				names = append(names, s.Name)
			}
			p.fail("%s is %q, but the experiment has no such sensor: %s", p.names[p.sensor], input.Clip(name), input.Clip(input.Suggest(name, names)))
		}
		return int32(max(at, 0))
	}
	if p.firstSensor == "" {
		p.firstSensor = strings.Clone(name)
	}
	if name != p.firstSensor && name != "" {
		p.fail("%s is %q, and earlier %q, but the experiment has one sensor: list them all as [[sensor]], choose one with %s, or give %s if they make one scan",
			p.names[p.sensor], input.Clip(name), input.Clip(p.firstSensor), g.flag("select", p.names[p.sensor]+"="+p.firstSensor), p.mend("sensor="))
	}
	return 0
}

// Look is what the rows of one sensor give at one step.
type Look struct {
	Step, Sensor, Line int
	Scan               model.Scan
	// These are the recorded pose. What the file lacks is NaN.
	Position, Velocity [3]float64
	Heading            float64
}

// Looks returns those that have any row, by step and then by sensor.
func (t *Table) Looks() (looks []Look) {
	index, measured := map[[2]int]int{}, t.measuredBy()
	if measured == nil {
		measured = [][]int{[]int{0, 1, 2, 3, 4, 5}[:t.Dim]}
	}
	at := -1
	for i, r := range t.rows {
		step, sensor, values := int(r.time), int(r.owner), t.all(i)
		if at < 0 || looks[at].Step != step || looks[at].Sensor != sensor {
			var known bool
			if at, known = index[[2]int{step, sensor}]; !known {
				at, looks = len(looks), append(looks, t.newLook(r, values))
				index[[2]int{step, sensor}] = at
			}
		}
		scan := &looks[at].Scan
		scan.Dim = len(measured[sensor])
		for k := 0; r.track != emptyScan && k < scan.Dim; k++ {
			scan.Data = append(scan.Data, values[measured[sensor][k]])
		}
	}
	slices.SortFunc(looks, func(a, b Look) int { return cmp.Or(a.Step-b.Step, a.Sensor-b.Sensor) })
	return looks
}

func (t *Table) newLook(r row, values []float64) Look {
	var pose [7]float64
	for i, role := range poseRoles {
		if pose[i] = math.NaN(); t.extraAt(role) >= 0 {
			pose[i] = values[t.extraAt(role)]
		}
	}
	return Look{Step: int(r.time), Sensor: int(r.owner), Line: int(r.line), Position: [3]float64(pose[:]), Velocity: [3]float64(pose[3:]), Heading: pose[6]}
}

// BearingsAreAbsolute reports whether the bearings are from the x axis, whatever a sensor's heading.
func (t *Table) BearingsAreAbsolute() bool { return t.compass == "compass" }

// Times returns that of each step in seconds, under Options.OwnTimes.
func (t *Table) Times() []float64 { return t.clock.own }

// Heading returns the file's name for the column of a measured quantity.
func (t *Table) Heading(q model.Quantity) string { return t.name(q.String()) }
