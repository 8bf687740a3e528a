package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestSameBytesHoweverTheWorkIsCut(t *testing.T) {
	t.Parallel()
	exp, want := reference(t)
	for name, do := range map[string]func(t *testing.T, dir string){
		"workers":  func(t *testing.T, dir string) { succeed(t, "-exp", exp, "-out", dir, "-workers", "7") },
		"unshared": func(t *testing.T, dir string) { succeed(t, "-exp", exp, "-out", dir, "-set", "share_passes=false") },
		"extended": func(t *testing.T, dir string) {
			succeed(t, "-exp", exp, "-out", dir, "-runs", "13", "-shard", "0/1")
			_, stderr := expect(t, 0, "-exp", exp, "-out", dir)
			contains(t, stderr, "96 runs to compute", "52 already stored")
		},
		"shards in one folder": func(t *testing.T, dir string) {
			for _, shard := range []string{"2/3", "0/3", "1/3"} {
				succeed(t, "-exp", exp, "-out", dir, "-shard", shard)
			}
			succeed(t, "merge", "-out", dir)
		},
		"shards apart, some twice": func(t *testing.T, dir string) {
			merge := []string{"merge", "-out", dir}
			for i := range 27 { // more shards than blocks
				merge = append(merge, t.TempDir())
				succeed(t, "-exp", exp, "-out", merge[len(merge)-1], "-shard", fmt.Sprint(i%23, "/23"))
			}
			succeed(t, merge...)
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			do(t, dir)
			sameTables(t, want, dir)
		})
	}
}

func TestDamageIsNoticedAndRecomputed(t *testing.T) {
	t.Parallel()
	exp, want := reference(t)
	for name, spoil := range map[string]func([]byte) []byte{
		"truncated": func(b []byte) []byte { return b[:len(b)*2/3] },
		"flipped":   func(b []byte) []byte { b[len(b)/2] ^= 4; return b },
	} {
		dir := filepath.Join(t.TempDir(), name)
		if err := os.CopyFS(dir, os.DirFS(want)); err != nil {
			t.Fatal(err)
		}
		path := clitest.StoreFiles(dir)[0]
		write(t, "", path, string(spoil([]byte(read(path)))))
		_, stderr := expect(t, 1, "report", dir)
		contains(t, stderr, "damaged", "runs are missing", "resolved.toml")
		_, stderr = expect(t, 0, "-exp", exp, "-out", dir)
		contains(t, stderr, "damaged", "resuming")
		sameTables(t, want, dir)
		if _, stderr = expect(t, 0, "-exp", exp, "-out", dir, "-dry-run"); stderr != "" {
			t.Errorf("the mended store still warns: %s", stderr)
		}
	}
}
