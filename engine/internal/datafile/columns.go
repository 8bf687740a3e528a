package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

// axisNames are the position columns that we write, and read first.
var axisNames = []string{"x", "y", "z", "x4", "x5", "x6"}

func axisAliases(axis, number, compass string) []string {
	return strings.Fields(strings.NewReplacer("@", axis, "#", number).Replace("@ p@ pos@ @pos position@ @position @m " + compass + " c@ @c @center @centre center@ centre@ position# pos#"))
}

// aliases lists each column's usual names, simplified, in order of preference.
var aliases = map[string][]string{
	"step":       strings.Fields("step frame k scan timestep frameid framenumber frameno frameindex stepid"),
	"time":       strings.Fields("time t timestamp times ts timesec seconds sec datetime basedatetime timeutc utc unixtime epoch timeofday"),
	"date":       strings.Fields("date day"),
	"track":      strings.Fields("icao24 icao hex mmsi track trackid id target targetid trajectory trajectoryid object objectid trackno tracknumber objid trackerid vehicleid flightid"),
	"x":          axisAliases("x", "1", "east easting"),
	"y":          axisAliases("y", "2", "north northing"),
	"z":          axisAliases("z", "3", ""),
	"lat":        strings.Fields("lat latitude gpslat latdd"),
	"lon":        strings.Fields("lon longitude lng long gpslon londd"),
	"alt":        strings.Fields("geoaltitude altgeom geoalt hae alt altitude baroaltitude altbaro baroalt elevation ele"),
	"range":      strings.Fields("range r rho distance"),
	"bearing":    strings.Fields("bearing theta angle"),
	"left":       strings.Fields("bbleft left bboxleft xmin x1 xtl"),
	"top":        strings.Fields("bbtop top bboxtop ymin y1 ytl"),
	"width":      strings.Fields("bbwidth width bboxwidth w"),
	"height":     strings.Fields("bbheight height bboxheight h"),
	"right":      strings.Fields("bbright right bboxright xmax x2 xbr"),
	"bottom":     strings.Fields("bbbottom bottom bboxbottom ymax y2 ybr"),
	"confidence": strings.Fields("conf confidence score flag"),
	"class":      strings.Fields("class classid"),
	"run":        strings.Fields("run runid runno runindex trial mc mcrun montecarlo replication replicate realization realisation seed sim simulation sequence scene video"),
}

// weakTracks may also be a class or a caption, and count only if there is no other name.
var weakTracks = strings.Fields("label name callsign")

// named returns what the user called a column.
func (t *Table) named(ours string) (theirs string, ok bool) {
	if theirs, ok = t.Columns[ours]; !ok {
		theirs, ok = t.group.Columns[ours]
	}
	return theirs, ok
}

func (t *Table) wanted(ours string) string {
	theirs, _ := t.named(ours)
	return theirs
}

func columnNumber(text string) (int, bool) {
	n, err := strconv.Atoi(text)
	return n, err == nil && n >= 1
}

// numbered reports whether the user gave the position by the numbers of its columns.
func (t *Table) numbered() bool {
	return slices.ContainsFunc([]string{"x", "lat", "left", "range"}, func(ours string) bool {
		_, ok := columnNumber(t.wanted(ours))
		return ok
	})
}

// ownFlag names the flag for the columns of this file alone.
func (t *Table) ownFlag() string {
	return [...]string{Scans: "columns", Truth: "truth-columns", Estimate: "estimate-columns"}[t.Role]
}

// mend returns the flag that names columns of this file without upsetting another's.
func (t *Table) mend(list string) string {
	if t.group.files > 1 {
		return t.group.flag(t.ownFlag(), list)
	}
	return t.group.flag("columns", list)
}

func (l *layout) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		_, ok := l.at[name]
		return !ok
	})
}

// column returns the index of a column, or -1.
func (l *layout) column(name string) int {
	if at, ok := l.at[name]; ok {
		return at
	}
	return -1
}

// asHeader reads l.names as a header.
func (t *Table) asHeader(l *layout) error {
	l.at, l.given = map[string]int{}, map[string]bool{}
	whole, base := make([]string, len(l.names)), make([]string, len(l.names))
	for i, name := range l.names {
		whole[i] = simplify(name)
		base[i], _ = splitUnit(name)
	}
	taken := make([]bool, len(l.names))
	for _, ours := range columnNames {
		if theirs := t.wanted(ours); theirs != "" {
			at := slices.Index(l.names, theirs)
			if at < 0 {
				at = slices.Index(whole, simplify(theirs))
			}
			if at >= 0 { // if not, it may be meant for the other file
				l.at[ours], l.given[ours], taken[at] = at, true, true
			}
		}
	}
	find := func(names []string) (found []int) {
		for _, list := range [][]string{whole, base} {
			for _, name := range names {
				for i := range list {
					if list[i] == name && !taken[i] && !slices.Contains(found, i) {
						found = append(found, i)
					}
				}
			}
		}
		return found
	}
	var twice error
	for _, ours := range columnNames {
		if theirs, named := t.named(ours); l.given[ours] || named && theirs == "" {
			continue
		}
		found := find(append(slices.Clone(aliases[ours]), ours))
		if ours == "track" && found == nil {
			found = find(weakTracks)
		}
		if found == nil {
			continue
		}
		l.at[ours] = found[0]
		if ours == "track" {
			l.rivals = found[1:]
		}
		essential := slices.Contains(axisNames, ours) || slices.Contains([]string{"step", "track", "lat", "lon"}, ours) || ours == "time" && !l.has("step")
		if len(found) > 1 && whole[found[0]] == whole[found[1]] && essential && twice == nil {
			twice = t.errorf(l.line, "has two columns named %q: rename one", l.names[found[0]])
		}
	}
	// Coordinates that are named as x and y are degrees all the same.
	if x, y := l.column("x"), l.column("y"); x >= 0 && y >= 0 {
		for _, order := range [][2]int{{y, x}, {x, y}} {
			if slices.Contains(aliases["lat"], base[order[0]]) && slices.Contains(aliases["lon"], base[order[1]]) {
				l.at["lat"], l.at["lon"], l.given["lat"], l.given["lon"] = order[0], order[1], true, true
				if l.has("z") {
					l.at["alt"] = l.at["z"]
				}
			}
		}
	}
	if l.has("lat", "lon", "height") && !l.has("alt") && !l.has("width") {
		if _, named := t.named("alt"); !named {
			l.at["alt"] = l.at["height"]
		}
	}
	if err := t.checkComplete(l, "NAME"); err != nil {
		return err
	}
	return twice
}

func (l *layout) hasBoxes() bool {
	return l.has("left", "top", "width", "height") || l.has("left", "top", "right", "bottom")
}

// axes returns the columns x, y, z… as far as the file has them.
func (l *layout) axes() (names []string) {
	for _, name := range axisNames {
		if !l.has(name) {
			break
		}
		names = append(names, name)
	}
	return names
}

// checkComplete makes sure that there is a time, a track and a position.
func (t *Table) checkComplete(l *layout, placeholder string) error {
	axes := len(l.axes())
	next := axisNames[min(axes, len(axisNames)-1)]
	var missing string
	switch {
	case !l.has("step") && !l.has("time") && !l.has("date"):
		missing = "step"
	case !l.has("track") && t.Role != Scans:
		missing = "track"
	case t.Role == Scans && t.group.Polar:
		for _, name := range []string{"bearing", "range"} {
			if !l.has(name) {
				missing = name
			}
		}
	case l.has("lat", "lon"), l.hasBoxes() && !l.given["x"]:
	case axes == 0 && l.has("lat"):
		missing = "lon"
	case axes == 0 && l.has("range", "bearing"):
		return t.errorf(l.line, `has range and bearing, which only the scans of sensor.model = "range-bearing" may have: set that, or convert them to x and y`)
	case axes == 0 && l.has("lon"):
		missing = "lat"
	case axes == 0:
		missing = "x,y"
	case axes < len(axisNames) && t.wanted(next) != "" && next == "y", next == "y" && l.has("z"):
		missing = next
	}
	if missing == "" {
		return nil
	}
	list := strings.ReplaceAll(missing, ",", "="+placeholder+",") + "=" + placeholder
	name, _, _ := strings.Cut(missing, ",")
	if given := t.wanted(name); given != "" {
		name = given
	}
	return t.errorf(l.line, "no column %q among %s: rename it, or say which it is with %s", name, input.Clip(fmt.Sprintf("%q", l.names)), t.mend(list))
}

// chooseTrack settles between columns that could each be the track. A track has
// one row at a time, and comes again: that rules out a class, and a row's key.
func (t *Table) chooseTrack() error {
	if t.Role == Scans || len(t.rivals) == 0 {
		return nil
	}
	var viable []int
	groups := map[int][]int{} // for each column, each row's first row with its value
	candidates := append([]int{t.at["track"]}, t.rivals...)
	for _, column := range candidates {
		first, seen, repeats, clashes := map[string]int{}, map[[4]string]bool{}, 0, 0
		for i, fields := range t.sample {
			key := [4]string{fields[column]}
			for j, name := range []string{"step", "time", "run"} {
				if t.has(name) {
					key[j+1] = fields[t.at[name]]
				}
			}
			if seen[key] || key[0] == "" {
				clashes++
			}
			if _, again := first[key[0]]; again {
				repeats++
			} else {
				first[key[0]] = i
			}
			seen[key], groups[column] = true, append(groups[column], first[key[0]])
		}
		if repeats > 0 && 100*clashes <= len(t.sample) && !slices.ContainsFunc(viable, func(other int) bool { return slices.Equal(groups[other], groups[column]) }) {
			viable = append(viable, column)
		}
	}
	if len(viable) == 0 {
		return nil
	}
	t.at["track"] = viable[0]
	if plain := aliases["track"][:slices.Index(aliases["track"], "id")]; len(viable) > 1 && !slices.Contains(plain, simplify(t.names[viable[0]])) {
		a, b := t.names[viable[0]], t.names[viable[1]]
		return t.errorf(t.line, "either %q or %q could be the track: give %s or %s", a, b, t.mend("track="+a), t.mend("track="+b))
	}
	return nil
}

// uses reports whether a column plays a part, once the space and the clock are chosen.
func (t *Table) uses(ours string) bool {
	at := t.at[ours]
	switch ours {
	case "step", "time", "date":
		return at == t.clock.column || at == t.clock.date || at == t.clock.other
	case "track":
		return t.Role != Scans
	case "confidence":
		return t.group.MinConfidence != nil || t.flagged()
	case "class":
		return t.Role == Truth && t.space == boxes
	case "run":
		return true
	}
	return slices.Contains(t.position, at) || slices.Contains(t.far, at)
}
