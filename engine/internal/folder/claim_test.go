package folder

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func noteIn(said *string) input.Warn {
	return func(format string, args ...any) { *said += fmt.Sprintf(format+"\n", args...) }
}

func claimed(t *testing.T, c Claim, sets ...string) *Folder {
	t.Helper()
	f := must(Prepare(load(t, sets...), c, input.Quiet))
	t.Cleanup(func() { _ = f.Store.Close() })
	return f
}

// state closes a folder, and describes it as it is stored.
func state(f *Folder, err error) string {
	if err != nil {
		return err.Error()
	}
	_ = f.Store.Close()
	stored := must(Open(f.Dir, input.Quiet))
	defer func() { _ = stored.Store.Close() }()
	m := stored.Manifest
	_, missing := stored.MissingShards(1)
	return fmt.Sprintf("claim %d, %d runs, %d shards, %d missing", m.Claim, m.Runs, m.Shards, missing)
}

func TestASecondClaimOnAFinishedFolder(t *testing.T) {
	shard := store.Shard{Count: 2}
	for _, c := range []struct {
		sets           string
		claim          Claim
		want, warnings string
	}{
		{"", Claim{}, "claim 1, 12 runs, 2 shards, 0 missing", ""},
		{"", Claim{Command: "other"}, "claim 2, 12 runs, 2 shards", ""},
		{"", Claim{Command: "other", Shard: shard, Shards: 2}, "claim 1,", ""},
		{"", Claim{Shards: 3}, "claim 2, 12 runs, 3 shards", ""},
		{"runs=13", Claim{}, "claim 2, 13 runs, 2 shards, 1 missing", ""},
		{"runs=11", Claim{}, "claim 2, 11 runs", "first 11"},
		{"runs=11", Claim{Shard: shard, Shards: 2}, "claim 1, 12 runs", "only 11"},
		{"runs=11 sweep.seed=[1,2]", Claim{Shard: shard}, "may not cut", ""},
		{"runs=13", Claim{DryRun: true}, "claim 1, 12 runs", ""},
		{"runs=13", Claim{Task: true}, "claim 1, 12 runs", ""},
		{"seed=2", Claim{Task: true}, "now belongs", ""},
		{"seed=2", Claim{}, "-replace", ""},
		{"seed=2", Claim{Replace: true}, "claim 2, 12 runs, 0 shards, 12 missing", "earlier-1"},
	} {
		c.claim.Dir = t.TempDir()
		must(0, compute(t, load(t), Claim{Dir: c.claim.Dir, Shards: 2}))
		said := ""
		got := state(Prepare(load(t, strings.Fields(c.sets)...), c.claim, noteIn(&said)))
		if !strings.Contains(got, c.want) || !strings.Contains(said, c.warnings) || c.warnings == "" && said != "" {
			t.Errorf("%+v gives %q, and warns %q", c, got, said)
		}
	}
}

func TestRunsThatWereSetAsideAreTakenBack(t *testing.T) {
	c := Claim{Dir: t.TempDir(), Replace: true}
	must(0, compute(t, load(t), c))
	claimed(t, c, "seed=2")
	if got := state(Prepare(load(t), c, input.Quiet)); !strings.Contains(got, " 0 missing") {
		t.Error(got)
	}
	if !Exists(filepath.Join(c.Dir, "earlier-2")) || Exists(filepath.Join(c.Dir, "earlier-3")) {
		t.Error("two replacements must leave two earlier folders")
	}
}

func TestAClaimWithoutResultsHoldsUntilItIsGivenUp(t *testing.T) {
	c := Claim{Dir: t.TempDir()}
	first := claimed(t, c)
	if got := state(Prepare(load(t, "seed=2"), c, input.Quiet)); !strings.Contains(got, "different experiment") {
		t.Errorf("before: %s", got)
	}
	first.GiveUp()
	if got := state(Prepare(load(t, "seed=2"), c, input.Quiet)); !strings.Contains(got, "claim 3,") {
		t.Errorf("after: %s", got)
	}
}

func TestOnlyHalfWrittenFilesOlderThanAnHourAreRemoved(t *testing.T) {
	dir := t.TempDir()
	ages := map[string]time.Duration{store.TempPrefix + "old": 61, store.TempPrefix + "new": 59, "theirs": 61}
	for name, minutes := range ages {
		must(0, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		must(0, os.Chtimes(filepath.Join(dir, name), time.Time{}, time.Now().Add(-minutes*time.Minute)))
	}
	claimed(t, Claim{Dir: dir})
	for name := range ages {
		if _, err := os.Stat(filepath.Join(dir, name)); (err != nil) != strings.HasSuffix(name, "old") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTablesAreDeliveredOnlyToTheSameExperiment(t *testing.T) {
	for set, want := range map[string]string{
		"runs=12": "true [a.csv] <nil>", "runs=13": "false [] <nil>", "seed=2": "now belongs",
	} {
		f := claimed(t, Claim{Dir: t.TempDir()})
		claimed(t, Claim{Dir: f.Dir, Command: "other", Replace: true}, set)
		delivered, err := f.Deliver(func(dir string) error { return os.WriteFile(filepath.Join(dir, "a.csv"), nil, 0o600) })
		if got := fmt.Sprint(delivered, must(fs.Glob(os.DirFS(f.Dir), "*.csv")), err); !strings.Contains(got, want) {
			t.Errorf("after %s: got %s, want %s", set, got, want)
		}
	}
}

func TestACorrectionOutdatesOnlyTheCellsThatItConcerns(t *testing.T) {
	e := load(t, "add_filter={name='B',kind='tpmb'}")
	c := Claim{Dir: t.TempDir(), Shards: 2}
	must(0, compute(t, e, c))
	earlier := NewManifest(e, "", 2)
	earlier.Corrections = 0
	must(0, earlier.claim(c.Dir, 1))
	said := ""
	got := state(Prepare(e, Claim{Dir: c.Dir}, noteIn(&said)))
	if !strings.Contains(got, "2 shards, 12 missing") || !strings.Contains(said, "belief propagation") {
		t.Errorf("got %q, and the warnings %q", got, said)
	}
}

func TestADamagedManifestIsRefusedUnlessItIsReplaced(t *testing.T) {
	for replace, want := range map[bool]string{false: "add -replace", true: "claim 1,"} {
		c := Claim{Dir: t.TempDir(), Replace: replace}
		must(0, os.WriteFile(filepath.Join(c.Dir, manifestFile), []byte("{"), 0o600))
		got := state(Prepare(load(t), c, input.Quiet))
		if !strings.Contains(got, want) || replace != Exists(archive(c.Dir, 1)) {
			t.Errorf("with Replace %v: %s", replace, got)
		}
	}
}
