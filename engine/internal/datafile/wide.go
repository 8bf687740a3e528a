package datafile

import (
	"regexp"
	"slices"
	"strings"
)

// object is the columns of one thing's position, in a table that has a pair for each.
type object struct {
	name     string
	position []int
}

var (
	axisFirst = regexp.MustCompile(`(?i)^([xyz])(?:[ _.-]?(\d+)|[ _.-](\pL.*))$`)
	axisLast  = regexp.MustCompile(`^(?:(.+?)[ _.-]([xyzXYZ])|(.*[\d\p{Ll}])([XYZ])|(.*\d)([xyz]))$`)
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
	if l.has("track") || l.has("x") || l.has("lat") || l.given["left"] || l.Role == Scans && l.group.measuresMore() {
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
			at, found = len(found), append(found, object{owner, []int{-1, -1, -1}})
		}
		found[at].position[axis] = column
	}
	found = slices.DeleteFunc(found, func(o object) bool { return o.position[0] < 0 || o.position[1] < 0 })
	axes := 3
	if slices.ContainsFunc(found, func(o object) bool { return o.position[2] < 0 }) || l.disowned("z") {
		axes = 2
	}
	for i := range found {
		found[i].position = found[i].position[:axes]
	}
	if len(found) > 1 || len(found) == 1 && l.format != "a table" {
		l.objects = found
	}
}

// settleObjects reads x1, y1, x2 and y2 of scans as the corners of a box, unless some row speaks against that.
func (l *columns) settleObjects() {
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
