package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// space is what a file's position columns are.
type space int

const (
	points     space = iota
	boxes            // a corner, and a size or the far corner
	geographic       // latitude, longitude and perhaps altitude
	polar            // range and bearing
)

func (t *Table) use(s space, names ...string) {
	t.space, t.position, t.far = s, nil, nil
	for _, name := range names {
		if t.has(name) {
			t.position = append(t.position, t.at[name])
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
		case t.Role == Scans && g.Polar:
			t.use(polar, "range", "bearing")
			if name := t.names[t.position[1]]; strings.HasPrefix(simplify(name), "az") {
				g.warn("%s: %q is read as a bearing, anticlockwise from the x axis: convert an azimuth that is clockwise from north", t.Path, name)
			}
		case onEarth != nil && t.has("lat", "lon"):
			t.use(geographic, "lat", "lon", "alt")
			t.revised = true
		case onEarth != nil && g.Origin == nil:
			return input.Errorf("%s has latitudes and longitudes, but %s has none: give the origin of its east and north with %s", onEarth.Path, t.Path, g.flag("origin", "LAT,LON"))
		case inWorld != nil && t.mot.world:
			t.space, t.position, t.revised = points, t.mot.place, true
		case inWorld != nil && t.hasBoxes():
			return input.Errorf("%s has empty boxes, and world coordinates in columns 8 to 10, but %s has boxes alone: give both the same kind of position", inWorld.Path, t.Path)
		case t.hasBoxes() && !t.given["x"]:
			t.useBoxes("left", "top")
		case t.has("x", "y", "width", "height") && t.isCorner():
			g.warn("%s: %s and %s are read as a box's top-left corner, and the position as its centre, by %s and %s. If they are the centre already, give %s",
				t.Path, t.name("x"), t.name("y"), t.name("width"), t.name("height"), t.mend("x="+t.name("x")+",y="+t.name("y")))
			t.useBoxes("x", "y")
			t.revised = true
		default:
			t.use(points, t.axes()...)
		}
	}
	return g.matchDimensions()
}

func (l *layout) name(ours string) string { return l.names[l.at[ours]] }

func (t *Table) useBoxes(left, top string) {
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
func (t *Table) isCorner() bool {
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
		if t.names == nil || t.space == polar {
			continue
		}
		if n := len(t.position); n > least {
			_, keep := t.named(axisNames[least-1])
			switch {
			case t.space == geographic && least == 2 && !t.given["alt"]:
				if g.Axes == 0 {
					g.warn("%s has no altitude, so %q of %s is left out", other, t.names[t.position[2]], t.Path)
				}
			case t.space == points && t.wanted(axisNames[least]) == "" && (keep || t.mot.world && least == 2):
			default:
				continue
			}
			t.position = t.position[:least]
		}
	}
	for _, t := range g.filled() {
		if n := len(t.position); n != least {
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

func (l *layout) headings(columns []int) (names []string) {
	for _, c := range columns {
		names = append(names, input.Clip(l.names[c]))
	}
	return names
}

// Extent returns the least and the greatest of each coordinate.
func (t *Table) Extent() [][2]float64 {
	extent := slices.Repeat([][2]float64{{math.Inf(1), math.Inf(-1)}}, t.Dim)
	for i, r := range t.rows {
		for axis, v := range t.point(i) {
			if r.track != emptyScan {
				extent[axis] = [2]float64{min(extent[axis][0], v), max(extent[axis][1], v)}
			}
		}
	}
	return extent
}

// CheckRegion warns if much of the file lies outside the region that a key gives.
func (t *Table) CheckRegion(key string, region [][2]float64, inside func([]float64) bool) {
	outside, all := 0, 0
	for i, r := range t.rows {
		if r.track == emptyScan {
			continue
		}
		all++
		if !inside(t.point(i)) {
			outside++
		}
	}
	if 5*outside > all {
		t.group.warn("%d%% of %s lies outside %s = %s, where the filters expect clutter and new targets: the file spans %s. Widen it, or check the units",
			100*outside/all, t.Path, key, formatRegion(region, false), formatRegion(t.Extent(), true))
	}
}

func formatRegion(region [][2]float64, widen bool) string {
	var axes []string
	for _, axis := range region {
		if widen { // to round numbers
			grain := math.Pow(10, math.Floor(math.Log10(max(axis[1]-axis[0], 1e-9)))-1)
			if axis[0] == axis[1] {
				grain = 1
			}
			axis = [2]float64{(math.Ceil(axis[0]/grain) - 1) * grain, (math.Floor(axis[1]/grain) + 1) * grain}
		}
		axes = append(axes, fmt.Sprintf("[%.10g, %.10g]", axis[0], axis[1]))
	}
	return "[" + strings.Join(axes, ", ") + "]"
}

// CheckCutoff warns if every two of the file's positions are within the metric's cut-off.
func (t *Table) CheckCutoff(key string, c float64) {
	across := 0.0
	for _, axis := range t.Extent() {
		across = math.Hypot(across, axis[1]-axis[0])
	}
	if len(t.tracks) > 1 && across < c {
		t.group.warn("%s = %v covers the whole scene, as %s is only %.3g across, so any track can match any other and the metric is slow: lower it, or check the units", key, c, t.Path, across)
	}
}
