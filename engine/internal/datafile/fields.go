package datafile

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

// fieldReader splits a text into rows of fields, by the rules of encoding/csv, and trims each field.
// That package copies every row, which took a quarter of the time of score. So it is given only the text
// from the first quotation mark on. Lines end in "\n" alone, as input.Decode leaves them.
type fieldReader struct {
	line   int  // The last row began on this line, counted from 1.
	borrow bool // The fields are parts of the text, so one that is kept holds all of it in memory.

	rest      string
	separator byte
	passed    int // These lines come before rest.
	fields    []string
	quoted    *csv.Reader // It reads rest, once that is needed.
}

func newReader(text string, separator rune) *fieldReader {
	return &fieldReader{rest: text, separator: byte(separator)}
}

// read returns the next row that is not an empty line, or io.EOF. The slice is valid until the next call.
func (r *fieldReader) read() ([]string, error) {
	for r.quoted == nil && r.rest != "" {
		line, rest, _ := strings.Cut(r.rest, "\n")
		if strings.IndexByte(line, '"') >= 0 {
			r.quoted = newCSVReader(r.rest, rune(r.separator))
			break
		}
		r.rest = rest
		r.passed++
		if line != "" {
			r.line = r.passed
			return r.split(line), nil
		}
	}
	if r.quoted == nil {
		return nil, io.EOF
	}
	return r.readQuoted()
}

func (r *fieldReader) split(line string) []string {
	if !r.borrow {
		line = strings.Clone(line)
	}
	fields, separator, from := r.fields[:0], r.separator, 0
	plain := true // No byte is a space, or could be part of one.
	for i := range len(line) {
		c := line[i]
		if c == separator {
			fields = append(fields, line[from:i])
			from = i + 1
		} else if int8(c) <= ' ' {
			plain = false
		}
	}
	fields = append(fields, line[from:])
	if !plain {
		trim(fields)
	}
	if separator == ' ' { // A run of spaces is one separator.
		last := fields[len(fields)-1]
		fields = append(slices.DeleteFunc(fields[:len(fields)-1], func(f string) bool { return f == "" }), last)
	}
	r.fields = fields
	return fields
}

func (r *fieldReader) readQuoted() ([]string, error) {
	fields, err := r.quoted.Read()
	if bad, ok := errors.AsType[*csv.ParseError](err); ok {
		r.line, err = r.passed+bad.StartLine, bad.Err
	} else if err == nil {
		line, _ := r.quoted.FieldPos(0)
		r.line = r.passed + line
	}
	trim(fields)
	return fields, err
}

func newCSVReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
	return r
}

func trim(fields []string) {
	for i, f := range fields {
		fields[i] = strings.TrimSpace(f)
	}
}

// countFilled returns how many fields there are, up to the last that is not empty.
func countFilled(fields []string) int {
	n := len(fields)
	for n > 0 && fields[n-1] == "" {
		n--
	}
	return n
}
