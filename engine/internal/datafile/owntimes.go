package datafile

import (
	"math"
	"regexp"
	"slices"
	"sort"
	"strings"

	"trajbench/engine/internal/input"
)

// keepOwnTimes makes a step of each distinct time of the last file. Any other is interpolated to those.
func (g *group) keepOwnTimes() error {
	tables := g.filled()
	leader := g.tables[len(g.tables)-1]
	times := leader.distinctTimes()
	if g.Times != nil {
		times = slices.Compact(slices.Sorted(slices.Values(g.Times)))
	} else if len(times) == 0 || leader.Role == Estimate && len(g.tables) == 2 {
		times = leader.withEmptyTimes(times, g.tables[0].distinctTimes())
	}
	if len(times) > MaxSteps {
		return input.Errorf("%s has %d distinct times, past the limit of %d steps: split it", leader.Path, len(times), MaxSteps)
	}
	for _, t := range tables {
		if first, _ := t.span(); epochUnit(first.time) != "" && t.unitOf(t.clock.column).name == "" && t.clock.form == numbers {
			return t.tooLong(first, first, 0)
		}
		t.clock.own = times
		if t == leader && g.Times == nil {
			t.retime(func(time float64) float64 { return float64(sort.SearchFloat64s(times, time) + 1) })
			t.warnOfStaggering()
			continue
		}
		if !g.withScans {
			t.warnOfUnscored(times, leader.Path)
		}
		if err := t.resample(append([]float64{}, times...)); err != nil {
			return err
		}
	}
	return nil
}

// warnOfDisjointClocks reports whether one file ends before the other begins, and if so gives both spans.
func (g *group) warnOfDisjointClocks() bool {
	tables := g.occupied()
	if len(tables) != 2 {
		return false
	}
	a, b := tables[0].span()
	c, d := tables[1].span()
	if b.time >= c.time && d.time >= a.time {
		return false
	}
	first, second := tables[0].clock.form, tables[1].clock.form
	mend := "write both on one clock, and state any unit in the heading, as in time [ms]"
	if (first == timesOfDay) != (second == timesOfDay) {
		mend = "add a date column to the times of day, or write both on one clock"
	}
	g.warn("the clocks do not overlap, so nothing can match: %s runs from %s to %s, and %s from %s to %s: %s",
		tables[0].Path, formatTime(a.time, first), formatTime(b.time, first),
		tables[1].Path, formatTime(c.time, second), formatTime(d.time, second), mend)
	return true
}

var (
	zoneInHeading = regexp.MustCompile(`(?i:utc|gmt) ?[+−-] ?(0*[1-9]|0+:[1-9])|[(\[][+−-]\d\d:?\d\d|` +
		`(?i:(^|[^a-z])local)|(^|[^A-Za-z])([CEW]ES?T|[ECMP][SD]T|[BIJK]ST|AE[SD]T|MSK)($|[^A-Za-z])|` +
		`(Europe|America|Asia|Africa|Australia|Pacific)/`)
	zoneInTime = regexp.MustCompile(`:\d\d([.,]\d+)? ?(Z|UTC|GMT|[+-]\d)`)
)

// warnOfZone spots a time zone that only the heading states.
func (t *aligned) warnOfZone() {
	hasZone := func(fields []string) bool { return zoneInTime.MatchString(fields[t.clock.column]) }
	if t.clock.form != numbers && zoneInHeading.MatchString(t.timeName()) && !slices.ContainsFunc(t.sample, hasZone) {
		t.group.warn("%s: the zone in the heading %q is not applied, and its times are read as UTC: "+
			"if the other file is in another zone, add the offset to each time, as in 12:00:00+01:00",
			t.Path, t.timeName())
	}
}

// warnOfUnscored says how much of a truth is far from every time at which it will be scored.
func (t *aligned) warnOfUnscored(times []float64, path string) {
	far, reach := 0, reachOf(gapsOf(times))
	for _, r := range t.rows {
		at := sort.SearchFloat64s(times, r.time)
		if (at == 0 || r.time-times[at-1] > reach) && (at == len(times) || times[at]-r.time > reach) {
			far++
		}
	}
	if 10*far > len(t.rows) {
		t.group.warn("%d%% of %s is far in time from every row of %s, and is not scored, though the tracker may have missed it: to score it, give %s and %s in place of %s",
			100*far/len(t.rows), t.Path, path, t.group.flag("step-length", "SECONDS"), t.group.flag("resample", ""), t.group.flag("own-times", ""))
	}
}

// warnOfStaggering spots tracks that mostly skip the times of the others. The times are in steps.
func (t *aligned) warnOfStaggering() {
	if t.Role != Estimate {
		return
	}
	holes := 0.0
	for _, rows := range t.byTrack() {
		skips, skipped := 0, 0.0
		for k := 1; k < len(rows); k++ {
			if gap := t.rows[rows[k]].time - t.rows[rows[k-1]].time; gap > 1 {
				skips, skipped = skips+1, skipped+gap-1
			}
		}
		if skips >= 2 && 2*skips >= len(rows) {
			holes += skipped
		}
	}
	if g := t.group; 10*holes > float64(len(t.rows)) {
		g.warn("%s: its tracks have times of their own, and each counts as absent at those of the others: "+
			"to bring them to common times, give %s and %s in place of %s",
			t.Path, g.flag("step-length", "SECONDS"), g.flag("resample", ""), g.flag("own-times", ""))
	}
}

// epochUnit returns the unit in which a number would be a recent Unix time, if that is not seconds.
func epochUnit(time float64) string {
	for _, name := range []string{"ms", "us", "ns"} {
		if isUnixTime(time * units[name].size) {
			return name
		}
	}
	return ""
}

func (t *aligned) countsFromMidnight() bool { return t.clock.form == timesOfDay || t.ofDay }

// looksLikeSecondsOfDay reports whether numbers start just before 86,400 and end just after 0.
func (t *aligned) looksLikeSecondsOfDay() bool {
	_, last := t.span()
	if t.clock.form != numbers || !t.clock.isTime || t.unitOf(t.clock.column).size != 1 || last.time > day {
		return false
	}
	return strings.Contains(t.whole[t.clock.column], "ofday") || t.rows[0].time > 0.9*day
}

// warnOfWrap spots a clock that rises, falls once to below where it began, and rises again within a track.
func (t *aligned) warnOfWrap() {
	fall := 0
	for i := 1; i < len(t.rows); i++ {
		if t.rows[i].time < t.rows[i-1].time {
			if fall > 0 {
				return
			}
			fall = i
		}
	}
	if fall == 0 {
		return
	}
	first, last := t.rows[0].time, t.rows[len(t.rows)-1].time
	covered := t.rows[fall-1].time - first + last - t.rows[fall].time
	continues := slices.ContainsFunc(t.rows[:fall], func(r row) bool { return r.track == t.rows[fall].track })
	if continues && covered > 0 && first-last > 2*covered {
		t.group.warn("%s: line %d: %s falls far back, as if its counter had wrapped, and the rows from there on are taken as the earlier ones: if it has wrapped, add its period to them",
			t.Path, t.rows[fall].line, t.timeName())
	}
}

// irregularMend returns the option for times that are not on the grid.
func (t *aligned) irregularMend() string {
	if t.Role == Scans {
		return t.group.flag("own-times", "") + " in place of the step length, or " + t.group.flag("resample", "")
	}
	return t.group.flag("resample", "")
}

// warnOfMerging spots scans of one sensor at several times that fall into one step. The times are in steps.
func (t *aligned) warnOfMerging() {
	first, merged := map[[2]float64]float64{}, 0
	for _, r := range t.rows {
		key := [2]float64{math.Floor(r.time + 0.5), float64(r.owner)}
		if time, ok := first[key]; !ok {
			first[key] = r.time
		} else if math.Abs(time-r.time) > 0.1 {
			merged++
		}
	}
	if g := t.group; 10*merged > len(t.rows) {
		g.warn("%s: rows of several times are merged into each step, and moved by up to half a step. Its scans come faster than the steps, or from a turning antenna: "+
			"give %s in place of %s and %s, and for an antenna set the sensor's scan_period", t.Path, g.flag("own-times", ""), g.flag("step-length", ""), g.flag("resample", ""))
	}
}
