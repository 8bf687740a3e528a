package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"trajbench/engine/internal/input"
)

// axisNames are the position columns that we write, and read first.
var axisNames = []string{"x", "y", "z", "x4", "x5", "x6"}

var timeNames = strings.Fields("time t timestamp times ts timesec seconds sec datetime date")

// aliases lists each column's usual names, simplified, in order of preference.
var aliases = map[string][]string{
	"step":       append(strings.Fields("step frame k scan timestep frameid framenumber frameno frameindex stepid"), timeNames...),
	"track":      strings.Fields("track trackid id target targetid trajectory trajectoryid object objectid trackno tracknumber label name"),
	"x":          strings.Fields("x px posx xpos positionx xposition xm east easting"),
	"y":          strings.Fields("y py posy ypos positiony yposition ym north northing"),
	"z":          strings.Fields("z pz posz zpos positionz zposition zm"),
	"left":       strings.Fields("bbleft left bboxleft"),
	"top":        strings.Fields("bbtop top bboxtop"),
	"width":      strings.Fields("bbwidth width bboxwidth"),
	"height":     strings.Fields("bbheight height bboxheight"),
	"confidence": strings.Fields("conf confidence score flag"),
}

// layout is where a file keeps what.
type layout struct {
	separator rune
	names     []string
	line      int // of the header, or of the first row where there is none
	body      string
	bodyLine  int

	time, track, confidence int // columns, or -1
	position, size          []int
	isTime                  bool
}

var units = regexp.MustCompile(`[(\[].*[)\]]`)

func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, units.ReplaceAllString(name, ""))
}

// findLayout looks through the first lines for a header or a MOTChallenge row,
// with each separator in turn. What comes before it is a title.
func (t *Table) findLayout(text string, role Role) (*layout, error) {
	const mostTitleLines = 200
	var nearest error // about the line that looks most like a header
	mostFound, rest := 0, text
	for line := 1; line <= mostTitleLines && rest != ""; line++ {
		here := rest
		var first string
		first, rest, _ = strings.Cut(rest, "\n")
		for _, separator := range ";\t,| " {
			fields, _ := newReader(strings.TrimLeft(first[:min(len(first), 1<<16)], "#%"), separator).Read()
			if fields = fields[:tidy(fields)]; len(fields) < 2 {
				continue
			}
			l := &layout{separator: separator, names: fields, line: line, body: rest, bodyLine: line + 1}
			if isData(fields) && !isComment(first) {
				if nearest != nil && mostFound > 1 {
					return nil, nearest
				}
				l.body, l.bodyLine = here, line
				return l, t.asMOT(l, nearest)
			}
			found, err := t.asHeader(l, role)
			if err == nil && (separator != ' ' || startsWithData(rest, l)) {
				return l, nil
			}
			if err != nil && found > mostFound {
				mostFound, nearest = found, err
			}
		}
	}
	if nearest != nil {
		return nil, nearest
	}
	if strings.TrimSpace(text) == "" {
		return nil, input.Errorf("%s is empty: a file with no rows still needs its header, %s", t.Path, example(role))
	}
	return nil, input.Errorf("%s: found no header in its first lines: start it with %s, or name its columns with -columns", t.Path, example(role))
}

// startsWithData tells a header of words from a title that happens to hold them.
func startsWithData(body string, l *layout) bool {
	fields, _ := newReader(body, l.separator).Read()
	return len(fields) == 0 || tidy(fields) == len(l.names)
}

func example(role Role) string {
	if role == Scans {
		return "step,x,y"
	}
	return "step,track,x,y"
}

// isData allows a MOTChallenge row some bad fields, so that it is named as
// wrong and not passed over as a title.
func isData(fields []string) bool {
	numbers := 0
	for _, f := range fields {
		if _, problem := new(numberReader).read(f, 1); problem == "" {
			numbers++
		}
	}
	return numbers == len(fields) || len(fields) >= 7 && 2*numbers > len(fields)
}

// spreadsheetError matches a first cell such as #N/A, #DIV/0! or #NAME?.
var spreadsheetError = regexp.MustCompile(`^#(N/?[AVD]|[A-Z/0]+[!?])($|[;\t,| ])`)

func isComment(text string) bool {
	return strings.HasPrefix(text, "#") && !spreadsheetError.MatchString(text)
}

func (t *Table) asMOT(l *layout, nearest error) error {
	if len(l.names) < 7 || len(l.names) > 10 {
		if nearest != nil {
			return nearest
		}
		return t.errorf(l.line, "is data, but no header that we know comes before it, and it is not a MOTChallenge row of 7 to 10 fields: "+
			"add a header such as step,track,x,y, or name the columns with -columns step=NAME,x=NAME,y=NAME")
	}
	l.names = strings.Fields("frame id left top width height confidence column8 column9 column10")[:len(l.names)]
	l.time, l.track, l.position, l.size, l.confidence = 0, 1, []int{2, 3}, []int{4, 5}, 6
	return nil
}

// asHeader reads l.names as a header, and returns how many columns it knows.
func (t *Table) asHeader(l *layout, role Role) (found int, err error) {
	simple := make([]string, len(l.names))
	for i, name := range l.names {
		simple[i] = simplify(name)
	}
	find := func(ours string) int {
		names := append(slices.Clone(aliases[ours]), ours)
		if given, ok := t.options.Columns[ours]; ok {
			if at := slices.Index(l.names, given); at >= 0 {
				found++
				return at
			}
			names = append([]string{simplify(given)}, names...) // the option may be meant for the other file
		}
		for _, name := range names {
			if at := slices.Index(simple, name); at >= 0 {
				if found++; slices.Contains(simple[at+1:], name) && err == nil {
					err = t.errorf(l.line, "has two columns named %q: rename one", l.names[at])
				}
				return at
			}
		}
		return -1
	}
	l.time, l.track, l.confidence = find("step"), find("track"), -1
	if box := []int{find("left"), find("top"), find("width"), find("height")}; !slices.Contains(box, -1) && t.options.Columns["x"] == "" {
		l.position, l.size, l.confidence = box[:2], box[2:], find("confidence")
	}
	for i := 0; l.size == nil && i < len(axisNames); i++ {
		at := find(axisNames[i])
		if at < 0 {
			break
		}
		l.position = append(l.position, at)
	}
	var missing string
	switch next := axisNames[min(len(l.position), len(axisNames)-1)]; {
	case l.time < 0:
		missing = "step"
	case l.track < 0 && role != Scans:
		missing = "track"
	case len(l.position) == 0, len(l.position) < len(axisNames) && t.options.Columns[next] != "", next == "y" && find("z") >= 0:
		missing = next
	default:
		l.isTime = slices.Contains(timeNames, simple[l.time])
		return found, err
	}
	return found, t.errorf(l.line, "no column %q among %s: rename it, or say which it is with -columns %s=NAME", missing, input.Clip(fmt.Sprintf("%q", l.names)), missing)
}
