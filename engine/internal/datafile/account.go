package datafile

import (
	"cmp"
	"regexp"
	"slices"

	"trajbench/model"
)

// uses reports whether a role plays a part, once the places and the clock are chosen.
func (t *timing) uses(ours string) bool {
	at := t.at[ours]
	switch ours {
	case "step", "time", "date":
		return at == t.clock.column || at == t.clock.date || at == t.clock.other
	case "subsecond":
		return at == t.clock.subsecond
	case "track":
		return t.Role != Scans
	case "confidence":
		return t.group.MinConfidence != nil || t.flagged()
	case "class":
		return t.Role == Truth && t.space == boxes
	case "run", "unit":
		return true
	case "sensor":
		return t.Role == Scans
	}
	return slices.Contains(t.position, at) || slices.Contains(t.far, at) || t.extraAt(ours) >= 0
}

// meaningful lists the roles whose columns would change a result, each with what it is. It is by the role of the file.
func (t *timing) meaningful() map[string]string {
	roles := map[string]string{"subsecond": "part of a time", "sensor": "a sensor"}
	if t.space == points && !t.isOwn() {
		roles["z"], roles["alt"] = "another axis", "a height"
	}
	if t.Role == Scans {
		roles["z"], roles["alt"] = "another axis", "a height"
		for _, q := range relativeQuantities {
			repeatsPosition := t.space != measurements && (q == model.Range || q == model.Bearing)
			if !repeatsPosition {
				roles[q.String()] = describeQuantity(q)
			}
		}
	}
	if t.space == geographic {
		delete(roles, "alt") // A warning has been given if the other file lacks it.
	}
	return roles
}

func describeQuantity(q model.Quantity) string {
	switch {
	case q == model.Range:
		return "a range"
	case q == model.RangeRate:
		return "a Doppler speed"
	case q.IsAngle():
		return "an angle"
	case q.IsSpeed():
		return "a speed"
	}
	return "a length"
}

// strays are other names that look meaningful, though we have no role for them.
var strays = map[string]string{
	"down": "another axis", "depth": "another axis", "sensorlat": "part of a sensor's pose", "sensorlon": "part of a sensor's pose",
	"sensorpitch": "part of a sensor's pose", "sensorroll": "part of a sensor's pose", "minute": "part of a time", "hour": "part of a time",
}

var (
	earthName    = regexp.MustCompile(`(lat|lon|lng|latitude|longitude)$|^(latitude|longitude)`)
	posesOnEarth = poseAliases("lat lon long lng latitude longitude")
	attitudes    = poseAliases("pitch roll")
)

// strayPose describes a column of scans that may place the sensor in a way that is not read.
func (t *timing) strayPose(name string) string {
	isMeasured := t.space == measurements
	isOnEarth := slices.Contains(posesOnEarth, name) || earthName.MatchString(name)
	switch {
	case t.Role != Scans || !isMeasured:
	case isOnEarth && !t.has("sensor_x"):
		return "the sensor's position, which is read only from sensor_x and sensor_y"
	case (name == "heading" || name == "yaw" || name == "hdg") && !t.has("sensor_heading"):
		return "the sensor's heading, which is read from sensor_heading"
	case slices.Contains(attitudes, name):
		return "part of a sensor's pose"
	}
	return ""
}

// accountForColumns warns of each column that is left out, but looks as if it matters.
func (g *group) accountForColumns() error {
	for _, t := range g.filled() {
		used := map[int]bool{}
		for ours, at := range t.at {
			used[at] = used[at] || t.uses(ours)
		}
		for _, o := range t.objects {
			for _, at := range o.position {
				used[at] = true
			}
		}
		roles := t.meaningful()
		for _, ours := range slices.Backward(columnNames) {
			if at, ok := t.at[ours]; ok && !used[at] && roles[ours] != "" && t.varies(at) && !t.disownsHeight(ours) {
				g.warn("%s: the column %q looks like %s, and is left out: if that is right, give %s", t.Path, t.names[at], roles[ours], t.mend(ours+"="))
				used[at] = true
			}
		}
		for at, name := range t.base {
			what := cmp.Or(strays[name], t.strayPose(name))
			if what != "" && !used[at] && t.varies(at) && !t.disowned("z") {
				g.warn("%s: the column %q looks like %s, and is left out: convert it to a column that we read, or remove it", t.Path, t.names[at], what)
			}
		}
	}
	return nil
}

// disownsHeight reports whether a role is a height, and the user has asked for none.
func (t *timing) disownsHeight(ours string) bool {
	_, namedPlane := t.named("y")
	return (ours == "z" || ours == "alt") && (t.disowned("z") || t.disowned("alt") || t.disowned("elevation") || namedPlane)
}

// varies reports whether a column may hold anything. One that is all 0, or is one sensor's name, changes nothing.
func (l *columns) varies(column int) bool {
	return slices.ContainsFunc(l.sample, func(fields []string) bool {
		if column == l.column("sensor") {
			return fields[column] != l.sample[0][column]
		}
		return fields[column] != "" && canonical(fields[column]) != "0"
	})
}
