package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
)

func TestAnEditIsNeverMixedIn(t *testing.T) {
	exp, dir := reference(t)
	before := read(dir, "summary.csv")
	write(t, dir, "notes.md", "the user's")
	write(t, "", exp, strings.Replace(small, `"bg-u-tphd"`, `"gm-tphd"`, 1))
	_, stderr := expect(t, 2, "-exp", exp, "-out", dir)
	contains(t, stderr, `filter[1].kind was "bg-u-tphd", and is now "gm-tphd"`, "-replace")
	_, stderr = expect(t, 0, "-exp", exp, "-out", dir, "-replace")
	contains(t, stderr, "74 already stored") // the other filter's
	succeed(t, "report", filepath.Join(dir, "earlier-1"))
	if read(dir, "earlier-1", "summary.csv") != before || read(dir, "summary.csv") == before || read(dir, "notes.md") != "the user's" {
		t.Error("the earlier results or the user's file were not kept apart")
	}
}

func TestOtherVersionsAreRefused(t *testing.T) {
	exp, dir := reference(t)
	manifest := read(dir, "manifest.json")
	for field, want := range map[string]string{"numerics_version": "numbers differ", "format_version": "newer trajbench"} {
		write(t, dir, "manifest.json", strings.Replace(manifest, `"`+field+`": `, `"`+field+`": 9`, 1))
		_, stderr := expect(t, 2, "-exp", exp, "-out", dir)
		contains(t, stderr, want)
	}
}

func TestMergeNamesGapsWithTheirMend(t *testing.T) {
	exp, want := reference(t)
	dir, foreign := t.TempDir(), t.TempDir()
	succeed(t, "-exp", exp, "-out", dir, "-shard", "0/3")
	succeed(t, "-exp", exp, "-out", foreign, "-shard", "1/3", "-seed", "2")
	for _, problem := range []struct {
		status int
		says   string
	}{{2, "seed was 2, and is now 1"}, {1, "from shards 2 of 3"}} {
		_, stderr := expect(t, problem.status, "merge", "-out", dir, foreign)
		contains(t, stderr, problem.says)
		_, mend, _ := strings.Cut(stderr, "\n  trajbench ")
		mend, _, _ = strings.Cut(mend, "\n")
		succeed(t, strings.Fields(mend)...)
	}
	succeed(t, "merge", "-out", dir, foreign)
	sameTables(t, want, dir)
}

func TestStoredVersion1StillOpens(t *testing.T) {
	t.Parallel()
	const stored = "testdata/stored-v1"
	dir := filepath.Join(t.TempDir(), "copy")
	if err := os.CopyFS(dir, os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	var manifest struct{ Resolved string }
	if err := json.Unmarshal([]byte(read(dir, "manifest.json")), &manifest); err != nil {
		t.Fatal(err)
	}
	succeed(t, "report", dir)
	for _, name := range []string{"summary.csv", "curves.csv", "paired.csv", "runtime.csv", "pd.csv"} {
		got, want := parseCSV(read(dir, name)), parseCSV(read(stored, "expected", name))
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", name, len(got), len(want))
		}
		for i, row := range want {
			for column, v := range row { // later versions may add columns
				if got[i][column] != v {
					t.Fatalf("%s, row %d: %s is %q, want %q", name, i+1, column, got[i][column], v)
				}
			}
		}
	}
	contains(t, read(dir, "trajectories.svg"), "measurements")
	if experiment.Numerics == 1 { // then its runs can also be resumed
		contains(t, succeed(t, "-exp", write(t, t.TempDir(), "again.toml", manifest.Resolved), "-out", dir, "-dry-run"), "0 to compute, 28 stored")
	}
}
