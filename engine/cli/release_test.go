package cli

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
)

// These tests hold every commit to what the releases wrote.
const (
	release1 = "../testdata/release-1"
	release2 = "../testdata/release-2"
	release3 = "../testdata/release-3"
)

func copyOf(t *testing.T, from string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "copy")
	if err := os.CopyFS(dir, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// keepsTables checks that dir has every value of each CSV file in expected. It may have more columns.
func keepsTables(t *testing.T, dir, expected string, tolerance float64, except string) {
	t.Helper()
	narrow := regexp.MustCompile(`release-[12]|stored-v1`).MatchString(expected)
	for _, entry := range must(os.ReadDir(expected)) {
		name := entry.Name()
		if name == except {
			continue
		}
		got, want := parseCSV(read(dir, name)), parseCSV(read(expected, name))
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", name, len(got), len(want))
		}
		for i, row := range want {
			for column, text := range row {
				a, errA := strconv.ParseFloat(got[i][column], 64)
				b, errB := strconv.ParseFloat(text, 64)
				// The first releases' paired intervals were too narrow, so they may only have grown.
				if narrow && (column == "difference_low" && a < b || column == "difference_high" && a > b) {
					continue
				}
				if got[i][column] != text && (errA != nil || errB != nil || !(math.Abs(a-b) <= tolerance)) {
					t.Fatalf("%s, row %d: %s is %q, want %q", name, i+1, column, got[i][column], text)
				}
			}
		}
	}
}

func TestReleasedResultsOpenWhole(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ stored, tables, files, left string }{
		{release1 + "/stored", release1 + "/expected/presets", release1 + "/expected/files.txt", "; 24 to compute"},
		{release2 + "/stored", release2 + "/expected/radar", release2 + "/expected/files.txt", "; 24 to compute"},
		{"../testdata/stored-v1", "../testdata/stored-v1/expected", os.DevNull, "; 0 to compute"},
	} {
		dir := copyOf(t, c.stored)
		var manifest struct{ Resolved string }
		if err := json.Unmarshal([]byte(read(dir, "manifest.json")), &manifest); err != nil {
			t.Fatal(err)
		}
		succeed(t, "report", dir)
		keepsTables(t, dir, c.tables, 0, "")
		contains(t, read(dir, "trajectories.svg"), "measurements")
		// Only the cells that a correction concerns are computed again.
		again := write(t, t.TempDir(), "again.toml", manifest.Resolved)
		contains(t, succeed(t, "-exp", again, "-out", dir, "-dry-run"), c.left)
		succeed(t, "-exp", again, "-out", dir, "-shard", "1/2")
		succeed(t, "-exp", again, "-out", dir)
		contains(t, read(dir, "trajectories.svg"), "measurements")
		if c.left == "; 0 to compute" {
			keepsTables(t, dir, c.tables, 0, "")
		}
		succeed(t, "report", filepath.Join(dir, "earlier-1"))
		keepsTables(t, filepath.Join(dir, "earlier-1"), c.tables, 0, "")
		for name := range strings.FieldsSeq(read(c.files)) {
			if _, err := os.Stat(filepath.Join(dir, name)); err != nil && name != "resolved.toml" {
				t.Error(err)
			}
		}
	}
}

func TestReleasedSeedsGiveTheSameScans(t *testing.T) {
	t.Parallel()
	for _, release := range []string{release1, release2, release3} {
		for line := range strings.Lines(read(release, "expected/scans.txt")) {
			f, dir := strings.Fields(line), t.TempDir()
			if strings.HasSuffix(f[0], ".toml") {
				f[0] = filepath.Join(release, f[0])
			}
			succeed(t, "simulate", "-exp", f[0], "-seed", f[1], "-run", f[2], "-out", dir)
			if got := fmt.Sprintf("%.16x", sha256.Sum256([]byte(read(dir, "truth.csv")+read(dir, "scans.csv")))); got != f[3] {
				t.Errorf("%v has the digest %s", f, got)
			}
		}
	}
}

func TestReleasedKeysGiveTheSameTables(t *testing.T) {
	t.Parallel()
	for release, names := range map[string][]string{release1: {"presets", "matrices", "recorded"}, release2: {"radar", "population"}, release3: {"sensors"}} {
		for _, name := range names {
			_, dir := summarise(t, filepath.Join(release, name+".toml"))
			keepsTables(t, dir, filepath.Join(release, "expected", name), 1e-6, "runtime.csv")
		}
	}
}

func TestReleasedPlugin(t *testing.T) {
	need(t, "sh")
	long(t)
	dir := ownModule(t, release2+"/plugin")
	shell(t, dir, "go run . -exp experiment.toml -out out")
	keepsTables(t, filepath.Join(dir, "out"), release2+"/expected/plugin", 1e-6, "")
}

// includes reports whether got has all that want has. An object may have more fields.
func includes(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		fields, ok := got.(map[string]any)
		for key, v := range want {
			ok = ok && includes(fields[key], v)
		}
		return ok
	case []any:
		items, ok := got.([]any)
		for i, v := range want {
			ok = ok && len(items) == len(want) && includes(items[i], v)
		}
		return ok
	}
	return reflect.DeepEqual(got, want)
}

func TestReleasedProtocol(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	for _, release := range []string{release1, release2, release3} {
		dir := copyOf(t, release)
		succeed(t, "-exp", filepath.Join(dir, "external.toml"), "-out", filepath.Join(dir, "out"), "-workers", "1")
		keepsTables(t, filepath.Join(dir, "out"), filepath.Join(release, "expected/external"), 1e-6, "")
		told := strings.Split(read(dir, "told.log"), "\n")
		for i, line := range strings.Split(strings.TrimSpace(read(release, "expected/told.jsonl")), "\n") {
			var got, want any
			if json.Unmarshal([]byte(told[i]), &got) != nil || json.Unmarshal([]byte(line), &want) != nil || !includes(got, want) {
				t.Errorf("message %d is\n%s\nand lacks some of\n%s", i+1, told[i], line)
			}
		}
	}
}

func TestFormatTwoOpensAndResumes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ stored, tables, files string }{
		{"../testdata/stored-v2", "../testdata/stored-v2/expected", os.DevNull},
		{release3 + "/stored", release3 + "/expected/sensors", release3 + "/expected/files.txt"},
	} {
		dir := copyOf(t, c.stored)
		succeed(t, "report", dir)
		keepsTables(t, dir, c.tables, 0, "")
		contains(t, read(dir, "trajectories.svg"), "measurements")
		for name := range strings.FieldsSeq(read(c.files)) {
			if _, err := os.Stat(filepath.Join(dir, name)); err != nil && name != "resolved.toml" {
				t.Error(err)
			}
		}
		var manifest struct{ Resolved string }
		must(0, json.Unmarshal([]byte(read(dir, "manifest.json")), &manifest))
		contains(t, succeed(t, "-exp", write(t, t.TempDir(), "again.toml", manifest.Resolved), "-out", dir, "-dry-run"), "; 0 to compute")
	}
}

func TestShippedExperimentsKeepTheirCellKeys(t *testing.T) {
	t.Parallel()
	for line := range strings.Lines(read(release3, "expected/keys.txt")) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		hash := sha256.New()
		for _, c := range must(experiment.Load(name, nil, t.Logf)).Cells {
			hash.Write(must(c.Key.MarshalText()))
		}
		if got := fmt.Sprintf("%.16x", hash.Sum(nil)); got != want {
			t.Errorf("the keys of %s have changed, so its stored runs would be computed again", name)
		}
	}
}
