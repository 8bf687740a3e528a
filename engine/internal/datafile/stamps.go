package datafile

import (
	"cmp"
	"math"
	"slices"
)

// stamps returns the columns that give a step on the file's own clock, and their
// values. There are none if the file's numbers are the steps.
func (t *Table) stamps() (names []string, at func(step int) []string) {
	c := &t.clock
	own := func(step int) float64 {
		if c.own != nil {
			return c.own[step-1] / c.scale
		}
		return (c.origin + float64(step-1)*c.stride) / c.scale
	}
	heading := func(column int) string {
		if u := t.unitOf(column); u.of == duration && u.size != 1 {
			return "time [" + u.name + "]"
		}
		return "time"
	}
	var known [][2]float64
	for first, second := range c.others {
		known = append(known, [2]float64{first, second})
	}
	slices.SortFunc(known, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	second := func(step int) float64 { // between or beyond the rows that have it
		v := own(step)
		i, _ := slices.BinarySearchFunc(known, v, func(k [2]float64, v float64) int { return cmp.Compare(k[0], v) })
		i = min(max(i, 1), len(known)-1)
		a, b := known[i-1], known[i]
		return a[1] + (b[1]-a[1])*((v-a[0])/(b[0]-a[0]))
	}
	isTime := c.isTime || c.form != numbers
	switch both := len(known) > 1 && (isTime && c.otherForm == numbers && !t.group.Resample && c.own == nil || !isTime); {
	case both && isTime:
		return []string{"frame", heading(c.column)}, func(step int) []string {
			return []string{formatTime(math.Round(second(step)), numbers), formatTime(own(step), c.form)}
		}
	case both:
		return []string{"frame", heading(c.other)}, func(step int) []string {
			return []string{formatTime(own(step), numbers), formatTime(second(step), c.otherForm)}
		}
	case isTime:
		names = []string{heading(c.column)}
	case c.origin != 1 || c.stride != 1:
		names = []string{"frame"}
	default:
		return nil, func(int) []string { return nil }
	}
	return names, func(step int) []string { return []string{formatTime(own(step), c.form)} }
}
