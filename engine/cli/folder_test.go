package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestAnEditIsNeverMixedIn(t *testing.T) {
	t.Parallel()
	exp, dir := reference(t)
	before := read(dir, "summary.csv")
	write(t, dir, "notes.md", "the user's")
	write(t, "", exp, strings.Replace(clitest.Small, `"bg-u-tphd"`, `"gm-tphd"`, 1))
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
	t.Parallel()
	exp, dir := reference(t)
	manifest := read(dir, "manifest.json")
	for field, want := range map[string]string{"numerics_version": "numbers differ", "format_version": "newer trajbench"} {
		write(t, dir, "manifest.json", strings.Replace(manifest, `"`+field+`": `, `"`+field+`": 9`, 1))
		_, stderr := expect(t, 2, "-exp", exp, "-out", dir)
		contains(t, stderr, want)
	}
}

func TestMergeNamesGapsWithTheirMend(t *testing.T) {
	t.Parallel()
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

func TestALateShardChangesNothing(t *testing.T) {
	t.Parallel()
	exp, dir := write(t, t.TempDir(), "tiny.toml", clitest.Tiny), t.TempDir()
	succeed(t, "-exp", exp, "-out", dir, "-runs", "48")
	before := read(dir, "manifest.json") + read(dir, "summary.csv")
	succeed(t, "-exp", exp, "-out", dir, "-shard", "0/2")
	succeed(t, "-exp", exp, "-out", dir, "-shard", "0/2", "-runs", "96", "-task")
	_, stderr := expect(t, 2, "-exp", exp, "-out", dir, "-shard", "0/2", "-seed", "5", "-task")
	contains(t, stderr, "now belongs to a different experiment", "seed was 1")
	if succeed(t, "merge", "-out", dir); read(dir, "manifest.json")+read(dir, "summary.csv") != before {
		t.Error("the manifest or the table has changed")
	}
}

func TestAnEditedManifestIsNoticed(t *testing.T) {
	t.Parallel()
	dir := copyOf(t, release1+"/stored")
	write(t, dir, "manifest.json", strings.Replace(read(dir, "manifest.json"), `"seed": 11`, `"seed": 12`, 1))
	_, stderr := expect(t, 2, "report", dir)
	contains(t, stderr, "damaged")

	_, dir = summarise(t, write(t, t.TempDir(), "tiny.toml", clitest.Tiny))
	write(t, dir, "manifest.json", strings.Replace(read(dir, "manifest.json"), `"runs": 24`, `"runs": 25`, 1))
	_, stderr = expect(t, 0, "report", dir)
	contains(t, stderr+read(dir, "report.html"), "damaged", "Runs: 24")
}
