package endtoend

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"trajbench/engine/internal/clitest"
)

func storedBytes(dir string) (n int64) {
	for _, path := range clitest.StoreFiles(dir) {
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

func TestSignalsLoseNothing(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	exp, want := reference(t, "-runs", "400")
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
	_, stderr := expect(t, 0, "-exp", exp, "-out", dir, "-runs", "400")
	contains(t, stderr, "already stored")
	sameTables(t, want, dir)
}

// A limit on a file's size fails a write part way, as a full disk does.
func TestFullDiskKeepsWhatWasSaved(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	exp, want := reference(t)
	dir := t.TempDir()
	if out, status := limited("-f 80", "-exp", exp, "-out", dir); status != 1 || !strings.Contains(out, "free some space") {
		t.Fatalf("status %d: %s", status, out)
	}
	_, stderr := expect(t, 0, "-exp", exp, "-out", dir)
	contains(t, stderr, "resuming")
	sameTables(t, want, dir)
}
