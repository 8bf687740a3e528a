package datafile

import (
	"errors"
	"fmt"
	"io"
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
	*records
	numbers numberReader
	ids     map[string]int32
	orders  map[int]dateOrder // by column
	filters map[int]string    // the value that a column must have

	track, confidence, class, run, sensor, unit int // columns, or -1
	isFlagged, keepBoxes                        bool
	subsecondSize                               float64
	spans                                       map[string][2]float64 // the first and last time of each run
	firstSensor                                 string
	needed                                      [][]int // by sensor: the indices in a position of what it measures

	fields  []string
	at      int // the line
	err     error
	warning string

	lastID    string // The rows of a track often come together.
	lastTrack int32
}

func (t *records) newParser() (*rowParser, error) {
	g := t.group
	p := &rowParser{
		records: t, ids: map[string]int32{}, filters: map[int]string{}, spans: map[string][2]float64{}, isFlagged: t.flagged(),
		orders: map[int]dateOrder{},
		track:  t.column("track"), confidence: t.column("confidence"), class: t.column("class"), run: t.column("run"),
		sensor: t.column("sensor"), unit: t.column("unit"), needed: t.measuredBy(),
		numbers: numberReader{
			declared: t.decimal(), hint: g.flag("decimal", "point") + " or " + g.flag("decimal", "comma"),
		},
	}
	if t.runs = map[int]bool{}; g.ByRun && p.run < 0 {
		return nil, t.errorf(t.line, "has no column run: give it the header run,step,track,x,y")
	}
	if at := t.clock.subsecond; at >= 0 {
		p.subsecondSize = subsecondSize(t.whole[at], t.unitOf(at)) / t.unitOf(t.clock.column).size
	}
	truth := g.tables[0]
	p.keepBoxes = t.space == boxes && truth.Role == Truth && truth.space == boxes && truth.has("class") && (truth.bare || truth.has("confidence")) &&
		!slices.ContainsFunc(truth.sample, func(fields []string) bool { return strings.Trim(fields[truth.at["class"]], "0123456789.e+") != "" })
	for name, value := range t.selection() {
		if at := t.selected(name); at >= 0 {
			p.filters[at], g.used["select "+name] = canonical(value), true
		}
	}
	if p.confidence >= 0 && t.Role != Truth {
		g.used["min-confidence"] = true
	}
	return p, nil
}

// parseRows reads up to the first fault. It changes nothing outside its own file.
func (p *rowParser) parseRows() {
	lines := min(strings.Count(p.body, "\n")+1, len(p.body)/8, maxRows)
	p.rows = make([]row, 0, lines)
	p.values = make([]float64, 0, lines*min(p.width(), len(p.names)))
	if p.keepBoxes {
		p.boxes = make([]box, 0, lines)
	}
	r := newReader(p.body, p.separator)
	r.borrow = true
	for p.err == nil {
		var err error
		if p.fields, err = r.read(); errors.Is(err, io.EOF) {
			break
		}
		p.at = p.bodyLine + r.line - 1
		if err != nil {
			p.fail("%w: close or remove the quotation mark", err)
		} else {
			p.parseRow()
		}
	}
	p.body = ""
}

// finish gives the warnings and the fault that parseRows has met.
func (p *rowParser) finish() error {
	if p.warning != "" {
		p.group.warn("%s", p.warning)
	}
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
	if !p.isWanted() {
		return
	}
	r := row{line: int32(p.at), time: p.readTime()}
	if p.run >= 0 {
		p.noteRun(&r)
	}
	if p.Role == Scans && p.sensor >= 0 {
		r.owner = p.sensorOf(p.fields[p.sensor])
	}
	if p.unit >= 0 && len(p.sample) > 0 && p.fields[p.unit] != p.sample[0][p.unit] {
		p.fail("%s is %q, but %q in the first row: convert the file to one unit, or give %s", p.names[p.unit], input.Clip(p.fields[p.unit]), p.sample[0][p.unit], p.mend("unit="))
	}
	if p.objects == nil {
		id := ""
		if p.track >= 0 {
			id = canonical(p.fields[p.track])
		}
		p.addState(r, p.position, id)
	}
	for i, o := range p.objects {
		r.object = int32(i)
		id := o.name
		if o.id >= 0 && p.Role != Scans {
			id = canonical(p.fields[o.id])
		}
		p.addState(r, o.position[:p.Dim], id)
	}
}

// isWanted reports whether the fields are a row of data that is selected.
func (p *rowParser) isWanted() bool {
	fields, time := p.fields, p.clock.column
	filled := countFilled(fields)
	if filled == 0 || isComment(fields[0]) && (p.track != 0 || filled < len(p.names)) || filled > time && fields[time] == p.names[time] {
		return false // It is an empty row, a comment, or the header again.
	}
	for column, value := range p.filters {
		if column < len(fields) && canonical(fields[column]) != value {
			p.lose("are not selected", false, p.at)
			return false
		}
	}
	if filled > len(p.names) || len(fields) < len(p.names) {
		p.fail("has %d fields, where line %d has %d: give every row the same columns, and use semicolons between numbers with decimal commas",
			max(filled, min(len(fields), len(p.names)-1)), p.line, len(p.names))
		return false
	}
	return true
}

func (p *rowParser) noteRun(r *row) {
	name := p.fields[p.run]
	if p.group.ByRun {
		run, err := strconv.ParseInt(canonical(name), 10, 32)
		if err != nil || run < 0 {
			p.fail("%s is %q, but must be a run's number, from 0", p.names[p.run], input.Clip(name))
		}
		r.owner, p.runs[int(run)] = int32(run), true
		return
	}
	span, ok := p.spans[name]
	if !ok {
		span = [2]float64{r.time, r.time}
	}
	p.spans[strings.Clone(name)] = [2]float64{min(span[0], r.time), max(span[1], r.time)}
}

// addState reads one position of the row.
func (p *rowParser) addState(r row, position []int, id string) {
	from := len(p.values)
	blank := p.isBlank(position, r.owner)
	switch {
	case blank && p.Role == Scans:
		r.track, p.values = emptyScan, append(p.values, make([]float64, p.Dim)...)
		p.readExtras(box{})
		p.rows = append(p.rows, r)
		return
	case blank:
		p.idle = append(p.idle, r.time)
		if id != "" {
			p.lose("have no position", p.space == geographic, p.at)
		}
		return
	}
	b := p.readPosition(position, r.owner)
	p.readExtras(b)
	if why, odd := p.excuse(&b, p.values[from:][:p.Dim], id); why != "" {
		p.values = p.values[:from]
		p.lose(why, odd, p.at)
		return
	}
	if p.Role != Scans {
		r.track = p.trackOf(id, r.owner)
	}
	p.rows = append(p.rows, r)
	if p.keepBoxes {
		p.boxes = append(p.boxes, b)
	}
}

// isBlank reports whether the row has no position at all.
func (p *rowParser) isBlank(position []int, sensor int32) bool {
	if p.space == measurements {
		stray := slices.IndexFunc(position, func(c int) bool { return !isMissing(p.fields[c]) })
		if slices.ContainsFunc(p.needed[sensor], func(i int) bool { return !isMissing(p.fields[position[i]]) }) {
			return false
		} else if stray >= 0 {
			p.fail("has %s, but nothing that the sensor %q measures: check the row, or that sensor's measures", p.names[position[stray]], p.group.Sensors[sensor].Name)
		}
		return true
	}
	return !slices.ContainsFunc(position, func(c int) bool { return !isMissing(p.fields[c]) })
}

func (p *rowParser) readPosition(position []int, sensor int32) box {
	var sides [4]float64
	for i, column := range position {
		if p.space == geographic && isMissing(p.fields[column]) || p.space == measurements && !slices.Contains(p.needed[sensor], i) {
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

// readExtras appends them. One that the row lacks is NaN.
func (p *rowParser) readExtras(b box) {
	for _, e := range p.extras {
		v := math.NaN()
		switch {
		case e.role == "width":
			v = b.right - b.left
		case e.role == "height":
			v = b.bottom - b.top
		case e.column >= 0 && !isMissing(p.fields[e.column]):
			v = p.number(e.column)
		}
		p.values = append(p.values, v)
	}
}

// excuse says why a row is left out, if it is, and whether that deserves a warning.
func (p *rowParser) excuse(b *box, position []float64, id string) (why string, odd bool) {
	unnamed := id == "-1"
	switch least := p.group.MinConfidence; {
	case p.space == geographic && (math.IsNaN(position[0]+position[1]) || position[0] == 91 || position[1] == 181): // as AIS writes it
		return "have no position", true
	case p.space == geographic && math.IsNaN(position[len(position)-1]):
		return "have no altitude (" + p.mend("alt=") + " keeps them)", true
	case least != nil && p.Role != Truth && p.confidence >= 0 && p.number(p.confidence) < *least:
		return fmt.Sprint("have a confidence below ", *least), false
	case unnamed && p.Role != Scans:
		return noIdentity, true
	case p.Role != Scans && (id == "" || id == "nan" || id == "NaN" || id == "None" || id == "null"):
		return "have no id, and so are in no track", true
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
	if _, point, ok := plainDecimal(id); ok && !point || !strings.ContainsAny(id, ".,\u00a0−") {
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

func (p *rowParser) trackOf(id string, run int32) int32 {
	if p.group.ByRun {
		id = fmt.Sprint(id, " of run ", run)
	}
	if id == p.lastID {
		return p.lastTrack
	}
	index, ok := p.ids[id]
	switch {
	case ok:
	case len(p.tracks) == maxTracks:
		p.fail("starts a track past the limit of %d: check that %q is the track column, or split the file", maxTracks, p.names[max(p.track, 0)])
	default:
		id = strings.Clone(id)
		index, p.tracks = int32(len(p.tracks)), append(p.tracks, id)
		p.ids[id], p.owners = index, append(p.owners, run)
	}
	p.lastID, p.lastTrack = id, index
	return index
}
