// Package datafile reads scans and trajectories as people really save them,
// and writes them in the one clean form.
package datafile

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// Limits on one file.
const (
	MaxSteps  = 1_000_000  // from its first step to its last
	maxRows   = 10_000_000 // also the most states, holes included
	maxTracks = 100_000
	maxBytes  = 512 << 20
)

// Role says what a file holds.
type Role int

// The roles. Only Truth honours MOTChallenge's ignore flag for every row.
const (
	Scans Role = iota
	Truth
	Estimate
)

// Options settle what a file does not say itself. The tags are the keys under
// scenario.truth_format; the flags have the same names with hyphens.
type Options struct {
	Columns       map[string]string `toml:"columns"`     // our name to the file's
	StepLength    float64           `toml:"step_length"` // in seconds; 0 if times are steps
	StartTime     string            `toml:"start_time"`  // the time of step 1; the earliest if empty
	FirstStep     *int              `toml:"first_step"`  // the file's number for step 1
	Decimal       string            `toml:"decimal"`     // "point" or "comma"
	MinConfidence *float64          `toml:"-"`           // of a MOTChallenge detection
}

// Table is the rows of one file. Align must come before its other methods.
type Table struct {
	Path string
	Dim  int

	options  Options
	header   int // its line
	timeName string
	isTime   bool // the time column's name does not promise steps
	hasDates bool
	rows     []row
	values   []float64 // Dim for each row
	tracks   []string
}

type row struct {
	time  float64 // after Align, the step
	line  int32
	track int32 // emptyScan for a scan's row with no position
}

const emptyScan = -1

// Read reads a file.
func Read(path string, role Role, o Options, warn input.Warn) (*Table, error) {
	data, err := input.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, role, o, warn)
}

// Parse is Read on a file's bytes.
func Parse(path string, data []byte, role Role, o Options, warn input.Warn) (*Table, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	text, err := input.Decode(path, data, warn)
	if err != nil {
		return nil, err
	}
	t := &Table{Path: path, options: o}
	l, err := t.findLayout(text, role)
	if err != nil {
		return nil, err
	}
	t.Dim, t.header, t.timeName, t.isTime = len(l.position), l.line, l.names[l.time], l.isTime
	if strings.Count(l.body, "\n") > maxRows {
		return nil, input.Errorf("%s has more than the limit of %d rows: split it", path, maxRows)
	}
	p := rowParser{Table: t, layout: l, role: role, ids: map[string]int32{}}
	if err := p.parse(); err != nil {
		return nil, err
	}
	if n := p.numbers; l.separator == ';' && n.pointLine > 0 && !n.sure {
		warn("%s: line %d: %q is read with a decimal point; if the point separates thousands, give -decimal comma", path, n.pointLine, n.first)
	}
	return t, nil
}

func (o *Options) check() error {
	known := append([]string{"step", "track"}, axisNames...)
	for name := range o.Columns {
		if !slices.Contains(known, name) {
			return input.Errorf("columns: we have no column %q: %s", name, input.Suggest(name, known))
		}
	}
	if !(o.StepLength >= 0 && o.StepLength < math.MaxFloat64) {
		return input.Errorf("the step length is %v, but must be a positive number of seconds", o.StepLength)
	}
	if o.StartTime != "" && o.StepLength == 0 {
		return input.Errorf("a start time needs a step length: give -step-length")
	}
	if o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma" {
		return input.Errorf(`decimal is %q, but must be "point" or "comma"`, o.Decimal)
	}
	return nil
}

func (t *Table) errorf(line int, format string, args ...any) error {
	return input.Errorf("%s: line %d: "+format, append([]any{t.Path, line}, args...)...)
}

type rowParser struct {
	*Table
	*layout
	role    Role
	numbers numberReader
	ids     map[string]int32
}

func (p *rowParser) parse() error {
	p.numbers.declared = p.options.Decimal
	r := newReader(p.body, p.separator)
	for {
		fields, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return p.errorf(p.bodyLine+bad.StartLine-1, "%w: close or remove the quotation mark", bad.Err)
		}
		line, _ := r.FieldPos(0)
		if err := p.parseRow(p.bodyLine+line-1, fields); err != nil {
			return err
		}
	}
	if p.numbers.commaLine > 0 && !p.numbers.sure && p.separator != ';' {
		return p.errorf(p.numbers.commaLine, "%q could have a decimal comma or a thousands separator: give -decimal comma or -decimal point", p.numbers.first)
	}
	return nil
}

func (p *rowParser) parseRow(line int, fields []string) error {
	filled := tidy(fields)
	if filled == 0 || isComment(fields[0]) && (p.track != 0 || filled < len(p.names)) || filled > p.time && fields[p.time] == p.names[p.time] {
		return nil // an empty row, a comment, or the header again
	}
	if filled > len(p.names) || len(fields) < len(p.names) {
		return p.errorf(line, "has %d fields, where line %d has %d: give every row the same columns, and use semicolons between numbers with decimal commas", max(filled, min(len(fields), len(p.names)-1)), p.line, len(p.names))
	}
	var err error
	number := func(column int) float64 {
		v, problem := p.numbers.read(fields[column], line)
		if problem != "" && err == nil {
			err = p.errorf(line, "%s is %q, %s", p.names[column], input.Clip(fields[column]), problem)
		}
		return v
	}
	r := row{line: int32(line)}
	isDate := strings.ContainsAny(fields[p.time], ":/") || strings.Count(fields[p.time], "-") > 1
	if len(p.rows) > 0 && isDate != p.hasDates {
		return p.errorf(line, "%s is %q, but the column mixes dates and numbers: use one form", p.names[p.time], input.Clip(fields[p.time]))
	}
	if p.hasDates = isDate; !isDate {
		r.time = number(p.time)
	} else if r.time, err = parseDate(fields[p.time]); err != nil {
		return p.errorf(line, "%s: %w", p.names[p.time], err)
	}

	from := len(p.values)
	if p.role == Scans && !slices.ContainsFunc(p.position, func(c int) bool { return fields[c] != "" }) {
		r.track, p.values = emptyScan, append(p.values, make([]float64, p.Dim)...)
		p.rows = append(p.rows, r)
		return err
	}
	for i, column := range p.position {
		p.values = append(p.values, number(column))
		if p.size != nil {
			size := number(p.size[i])
			if p.values[from+i] += size / 2; size < 0 && err == nil {
				err = p.errorf(line, "a MOTChallenge box has a negative size; if this is not a MOTChallenge file, add a header such as step,track,x,y")
			}
		}
	}
	if p.confidence >= 0 && p.ignores(number(p.confidence), fields) {
		p.values = p.values[:from]
		return err
	}
	if err == nil && p.role != Scans {
		r.track, err = p.trackOf(fields[p.track], line)
	}
	p.rows = append(p.rows, r)
	return err
}

// ignores applies a MOTChallenge row's seventh column: a flag in the ground
// truth, and a confidence in detections.
func (p *rowParser) ignores(value float64, fields []string) bool {
	if p.role == Scans && (p.track < 0 || strings.HasPrefix(fields[p.track], "-1")) {
		return p.options.MinConfidence != nil && value < *p.options.MinConfidence
	}
	return p.role != Estimate && value == 0
}

func (p *rowParser) trackOf(id string, line int) (int32, error) {
	id = strings.ReplaceAll(id, "\u00a0", " ")
	if at := strings.LastIndexAny(id, ".,"); at > 0 && strings.Trim(id[at+1:], "0") == "" && strings.Trim(id[:at], "-0123456789") == "" {
		id = id[:at] // 7.0 is 7
	}
	switch {
	case id == "":
		return 0, p.errorf(line, "%s is empty: give every row its track's name", p.names[p.track])
	case id == "-1" && p.size != nil:
		return 0, p.errorf(line, "has id -1, so this file holds detections, not trajectories: give it to `trajbench track -scans` first")
	}
	index, ok := p.ids[id]
	if !ok {
		if len(p.tracks) == maxTracks {
			return 0, p.errorf(line, "starts a track past the limit of %d: check that %q is the track column, or split the file", maxTracks, p.names[p.track])
		}
		id = strings.Clone(id)
		index, p.tracks = int32(len(p.tracks)), append(p.tracks, id)
		p.ids[id] = index
	}
	return index, nil
}

// tidy trims the fields, and returns how many there are up to the last that is not empty.
func tidy(fields []string) (filled int) {
	for i, f := range fields {
		if fields[i] = strings.TrimSpace(f); fields[i] != "" {
			filled = i + 1
		}
	}
	return filled
}

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
	return r
}
