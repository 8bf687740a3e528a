package datafile

import (
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// space is what a file's position columns are.
type space int

const (
	points       space = iota
	boxes              // a corner, and a size or the far corner
	geographic         // latitude, longitude and perhaps altitude
	measurements       // the quantities that some sensors measure
)

// places is the third stage: the columns of a position or a measurement, and those that go with it.
type places struct {
	*columns
	Dim           int
	space         space
	position, far []int    // columns
	roles         []string // of the position's columns
	sized         bool     // far is a box's size, and not its far corner.
	extras        []extra  // They follow the position in a row's values.
}

// extra is a value of a row beside its position.
type extra struct {
	role   string
	column int // or −1 for a box's size, and for a covariance that the file lacks
}

// width returns the number of values in a row.
func (t *places) width() int { return t.Dim + len(t.extras) }

// extraAt returns where a role is among a row's values, or −1.
func (t *places) extraAt(role string) int {
	if at := slices.IndexFunc(t.extras, func(e extra) bool { return e.role == role }); at >= 0 {
		return t.Dim + at
	}
	return -1
}

func (t *places) use(s space, names ...string) {
	t.space, t.position, t.roles, t.far = s, nil, nil, nil
	for _, name := range names {
		if t.has(name) {
			t.position, t.roles = append(t.position, t.at[name]), append(t.roles, name)
		}
	}
}

// chooseSpace picks each file's position columns, so that the files agree.
func (g *group) chooseSpace() error {
	if err := g.checkNumbers(); err != nil {
		return err
	}
	onEarth := g.first(func(t *Table) bool {
		return t.has("lat", "lon") && (t.given["lat"] || !t.has("x") && !t.hasBoxes() || g.Origin != nil && !t.given["x"] ||
			t.isOwn() && len(g.tables) > 1 && g.all(func(t *Table) bool { return t.has("lat", "lon") }))
	})
	inWorld := g.first(func(t *Table) bool { return t.mot.world && !t.mot.sized })
	for _, t := range g.filled() {
		switch {
		case t.Role == Scans && g.measuresMore():
			t.use(measurements, g.quantityNames()...)
		case t.objects != nil:
			t.space, t.position, t.roles = points, t.objects[0].position, axisNames
		case onEarth != nil && t.has("lat", "lon"):
			t.use(geographic, "lat", "lon", "alt")
		case onEarth != nil && g.Origin == nil:
			return input.Errorf("%s has latitudes and longitudes, but %s has none: give the origin of its east and north with %s", onEarth.Path, t.Path, g.flag("origin", "LAT,LON"))
		case inWorld != nil && t.mot.world:
			t.space, t.position, t.roles = points, t.mot.place, axisNames
		case inWorld != nil && t.hasBoxes():
			return input.Errorf("%s has empty boxes, and world coordinates in columns 8 to 10, but %s has boxes alone: give both the same kind of position", inWorld.Path, t.Path)
		case t.hasBoxes() && !t.given["x"]:
			t.useBoxes("left", "top")
		case t.has("x", "y", "width", "height") && t.isCorner():
			g.warn("%s: %s and %s are read as a box's top-left corner, and the position as its centre, by %s and %s. If they are the centre already, give %s",
				t.Path, t.name("x"), t.name("y"), t.name("width"), t.name("height"), t.mend("x="+t.name("x")+",y="+t.name("y")))
			t.useBoxes("x", "y")
		default:
			t.use(points, t.axes()...)
		}
	}
	return g.matchDimensions()
}

func (l *columns) name(ours string) string { return l.names[l.at[ours]] }

func (t *places) useBoxes(left, top string) {
	t.use(boxes, left, top)
	t.sized = t.has("width", "height")
	if t.sized {
		t.far = []int{t.at["width"], t.at["height"]}
	} else {
		t.far = []int{t.at["right"], t.at["bottom"]}
	}
}

// isCorner reports whether x and y beside a width and a height are a box in an
// image. A body in three dimensions is given by its centre.
func (t *places) isCorner() bool {
	return simplify(t.name("x")) == "x" && (!t.given["x"] || t.given["width"]) && !t.has("z") &&
		!slices.ContainsFunc(t.names, func(name string) bool { return simplify(name) == "length" })
}

// checkNumbers refuses one list of numbers for two unlike files with no header.
func (g *group) checkNumbers() error {
	tables := g.filled()
	if len(tables) == 2 && g.all(func(t *Table) bool { return t.bare && t.Columns == nil && t.numbered() }) &&
		len(tables[0].names) != len(tables[1].names) && max(len(tables[0].names), len(tables[1].names)) >= 9 {
		return input.Errorf("neither %s nor %s has a header, and they differ in form, so the numbers in -columns may suit only one: give -truth-columns or -estimate-columns", tables[0].Path, tables[1].Path)
	}
	return nil
}

// matchDimensions leaves out an altitude, or an axis past those that the user
// named, where the other file or the experiment lacks it.
func (g *group) matchDimensions() error {
	least, other := g.Axes, "scenario.region"
	for _, t := range g.filled() {
		if g.Axes == 0 && (least == 0 || len(t.position) < least) {
			least, other = len(t.position), t.Path
		}
	}
	for _, t := range g.tables {
		t.Dim = max(least, 1)
		if t.names == nil {
			continue
		}
		if t.space == measurements {
			t.Dim = len(t.position)
			continue
		}
		if n := len(t.position); n > least {
			_, keep := t.named(axisNames[least-1])
			switch {
			case t.space == geographic && least == 2 && !t.given["alt"]:
				if g.Axes == 0 {
					g.warn("%s has no altitude, so %q of %s is left out", other, t.names[t.position[2]], t.Path)
				}
			case t.base[t.position[least]] == "up" && g.Axes == least: // The check for columns left out names it.
			case t.space == points && t.wanted(axisNames[least]) == "" && (keep || t.mot.world && least == 2):
			default:
				continue
			}
			t.position = t.position[:least]
		}
	}
	for _, t := range g.filled() {
		if n := len(t.position); n != least && t.space != measurements {
			mend := "give it the same position columns"
			if n > least {
				mend += ", or leave one out with " + t.mend(axisNames[least]+"=")
			} else if t.space == points {
				mend += ", or name the next with " + t.mend(axisNames[n]+"=NAME")
			}
			return t.errorf(t.line, "has %d dimensions %v, but %s has %d: %s", n, t.headings(t.position), other, least, mend)
		}
		if t.Dim == 1 && t.given["x"] && len(t.names) > len(t.at) {
			g.warn("%s is read in one dimension, %q: if it has a second, name that with %s", t.Path, t.name("x"), t.mend("y=NAME"))
		}
	}
	return nil
}

func (l *columns) headings(columns []int) (names []string) {
	for _, c := range columns {
		names = append(names, input.Clip(l.names[c]))
	}
	return names
}

// list names some columns in a message.
func (l *columns) list(columns []int) string { return listOf(l.headings(columns)) }

// listOf joins the first few names.
func listOf(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
