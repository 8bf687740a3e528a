// Package datafile reads scans and trajectories as people really save them,
// and writes them in the one clean form.
//
// Files that are compared are read together, since what a column means can
// depend on the other file. Each goes through these stages, and each stage is a type
// that sees only those before it: text, columns, places, timing, records, scaled
// and aligned. A stage takes a reading only if nothing in the file speaks against
// it. Otherwise it asks, and names the option that answers.
package datafile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/memory"
)

// Limits on one file.
const (
	MaxSteps  = 1_000_000  // from its first step to its last
	maxRows   = 10_000_000 // also the most states, holes included
	maxTracks = 1_000_000
	maxBytes  = 512 << 20
)

// Role says what a file holds.
type Role int

// The roles.
const (
	Scans Role = iota
	Truth
	Estimate
)

// File is one file to read.
type File struct {
	Path string // "-" is standard input
	Role Role
	Data []byte // its content, if that is already read

	// These override the Options for this file.
	Columns   map[string]string
	Units     map[string]string
	Select    map[string]string
	Decimal   string
	FirstStep *int
}

// group is files that share a clock and a space. The truth, if any, is first.
type group struct {
	Options
	tables    []*Table
	withScans bool // so there is no flag for one file's columns
	files     int
	warn      input.Warn
	used      map[string]bool // the options that had an effect
	disjoint  bool            // The clocks do not overlap, which a warning has said.
}

// Load reads files that share a clock and a space.
func Load(o Options, warn input.Warn, files ...File) ([]*Table, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	g := &group{Options: o, files: len(files), warn: warn, used: map[string]bool{}}
	g.withScans = files[len(files)-1].Role == Scans
	var errs []error
	for _, f := range files {
		c, err := (&file{File: f, group: g}).open()
		g.tables, errs = append(g.tables, newTable(c)), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	for _, stage := range []func() error{
		g.chooseSpace, g.chooseExtras, g.chooseClock, g.checkNames, g.accountForColumns,
		g.checkOwnFlags, g.fitSharedUnits, g.checkSharedSelection, g.checkHeights,
		g.parse, g.applyBenchmark, g.convertUnits, g.project, g.align, g.checkFlags,
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	for _, t := range g.tables {
		if !g.disjoint || len(t.rows) > 0 {
			t.warnOfLosses()
		}
	}
	return g.tables, nil
}

// open finds the file's columns.
func (t *file) open() (*columns, error) {
	content, err := t.read()
	if err != nil {
		return nil, err
	}
	if format := foreignFormat(content); format != "" {
		return nil, input.Errorf("%s is %s, which is not read: convert it to CSV with the header %s", t.Path, format, t.example())
	}
	if strings.TrimSpace(content) == "" && t.Role == Estimate {
		t.group.warn("%s is empty, and is read as a result with no tracks: every true state is missed", t.Path)
		return &columns{text: &text{file: t, format: "empty"}}, nil
	}
	c, err := t.findHeader(content)
	if err != nil {
		return nil, err
	}
	if strings.Count(c.body, "\n")*max(len(c.objects), 1) > maxRows {
		return nil, input.Errorf("%s has more than the limit of %d rows: split it", t.Path, maxRows)
	}
	return c, c.chooseTrack()
}

func (t *file) read() (content string, err error) {
	if err := (&Options{Columns: t.Columns, Units: t.Units, Decimal: t.Decimal}).check(); err != nil {
		return "", err
	}
	if t.Data == nil {
		// The bytes, the text, the rows and the states are in memory together.
		available, source := memory.Limit()
		limit := min(available/8/float64(t.group.files), maxBytes)
		if t.Data, err = input.ReadData(t.Path, int64(limit)); err != nil && limit < maxBytes && strings.Contains(err.Error(), "the limit") {
			return "", fmt.Errorf("%w. That limit is for the %s of memory that %s allows", err, memory.Format(available), source)
		} else if err != nil {
			return "", err
		}
	}
	if t.Path == "-" {
		t.Path = "standard input"
	}
	content, err = input.Decode(t.Path, t.Data, t.group.warn)
	t.Data = nil
	return content, err
}

// filled returns the tables that have columns.
func (g *group) filled() []*Table {
	return slices.DeleteFunc(slices.Clone(g.tables), func(t *Table) bool { return t.names == nil })
}

func (g *group) all(test func(*Table) bool) bool {
	return !slices.ContainsFunc(g.filled(), func(t *Table) bool { return !test(t) })
}

// first returns the first table with columns that passes the test, or nil.
func (g *group) first(test func(*Table) bool) *Table {
	for _, t := range g.filled() {
		if test(t) {
			return t
		}
	}
	return nil
}

// parse reads the files' rows side by side. Their messages still come in the files' order.
func (g *group) parse() error {
	var parsers []*rowParser
	for _, t := range g.filled() {
		p, err := t.newParser()
		if err != nil {
			return err
		}
		parsers = append(parsers, p)
	}
	var reading sync.WaitGroup
	for _, p := range parsers {
		reading.Go(p.parseRows)
	}
	reading.Wait()
	var errs []error
	for _, p := range parsers {
		errs = append(errs, p.finish())
	}
	return errors.Join(errs...)
}

// checkNames refuses a column's name that no file has a use for.
func (g *group) checkNames() error {
	check := func(flag string, columns map[string]string, tables ...*Table) error {
		var names, paths []string
		for _, t := range tables {
			names, paths = append(names, t.names...), append(paths, t.Path)
		}
		for _, ours := range slices.Sorted(maps.Keys(columns)) {
			theirs := columns[ours]
			if theirs == "" || len(g.filled()) < len(g.tables) || slices.ContainsFunc(tables, func(t *Table) bool { return t.given[ours] && t.uses(ours) }) {
				continue
			}
			mend := fmt.Sprintf("no column %q is in %s: %s", input.Clip(theirs), strings.Join(paths, " or "), input.Clip(input.Suggest(theirs, slices.Compact(slices.Sorted(slices.Values(names))))))
			if slices.ContainsFunc(tables, func(t *Table) bool { return t.given[ours] }) {
				mend = "that column is not needed here: remove it from the list"
			} else if _, isNumber := columnNumber(theirs); isNumber {
				mend = "numbers count the columns of a file with no header, from 1: give the column's name, or remove it"
			}
			return input.Errorf("%s has no effect, as %s", g.flag(flag, ours+"="+theirs), mend)
		}
		return nil
	}
	for _, t := range g.filled() {
		if err := check(t.ownFlag(), t.Columns, t); err != nil {
			return err
		}
	}
	return check("columns", g.Columns, g.filled()...)
}

// checkFlags refuses an option that had no effect.
func (g *group) checkFlags() error {
	for _, f := range []struct {
		name  string
		given bool
		why   string
	}{
		{"origin", g.Origin != nil, "no file has latitudes and longitudes"},
		{"min-confidence", g.MinConfidence != nil, "the scans or estimates have no confidence column. Name it with " + g.flag("columns", "confidence=NAME")},
		{"first-step", slices.ContainsFunc(g.tables, func(t *Table) bool { return t.firstStep() != nil }), "the files are read by their times. Give " + g.flag("start-time", "TIME") + " instead"},
		{"benchmark", g.Benchmark != "", "the truth is not MOTChallenge boxes with classes"},
		{"bearings", g.Bearings != "", "no sensor here measures a bearing"},
		{"max-gap", g.MaxGap > 0, "scans are not interpolated"},
	} {
		if f.given && !g.used[f.name] && len(g.filled()) == len(g.tables) {
			return input.Errorf("%s has no effect, as %s, or remove it", g.flag(f.name, ""), strings.Replace(f.why+": check the files", " instead: check the files", " instead", 1))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(g.Units)) {
		if !g.used["units "+name] && len(g.filled()) == len(g.tables) && !g.statesUnit(name) {
			return input.Errorf("%s has no effect, as no file has such a column, or its heading states another unit: mend or remove it", g.flag("units", name+"="+g.Units[name]))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(g.Select)) {
		if !g.used["select "+name] {
			return input.Errorf("%s has no effect, as no file has the column %q: mend or remove it", g.flag("select", name+"="+g.Select[name]), name)
		}
	}
	return nil
}

// statesUnit reports whether some file states for a role the unit that the user has given.
func (g *group) statesUnit(ours string) bool {
	return g.first(func(t *Table) bool { return t.has(ours) && t.unitOf(t.at[ours]) == findUnit(g.Units[ours]) }) != nil
}
