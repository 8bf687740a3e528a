package datafile

import (
	"regexp"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// object is the columns of one thing's position, in a table that has a pair for each.
type object struct {
	name     string
	position []int
	id       int // the column that says which track it is in a row, or −1
}

const idWord = `(?:(?:track|object)[ _]?id|uuid|id|track)`

var (
	axisFirst = regexp.MustCompile(`(?i)^([xyz])(?:[ _.-]?(\d+)|[ _.-](\pL.*))$`)
	objectID  = regexp.MustCompile(`(?i)^(?:(.+?)[ _.-]?` + idWord + `|` + idWord + `[ _.-]?(.+))$`)
	// notAPlace matches the names of vectors that go with a position.
	notAPlace = regexp.MustCompile(`(?i)orientation|quaternion|rotation|velocit|accel|angular|twist|dimension|varian|` +
		`(^|[^a-z])(quat|rot|vel|speed|acc|size|scale|extent|std|sigma|var|cov|err|error)($|[^a-z])`)
	axisLast = regexp.MustCompile(`^(?:(.+?)[ _.-]([xyzXYZ])|(.*[\d\p{Ll}])([XYZ])|(.*\d)([xyz]))$`)
)

// splitAxis returns the object and the axis in a name such as x2, y_fish or fish.x. The axis is −1 if there is none.
func splitAxis(name string) (object string, axis int) {
	name = strings.TrimSpace(brackets.ReplaceAllString(name, ""))
	if found := axisFirst.FindStringSubmatch(name); found != nil {
		return found[2] + found[3], strings.Index("xyz", strings.ToLower(found[1]))
	}
	if found := axisLast.FindStringSubmatch(name); found != nil {
		return found[1] + found[3] + found[5], strings.Index("xyz", strings.ToLower(found[2]+found[4]+found[6]))
	}
	return "", -1
}

// findObjects reads a table that has no track column and no position of its own as one with columns for each object.
func (l *columns) findObjects() {
	hasPosition := l.has("x") && !l.isLettered() || l.has("lat") || l.given["left"]
	if l.has("track") || hasPosition || l.Role == Scans && l.group.measuresMore() {
		return
	}
	var found []object
	for column, name := range l.names {
		owner, axis := splitAxis(name)
		if axis < 0 || slices.Contains([]string{"min", "max", "tl", "br"}, strings.ToLower(owner)) {
			continue
		}
		at := slices.IndexFunc(found, func(o object) bool { return o.name == owner })
		if at < 0 {
			at, found = len(found), append(found, object{owner, []int{-1, -1, -1}, -1})
		}
		found[at].position[axis] = column
	}
	found = slices.DeleteFunc(found, func(o object) bool { return o.position[0] < 0 || o.position[1] < 0 })
	isWide := len(found) > 1 || len(found) == 1 && l.format != "a table"
	for _, o := range found {
		if notAPlace.MatchString(o.name) {
			l.otherVectors = append(l.otherVectors, o.position[0])
		}
	}
	found = slices.DeleteFunc(found, func(o object) bool { return notAPlace.MatchString(o.name) })
	axes := 3
	if slices.ContainsFunc(found, func(o object) bool { return o.position[2] < 0 }) || l.disowned("z") {
		axes = 2
	}
	for i := range found {
		found[i].position = found[i].position[:axes]
	}
	if isWide && len(found) > 0 {
		l.objects = found
		for _, axis := range axisNames {
			delete(l.at, axis)
		}
		l.findObjectIDs()
	}
}

// isLettered reports whether the column taken for x is one of a series, as x_c is beside x_b.
func (l *columns) isLettered() bool {
	letter, _ := splitAxis(l.name("x"))
	return len(letter) == 1 && !l.given["x"] && slices.ContainsFunc(l.names, func(name string) bool {
		other, axis := splitAxis(name)
		return axis == 0 && len(other) == 1 && (other[0]+1 == letter[0] || other[0] == letter[0]+1)
	})
}

// findObjectIDs gives each object the id column that is its alone, as objects0.id is for objects0.position.
func (l *columns) findObjectIDs() {
	for column, name := range l.names {
		found := objectID.FindStringSubmatch(name)
		if found == nil {
			continue
		}
		stem := found[1] + found[2]
		var owners []int
		for i, o := range l.objects {
			if rest, ok := strings.CutPrefix(o.name, stem); ok && (rest == "" || strings.ContainsAny(rest[:1], " _.-")) {
				owners = append(owners, i)
			}
		}
		if len(owners) == 1 && l.objects[owners[0]].id < 0 && !l.disowned("track") {
			l.objects[owners[0]].id = column
		}
	}
}

// settleObjects reads x1, y1, x2 and y2 of scans as the corners of a box, unless some row speaks against that.
func (l *columns) settleObjects() {
	if l.objects != nil {
		l.warnOfOtherVectors()
		l.warnOfFalseObjects()
	}
	if len(l.objects) == 2 && l.Role == Scans && l.has("left", "top", "right", "bottom") && !slices.ContainsFunc(l.sample, l.isInsideOut) {
		l.objects = nil
		if !l.has("confidence") && !l.has("class") {
			l.group.warn("%s: %s are read as the corners of one box: if they are two objects, give %s",
				l.Path, strings.Join(l.headings([]int{l.at["left"], l.at["top"], l.at["right"], l.at["bottom"]}), ", "), l.mend("right="))
		}
	}
}

func (l *columns) isInsideOut(fields []string) bool {
	value := func(ours string) float64 {
		v, _ := (&numberReader{declared: l.decimal()}).read(fields[l.at[ours]], 1)
		return v
	}
	return value("right") < value("left") || value("bottom") < value("top")
}

var (
	velocityName = regexp.MustCompile(`(?i)velocit|(^|[^a-z])(vel|speed|vx)($|[^a-z])`)
	observerName = regexp.MustCompile(
		`(?i)(^|[^a-z])(sensor|platform|own[ _]?ship|own|ego|radar|sonar|lidar|camera|observer)($|[^a-z])`)
)

// warnOfOtherVectors names what is not read beside the objects' positions. Velocities matter only to some measures.
func (l *columns) warnOfOtherVectors() {
	var others, velocities []int
	for column, name := range l.names {
		if velocityName.MatchString(name) {
			velocities = append(velocities, column)
		} else if slices.Contains(l.otherVectors, column) {
			others = append(others, column)
		}
	}
	if others != nil {
		l.group.warn("%s: %s and their other axes are not read as positions: if they are objects, rename them",
			l.Path, l.list(others))
	}
	if velocities != nil && l.group.Details && l.Role != Scans {
		l.group.warn("%s: velocities are not read from columns for each object (%s): "+
			"for a measure of velocity, write a row for each state, as step,track,x,y,vx,vy",
			l.Path, l.list(velocities))
	}
}

// warnOfFalseObjects names the objects that are called like a sensor, or like a part of another object.
func (l *columns) warnOfFalseObjects() {
	isObject := map[string]bool{}
	for _, o := range l.objects {
		isObject[o.name] = true
	}
	var observers, parts []int
	for _, o := range l.objects {
		extends := false
		for i, r := range o.name {
			extends = extends || strings.ContainsRune(" _.-", r) && (isObject[o.name[:i]] || isObject[o.name[i+1:]])
		}
		if extends {
			parts = append(parts, o.position[0])
		} else if observerName.MatchString(o.name) {
			observers = append(observers, o.position[0])
		}
	}
	warn := func(columns []int, doubt string) {
		if columns != nil {
			l.group.warn("%s: an object is read from %s, though its name %s: "+
				"remove its columns if it is not a target, or else rename them", l.Path, l.list(columns), doubt)
		}
	}
	warn(observers, "is that of a sensor or a platform")
	warn(parts, "extends another object's")
}

func (l *columns) objectNames() (names []string) {
	for _, o := range l.objects {
		names = append(names, input.Clip(o.name))
	}
	return names
}
