package datafile

import (
	"math"
	"slices"

	"trajbench/engine/internal/input"
)

const (
	largestStep = 1e15 // whole numbers are exact up to here
	jitter      = 0.25 // of a step
)

func (t *timing) timeName() string { return t.names[t.clock.column] }

// aligned is the last stage: the rows' times as steps, on the clock that all files share.
type aligned struct {
	*scaled
	ofDay bool // Its numbers are seconds since midnight, and pass it.
}

// occupied returns the tables that have rows.
func (g *group) occupied() []*Table {
	return slices.DeleteFunc(g.filled(), func(t *Table) bool { return len(t.rows) == 0 })
}

// align turns times into steps from 1.
func (g *group) align() (err error) {
	if err := g.matchForms(); err != nil {
		return err
	}
	g.inferStepLength()
	switch {
	case g.OwnTimes && g.warnOfDisjointClocks():
		g.disjoint = true
		warn := g.warn
		g.warn = func(string, ...any) {} // Any other warning about times would only follow from that one.
		defer func() { g.warn = warn }()
		err = g.keepOwnTimes()
	case g.OwnTimes:
		err = g.keepOwnTimes()
	case g.StepLength > 0:
		err = g.alignTimes()
	case g.Resample:
		err = input.Errorf("resampling needs a grid: give %s", g.flag("step-length", "SECONDS"))
	default:
		err = g.alignSteps()
	}
	if err != nil {
		return err
	}
	for _, t := range g.filled() {
		if t.clock.stride == 0 {
			t.clock.origin, t.clock.stride = 1, 1
		}
		if first, last := t.span(); last.time-first.time >= MaxSteps {
			return t.tooLong(first, last, last.time-first.time)
		}
	}
	if tables := g.occupied(); len(tables) == 2 {
		a, b := tables[0].span()
		if c, d := tables[1].span(); b.time < c.time || d.time < a.time {
			g.warn("%s has steps %.0f to %.0f and %s has %.0f to %.0f, so nothing can match: check that they share a clock, and state a unit in the heading, as in time [ms]", tables[0].Path, a.time, b.time, tables[1].Path, c.time, d.time)
		}
	}
	return nil
}

func (t *aligned) tooLong(first, last row, steps float64) error {
	if guess := epochUnit(first.time); guess != "" && t.unitOf(t.clock.column).name == "" {
		return t.errorf(int(first.line), "%s is too large to be in seconds, and states no unit: if it counts %s since 1970, give %s", t.timeName(), guess, t.group.flag("units", "time="+guess))
	}
	return t.errorf(int(last.line), "is %.0f steps after line %d, past the limit of %d: mend that row, or if these are times give a longer %s", steps, first.line, MaxSteps, t.group.flag("step-length", ""))
}

func (t *aligned) retime(change func(float64) float64) {
	for i := range t.rows {
		t.rows[i].time = change(t.rows[i].time)
	}
	for i, time := range t.idle {
		t.idle[i] = change(time)
	}
}

// matchForms brings times to seconds, and times of day to one day.
func (g *group) matchForms() error {
	tables := g.occupied()
	var dated, early, midday, late, ofDay bool
	var date float64
	for _, t := range tables {
		first, _ := t.span()
		t.ofDay = t.looksLikeSecondsOfDay()
		ofDay = ofDay || t.clock.form == timesOfDay
		if t.clock.form == dates {
			dated, date = true, math.Floor(first.time/day)*day
		}
		for i := 0; t.countsFromMidnight() && i < len(t.rows); i++ {
			v := t.rows[i].time
			early, midday, late = early || v < day/4, midday || v >= day/4 && v <= 3*day/4, late || v > 3*day/4
		}
	}
	for _, t := range tables {
		c, u := &t.clock, t.unitOf(t.clock.column)
		differs := u.name != tables[0].unitOf(tables[0].clock.column).name || u.name != tables[len(tables)-1].unitOf(tables[len(tables)-1].clock.column).name
		t.warnOfZone()
		if t.countsFromMidnight() && early && late && !midday {
			g.warn("%s has times of day on both sides of midnight, and the early ones are taken as the next day's", t.Path)
			t.retime(func(v float64) float64 { return v + day*(1-math.Floor(v/(day/2))) })
		} else {
			t.warnOfWrap()
		}
		switch {
		case c.form == timesOfDay && dated:
			t.retime(func(v float64) float64 { return v + date })
			c.form = dates
		case c.form == dates && ofDay:
			if first, last := t.span(); last.time-first.time >= day {
				return t.errorf(t.line, "spans more than a day, but the other file has times of day alone: add the date to those")
			}
		case c.form != numbers:
		case u.of == duration && u.size != 1 && (g.StepLength > 0 || g.OwnTimes || differs):
			c.scale, c.isTime = u.size, true
			t.retime(func(v float64) float64 { return v / (1 / u.size) })
		case u.of != duration && u.name != "" && differs && c.isTime && !slices.ContainsFunc(tables, func(t *Table) bool { return t.unitOf(t.clock.column).name == "" }):
			return t.errorf(t.line, "%q is in %s, which we cannot convert to the other file's unit: write both in s, ms, us, ns, min or h", t.timeName(), u.name)
		}
	}
	return nil
}

// inferStepLength takes the step length from track's own output, which has both steps and times.
func (g *group) inferStepLength() {
	t := g.first(func(t *Table) bool { return t.isOwn() && t.clock.isTime && t.clock.other == 0 && len(t.rows) > 0 })
	if t == nil || g.StepLength > 0 || g.OwnTimes || len(g.tables) == 1 {
		return
	}
	first, last := [2]float64{math.Inf(1)}, [2]float64{math.Inf(-1)}
	for time, step := range t.clock.others {
		if time < first[0] {
			first = [2]float64{time, step}
		}
		if time > last[0] {
			last = [2]float64{time, step}
		}
	}
	length := (last[0] - first[0]) / (last[1] - first[1]) * t.clock.scale
	if length > 0 && length < math.MaxFloat64 && (length != 1 || t.clock.form != numbers || first[0] != math.Trunc(first[0])) && g.FirstStep == nil {
		g.StepLength = length
	}
}

func (g *group) alignSteps() error {
	var fromZero, fromOne, own *Table
	g.used["first-step"] = true
	for _, t := range g.occupied() {
		if err := t.checkWhole(); err != nil {
			return err
		}
		if t.isOwn() && t.clock.column != 0 {
			own = t // it counts as its input did
		}
		if first, _ := t.span(); t.firstStep() == nil && first.time == 0 {
			fromZero = t
		} else if t.firstStep() == nil {
			fromOne = t
		}
	}
	if fromZero != nil && fromOne != nil && own == nil {
		first, _ := fromZero.span()
		return fromZero.errorf(int(first.line), "has step 0, but %s has none, so they may count differently: "+
			"give -first-step 0 if both count from 0, or one number for each, truth first, as in -first-step 0,1", fromOne.Path)
	}
	g.compareSecondClocks()
	for _, t := range g.occupied() {
		origin := 1
		if given := t.firstStep(); given != nil {
			origin = *given
		} else if fromZero != nil {
			origin = 0
		}
		if first, _ := t.span(); first.time < float64(origin) {
			return t.errorf(int(first.line), "%s is %.0f, before the first step, %d: mend it, or give %s", t.timeName(), first.time, origin, g.flag("first-step", "N"))
		}
		t.clock.origin, t.clock.stride = float64(origin), 1
		t.retime(func(v float64) float64 { return v + 1 - float64(origin) })
	}
	return nil
}

// compareSecondClocks warns if two files that are aligned by their frames give one frame different times.
func (g *group) compareSecondClocks() {
	tables := g.occupied()
	if len(tables) < 2 || tables[0].clock.isTime || tables[1].clock.isTime || tables[0].FirstStep != nil {
		return
	}
	a, b := tables[0], tables[1]
	for _, r := range a.rows {
		mine, ok := a.clock.others[r.time]
		next, hasNext := a.clock.others[r.time+1]
		theirs, hasTheirs := b.clock.others[r.time]
		if !ok || !hasNext || !hasTheirs {
			continue
		}
		if size := a.unitOf(a.clock.other).size; math.Abs(mine*size-theirs*b.unitOf(b.clock.other).size) > math.Abs(next-mine)*size/2 {
			g.warn("%s and %s are aligned by %s, but give %.0f different times: to align them by time, give %s", a.Path, b.Path, a.timeName(), r.time, g.flag("step-length", "SECONDS"))
			return
		}
	}
}

// stride returns the greatest common divisor of the gaps between times, or a row that is not whole.
func (t *aligned) stride() (stride int64, broken *row) {
	for i, r := range t.rows {
		if t.clock.form != numbers || r.time != math.Trunc(r.time) || math.Abs(r.time) > largestStep {
			return 0, &t.rows[i]
		}
		for gap := int64(math.Abs(r.time - t.rows[0].time)); gap != 0; {
			stride, gap = gap, stride%gap
		}
	}
	return stride, nil
}

// checkWhole makes sure that times can be read as steps.
func (t *aligned) checkWhole() error {
	g := t.group
	stride, broken := t.stride()
	if broken != nil {
		return t.errorf(int(broken.line), "%s is not a whole step number: if these are times or dates, give the length of a step with %s, and %s if they are irregular, or keep them with %s",
			t.timeName(), g.flag("step-length", "SECONDS"), g.flag("resample", ""), g.flag("own-times", ""))
	}
	if t.clock.isTime && stride > 1 {
		size := 1.0
		if u := t.unitOf(t.clock.column); u.of == duration {
			size = u.size / t.clock.scale
		}
		return t.errorf(t.line, "%s rises in strides of %d: give %s if that is one step, or %s if steps are missing", t.timeName(), stride,
			g.flag("step-length", formatTime(float64(stride)*size, numbers)), g.flag("step-length", formatTime(size, numbers)))
	}
	return nil
}

// startTime returns the time of step 1.
func (g *group) startTime(timed []*Table) (origin float64, err error) {
	if g.StartTime != "" {
		origin, problem := new(numberReader).read(g.StartTime, 1)
		if problem != "" {
			if origin, err = parseDate(g.StartTime); err != nil {
				return 0, input.Errorf("the start time: %w", err)
			}
		}
		if len(timed) > 0 {
			if first, _ := timed[0].span(); formOf(g.StartTime) == timesOfDay && timed[0].clock.form == dates {
				origin += math.Floor(first.time/day) * day
			}
			origin *= timed[0].clock.scale
		}
		return origin, nil
	}
	origin = math.Inf(1)
	for _, t := range timed {
		first, _ := t.span()
		origin = min(origin, first.time)
	}
	for _, t := range timed {
		if first, _ := t.span(); t.isOwn() && g.Resample { // its rows stay on the grid
			origin = first.time - math.Ceil((first.time-origin)/g.StepLength-1e-6)*g.StepLength
		}
	}
	return origin, nil
}

func (g *group) alignTimes() error {
	timed := g.occupied()
	counted := slices.DeleteFunc(g.occupied(), func(t *Table) bool { return t.clock.isTime || t.clock.form != numbers })
	if mixed := len(counted) > 0 && len(counted) < len(timed); mixed {
		timed = slices.DeleteFunc(timed, func(t *Table) bool { return t == counted[0] })
		first, _ := timed[0].span()
		if g.StartTime == "" && (g.StepLength != 1 || timed[0].clock.form != numbers || first.time < 1) {
			return counted[0].errorf(counted[0].line, "%q here counts steps, but %q in %s is a time: give the time of step 1 with %s", counted[0].timeName(), timed[0].timeName(), timed[0].Path, g.flag("start-time", "TIME"))
		}
		if g.StartTime == "" {
			g.warn("%s counts steps and %s has times, so step k is taken to be at k seconds: if it is not, give %s", counted[0].Path, timed[0].Path, g.flag("start-time", "TIME"))
			timed = g.occupied()
		} else if err := (&group{Options: g.Options, tables: counted, warn: g.warn, used: g.used}).alignSteps(); err != nil {
			return err
		}
	}
	origin, err := g.startTime(timed)
	if err != nil {
		return err
	}
	for _, t := range timed {
		if (t.clock.form == numbers) != (timed[0].clock.form == numbers) && !t.couldBeUnixTime() && !timed[0].couldBeUnixTime() {
			return t.errorf(t.line, "%q here and %q in %s are not the same kind of time: write both as steps, as seconds or as dates", t.timeName(), timed[0].timeName(), timed[0].Path)
		}
	}
	for _, t := range timed {
		if err := t.toGrid(origin); err != nil {
			return err
		}
	}
	return nil
}

func (t *aligned) couldBeUnixTime() bool {
	first, _ := t.span()
	return t.clock.form == numbers && isUnixTime(first.time)
}

// toGrid turns a file's times into steps of the group's length.
func (t *aligned) toGrid(origin float64) error {
	g := t.group
	first, last := t.span()
	if _, broken := t.stride(); broken == nil && !t.clock.isTime && !t.given["step"] && g.StepLength < 1 {
		return t.errorf(t.line, "%q counts frames, and there is no time column for %s to apply to: remove that, or give %s if these are seconds", t.timeName(), g.flag("step-length", ""), t.mend("time="+t.timeName()))
	}
	if steps := (last.time - first.time) / g.StepLength; steps >= MaxSteps {
		return t.tooLong(first, last, steps)
	} else if steps > 0 && steps < jitter && t.clock.scale != 1 {
		return t.errorf(t.line, "%q spans %v s, less than one step: %s is in seconds, whatever the file's unit", t.timeName(), last.time-first.time, g.flag("step-length", ""))
	} else if steps > 0 && steps < jitter {
		g.warn("%s: all its times fall in one step: %s is in seconds, so if %q is not, state its unit in the heading, as in time [min]", t.Path, g.flag("step-length", ""), t.timeName())
	}
	t.clock.origin, t.clock.stride = origin, g.StepLength
	t.retime(func(v float64) float64 { return (v - origin) / g.StepLength })
	if last, _ := t.span(); !(math.Abs(last.time) < largestStep) {
		return t.errorf(int(last.line), "%s is too far from the start: check %s", t.timeName(), g.flag("start-time", ""))
	}
	if g.Resample {
		if t.Role != Scans {
			return t.resample(nil)
		}
		t.warnOfMerging()
		t.leaveOut("come before the start", true, func(i int) bool { return t.rows[i].time < -0.5 })
	}
	for i, r := range t.rows {
		whole := math.Floor(r.time + 0.5)
		if whole < 0 {
			return t.errorf(int(r.line), "%s is before the start: check %s, or give %s to leave such rows out", t.timeName(), g.flag("start-time", ""), g.flag("resample", ""))
		}
		if math.Abs(r.time-whole) > jitter && !g.Resample {
			return t.errorf(int(r.line), "%s is %.6g steps of %g s after the start, which is not a step: check %s and %s, or for irregular times give %s",
				t.timeName(), r.time, g.StepLength, g.flag("step-length", ""), g.flag("start-time", ""), t.irregularMend())
		}
		t.rows[i].time = whole + 1
	}
	if stride, _ := t.stride(); stride > 1 && last.time-first.time > 1.5*float64(stride)*g.StepLength && t.clock.form == numbers {
		g.warn("%s has rows at only one step in %d: check %s, and if %q is not in seconds state its unit in the heading, as in time [ms]", t.Path, stride, g.flag("step-length", ""), t.timeName())
	}
	return nil
}
