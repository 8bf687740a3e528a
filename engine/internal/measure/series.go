package measure

import "strconv"

// The series that are recorded for the report's own figures, and are not measures.
// Those of pD are followed by a target's number, or 0 for estimates that belong to none.
const (
	CountTrue    = "count_true"
	Count        = "count"
	CountSquared = "count2"
	ClutterRate  = "clutter_rate"
	PD           = "pd:"
	PDCount      = "pd_n:"
	TruePD       = "pd_true:" // only where it depends on the position
	History      = "history:"
	HistoryCount = "history_n:"
	Mode         = "mode:" // and after the target a colon and the mode, from 1
	ModeCount    = "mode_n:"
)

// OfSensor returns what ends the name of a sensor's series of clutter or of pD. The sensors count from 0.
func OfSensor(index int) string {
	if index == 0 {
		return ""
	}
	return "@" + strconv.Itoa(index+1)
}
