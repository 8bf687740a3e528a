package datafile

import (
	"cmp"
	"math"
	"regexp"
	"strings"
	"unicode"

	"trajbench/engine/internal/input"
)

type quantity int

const (
	unknown quantity = iota
	length
	duration
	angle
)

// unit is a unit of measure. Its size is in metres, seconds or radians.
type unit struct {
	name string
	of   quantity
	size float64
}

var units = func() map[string]unit {
	all := map[string]unit{}
	add := func(of quantity, size float64, spellings string) {
		for s := range strings.FieldsSeq(spellings) {
			all[strings.ToLower(s)] = unit{strings.Fields(spellings)[0], of, size}
		}
	}
	add(length, 1, "m metre metres meter meters")
	add(length, 1e3, "km kilometre kilometres kilometer kilometers")
	add(length, 1e-2, "cm")
	add(length, 1e-3, "mm")
	add(length, 0.3048, "ft foot feet")
	add(length, 304.8, "kft")
	add(length, 0.9144, "yd yard yards")
	add(length, 1609.344, "mi mile miles")
	add(length, 1852, "NM nmi nauticalmile nauticalmiles")
	add(unknown, 1, "px pixel pixels pix")
	add(duration, 1, "s sec secs second seconds")
	add(duration, 1e-3, "ms msec millis millisecond milliseconds")
	add(duration, 1e-6, "us µs μs usec micros microsecond microseconds")
	add(duration, 1e-9, "ns nsec nanos nanosecond nanoseconds")
	add(duration, 60, "min mins minute minutes")
	add(duration, 3600, "h hr hrs hour hours")
	add(angle, 1, "rad radian radians")
	add(angle, 1e-3, "mrad")
	add(angle, math.Pi/180, "degrees deg degs degree ° º °n °e degn dege dd decimaldegrees degreesnorth degreeseast")
	return all
}()

func findUnit(text string) unit {
	text = strings.ToLower(strings.NewReplacer(" ", "", "_", "", "\u00a0", "").Replace(strings.TrimPrefix(strings.TrimSpace(text), "in ")))
	return cmp.Or(units[text], unit{name: text, size: 1})
}

var (
	brackets = regexp.MustCompile(`[(\[](.*)[)\]]`)
	suffix   = regexp.MustCompile(`^(.+?)(?:[ _/.-]in)?[ _/.-]+([^ _/.-]+)$|^(.*\p{Ll})(\p{Lu}\pL*)$`)
)

// simplify returns a name's letters and digits, in lower case, without what is in brackets.
func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, brackets.ReplaceAllString(name, ""))
}

// splitUnit returns a column's simplified name without its unit, as in
// "x [km]", "x_km" or "xKm", and that unit. Its name is "" if there is none.
func splitUnit(name string) (string, unit) {
	if found := brackets.FindStringSubmatch(name); found != nil {
		return simplify(name), findUnit(found[1])
	}
	if found := suffix.FindStringSubmatch(name); found != nil {
		if u, ok := units[strings.ToLower(found[2]+found[4])]; ok && u.name != "min" || ok && strings.HasPrefix(simplify(name), "t") {
			return simplify(found[1] + found[3]), u
		}
	}
	return simplify(name), unit{size: 1}
}

func (t *Table) unitOf(column int) unit {
	_, u := splitUnit(t.names[column])
	return u
}

// lengths returns the units of the coordinates that are lengths.
func (t *Table) lengths() map[int]unit {
	out := map[int]unit{}
	for axis, column := range t.position {
		if t.space == geographic && axis < 2 || t.space == polar && axis == 1 {
			continue
		}
		out[axis] = t.unitOf(column)
	}
	return out
}

// convertUnits brings lengths to one unit: the one asked for, or the one that
// all files state, or else metres.
func (g *group) convertUnits() error {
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
		to = cmp.Or(map[bool]unit{true: stated[0]}[to.name == ""], to)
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

func (t *Table) convert(to unit) error {
	t.unit = to
	lengths := t.lengths()
	for axis, column := range t.position {
		u, isLength := lengths[axis]
		factor := 1.0
		if isLength && u.name == "" && axis > 0 && t.space != geographic {
			u = lengths[0] // a unit on x alone holds for y
		}
		switch {
		case isLength && u.of == length && t.space == geographic:
			factor = u.size
		case isLength && u.of == length && to.of == length:
			factor = u.size / to.size
		case !isLength:
			u = t.unitOf(column)
			if u.of != angle && u.name != "" && (t.space == polar || !strings.Contains(u.name, "wgs")) {
				return t.errorf(t.line, "%q is in %s, but must be in degrees or rad", t.names[column], u.name)
			}
			if u.name == "" && t.space == polar && t.Extent()[1][1]-t.Extent()[1][0] > 8*math.Pi {
				t.group.warn("%s: %q is read as radians, but spans many turns: if it is in degrees, head it %s [deg]", t.Path, t.names[column], t.names[column])
			}
			if u.of == angle {
				factor = u.size
				if t.space == geographic {
					factor /= units["deg"].size
				}
			}
		}
		if factor == 1 {
			continue
		}
		t.revised = true
		if !strings.Contains(t.converted, u.name+",") {
			t.converted += u.name + ", "
		}
		for i := axis; i < len(t.values); i += t.Dim {
			t.values[i] *= factor
		}
	}
	return nil
}
