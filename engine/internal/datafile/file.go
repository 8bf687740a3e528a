package datafile

import (
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
)

// file is one File among those that are read together. It knows what the user has said of it.
type file struct {
	File
	group     *group
	inSeconds bool // The shared unit of time does not fit this file.
}

// example returns the header that the file should have.
func (t *file) example() string {
	if t.Role != Scans {
		return "step,track,x,y"
	}
	names := []string{"x", "y"}
	if t.group.measuresMore() {
		names = t.group.quantityNames()
	}
	if len(t.group.Sensors) > 1 {
		names = append([]string{"sensor"}, names...)
	}
	return "step," + strings.Join(names, ",")
}

// disowned reports whether the user has said that the file has no such column.
func (t *file) disowned(ours string) bool {
	theirs, named := t.named(ours)
	return named && theirs == ""
}

// named returns what the user called a column.
func (t *file) named(ours string) (theirs string, ok bool) {
	if theirs, ok = t.Columns[ours]; !ok {
		theirs, ok = t.group.Columns[ours]
	}
	return theirs, ok
}

func (t *file) wanted(ours string) string {
	theirs, _ := t.named(ours)
	return theirs
}

// leadingRoles are those with which a position or a measurement may begin.
var leadingRoles = append([]string{"x", "lat", "left"}, namesOf(relativeQuantities)...)

// numbered reports whether the user gave the position by the numbers of its columns.
func (t *file) numbered() bool {
	return slices.ContainsFunc(leadingRoles, func(ours string) bool {
		_, ok := columnNumber(t.wanted(ours))
		return ok
	})
}

// ownFlag names the flag for the columns of this file alone.
func (t *file) ownFlag() string { return t.ownForm("columns") }

// mend returns the flag that names columns of this file without upsetting another's.
func (t *file) mend(list string) string { return t.flagAlone("columns", list) }

func columnNumber(text string) (int, bool) {
	n, err := strconv.Atoi(text)
	return n, err == nil && n >= 1
}

func (t *file) errorf(line int, format string, args ...any) error {
	return input.Errorf("%s: line %d: "+format, append([]any{t.Path, line}, args...)...)
}

// exampleColumns lists the usual columns, each with a value, or else with its number.
func (t *file) exampleColumns(value string) string {
	names := strings.Split(t.example(), ",")
	for i := range names {
		names[i] += "=" + value
		if value == "" {
			names[i] += strconv.Itoa(i + 1)
		}
	}
	return strings.Join(names, ",")
}

func (t *file) firstStep() *int {
	if t.FirstStep != nil {
		return t.FirstStep
	}
	return t.group.FirstStep
}
