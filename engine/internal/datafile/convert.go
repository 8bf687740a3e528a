package datafile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// scaled is the sixth stage: the values in one unit of length, in radians, and in one plane.
type scaled struct {
	*records
	unit       unit
	converted  string // the units that were converted
	nanometres bool   // That is what nm means here.
	compass    string // the convention of its bearings, if it has any
	plane      *plane
}

// kindOf returns what a role's unit measures. A sensor's own position and velocity are like a target's.
func kindOf(role string) quantity {
	q, known := quantityOf[strings.TrimPrefix(role, "sensor_")]
	switch {
	case known && q.IsAngle(), role == "sensor_heading":
		return angle
	case known && q.IsSpeed():
		return speed
	}
	return length
}

// settleNM decides what nm means by the units beside it, and says so. If all lengths are in nm, it does not matter.
func (g *group) settleNM() {
	others := []unit{findUnit(g.Unit)}
	var doubtful []*Table
	for _, t := range g.filled() {
		for _, column := range t.position {
			u, spelling := t.statedUnit(column)
			if isAmbiguous(u, spelling) && t.unitOf(column) == u && g.Units["x"]+g.Units["range"]+t.Units["x"] == "" {
				doubtful = append(doubtful, t)
			} else if u.name != "" {
				others = append(others, u)
			}
		}
	}
	small := slices.ContainsFunc(others, func(u unit) bool { return u.of == length && u.size <= 1e-3 })
	if len(slices.Compact(doubtful)) == len(g.filled()) && !slices.ContainsFunc(others, func(u unit) bool { return u.of == length }) {
		return
	}
	for _, t := range g.filled() {
		if t.nanometres = small && slices.Contains(doubtful, t); slices.Contains(doubtful, t) {
			read, other, word := "nautical miles", "nanometres", "nanometres"
			if small {
				read, other, word = other, read, "NM"
			}
			g.warn("%s: nm is read as %s: if it means %s, give %s", t.Path, read, other, g.flag("units", t.roles[0]+"="+word))
		}
	}
}

// lengths returns the units of the coordinates that are lengths.
func (t *scaled) lengths() map[int]unit {
	out := map[int]unit{}
	for axis, column := range t.position {
		if t.space == geographic && axis < 2 || t.space == measurements && kindOf(t.roles[axis]) != length {
			continue
		}
		out[axis] = t.lengthOf(column)
	}
	return out
}

// lengthOf returns the unit of a column of lengths, once the meaning of nm is settled.
func (t *scaled) lengthOf(column int) unit {
	u := t.unitOf(column)
	if t.nanometres && u.name == "NM" {
		return units["nanometres"]
	}
	return u
}

// convertUnits brings lengths to one unit: the one asked for, or the one that
// all files state, or else metres.
func (g *group) convertUnits() error {
	g.settleNM()
	var stated []unit
	var where []string
	unstated := false
	for _, t := range g.filled() {
		lengths, states := t.lengths(), t.space == geographic
		if states {
			stated, where = append(stated, units["m"]), append(where, "the latitudes of "+t.Path)
		}
		for axis := range t.Dim {
			if u := lengths[axis]; u.name != "" {
				stated, where, states = append(stated, u), append(where, `"`+t.names[t.position[axis]]+`" of `+t.Path), true
			}
		}
		for _, o := range t.objects[min(1, len(t.objects)):] {
			for _, column := range o.position[:t.Dim] {
				if u := t.lengthOf(column); u.name != "" {
					stated, where = append(stated, u), append(where, `"`+t.names[column]+`" of `+t.Path)
				}
			}
		}
		unstated = unstated || !states
	}
	to := findUnit(g.Unit)
	for i, u := range stated {
		if u.name != stated[0].name && (u.of != length || stated[0].of != length) {
			return input.Errorf("%s is in %s, but %s is in %s, and we cannot convert between those: write both in m, km, ft, mi or NM, or in one unit", where[0], stated[0].name, where[i], u.name)
		}
		if g.Unit == "" && (u.name != stated[0].name || unstated && u.of == length) {
			to = units["m"]
		}
	}
	if len(stated) > 0 {
		if to.name == "" {
			to = stated[0]
		}
		switch u := stated[0]; {
		case u.of == angle:
			g.warn("%s is in %s, and is used as a length: if these are coordinates on the Earth, give %s", where[0], u.name, g.flag("columns", "lat=NAME,lon=NAME"))
		case u.name != to.name && (u.of != length || to.of != length):
			g.warn("%s is in %s, which cannot be converted to %s, and is used as it is: check %s", where[0], u.name, to.name, g.unitSource())
		case unstated && g.Unit == "" && u.name != "m" && u.name != "px":
			g.warn("%s is in %s, and the other file states no unit, so it is taken to be in %s: if it is not, give %s", where[0], u.name, to.name, g.flag("unit", "UNIT"))
		}
	}
	for _, t := range g.filled() {
		if err := t.convert(to); err != nil {
			return err
		}
	}
	return nil
}

func (g *group) unitSource() string {
	if g.Axes > 0 {
		return "report.length_unit"
	}
	return g.flag("unit", "")
}

// scale multiplies one of each row's values.
func (t *scaled) scale(at int, factor float64, from unit) {
	if factor == 1 {
		return
	}
	t.noteConverted(from)
	for i := at; i < len(t.values); i += t.width() {
		t.values[i] *= factor
	}
}

func (t *scaled) noteConverted(from unit) {
	if from.name != "" && !strings.Contains(", "+t.converted, ", "+from.name+",") {
		t.converted += from.name + ", "
	}
}

// convertObjects converts each object from its own unit. One that states none has the first object's.
func (t *scaled) convertObjects() {
	factors, first := make([][3]float64, len(t.objects)), t.lengths()
	var stated unit
	var bare []int
	for i, o := range t.objects {
		for axis, column := range o.position[:t.Dim] {
			u := t.lengthOf(column)
			if u.of == length && u.size != 1 {
				stated = u
			} else if u.name == "" && axis == 0 {
				bare = append(bare, column)
			}
			for _, other := range []unit{t.lengthOf(o.position[0]), first[axis], first[0]} {
				if u.name == "" {
					u = other
				}
			}
			if factors[i][axis] = t.lengthFactor(u); factors[i][axis] != 1 {
				t.noteConverted(u)
			}
		}
	}
	if bare != nil && stated.name != "" {
		t.group.warn("%s: some objects are in %s, but no unit is stated for %s, which is taken to be in %s: "+
			"state it in the heading", t.Path, stated.name, t.list(bare), cmp.Or(first[0].name, t.unit.name))
	}
	for i, r := range t.rows {
		for axis := range t.Dim {
			t.all(i)[axis] *= factors[r.object][axis]
		}
	}
}

func (t *scaled) convert(to unit) error {
	t.unit = to
	lengths := t.lengths()
	if t.objects != nil {
		t.convertObjects()
	}
	for axis, column := range t.position {
		u, isLength := lengths[axis]
		if isLength && u.name == "" && t.space != geographic && !isRelative(t.roles[axis]) && !isRelative(t.roles[0]) {
			u = lengths[0] // A unit on x alone holds for y.
		}
		switch {
		case t.objects != nil:
		case !isLength:
			if err := t.convertOther(axis, t.roles[axis], column); err != nil {
				return err
			}
		case u.of == length && t.space == geographic:
			t.scale(axis, u.size, u)
		default:
			t.scale(axis, t.lengthFactor(u), u)
		}
	}
	usual := t.lengthFactor(lengths[0])
	for i, e := range t.extras {
		switch at := t.Dim + i; {
		case e.role == "covariance":
			factor := usual
			if u := t.covarianceUnit(e.column); u.of == length {
				factor = u.size * t.lengthFactor(units["m"])
			}
			t.scale(at, factor*factor, unit{})
		case e.column < 0 || t.unitOf(e.column).name == "" && kindOf(e.role) != angle && t.space != geographic:
			t.scale(at, usual, unit{})
		case kindOf(e.role) == length:
			t.scale(at, t.lengthFactor(t.unitOf(e.column)), t.unitOf(e.column))
		default:
			if err := t.convertOther(at, e.role, e.column); err != nil {
				return err
			}
		}
	}
	t.warnOfInheritance()
	return t.convertBearings()
}

// inherited returns the unit that values with none take from the position, and whether it is a length but not metres.
func (t *scaled) inherited() (u unit, isDoubtful bool) {
	u = t.lengths()[0]
	return u, u.of == length && u.size != 1
}

// warnOfInheritance names the velocities and the parts of a pose that take a unit other than metres from the position.
func (t *scaled) warnOfInheritance() {
	u, isDoubtful := t.inherited()
	if !isDoubtful {
		return
	}
	for _, kind := range []quantity{length, speed} {
		per := map[quantity]string{speed: "/s"}[kind]
		var bare []int
		var mends []string
		for _, e := range t.extras {
			if e.column >= 0 && e.role != "covariance" && kindOf(e.role) == kind && t.unitOf(e.column).name == "" {
				bare, mends = append(bare, e.column), append(mends, e.role+"=m"+per)
			}
		}
		if bare != nil {
			t.group.warn("%s: no unit is stated for %s, so %s is taken from %q: "+
				"state the unit in the heading, or give it as in %s", t.Path, t.list(bare), u.name+per,
				t.names[t.position[0]], t.flagAlone("units", strings.Join(mends, ",")))
		}
	}
}

func (t *scaled) lengthFactor(from unit) float64 {
	if from.of == length && t.unit.of == length {
		return from.size / t.unit.size
	}
	return 1
}

// convertOther converts a speed or an angle, and holds its values against its unit.
func (t *scaled) convertOther(at int, role string, column int) error {
	u, name := t.unitOf(column), t.names[column]
	onEarth := role == "lat" || role == "lon"
	switch {
	case kindOf(role) == speed && u.of == speed:
		t.scale(at, u.size*t.lengthFactor(units["m"]), u)
	case kindOf(role) == speed && u.name != "":
		return t.errorf(t.line, "%q is in %s, but must be a speed, such as m/s, km/h or kt: "+
			"mend the heading, or give %s",
			name, u.name, t.flagAlone("units", role+"=m/s"))
	case kindOf(role) == speed:
	case u.of == angle && onEarth:
		t.scale(at, u.size/units["deg"].size, u)
	case u.of == angle:
		t.scale(at, u.size, u)
	case u.name != "" && (!onEarth || !strings.Contains(u.name, "wgs")):
		return t.errorf(t.line, "%q is in %s, but must be in degrees or rad", name, u.name)
	case !onEarth:
		return t.checkRadians(at, role, name)
	}
	return nil
}

// checkRadians refuses angles with no unit that are too large for radians. Noise takes a true one a little past its limit.
func (t *scaled) checkRadians(at int, role, name string) error {
	limit := 2*math.Pi + 1
	if role == "elevation" {
		limit = math.Pi/2 + 0.5
	}
	for i, r := range t.rows {
		if v := t.all(i)[at]; math.Abs(v) > limit {
			return t.errorf(int(r.line), "%s is %v, which is too large for radians: if these are degrees, give %s, and otherwise %s",
				name, v, t.group.flag("units", role+"=deg"), t.group.flag("units", role+"=rad"))
		}
	}
	return nil
}

// conventions are the values of Options.Bearings.
var conventions = map[string]string{
	"math": "anticlockwise from x, or from the sensor's heading", "compass": "clockwise from north", "relative": "clockwise from the sensor's heading",
}

var (
	degreesTrue  = regexp.MustCompile(`(?i)[°º] ?t\b|deg(rees)?[ _]?t(rue)?\b`)
	compassHints = regexp.MustCompile(`(?i)(^|[^a-z])az|true|compass|north|magnetic|clockwise`)
)

// chooseConvention finds which way the bearings and the headings run.
func (t *scaled) chooseConvention(column int) error {
	g := t.group
	_, spelling := t.statedUnit(column)
	t.compass, g.used["bearings"] = cmp.Or(g.Bearings, "math"), true
	byCompass := slices.ContainsFunc(t.base, func(name string) bool { return strings.Contains(name, "north") })
	switch {
	case g.Bearings != "":
	case degreesTrue.MatchString(spelling):
		t.compass = "compass"
	case t.headingIsTrue():
		return t.errorf(t.line, "%q is in degrees true, but %q does not say which way it runs: "+
			"give %s if it is clockwise from the heading, %s if it is anticlockwise from the heading, "+
			"or %s if it is clockwise from north", t.name("sensor_heading"), t.names[column],
			g.flag("bearings", "relative"), g.flag("bearings", "math"), g.flag("bearings", "compass"))
	case compassHints.MatchString(t.names[column]) || byCompass:
		return t.errorf(t.line, "%q may be a compass bearing: give %s if it is clockwise from north, or %s if it is anticlockwise from x",
			t.names[column], g.flag("bearings", "compass"), g.flag("bearings", "math"))
	}
	return nil
}

// headingIsTrue reports whether the sensor's heading is stated to be clockwise from north.
func (t *scaled) headingIsTrue() bool {
	if t.extraAt("sensor_heading") < 0 {
		return false
	}
	_, spelling := t.statedUnit(t.at["sensor_heading"])
	return degreesTrue.MatchString(spelling)
}

func (t *scaled) convertBearings() error {
	at, heading := slices.Index(t.roles, "bearing"), t.extraAt("sensor_heading")
	if t.space == measurements && at >= 0 {
		if err := t.chooseConvention(t.position[at]); err != nil {
			return err
		}
	}
	isClockwise := t.compass == "compass" || t.compass == "relative"
	if !isClockwise && !t.headingIsTrue() {
		return nil
	}
	for i := range t.rows {
		values := t.all(i)
		if isClockwise {
			values[at] = -values[at]
		}
		if t.compass == "compass" {
			values[at] += math.Pi / 2
		}
		if heading >= 0 {
			values[heading] = math.Pi/2 - values[heading]
		}
	}
	return nil
}
