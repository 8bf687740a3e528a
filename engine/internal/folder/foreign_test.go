package folder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

func TestAUsersFileWhereOursWouldGoIsRefused(t *testing.T) {
	shard := t.TempDir()
	claimed(t, Claim{Dir: shard})
	for name, refused := range map[string]bool{
		"resolved.toml": true, "store": true, "store/notes.txt": true, "claims/1/letter.txt": true, "notes/store": false,
	} {
		dir := t.TempDir()
		must(0, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		must(0, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		for _, got := range []string{
			state(Merge(dir, []string{shard}, input.Quiet)), state(Prepare(load(t), Claim{Dir: dir, Replace: true}, input.Quiet)),
		} {
			if strings.Contains(got, "is not trajbench's") != refused {
				t.Errorf("%s: %s", name, got)
			}
		}
	}
}

func TestReplaceTakesBackRunsThatAFailedOneLeft(t *testing.T) {
	c := Claim{Dir: t.TempDir(), Replace: true}
	must(0, compute(t, load(t, "sweep.seed=[1,2]"), c))
	must(0, claimed(t, c).Store.Close())
	must(0, os.RemoveAll(filepath.Join(c.Dir, store.Folder))) // as if it had failed to write them
	if got := state(Prepare(load(t), c, input.Quiet)); !strings.HasSuffix(got, " 0 missing") {
		t.Errorf("got %s", got)
	}
}

func TestAMergedOrArchivedManifestHasItsOwnHome(t *testing.T) {
	root := t.TempDir()
	shard, merged := filepath.Join(root, "parts", "0"), filepath.Join(root, "merged")
	claimed(t, Claim{Dir: shard, Shard: store.Shard{Count: 1}, Shards: 1})
	state(Merge(merged, []string{shard}, input.Quiet))
	claimed(t, Claim{Dir: shard, Replace: true}, "seed=2")
	for _, dir := range []string{merged, archive(shard, 1)} {
		if got := must(readManifest(dir)).Home; got != dir {
			t.Errorf("%s has the home %s", dir, got)
		}
	}
}
