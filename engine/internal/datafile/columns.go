package datafile

import (
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// columns is the second stage: which column has each role.
type columns struct {
	*text
	whole, base []string // the simplified names, with and without a unit

	at           map[string]int   // by our names
	given        map[string]bool  // those that the user named
	rivals       map[string][]int // the other columns that could have each role
	objects      []object         // if each object has columns of its own
	otherVectors []int            // the x of each velocity, orientation or the like among those
	mot          motForm
}

func (l *columns) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		_, ok := l.at[name]
		return !ok
	})
}

// column returns the index of a column, or -1.
func (l *columns) column(name string) int {
	if at, ok := l.at[name]; ok {
		return at
	}
	return -1
}

// asHeader gives each role the columns whose names suit it.
func (l *columns) asHeader() error {
	l.at, l.given, l.rivals = map[string]int{}, map[string]bool{}, map[string][]int{}
	for _, name := range l.names {
		base, _ := splitUnit(name)
		l.whole, l.base = append(l.whole, simplify(name)), append(l.base, base)
	}
	taken := l.takeGiven()
	for _, ours := range columnNames {
		if l.given[ours] || l.disowned(ours) {
			continue
		}
		found := l.find(append(slices.Clone(aliases[ours]), simplify(ours)), taken)
		if ours == "track" && found == nil {
			found = l.find(weakTracks, taken)
		}
		if found != nil {
			l.at[ours], l.rivals[ours] = found[0], found[1:]
		}
	}
	l.findDegrees()
	l.findObjects()
	return l.checkComplete("NAME")
}

// takeGiven assigns the columns that the user has named, and marks them.
func (l *columns) takeGiven() (taken []bool) {
	taken = make([]bool, len(l.names))
	for _, ours := range columnNames {
		if theirs := l.wanted(ours); theirs != "" {
			at := slices.Index(l.names, theirs)
			if at < 0 {
				at = slices.Index(l.whole, simplify(theirs))
			}
			if at >= 0 { // If not, it may be meant for the other file.
				l.at[ours], l.given[ours], taken[at] = at, true, true
			}
		}
	}
	return taken
}

// find returns the free columns that have one of the names, with or without a unit, in the names' order.
func (l *columns) find(names []string, taken []bool) (found []int) {
	for _, name := range names {
		for _, list := range [][]string{l.whole, l.base} {
			for i := range list {
				if list[i] == name && !taken[i] && !slices.Contains(found, i) {
					found = append(found, i)
				}
			}
		}
	}
	return found
}

// findDegrees notices coordinates that are named as x and y, but are on the Earth.
func (l *columns) findDegrees() {
	if x, y := l.column("x"), l.column("y"); x >= 0 && y >= 0 {
		for _, order := range [][2]int{{y, x}, {x, y}} {
			if slices.Contains(aliases["lat"], l.base[order[0]]) && slices.Contains(aliases["lon"], l.base[order[1]]) {
				l.at["lat"], l.at["lon"], l.given["lat"], l.given["lon"] = order[0], order[1], true, true
				if l.has("z") {
					l.at["alt"] = l.at["z"]
				}
			}
		}
	}
	if _, named := l.named("alt"); !named && l.has("lat", "lon", "height") && !l.has("alt") && !l.has("width") {
		l.at["alt"] = l.at["height"]
	}
}

// settle holds each choice against the first rows.
func (l *columns) settle() error {
	words := func(fields []string) bool { return isNotAWord(fields[l.at["step"]]) }
	if l.has("step", "time") && !l.given["step"] && len(l.sample) > 0 && !slices.ContainsFunc(l.sample, words) {
		delete(l.at, "step") // It holds names, as ROS's frame_id does.
	}
	l.settleObjects()
	for _, ours := range slices.Concat([]string{"step", "time", "track", "lat", "lon"}, axisNames, l.group.quantityNames()) {
		if err := l.askOfRivals(ours); err != nil {
			return err
		}
	}
	return nil
}

// askOfRivals asks which of two columns has a role, unless they are equal or one has our own name.
func (l *columns) askOfRivals(ours string) error {
	for _, rival := range l.rivals[ours] {
		first, ok := l.at[ours]
		if !ok || l.whole[rival] == l.whole[first] && len(l.sample) > 0 && l.sameValues(first, rival) {
			continue
		}
		if l.names[first] == l.names[rival] || l.whole[first] == l.whole[rival] && l.unitOf(first) == l.unitOf(rival) {
			if ours == "time" && l.has("step") {
				continue
			}
			return l.errorf(l.line, "has two columns named %q: rename one", l.names[first])
		}
		isPlace := ours != "step" && ours != "time" && ours != "track"
		if isPlace && l.base[first] != simplify(ours) && !l.sameValues(first, rival) {
			return l.askWhich(ours, first, rival)
		}
	}
	return nil
}

func (l *columns) askWhich(ours string, first, second int) error {
	a, b := l.names[first], l.names[second]
	return l.errorf(l.line, "either %q or %q could be the %s: give %s or %s", a, b, ours, l.mend(ours+"="+a), l.mend(ours+"="+b))
}

func (l *columns) sameValues(a, b int) bool {
	return !slices.ContainsFunc(l.sample, func(fields []string) bool { return canonical(fields[a]) != canonical(fields[b]) })
}

// asBare lays out a file with no header: by the user's numbers, or as MOTChallenge rows.
func (l *columns) asBare(nearest error) error {
	indexed := l.names[0] == "" && l.bodyLine > l.line
	l.bare, l.format, l.at, l.given = true, "a table with no header", map[string]int{}, map[string]bool{}
	l.whole, l.base = make([]string, len(l.names)), make([]string, len(l.names))
	for i := range l.names {
		l.names[i] = fmt.Sprint("column ", i+1)
	}
	l.takeSample(sampleRows)
	first := 0
	if indexed {
		first = 1
	}
	switch n := len(l.names) - first; {
	case l.numbered():
	case n >= 7 && n <= 10 && !l.group.measuresMore():
		if err := l.asMOT(first); err != nil {
			return err
		}
	case nearest != nil:
		return nearest
	default:
		return l.errorf(l.line, "is data, but no header that we know comes before it, and it is not a MOTChallenge row of 7 to 10 fields: "+
			"add a header such as %s, or number the columns with %s", l.example(), l.mend(l.exampleColumns("")))
	}
	for _, ours := range columnNames {
		theirs, named := l.named(ours)
		if n, isNumber := columnNumber(theirs); isNumber && n > len(l.names) {
			return l.errorf(l.line, "has %d columns, but %s is said to be number %d: they count from 1", len(l.names), ours, n)
		} else if isNumber {
			l.at[ours], l.given[ours] = n-1, true
		} else if named && theirs == "" {
			delete(l.at, ours)
		}
	}
	return l.checkComplete("NUMBER")
}

func (l *columns) hasBoxes() bool {
	return l.has("left", "top", "width", "height") || l.has("left", "top", "right", "bottom")
}

// axes returns the columns x, y, z… as far as the file has them.
func (l *columns) axes() (names []string) {
	for _, name := range axisNames {
		if !l.has(name) {
			break
		}
		names = append(names, name)
	}
	return names
}

// checkComplete makes sure that there is a time, a track and a position.
func (l *columns) checkComplete(placeholder string) error {
	axes := len(l.axes())
	next := axisNames[min(axes, len(axisNames)-1)]
	var missing string
	switch {
	case !l.has("step") && !l.has("time") && !l.has("date"):
		missing = "step"
	case l.objects != nil:
	case !l.has("track") && l.Role != Scans:
		missing = "track"
	case l.Role == Scans && len(l.group.Sensors) > 1 && !l.has("sensor"):
		missing = "sensor"
	case l.Role == Scans && l.group.measuresMore():
		for _, name := range slices.Backward(l.group.quantityNames()) {
			if !l.has(name) {
				missing = name
			}
		}
	case l.has("lat", "lon"), l.hasBoxes() && !l.given["x"]:
	case axes == 0 && l.has("lat"):
		missing = "lon"
	case axes == 0 && l.has("range", "bearing") && l.Role != Scans:
		return l.errorf(l.line, "has range and bearing, but trajectories must be positions: "+
			"convert them to x and y about the sensor, or name the position's columns with %s", l.mend("x=NAME,y=NAME"))
	case axes == 0 && l.has("range", "bearing"):
		return l.errorf(l.line, `has range and bearing, which only the scans of a sensor that measures them may have: set sensor.model = "range-bearing", or convert them to x and y`)
	case axes == 0 && l.has("lon"):
		missing = "lat"
	case axes == 0:
		missing = "x,y"
	case axes < len(axisNames) && l.wanted(next) != "" && next == "y", next == "y" && l.has("z"):
		missing = next
	}
	if missing == "" {
		return nil
	}
	list := strings.ReplaceAll(missing, ",", "="+placeholder+",") + "=" + placeholder
	name, _, _ := strings.Cut(missing, ",")
	if given := l.wanted(name); given != "" {
		name = given
	}
	return l.errorf(l.line, "no column %q among %s: rename it, or say which it is with %s", name, input.Clip(fmt.Sprintf("%q", l.names)), l.mend(list))
}
