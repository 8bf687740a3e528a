// Package clitest has what the tests of the command line share: those in engine/cli,
// which call cli.Run, and those in endtoend, which start other programs too.
package clitest

import (
	"bytes"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/cli"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report"
)

// Drawing takes most of a small experiment's time, so a test asks only for the figure files that it reads.
// These are values for -set.
const (
	NoFigures = "report.formats=[]"
	OnlySVG   = "report.formats=['svg']"
)

// Expect runs a command line, checks its status, and returns its two streams.
func Expect(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := cli.Run(args, &out, &errs); got != status {
		t.Fatalf("trajbench %q: status %d, want %d\n%s", args, got, status, &errs)
	}
	return out.String(), errs.String()
}

// Succeed is Expect with the status 0.
func Succeed(t *testing.T, args ...string) (stdout string) {
	t.Helper()
	stdout, _ = Expect(t, 0, args...)
	return stdout
}

// Summarise runs an experiment in a new folder, and returns its summary and the folder.
// It writes no figure file, unless one of sets gives report.formats.
func Summarise(t *testing.T, name string, sets ...string) (rows []Record, dir string) {
	t.Helper()
	dir = t.TempDir()
	args := []string{"-exp", name, "-out", dir, "-set", NoFigures}
	for _, set := range sets {
		args = append(args, "-set", set)
	}
	Succeed(t, args...)
	checkForeseen(t, dir)
	return ParseCSV(Read(dir, "summary.csv")), dir
}

// checkForeseen requires every file of a report to be one that was looked for before the runs.
func checkForeseen(t *testing.T, dir string) {
	t.Helper()
	patterns := report.Names(Must(folder.ExperimentOf(dir)))
	for line := range strings.Lines(Read(dir, ".written")) {
		name := strings.Fields(line)[0]
		if !slices.ContainsFunc(patterns, func(pattern string) bool { return Must(filepath.Match(pattern, name)) }) {
			t.Errorf("report.Names lacks %s", name)
		}
	}
}

// CollectLess lets the heap of a test process grow further between collections. The commands keep little
// alive and make much garbage, so at the default the collector takes a large part of the tests' time.
func CollectLess() { debug.SetGCPercent(400) }
