package datafile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

// text is the first stage: where a file's header and rows are, and what separates their fields.
type text struct {
	*file
	format    string
	separator rune
	names     []string
	units     []string // from a row of units, if there is one
	bare      bool     // It has no header, and the names are ours.
	line      int      // of the header, or of the first row where there is none
	body      string
	bodyLine  int
	sample    [][]string // the first rows
}

const separators = ";\t,| "

var separatorNames = map[rune]string{';': "semicolons", '\t': "tabs", ',': "commas", '|': "bars", ' ': "spaces"}

// findHeader looks through the first lines for a header or a row of numbers,
// with each separator in turn. What comes before it is a title.
func (t *file) findHeader(content string) (*columns, error) {
	const mostTitleLines = 200
	var search headerSearch
	rest := content
	for line := 1; line <= mostTitleLines && rest != ""; line++ {
		here := rest
		var first string
		first, rest, _ = strings.Cut(rest, "\n")
		for _, separator := range separators {
			fields, _ := newReader(strings.TrimLeft(first[:min(len(first), 1<<16)], "#%"), separator).read()
			fields = fields[:countFilled(fields)]
			if len(fields) < 2 {
				continue
			}
			c := &columns{text: &text{file: t, format: "a table", separator: separator, names: fields, line: line, body: rest, bodyLine: line + 1}}
			if isComment(first) || !t.isData(fields) {
				if search.tryHeader(c, isComment(first)) {
					return c, search.doubt
				}
			} else if !c.bareRowIsUnselected() {
				return c, search.takeData(c, here)
			}
		}
	}
	if search.nearest != nil {
		return nil, search.nearest
	}
	if strings.TrimSpace(content) == "" {
		return nil, input.Errorf("%s is empty: a file with no rows still needs its header, %s", t.Path, t.example())
	}
	return nil, input.Errorf("%s: found no header in its first lines: start it with %s, or name its columns with %s", t.Path, t.example(), t.mend(t.exampleColumns("NAME")))
}

// headerSearch remembers the lines that were not taken as the header.
type headerSearch struct {
	nearest   error // about the line that looks most like one
	mostFound int
	doubt     error              // about the header that was taken
	above     map[rune]*rejected // the last line of words, by separator
}

type rejected struct {
	fields int
	why    error
}

func (s *headerSearch) tryHeader(c *columns, commented bool) bool {
	c.joinHeaderRows()
	err := c.asHeader()
	if err == nil && (c.separator != ' ' || c.startsWithData()) {
		c.findBodySeparator()
		c.skipHeaderRows()
		s.doubt = c.settle()
		return true
	}
	if err != nil && len(c.at) > s.mostFound {
		s.mostFound, s.nearest = len(c.at), err
	}
	if err != nil && !commented {
		if s.above == nil {
			s.above = map[rune]*rejected{}
		}
		s.above[c.separator] = &rejected{len(c.names), err}
	}
	return false
}

// takeData reads the file from a row of numbers on. A line of words with as many fields
// is a header that we do not know, and the file is then not of a format that has none.
func (s *headerSearch) takeData(c *columns, from string) error {
	if header := s.above[c.separator]; !c.numbered() && s.mostFound > 1 {
		return s.nearest
	} else if !c.numbered() && header != nil && header.fields == len(c.names) {
		return header.why
	}
	if !c.isNumberedHeader() {
		c.body, c.bodyLine = from, c.line
	}
	return c.asBare(s.nearest)
}

// bareRowIsUnselected reports whether the user's selection leaves out a first row of data,
// which then says nothing of how many fields the others have.
func (l *text) bareRowIsUnselected() bool {
	for name, value := range l.selection() {
		if n, ok := columnNumber(name); ok && n <= len(l.names) && canonical(l.names[n-1]) != canonical(value) && l.line < 100 {
			return true
		}
	}
	return false
}

// nextRow returns the fields of the body's first line, and the rest of the body.
func (l *text) nextRow() (fields []string, rest string) {
	first, rest, _ := strings.Cut(l.body, "\n")
	fields, _ = newReader(first[:min(len(first), 1<<16)], l.separator).read()
	return fields, rest
}

// joinHeaderRows makes one name of a column's several rows, as DeepLabCut writes them.
func (l *text) joinHeaderRows() {
	if l.names[0] != "scorer" {
		return
	}
	names := make([]string, len(l.names))
	for {
		fields, rest := l.nextRow()
		if len(fields) != len(names) || !slices.Contains([]string{"individuals", "bodyparts", "coords"}, fields[0]) {
			break
		}
		for i, field := range fields {
			names[i] = strings.TrimSpace(names[i] + " " + field)
		}
		l.body, l.bodyLine = rest, l.bodyLine+1
	}
	if strings.HasSuffix(names[0], "coords") {
		names[0], l.names, l.format = "frame", names, "a DeepLabCut table"
	}
}

// skipHeaderRows passes over rows below the header that hold only words, and keeps any of units.
func (l *text) skipHeaderRows() {
	const most = 4
	for range most {
		fields, rest := l.nextRow()
		filled := slices.DeleteFunc(slices.Clone(fields), func(f string) bool { return f == "" })
		if len(filled) == 0 || len(fields) < len(l.names) || isComment(fields[0]) || slices.ContainsFunc(filled, isNotAWord) {
			break
		}
		if slices.ContainsFunc(filled, func(f string) bool { return isUnit(strings.Trim(f, "()[]")) }) && !slices.Contains(filled, "X") {
			l.units = fields
		}
		l.body, l.bodyLine = rest, l.bodyLine+1
	}
	l.takeSample(sampleRows)
}

func isNotAWord(field string) bool {
	_, isDuration := parseDuration(field)
	return isValue(field) || isDuration || isMissing(field) && field != "-" || strings.HasPrefix(field, "#")
}

func isValue(field string) bool {
	if _, problem := new(numberReader).read(field, 1); problem == "" {
		return true
	}
	_, err := parseDate(field)
	return err == nil
}

// startsWithData tells a header of words from a title that happens to hold them.
func (l *text) startsWithData() bool {
	for _, separator := range separators {
		if fields, _ := newReader(l.body, separator).read(); len(fields) == 0 || countFilled(fields) == len(l.names) {
			return true
		}
	}
	return false
}

// findBodySeparator allows rows that are not separated as their header is, and takes the sample.
func (l *text) findBodySeparator() {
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

func (l *text) takeSample(most int) {
	l.sample = nil
	for r := newReader(l.body, l.separator); len(l.sample) < most; {
		fields, err := r.read()
		if err != nil {
			return // parsing names it
		}
		if countFilled(fields) > 0 && !isComment(fields[0]) && (most == 1 || len(fields) >= len(l.names) && !slices.Equal(fields[:len(l.names)], l.names)) {
			l.sample = append(l.sample, slices.Clone(fields))
		}
	}
}

// isData allows a row some fields that are not numbers, so that it is named as
// wrong and not passed over as a title.
func (t *file) isData(fields []string) bool {
	numbers := 0
	for _, f := range fields {
		if isValue(f) {
			numbers++
		}
	}
	if t.numbered() && numbers >= 2 { // any field may be text, but not a position
		for _, ours := range leadingRoles {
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
func (l *text) isNumberedHeader() bool {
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
		l.group.warn("%s: line %d counts the columns, and is skipped as a header", l.Path, l.line)
	} else {
		l.group.warn("%s: line %d is read as data: remove it if it is a header that counts the columns", l.Path, l.line)
	}
	return header
}
