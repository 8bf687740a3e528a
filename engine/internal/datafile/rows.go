package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

const (
	ignoredRows = "have 0 as their flag, MOTChallenge's seventh column"
	noIdentity  = "have the id -1"
)

// rowParser reads the rows of one file.
type rowParser struct {
	*Table
	numbers numberReader
	ids     map[string]int32
	filters map[int]string // the value that a column must have

	track, confidence, class, run int // columns, or -1
	isFlagged, keepBoxes          bool
	runs                          map[string][2]float64 // the first and last time of each

	fields []string
	at     int // the line
	err    error
}

func (t *Table) parse() error {
	g := t.group
	p := rowParser{
		Table: t, ids: map[string]int32{}, filters: map[int]string{}, runs: map[string][2]float64{}, isFlagged: t.flagged(),
		track: t.column("track"), confidence: t.column("confidence"), class: t.column("class"), run: t.column("run"),
		numbers: numberReader{declared: g.Decimal, hint: g.flag("decimal", "point") + " or " + g.flag("decimal", "comma")},
	}
	truth := g.tables[0]
	p.keepBoxes = t.space == boxes && truth.Role == Truth && truth.space == boxes && truth.has("class") && (truth.bare || truth.has("confidence")) &&
		!slices.ContainsFunc(truth.sample, func(fields []string) bool { return strings.Trim(fields[truth.at["class"]], "0123456789.e+") != "" })
	for name, value := range g.Select {
		at := slices.IndexFunc(t.names, func(other string) bool { return simplify(other) == simplify(name) || t.bare && other == "column "+name })
		if at >= 0 {
			p.filters[at], g.used["select "+name] = canonical(value), true
		}
	}
	if p.confidence >= 0 && t.Role != Truth {
		g.used["min-confidence"] = true
	}
	for r := newReader(t.body, t.separator); p.err == nil; {
		var err error
		if p.fields, err = r.Read(); errors.Is(err, io.EOF) {
			break
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.errorf(t.bodyLine+bad.StartLine-1, "%w: close or remove the quotation mark", bad.Err)
		}
		line, _ := r.FieldPos(0)
		p.at = t.bodyLine + line - 1
		p.parseRow()
	}
	t.body = ""
	if p.err != nil {
		return p.err
	}
	return p.conclude()
}

func (p *rowParser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = p.errorf(p.at, format, args...)
	}
}

func (p *rowParser) number(column int) float64 {
	v, problem := p.numbers.read(p.fields[column], p.at)
	if problem != "" {
		p.fail("%s is %q, %s", p.names[column], input.Clip(p.fields[column]), problem)
	}
	return v
}

func (p *rowParser) parseRow() {
	fields, time := p.fields, p.clock.column
	filled := tidy(fields)
	if filled == 0 || isComment(fields[0]) && (p.track != 0 || filled < len(p.names)) || filled > time && fields[time] == p.names[time] {
		return // an empty row, a comment, or the header again
	}
	if filled > len(p.names) || len(fields) < len(p.names) {
		p.fail("has %d fields, where line %d has %d: give every row the same columns, and use semicolons between numbers with decimal commas", max(filled, min(len(fields), len(p.names)-1)), p.line, len(p.names))
		return
	}
	for column, value := range p.filters {
		if canonical(fields[column]) != value {
			p.lose("are not selected", false, p.at)
			return
		}
	}
	r := row{line: int32(p.at), time: p.readTime()}
	if p.run >= 0 {
		span, ok := p.runs[fields[p.run]]
		if !ok {
			span = [2]float64{r.time, r.time}
		}
		p.runs[strings.Clone(fields[p.run])] = [2]float64{min(span[0], r.time), max(span[1], r.time)}
	}
	from := len(p.values)
	if p.Role == Scans && !slices.ContainsFunc(p.position, func(c int) bool { return fields[c] != "" }) {
		r.track, p.values = emptyScan, append(p.values, make([]float64, p.Dim)...)
		p.rows = append(p.rows, r)
		return
	}
	b := p.readPosition()
	if why, odd := p.excuse(&b, p.values[from:]); why != "" {
		p.values = p.values[:from]
		p.lose(why, odd, p.at)
		return
	}
	if p.Role != Scans {
		r.track = p.trackOf(canonical(fields[p.track]))
	}
	p.rows = append(p.rows, r)
	if p.keepBoxes {
		p.boxes = append(p.boxes, b)
	}
}

func (p *rowParser) readPosition() box {
	var sides [4]float64
	for i, column := range p.position {
		if text := p.fields[column]; p.space == geographic && (text == "" || slices.Contains([]string{"nan", "na", "null", "none"}, strings.ToLower(text))) {
			p.values = append(p.values, math.NaN())
			continue
		}
		v := p.number(column)
		if p.far != nil {
			size := p.number(p.far[i])
			if !p.sized {
				size -= v
			}
			if size < 0 {
				p.fail("a box has a negative size: if these are not MOTChallenge boxes, add a header such as %s, or give %s", p.example(), p.mend(p.exampleColumns("")))
			}
			sides[i], sides[i+2], v = v, v+size, v+size/2
		}
		p.values = append(p.values, v)
	}
	return box{left: sides[0], top: sides[1], right: sides[2], bottom: sides[3]}
}

// excuse says why a row is left out, if it is, and whether that deserves a warning.
func (p *rowParser) excuse(b *box, position []float64) (why string, odd bool) {
	unnamed := p.track >= 0 && canonical(p.fields[p.track]) == "-1"
	switch least := p.group.MinConfidence; {
	case p.space == geographic && (math.IsNaN(position[0]+position[1]) || position[0] == 91 || position[1] == 181): // as AIS writes it
		return "have no position", true
	case p.space == geographic && math.IsNaN(position[len(position)-1]):
		return "have no altitude (" + p.mend("alt=") + " keeps them)", true
	case least != nil && p.Role != Truth && p.confidence >= 0 && p.number(p.confidence) < *least:
		return fmt.Sprint("have a confidence below ", *least), false
	case unnamed && p.Role != Scans && (p.space == boxes || p.format == "MOTChallenge"):
		return noIdentity, true
	}
	b.ignored = p.isFlagged && (p.Role == Truth || p.track >= 0 && !unnamed && p.group.MinConfidence == nil) && p.number(p.confidence) == 0
	if p.keepBoxes && p.Role == Truth {
		b.class = int32(min(p.number(p.class), 1e9))
	} else if b.ignored {
		return ignoredRows, false
	}
	return "", false
}

// canonical writes 7.0 and 7.000e+00 as 7. It leaves 4e10 alone, which may be hexadecimal.
func canonical(id string) string {
	if !strings.ContainsAny(id, ".,\u00a0−") {
		return id
	}
	id = strings.NewReplacer("\u00a0", " ", "−", "-").Replace(id)
	if at := strings.LastIndexAny(id, ".,"); at > 0 && strings.Trim(id[at+1:], "0") == "" && strings.Trim(id[:at], "-0123456789") == "" {
		return id[:at]
	}
	if v, err := strconv.ParseFloat(strings.Replace(id, ",", ".", 1), 64); err == nil && strings.ContainsAny(id, "eE") && v == math.Trunc(v) && math.Abs(v) < largestStep {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return id
}

func (p *rowParser) trackOf(id string) int32 {
	index, ok := p.ids[id]
	switch {
	case ok:
	case id == "":
		p.fail("%s is empty: give every row its track's name", p.names[p.track])
	case len(p.tracks) == maxTracks:
		p.fail("starts a track past the limit of %d: check that %q is the track column, or split the file", maxTracks, p.names[p.track])
	default:
		id = strings.Clone(id)
		index, p.tracks = int32(len(p.tracks)), append(p.tracks, id)
		p.ids[id] = index
	}
	return index
}

// conclude checks what only the whole file shows.
func (p *rowParser) conclude() error {
	g, n := p.group, &p.numbers
	if n.commaLine > 0 && !n.sure && p.separator != ';' {
		return p.errorf(n.commaLine, "%q could have a decimal comma or a thousands separator: give %s", n.first, n.hint)
	}
	if p.separator == ';' && n.pointLine > 0 && !n.sure {
		g.warn("%s: line %d: %q is read with a decimal point; if the point separates thousands, give %s", p.Path, n.pointLine, n.first, g.flag("decimal", "comma"))
	}
	if at := slices.IndexFunc(p.losses, func(l loss) bool { return l.why == noIdentity }); at >= 0 && len(p.rows) == 0 {
		return p.errorf(p.losses[at].line, "has id -1, like every row, so this file holds detections, not trajectories: give it to `trajbench track -scans` first")
	}
	runs := slices.Sorted(maps.Keys(p.runs))
	byStart := slices.SortedStableFunc(slices.Values(runs), func(a, b string) int { return int(math.Copysign(1, p.runs[a][0]-p.runs[b][0])) })
	for i := 1; i < len(byStart); i++ {
		if name := p.names[p.run]; p.runs[byStart[i]][0] <= p.runs[byStart[i-1]][1] {
			return p.errorf(p.line, "%q has %d values over the same times, so the file stacks several runs: choose one with %s, or give %s if they belong together",
				name, len(runs), g.flag("select", name+"="+input.Clip(runs[0])), p.mend("run="))
		}
	}
	if len(p.filters) > 0 && len(p.rows) == 0 && p.Role != Estimate {
		return input.Errorf("%s: no row has the value that %s asks for: mend it", p.Path, g.flag("select", ""))
	}
	first, last := p.span()
	if len(p.tracks) > 2 && len(p.tracks) == len(p.rows) && last.time > first.time && !p.given["track"] {
		g.warn("%s: no value of %q comes twice, so each row is a track of its own: if that is a row's key, give %s", p.Path, p.names[p.track], p.mend("track=NAME"))
	}
	if p.Role == Scans && p.run < 0 && p.track < 0 {
		p.warnOfStacking(first.time, last.time)
	}
	return nil
}

// warnOfStacking spots scans whose time runs through its whole span several times.
func (p *rowParser) warnOfStacking(first, last float64) {
	passes, line := 1, int32(0)
	for i := 1; i < len(p.rows); i++ {
		if before, now := p.rows[i-1].time, p.rows[i].time; now < before {
			if before != last || now != first {
				return
			}
			passes++
			if line == 0 {
				line = p.rows[i].line
			}
		}
	}
	if passes > 1 && len(p.rows) >= 3*passes {
		p.group.warn("%s: line %d: time starts again, and its %d passes are merged into one run: if they are separate runs, split the file, or add a run column and give %s", p.Path, line, passes, p.group.flag("select", "run=N"))
	}
}
