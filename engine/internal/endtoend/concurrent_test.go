package endtoend

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"trajbench/engine/internal/clitest"
)

// withLocks returns trajbench under a file system whose flock does as the fault says.
func withLocks(fault string, args ...string) *exec.Cmd {
	inner := program(args...)
	if fault == "" {
		return inner
	}
	cmd := exec.Command("strace", append(strings.Fields("-D -f -qq -o /dev/null --seccomp-bpf -e trace=flock -e inject=flock:"+fault), inner.Args...)...)
	cmd.Env = inner.Env
	return cmd
}

// Processes start, extend, merge, report and die in a seeded order on one folder.
func TestABusyFolder(t *testing.T) {
	long(t)
	exp, sizes := write(t, t.TempDir(), "tiny.toml", clitest.Tiny), []int{40, 333, 900}
	printed, saved := map[string]bool{}, map[string]bool{}
	var whole string
	for _, runs := range sizes {
		whole = t.TempDir()
		printed[succeed(t, "-exp", exp, "-out", whole, "-runs", strconv.Itoa(runs), "-workers", "1")] = true
		saved[read(whole, "summary.csv")] = true
	}
	for seed, fault := range []string{"", "retval=0", "error=ENOSYS"} {
		t.Run("flock "+fault, func(t *testing.T) {
			if fault != "" {
				need(t, "strace")
			}
			dir, rng := filepath.Join(t.TempDir(), "out"), rand.New(rand.NewPCG(uint64(seed), 1))
			var all sync.WaitGroup
			var finished sync.Map
			for i := range 14 {
				args := []string{"-exp", exp, "-out", dir, "-workers", "2", "-runs", strconv.Itoa(sizes[min(i/5+rng.IntN(2), 2)])}
				switch kind := rng.IntN(7); {
				case kind < 4:
					args = append(args, "-shard", fmt.Sprint(rng.IntN(3), "/3"))
				case kind == 4:
					args = [][]string{{"merge", "-out", dir}, {"report", dir}}[rng.IntN(2)]
				}
				cmd, dies, life := withLocks(fault, args...), rng.IntN(3) == 0, time.Duration(rng.IntN(200))*time.Millisecond
				var stdout, stderr bytes.Buffer
				cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, 10*time.Second
				if must(0, cmd.Start()); dies {
					time.AfterFunc(life, func() {
						// A strace that is killed before it has started the program never ends.
						for exe := "strace"; fault != "" && strings.HasSuffix(exe, "strace"); time.Sleep(time.Millisecond) {
							exe, _ = os.Readlink(fmt.Sprintf("/proc/%d/exe", cmd.Process.Pid))
						}
						_ = cmd.Process.Kill()
					})
				}
				all.Go(func() {
					switch err := cmd.Wait(); {
					case err == nil && stdout.Len() > 0 && !printed[stdout.String()]:
						t.Errorf("%v printed another table:\n%s", args, &stdout)
					case err == nil && args[0] == "-exp":
						finished.Store(&args, true)
					case err != nil && !dies && !regexp.MustCompile("is incomplete|holds no results").Match(stderr.Bytes()):
						t.Errorf("%v: %v\n%s", args, err, &stderr)
					}
					if table, err := os.ReadFile(filepath.Join(dir, "summary.csv")); err == nil && !saved[string(table)] {
						t.Errorf("after %v the folder has another table:\n%s", args, table)
					}
				})
				time.Sleep(time.Duration(rng.IntN(40)) * time.Millisecond)
			}
			all.Wait()
			for args := range finished.Range {
				contains(t, succeed(t, append(*args.(*[]string), "-dry-run")...), "; 0 to compute")
			}
			succeed(t, "-exp", exp, "-out", dir, "-runs", "900")
			sameTables(t, whole, dir)
		})
	}
}

func TestOfExperimentsStartedTogetherOneWins(t *testing.T) {
	t.Parallel()
	exp, dir := write(t, t.TempDir(), "tiny.toml", clitest.Tiny), filepath.Join(t.TempDir(), "out")
	var started []*exec.Cmd
	for seed := range 4 {
		started = append(started, program("-exp", exp, "-out", dir, "-seed", strconv.Itoa(seed)))
		must(0, started[seed].Start())
	}
	var winners []string
	for seed, cmd := range started {
		if cmd.Wait() == nil {
			winners = append(winners, strconv.Itoa(seed))
		} else if cmd.ProcessState.ExitCode() != 2 {
			t.Errorf("seed %d: %v", seed, cmd.ProcessState)
		}
	}
	if len(winners) != 1 {
		t.Fatalf("seeds %v succeeded", winners)
	}
	contains(t, succeed(t, "-exp", exp, "-out", dir, "-seed", winners[0], "-dry-run"), "; 0 to compute")
}

func TestManyShardsMergeWithFewFiles(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	exp, dir := write(t, t.TempDir(), "tiny.toml", clitest.Tiny), t.TempDir()
	for i := range 70 {
		succeed(t, "-exp", exp, "-out", dir, "-runs", "1800", "-set", "scenario.steps=1", "-shard", fmt.Sprint(i, "/70"))
	}
	if out, status := limited("-n 64", "merge", "-out", dir); status != 0 || !strings.Contains(out, "1800") {
		t.Errorf("status %d: %s", status, out)
	}
}

func TestAShardMayHaveAnotherInterpreter(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	work, bin := copyOf(t, release1), t.TempDir()
	args := []string{"-exp", filepath.Join(work, "external.toml"), "-out", filepath.Join(work, "out"), "-set", clitest.NoFigures}
	must(0, os.Chmod(write(t, bin, "sh", "#!/bin/sh\nexec /bin/sh \"$@\"\n"), 0o700))
	elsewhere := func(more ...string) string {
		cmd := program(append(args, more...)...)
		cmd.Env = append(cmd.Env, "PATH="+bin+":"+os.Getenv("PATH"))
		out, _ := cmd.CombinedOutput()
		return string(out)
	}
	succeed(t, append(args, "-shard", "1/2")...)
	contains(t, elsewhere("-shard", "0/2"), "not the build", "is done")
	contains(t, succeed(t, append(args, "-runs", "5", "-dry-run")...), "2 to compute, 3 stored")
	contains(t, elsewhere(), "different experiment", bin+"/sh is newly used")
}

func TestTwoProcessesOnOneShardGiveTheSameBytes(t *testing.T) {
	t.Parallel()
	exp, want := reference(t)
	dir := t.TempDir()
	other := program("-exp", exp, "-out", dir, "-shard", "0/1")
	startAndWatch(t, other, dir)
	succeed(t, "-exp", exp, "-out", dir, "-shard", "0/1")
	if err := other.Wait(); err != nil {
		t.Error(err)
	}
	succeed(t, "report", dir)
	sameTables(t, want, dir)
}
