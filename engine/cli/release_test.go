package cli_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/tables"
)

// These tests hold every commit to what the releases wrote.
const (
	release1 = "../testdata/release-1"
	release2 = "../testdata/release-2"
	release3 = "../testdata/release-3"
)

// hasFiles checks that dir has each file that a release's list names, but for those with the given extensions.
func hasFiles(t *testing.T, dir, list string, except ...string) {
	t.Helper()
	for name := range strings.FieldsSeq(read(list)) {
		if name == "resolved.toml" || slices.Contains(except, filepath.Ext(name)) {
			continue
		}
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			t.Error(err)
		}
	}
}

// tablesOf opens a result folder, and returns a new one with its CSV files. That is report without its slow figures.
func tablesOf(t *testing.T, dir string) string {
	t.Helper()
	f, out := must(folder.Open(dir, t.Logf)), t.TempDir()
	must(0, f.CheckComplete())
	must(tables.WriteCSV(t.Context(), results.New(f.Experiment), f.Store, out, 1))
	must(0, f.Store.Close())
	return out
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
		keepsTables(t, dir, c.tables, 0)
		contains(t, read(dir, "trajectories.svg"), "measurements")
		hasFiles(t, dir, c.files)
		// Only the cells that a correction concerns are computed again.
		again := write(t, t.TempDir(), "again.toml", manifest.Resolved)
		contains(t, succeed(t, "-exp", again, "-out", dir, "-dry-run"), c.left)
		succeed(t, "-exp", again, "-out", dir, "-shard", "1/2")
		succeed(t, "-exp", again, "-out", dir, "-set", clitest.OnlySVG)
		contains(t, read(dir, "trajectories.svg"), "measurements")
		if c.left == "; 0 to compute" {
			keepsTables(t, dir, c.tables, 0)
		}
		keepsTables(t, tablesOf(t, filepath.Join(dir, "earlier-1")), c.tables, 0)
		hasFiles(t, dir, c.files, ".png", ".pdf")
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
			keepsTables(t, dir, filepath.Join(release, "expected", name), 1e-6, "runtime.csv", "nees", "fragmentations", "spuriousness", "ambiguity")
		}
	}
}

func TestFormatTwoOpensAndResumes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ stored, tables, files, warning string }{
		{"../testdata/stored-v2", "../testdata/stored-v2/expected", os.DevNull, ""},
		{release3 + "/stored", release3 + "/expected/sensors", release3 + "/expected/files.txt", "spuriousness, and now shows"},
	} {
		dir := copyOf(t, c.stored)
		_, warnings := expect(t, 0, "report", dir)
		contains(t, warnings, "NEES, and shows the earlier values", c.warning)
		contains(t, read(dir, "report.html"), "These results lack a correction")
		keepsTables(t, dir, c.tables, 0, "spuriousness", "ambiguity") // Those are corrected from the stored sums.
		contains(t, read(dir, "trajectories.svg"), "measurements")
		hasFiles(t, dir, c.files)
		var manifest struct{ Resolved string }
		must(0, json.Unmarshal([]byte(read(dir, "manifest.json")), &manifest))
		again := write(t, t.TempDir(), "again.toml", manifest.Resolved)
		// The stored runs serve every measure but those that were corrected, and any average.
		contains(t, succeed(t, "-exp", again, "-out", dir, "-dry-run"), "to compute, 0 stored")
		contains(t, succeed(t, "-exp", again, "-out", dir, "-dry-run", "-set", "metric.measures=['gospa']", "-set", "metric.rank_by=tm",
			"-set", "metric.average=mean", "-set", "metric.steps=[2, 5]"), "; 0 to compute")
	}
}

func TestShippedExperimentsKeepTheirCellKeys(t *testing.T) {
	t.Parallel()
	for line := range strings.Lines(read(release3, "expected/keys.txt")) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name == "ferry" { // It has the correction "states that no measurement informed".
			continue
		}
		hash := sha256.New()
		for _, c := range must(experiment.Load(name, nil, t.Logf)).Cells {
			hash.Write(must(c.Key.MarshalText()))
		}
		if got := fmt.Sprintf("%.16x", hash.Sum(nil)); got != want {
			t.Errorf("the keys of %s have changed, so its stored runs would be computed again", name)
		}
	}
}
