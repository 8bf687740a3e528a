package clitest

import (
	"embed"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// corrections has the columns in which the third release corrected a table of engine/testdata, under that table's path.
// The paired intervals of the first two releases were too narrow.
//
//go:embed testdata
var corrections embed.FS

// releasedTable returns a CSV file of engine/testdata, with its corrections.
func releasedTable(file string) []Record {
	rows := ParseCSV(Read(file))
	_, name, _ := strings.Cut(filepath.ToSlash(file), "testdata/")
	if text, err := corrections.ReadFile(path.Join("testdata", name)); err == nil {
		for i, corrected := range ParseCSV(string(text)) {
			maps.Copy(rows[i], corrected)
		}
	}
	return rows
}

// KeepsTables checks that dir has every value of each CSV file in expected, but for the files and the measures in except.
// It may have more columns.
func KeepsTables(t *testing.T, dir, expected string, tolerance float64, except ...string) {
	t.Helper()
	for _, entry := range Must(os.ReadDir(expected)) {
		name := entry.Name()
		if slices.Contains(except, name) {
			continue
		}
		got, want := ParseCSV(Read(dir, name)), releasedTable(filepath.Join(expected, name))
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", name, len(got), len(want))
		}
		for i, row := range want {
			for column, text := range row {
				measure := strings.TrimSuffix(strings.TrimSuffix(column, "_low"), "_high")
				if !slices.Contains(except, measure) && !agree(got[i][column], text, tolerance) {
					t.Fatalf("%s, row %d: %s is %q, want %q", name, i+1, column, got[i][column], text)
				}
			}
		}
	}
}

// agree reports whether two fields are the same text, or numbers within a tolerance.
func agree(got, want string, tolerance float64) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(want, 64)
	return got == want || errA == nil && errB == nil && math.Abs(a-b) <= tolerance
}
