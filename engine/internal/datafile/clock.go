package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"trajbench/engine/internal/input"
)

// timeForm is how a column writes time.
type timeForm int

const (
	numbers timeForm = iota
	timesOfDay
	dates
)

const day = 24 * 60 * 60

// timing is the fourth stage: the columns that tell the time.
type timing struct {
	*places
	clock clock
}

// clock is how a file tells the time.
type clock struct {
	column, date, other int // the one that is read, any date that goes with it, and any second; or -1

	subsecond int       // the column of a fraction that adds to it, or -1
	own       []float64 // the time of each step, if the file keeps its own
	isTime    bool      // its name does not promise steps
	form      timeForm
	started   bool
	scale     float64 // from its numbers to what is aligned
	day       string  // the first row's date, where that is not joined

	otherForm timeForm
	others    map[float64]float64 // the second column, by the first

	origin, stride float64 // step 1, and a step, after scale
}

// isOwn reports whether the header is one that track writes with its input's clock.
func (l *columns) isOwn() bool {
	last, _ := splitUnit(l.names[len(l.names)-1])
	return len(l.names) > 3 && slices.Equal(l.names[:3], []string{"step", "track", "x"}) && (last == "frame" || last == "time")
}

// frames returns the column that counts steps on the clock of the user's files, or -1.
func (l *columns) frames() int {
	if l.isOwn() && !l.given["step"] && l.FirstStep == nil {
		return slices.Index(l.names, "frame")
	}
	return l.column("step")
}

func (l *columns) times() int { return cmp.Or(l.column("time")+1, l.column("date")+1) - 1 }

// chooseClock picks the column by which each file is aligned: times if there
// is a step length, and otherwise frames, unless only the other is common to all.
func (g *group) chooseClock() error {
	timed := g.StepLength > 0 || g.OwnTimes
	if hasTime, hasFrame := g.all(func(t *Table) bool { return t.times() >= 0 }), g.all(func(t *Table) bool { return t.frames() >= 0 }); hasTime != hasFrame {
		timed = hasTime
	}
	for _, t := range g.filled() {
		c := &t.clock
		frames, times := t.frames(), t.times()
		switch {
		case t.given["step"]:
			name, _ := splitUnit(t.name("step"))
			c.column, c.other, c.isTime = frames, -1, slices.Contains(aliases["time"], name) || name == "date"
			if !c.isTime && times >= 0 {
				c.other = times
			}
		case t.FirstStep != nil && g.StepLength == 0 && t.isOwn():
			c.column, c.other = frames, -1
		case times >= 0 && (timed || t.given["time"] && (g.StepLength > 0 || g.OwnTimes) || frames < 0 && !t.isOwn()):
			c.column, c.other, c.isTime = times, cmp.Or(frames+1, t.column("step")+1)-1, true
		default:
			c.column, c.other = cmp.Or(frames+1, t.column("step")+1)-1, times
		}
		if g.OwnTimes && !c.isTime {
			return t.errorf(t.line, "has no column of times, which %s needs: name it with %s", g.flag("own-times", ""), t.mend("time=NAME"))
		}
		c.date, c.subsecond = -1, -1
		if c.isTime && t.column("subsecond") != c.column {
			c.subsecond = t.column("subsecond")
		}
		if t.has("date") && t.at["date"] != c.column && t.at["date"] != c.other {
			c.date = t.at["date"]
		}
		c.scale, c.others = 1, map[float64]float64{}
	}
	return nil
}

func formOf(text string) timeForm {
	switch {
	case strings.Contains(text, "/") || len(text) > 9 && monthName.MatchString(text) || strings.Count(text, "-") > 1 && !strings.ContainsAny(text, "eE"):
		return dates
	case strings.Count(text, ".") > 1 && yearLast.MatchString(text):
		return dates
	case strings.Contains(text, ":"):
		return timesOfDay
	}
	return numbers
}

// moment reads a time, joined with the row's date if it is a time of day.
func (p *rowParser) moment(column int, numbersRead *numberReader) (v float64, form timeForm, problem string) {
	text := p.fields[column]
	form = formOf(text)
	if form == numbers {
		v, problem = numbersRead.read(text, p.at)
		if problem == "" {
			return v, form, ""
		}
		if seconds, ok := parseDuration(text); ok {
			return seconds, form, ""
		} else if problem != "" {
			problem = fmt.Sprintf("%s is %q, %s", p.names[column], input.Clip(text), problem)
		}
		return v, form, problem
	}
	v, err := parseDate(p.yearFirst(column))
	if c := &p.clock; err == nil && form == timesOfDay && c.date >= 0 {
		date, errDate := parseDate(p.yearFirst(c.date))
		c.day = cmp.Or(c.day, p.fields[c.date])
		if errDate == nil {
			v, form = v+date, dates
		} else if p.fields[c.date] != c.day { // one day, however it is written, can be left out
			column, err = c.date, errDate
		}
	}
	if err != nil {
		problem = fmt.Sprintf("%s: %v", p.names[column], err)
	}
	return v, form, problem
}

func (p *rowParser) readTime() float64 {
	c := &p.clock
	v, form, problem := p.moment(c.column, &p.numbers)
	switch {
	case c.started && (form == numbers) != (c.form == numbers), c.started && form != c.form && problem == "":
		p.fail("%s is %q, but the column mixes dates and numbers: use one form", p.names[c.column], input.Clip(p.fields[c.column]))
	case problem != "":
		p.fail("%s", problem)
	case form == numbers && c.isTime && c.date >= 0:
		c.day = cmp.Or(c.day, p.fields[c.date])
		if p.fields[c.date] != c.day {
			p.warning = fmt.Sprintf("%s: line %d: %s changes, but is not joined with %s, which holds numbers: if they restart each day, write them as 23:59:59", p.Path, p.at, p.names[c.date], p.names[c.column])
			c.date = -1
		}
	}
	c.form, c.started = form, true
	if c.subsecond >= 0 {
		v += p.number(c.subsecond) * p.subsecondSize
	}
	if _, known := c.others[v]; c.other >= 0 && !known {
		// A second clock that cannot be read is no fault, as it is not needed.
		if other, form, problem := p.moment(c.other, &numberReader{declared: p.numbers.declared}); problem == "" && len(c.others) < 2*MaxSteps {
			c.others[v], c.otherForm = other, form
		}
	}
	return v
}

func (c *clock) source(l *columns) string {
	if c.date >= 0 && c.form == dates && c.day != "" {
		return input.Clip(l.names[c.date] + " and " + l.names[c.column])
	}
	return input.Clip(l.names[c.column])
}

// grid describes the steps, unless they are the file's own numbers.
func (c *clock) grid(g *group) string {
	switch {
	case g.OwnTimes:
		return ", at the times of its rows"
	case c.origin == 1 && c.stride == 1 && g.StepLength == 0:
		return ""
	case g.StepLength == 0:
		return ", where step 1 is " + formatTime(c.origin/c.scale, c.form)
	}
	return fmt.Sprintf("%s %v s from %s", map[bool]string{true: ", resampled every", false: ", one every"}[g.Resample], g.StepLength, formatTime(c.origin/c.scale, c.form))
}

func formatTime(v float64, form timeForm) string {
	if form == numbers {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64) // so that 3 × 0.1 is 0.3
		if math.Abs(v) >= 1e9 {
			rounded = math.Round(v*1e6) / 1e6
		}
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return time.UnixMicro(int64(math.Round(v * 1e6))).UTC().Format([]string{timesOfDay: "15:04:05.999999", dates: "2006-01-02T15:04:05.999999Z"}[form])
}
