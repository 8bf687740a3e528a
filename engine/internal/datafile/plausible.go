package datafile

import (
	"math"
	"slices"
)

// A column that states no unit is in metres or seconds. These checks hold that against its numbers.

// checkHeights warns of heights with no unit that may be in feet.
func (g *group) checkHeights() error {
	for _, t := range g.filled() {
		column := t.heightColumn()
		if column < 0 || t.unitOf(column).name != "" || t.space != geographic && t.unitOf(t.position[0]).name != "" {
			continue
		}
		if why := t.whyFeet(column); why != "" {
			role := t.roles[2]
			g.warn("%s: %q states no unit, and may be in feet, as %s: give %s, or %s if it is in metres",
				t.Path, t.names[column], why, t.flagAlone("units", role+"=ft"), t.flagAlone("units", role+"=m"))
		}
	}
	return nil
}

// heightColumn returns that of the third coordinate, or -1.
func (t *places) heightColumn() int {
	if t.space == measurements || t.objects != nil || len(t.position) != 3 {
		return -1
	}
	return t.position[2]
}

// whyFeet returns the evidence that a column of heights is in feet, if there is any.
func (t *places) whyFeet(column int) string {
	const reportingStep = 25 // of a transponder, in feet
	for _, other := range t.group.filled() {
		at := other.heightColumn()
		if at < 0 || other.places == t {
			continue
		}
		if isNear(other.magnitude(at)*other.unitOf(at).size/t.magnitude(column), units["ft"].size) {
			return "its numbers are about 3.3 times the metres of " + other.Path
		}
	}
	levels := slices.Compact(slices.Sorted(slices.Values(t.sampled(column))))
	isBetween := func(v float64) bool { return math.Mod(v, reportingStep) != 0 }
	switch {
	case t.space != geographic:
	case t.base[column] == "altgeom" || t.base[column] == "altbaro":
		return "ADS-B receivers write it so"
	case len(levels) >= 5 && levels[len(levels)-1] > 1000 && !slices.ContainsFunc(levels, isBetween):
		return "it moves in a transponder's steps of 25"
	}
	return ""
}

// CheckInterval warns if a file's own times state no unit, and as seconds are far from an experiment's step.
func (t *Table) CheckInterval(dt float64) {
	const factor = 20
	times := t.Times()
	if len(times) < 3 || t.clock.form != numbers || t.unitOf(t.clock.column).name != "" {
		return
	}
	usual := quantile(gapsOf(times), 0.5)
	isBrief := factor*(times[len(times)-1]-times[0]) < dt
	if usual < factor*dt && !isBrief {
		return
	}
	misfit := func(name string) float64 { return math.Abs(math.Log(usual * units[name].size / dt)) }
	best := "ms"
	for _, name := range []string{"us", "ns", "min", "h"} {
		if misfit(name) < misfit(best) {
			best = name
		}
	}
	t.group.warn("%s: %q is read in seconds, so the scans are %.6g s apart, where scenario.dt is %v: "+
		"give its unit, as in %s, or %s if that is right",
		t.Path, t.timeName(), usual, dt, t.flagAlone("units", "time="+best), t.flagAlone("units", "time=s"))
}
