package datafile

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

type quantity int

const (
	unknown quantity = iota
	length
	duration
	angle
	speed
)

// unit is a unit of measure. Its size is in metres, seconds, radians or metres a second.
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
	add(length, 1e-6, "µm μm um micron microns micrometre micrometres micrometer micrometers")
	add(length, 1e-9, "nanometres nanometre nanometer nanometers")
	add(speed, 1, "m/s mps ms-1")
	add(speed, 1/3.6, "km/h kph kmh")
	add(speed, 1e3, "km/s")
	add(speed, 1852.0/3600, "kt kts kn knot knots")
	add(speed, 0.3048, "ft/s fps")
	add(speed, 0.44704, "mph")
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
	add(angle, math.Pi/180, "degrees deg degs degree ° º °t ºt degt degtrue degreestrue °n °e degn dege dd decimaldegrees degreesnorth degreeseast")
	return all
}()

func findUnit(text string) unit {
	text = strings.ToLower(strings.NewReplacer(" ", "", "_", "", "\u00a0", "").Replace(strings.TrimPrefix(strings.TrimSpace(text), "in ")))
	return cmp.Or(units[text], speedUnit(text), unit{name: text, size: 1})
}

// speedUnit returns a length over a time, as in "m/s" or "metrespersecond", or else the zero unit.
func speedUnit(text string) unit {
	above, below, _ := strings.Cut(strings.Replace(text, "per", "/", 1), "/")
	a, b := units[above], units[below]
	if a.of != length || b.of != duration || above == "nm" {
		return unit{}
	}
	name := a.name + "/" + b.name
	return cmp.Or(units[name], unit{name, speed, a.size / b.size})
}

var (
	brackets = regexp.MustCompile(`[(\[](.*)[)\]]`)
	ratio    = regexp.MustCompile(`(?i)^(.+?)[ _.-]+(\pL+?)(?:[ _-]?per[ _-]?|[_/])(\pL+)$`)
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
	if found := ratio.FindStringSubmatch(name); found != nil {
		if u := speedUnit(strings.ToLower(found[2] + "/" + found[3])); u.of == speed {
			return simplify(found[1]), u
		}
	}
	if found := suffix.FindStringSubmatch(name); found != nil {
		if u, ok := units[strings.ToLower(found[2]+found[4])]; ok && u.name != "min" || ok && strings.HasPrefix(simplify(name), "t") {
			return simplify(found[1] + found[3]), u
		}
	}
	return simplify(name), unit{size: 1}
}

func isUnit(text string) bool { return findUnit(text).of != unknown || findUnit(text).name == "px" }

// subsecondSize returns the seconds in one count of a column for the fraction of a time.
func subsecondSize(name string, stated unit) float64 {
	switch {
	case stated.of == duration:
		return stated.size
	case strings.Contains(name, "micro") || strings.Contains(name, "usec"):
		return 1e-6
	case strings.Contains(name, "milli") || strings.Contains(name, "msec"):
		return 1e-3
	}
	return 1e-9
}

// statedUnit returns the unit that the file gives a column: in its heading, in a row of units, or in a column of them.
func (l *columns) statedUnit(column int) (u unit, spelling string) {
	if _, u = splitUnit(l.names[column]); u.name != "" {
		return u, l.names[column]
	}
	if column < len(l.units) {
		spelling = strings.Trim(l.units[column], "()[]-")
	}
	isPlace := slices.ContainsFunc([]string{"x", "y", "z", "range"}, func(ours string) bool { return l.column(ours) == column })
	if isPlace && spelling == "" && l.has("unit") && len(l.sample) > 0 && !isValue(l.sample[0][l.at["unit"]]) {
		spelling = l.sample[0][l.at["unit"]]
	}
	return findUnit(spelling), spelling
}

// unitOf returns a column's unit. The user's word counts where the file has none, or one with two
// meanings, or one that a speed cannot have, as in vx_ms.
func (l *columns) unitOf(column int) unit {
	u, spelling := l.statedUnit(column)
	isOpen := u.name == "" || isAmbiguous(u, spelling)
	for i, given := range []map[string]string{l.Units, l.group.Units} {
		isShared := i == 1
		for _, ours := range slices.Sorted(maps.Keys(given)) {
			followsX := ours == "x" && u.name != "" && (l.column("y") == column || l.column("z") == column)
			applies := (l.column(ours) == column || followsX) && (isOpen || kindOf(ours) == speed && u.of != speed)
			if !applies || isShared && l.inSeconds && column == l.times() {
				continue
			}
			if isShared {
				l.group.used["units "+ours] = true
			}
			return findUnit(given[ours])
		}
	}
	return u
}

// isAmbiguous reports whether a unit is written nm, as both nanometres and nautical miles are.
func isAmbiguous(u unit, spelling string) bool {
	return u.name == "NM" && strings.HasSuffix(strings.TrimRight(spelling, ")] "), "nm")
}
