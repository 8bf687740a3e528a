package datafile

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

// layout is where a file keeps what.
type layout struct {
	format    string
	separator rune
	names     []string
	bare      bool // it has no header, and the names are ours
	line      int  // of the header, or of the first row where there is none
	body      string
	bodyLine  int
	sample    [][]string // the first rows

	at     map[string]int  // the columns that it has, by our names
	given  map[string]bool // those that the user named
	rivals []int           // other columns that could be the track
}

const separators = ";\t,| "

var separatorNames = map[rune]string{';': "semicolons", '\t': "tabs", ',': "commas", '|': "bars", ' ': "spaces"}

// findLayout looks through the first lines for a header or a row of numbers,
// with each separator in turn. What comes before it is a title.
func (t *Table) findLayout(text string) (*layout, error) {
	const mostTitleLines = 200
	var nearest error // about the line that looks most like a header
	mostFound, rest := 0, text
	for line := 1; line <= mostTitleLines && rest != ""; line++ {
		here := rest
		var first string
		first, rest, _ = strings.Cut(rest, "\n")
		for _, separator := range separators {
			fields, _ := newReader(strings.TrimLeft(first[:min(len(first), 1<<16)], "#%"), separator).Read()
			fields = fields[:tidy(fields)]
			if len(fields) < 2 {
				continue
			}
			l := &layout{format: "a table", separator: separator, names: fields, line: line, body: rest, bodyLine: line + 1}
			if !isComment(first) && t.isData(fields) {
				if mostFound > 1 && !t.numbered() {
					return nil, nearest
				}
				if !t.isNumberedHeader(l) {
					l.body, l.bodyLine = here, line
				}
				return l, t.asBare(l, nearest)
			}
			err := t.asHeader(l)
			if err == nil && (separator != ' ' || startsWithData(rest, l)) {
				l.findBodySeparator()
				return l, nil
			}
			if err != nil && len(l.at) > mostFound {
				mostFound, nearest = len(l.at), err
			}
		}
	}
	if nearest != nil {
		return nil, nearest
	}
	if strings.TrimSpace(text) == "" {
		return nil, input.Errorf("%s is empty: a file with no rows still needs its header, %s", t.Path, t.example())
	}
	return nil, input.Errorf("%s: found no header in its first lines: start it with %s, or name its columns with %s", t.Path, t.example(), t.mend(t.exampleColumns("NAME")))
}

// startsWithData tells a header of words from a title that happens to hold them.
func startsWithData(body string, l *layout) bool {
	for _, separator := range separators {
		if fields, _ := newReader(body, separator).Read(); len(fields) == 0 || tidy(fields) == len(l.names) {
			return true
		}
	}
	return false
}

// findBodySeparator allows rows that are not separated as their header is, and takes the sample.
func (l *layout) findBodySeparator() {
	own := l.separator
	for _, l.separator = range string(own) + separators {
		if l.takeSample(1); len(l.sample) == 0 || len(l.sample[0]) == len(l.names) || l.separator == own && len(l.sample[0]) > 1 && !strings.HasPrefix(l.body, " ") {
			own = l.separator
			break
		}
	}
	l.separator = own
	l.takeSample(sampleRows)
}

const sampleRows = 20_000

func (l *layout) takeSample(most int) {
	l.sample = nil
	for r := newReader(l.body, l.separator); len(l.sample) < most; {
		fields, err := r.Read()
		if err != nil {
			return // parsing names it
		}
		if tidy(fields) > 0 && !isComment(fields[0]) && (most == 1 || len(fields) >= len(l.names) && !slices.Equal(fields[:len(l.names)], l.names)) {
			l.sample = append(l.sample, slices.Clone(fields))
		}
	}
}

func (t *Table) example() string {
	switch {
	case t.Role != Scans:
		return "step,track,x,y"
	case t.group.Polar:
		return "step,range,bearing"
	}
	return "step,x,y"
}

// exampleColumns lists the usual columns, each with a value, or else with its number.
func (t *Table) exampleColumns(value string) string {
	names := strings.Split(t.example(), ",")
	for i := range names {
		names[i] += "=" + value
		if value == "" {
			names[i] += strconv.Itoa(i + 1)
		}
	}
	return strings.Join(names, ",")
}

// isData allows a row some fields that are not numbers, so that it is named as
// wrong and not passed over as a title.
func (t *Table) isData(fields []string) bool {
	isValue := func(f string) bool {
		if _, problem := new(numberReader).read(f, 1); problem == "" {
			return true
		}
		_, err := parseDate(f)
		return err == nil
	}
	numbers := 0
	for _, f := range fields {
		if isValue(f) {
			numbers++
		}
	}
	if t.numbered() && numbers >= 2 { // any field may be text, but not a position
		for _, ours := range []string{"x", "lat", "left", "range"} {
			if n, ok := columnNumber(t.wanted(ours)); ok && n <= len(fields) && isValue(fields[n-1]) {
				return true
			}
		}
	}
	return numbers == len(fields) || len(fields) >= 7 && 2*numbers > len(fields) || t.numbered() && 2*numbers >= len(fields)
}

// spreadsheetError matches a first cell such as #N/A, #DIV/0! or #NAME?.
var spreadsheetError = regexp.MustCompile(`^#(N/?[AVD]|[A-Z/0]+[!?])($|[;\t,| ])`)

func isComment(text string) bool {
	return strings.HasPrefix(text, "#") && !spreadsheetError.MatchString(text)
}

// isNumberedHeader spots the 0,1,2… that pandas writes over unnamed columns.
func (t *Table) isNumberedHeader(l *layout) bool {
	names := l.names
	if names[0] == "" { // over its index
		names = names[1:]
	}
	for i, name := range names {
		if name != strconv.Itoa(i) {
			return false
		}
	}
	next, _, _ := strings.Cut(l.body, "\n")
	header := len(names) > 4 || len(names) < len(l.names) || strings.Contains(next, ".")
	if header {
		t.group.warn("%s: line %d counts the columns, and is skipped as a header", t.Path, l.line)
	} else {
		t.group.warn("%s: line %d is read as data: remove it if it is a header that counts the columns", t.Path, l.line)
	}
	return header
}

// asBare lays out a file with no header: by the user's numbers, or as MOTChallenge rows.
func (t *Table) asBare(l *layout, nearest error) error {
	indexed := l.names[0] == "" && l.bodyLine > l.line
	l.bare, l.format, l.at, l.given = true, "a table with no header", map[string]int{}, map[string]bool{}
	for i := range l.names {
		l.names[i] = fmt.Sprint("column ", i+1)
	}
	l.takeSample(sampleRows)
	first := 0
	if indexed {
		first = 1
	}
	switch n := len(l.names) - first; {
	case t.numbered():
	case n >= 7 && n <= 10 && !t.group.Polar:
		if err := t.asMOT(l, first); err != nil {
			return err
		}
	case nearest != nil:
		return nearest
	default:
		return t.errorf(l.line, "is data, but no header that we know comes before it, and it is not a MOTChallenge row of 7 to 10 fields: "+
			"add a header such as %s, or number the columns with %s", t.example(), t.mend(t.exampleColumns("")))
	}
	for _, ours := range columnNames {
		theirs, named := t.named(ours)
		if n, isNumber := columnNumber(theirs); isNumber && n > len(l.names) {
			return t.errorf(l.line, "has %d columns, but %s is said to be number %d: they count from 1", len(l.names), ours, n)
		} else if isNumber {
			l.at[ours], l.given[ours] = n-1, true
		} else if named && theirs == "" {
			delete(l.at, ours)
		}
	}
	return t.checkComplete(l, "NUMBER")
}

// tidy trims the fields, and returns how many there are up to the last that is not empty.
func tidy(fields []string) (filled int) {
	for i, f := range fields {
		fields[i] = strings.TrimSpace(f)
		if fields[i] != "" {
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
