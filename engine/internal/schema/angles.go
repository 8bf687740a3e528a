package schema

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"trajbench/engine/internal/tree"
)

// Degree is in radians.
const Degree = math.Pi / 180

var angleText = regexp.MustCompile(`^\s*(\S+?)\s*(deg|degrees?|°|mrad|rad)(/s)?\s*$`)

// parseAngle reads an angle or a turn rate, such as "2 deg".
func parseAngle(text string) (radians float64, ok bool) {
	found := angleText.FindStringSubmatch(text)
	if found == nil {
		return 0, false
	}
	v, err := strconv.ParseFloat(found[1], 64)
	return v * cmp.Or(map[string]float64{"rad": 1, "mrad": 1e-3}[found[2]], Degree), err == nil
}

// written is part of each table that has a list of formMixed. Which of its components are
// angles is known only once the models are, so the table remembers how they were written.
type written struct{ given tree.Table }

// Record implements tree.Recorder.
func (w *written) Record(table tree.Table) { w.given = tree.Merge(w.given, table) }

// anglesIn returns the components of a list that were written as angles. A component may be an interval.
func (w *written) anglesIn(name string) (components []int) {
	list, _ := w.given[name].([]any)
	for i, v := range list {
		if holdsText(v) {
			components = append(components, i)
		}
	}
	return components
}

func holdsText(v any) bool {
	list, _ := v.([]any)
	_, isText := v.(string)
	return isText || slices.ContainsFunc(list, holdsText)
}

// checkAngles refuses an angle in some lists, which are states, but for a turn rate.
// Only the user knows what the components of a linear model are, so any may be an angle.
func (p *StateSpace) checkAngles(c *Checker, table *written, key string, names ...string) {
	for _, name := range names {
		for _, i := range table.anglesIn(name) {
			isTurnRate := p.MotionKeys.Model == Turning && i == p.StateSize-1
			c.Require(isTurnRate || p.MotionKeys.Model == Linear, fmt.Sprintf("%s.%s[%d]", key, name, i+1),
				"is an angle, but that component is not: give a number, as a state is %s", p.layout())
		}
	}
}

// checkAngles refuses an angle in a list, which has a component for each measured value, unless that value is one.
func (s *Station) checkAngles(c *Checker, table *written, name, key string) {
	mend := "give a number"
	if s.Keys.Measures != nil {
		mend += ", and keep the order of measures"
	}
	for _, i := range table.anglesIn(name) {
		at := fmt.Sprintf("%s[%d]", key, i+1)
		switch {
		case s.unnamed:
		case s.Quantities == nil:
			c.Require(false, at, "is an angle, but belongs to a position: %s", mend)
		case i < len(s.Quantities):
			c.Require(s.Quantities[i].IsAngle(), at, "is an angle, but belongs to %s: %s", s.Quantities[i], mend)
		}
	}
}
