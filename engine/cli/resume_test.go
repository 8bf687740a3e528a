package cli

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// reference runs the small experiment in one go, and returns its file and its folder.
func reference(t *testing.T, more ...string) (exp, dir string) {
	t.Helper()
	t.Parallel()
	exp, dir = write(t, t.TempDir(), "small.toml", small), t.TempDir()
	succeed(t, append([]string{"-exp", exp, "-out", dir, "-workers", "1"}, more...)...)
	return exp, dir
}

func storeFiles(dir string) []string {
	return must(filepath.Glob(filepath.Join(dir, "store", "*.tbs")))
}

func storedBytes(dir string) (n int64) {
	for _, path := range storeFiles(dir) {
		if info, err := os.Stat(path); err == nil {
			n += info.Size()
		}
	}
	return n
}

// startAndWatch starts a process, and returns once it has stored something new.
func startAndWatch(t *testing.T, cmd *exec.Cmd, dir string) {
	t.Helper()
	before := storedBytes(dir)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "a stored run", func() bool { return storedBytes(dir) > before })
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for began := time.Now(); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestSameBytesHoweverTheWorkIsCut(t *testing.T) {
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
		"two processes on one shard": func(t *testing.T, dir string) {
			other := program("-exp", exp, "-out", dir, "-shard", "0/1")
			startAndWatch(t, other, dir)
			succeed(t, "-exp", exp, "-out", dir, "-shard", "0/1")
			if err := other.Wait(); err != nil {
				t.Error(err)
			}
			succeed(t, "report", dir)
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			do(t, dir)
			sameTables(t, want, dir)
		})
	}
}

func TestSignalsLoseNothing(t *testing.T) {
	need(t, "sh")
	exp, want := reference(t, "-runs", "1500")
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for i, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, 9, 9, 9, 9, 9, 9} {
		// The work asked for is far too much to finish first.
		cmd, stderr := program("-exp", exp, "-out", dir, "-runs", "100000", "-workers", "2"), new(bytes.Buffer)
		cmd.Stderr = stderr
		startAndWatch(t, cmd, dir)
		time.Sleep(time.Duration(rng.IntN(40_000)) * time.Microsecond)
		_, _ = cmd.Process.Signal(signal), cmd.Wait()
		if i < 2 {
			contains(t, stderr.String(), "runs are saved", "Run the same command again")
			if got := cmd.ProcessState.ExitCode(); got != 128+int(signal) {
				t.Errorf("status %d after %v", got, signal)
			}
		}
	}
	_, stderr := expect(t, 0, "-exp", exp, "-out", dir, "-runs", "1500")
	contains(t, stderr, "already stored")
	sameTables(t, want, dir)
}

func TestDamageIsNoticedAndRecomputed(t *testing.T) {
	exp, want := reference(t)
	for name, spoil := range map[string]func([]byte) []byte{
		"truncated": func(b []byte) []byte { return b[:len(b)*2/3] },
		"flipped":   func(b []byte) []byte { b[len(b)/2] ^= 4; return b },
	} {
		dir := filepath.Join(t.TempDir(), name)
		if err := os.CopyFS(dir, os.DirFS(want)); err != nil {
			t.Fatal(err)
		}
		path := storeFiles(dir)[0]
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

// A limit on a file's size fails a write part way, as a full disk does.
func TestFullDiskKeepsWhatWasSaved(t *testing.T) {
	need(t, "sh")
	exp, want := reference(t)
	dir := t.TempDir()
	if out, status := limited("-f 80", "-exp", exp, "-out", dir); status != 1 || !strings.Contains(out, "free some space") {
		t.Fatalf("status %d: %s", status, out)
	}
	_, stderr := expect(t, 0, "-exp", exp, "-out", dir)
	contains(t, stderr, "resuming")
	sameTables(t, want, dir)
}
