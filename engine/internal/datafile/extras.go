package datafile

import (
	"strings"
)

// chooseExtras lists the values beside a position that are wanted: a sensor's pose, or the rest of a state.
func (g *group) chooseExtras() error {
	for _, t := range g.filled() {
		switch {
		case t.Role == Scans:
			t.addExtras(poseRoles...)
			if t.has("sensor_x") != t.has("sensor_y") && g.Axes > 1 {
				return t.errorf(t.line, "has only one of the sensor's x and y: name both, with %s", t.mend("sensor_x=NAME,sensor_y=NAME"))
			}
		case !g.Details || t.objects != nil:
		case t.space == boxes:
			t.extras = []extra{{"width", -1}, {"height", -1}}
		default:
			if velocity := []string{"vx", "vy", "vz"}[:min(t.Dim, 3)]; t.Dim <= 3 && t.has(velocity...) {
				t.addExtras(velocity...)
			}
			t.addCovariance()
		}
	}
	return nil
}

var poseRoles = strings.Fields("sensor_x sensor_y sensor_z sensor_vx sensor_vy sensor_vz sensor_heading")

func (t *places) addExtras(roles ...string) {
	for _, role := range roles {
		if t.has(role) {
			t.extras = append(t.extras, extra{role, t.at[role]})
		}
	}
}
