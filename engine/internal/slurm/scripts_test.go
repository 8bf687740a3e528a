//go:build unix

package slurm

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// example is a job whose program has a digest that starts ba7816bf8f.
func example(results string) *Job {
	return &Job{
		Dir: results + "/slurm", results: results, id: "ID", shards: 8,
		resolved: "runs = 1", program: []byte("abc"), options: []string{"--time=5"},
	}
}

func TestTheScriptsExecACopyOfTheProgram(t *testing.T) {
	array, merge := example("/my runs").scripts()
	const head = "#!/bin/sh\nexec '/my runs/slurm/trajbench-ba7816bf8f' "
	const task = `-exp '/my runs/slurm/experiment-ID.toml' -out '/my runs' -task -shard "$SLURM_ARRAY_TASK_ID/8"`
	if array != head+task+"\n" || merge != head+"merge -out '/my runs'\n" {
		t.Errorf("got\n%s%s", array, merge)
	}
}

func TestTheUsersOptionsFollowOurDefaults(t *testing.T) {
	const head = "--parsable --job-name=trajbench-array --chdir=/r/slurm --open-mode=append " +
		"--output=/r/slurm/shard-%a-job-%A.log --time=5 --array=0-2,5"
	for _, c := range []struct {
		throttle       int
		previous, want string
	}{{0, "", ""}, {0, "7", ""}, {1, "", "%1"}, {2, "7", "%2 --dependency=afterany:7"}} {
		got := strings.Join(example("/r").arrayArguments([]int{0, 1, 2, 5}, c.throttle, c.previous), " ")
		if want := head + c.want + " /r/slurm/array-ID.sh"; got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestABackslashInTheFolderGivesOneLog(t *testing.T) {
	if got := example(`/a\b%`).logPattern("array", "%a.log"); got != `/a\\b%/slurm/array.log` {
		t.Errorf("got %s", got)
	}
}

func TestAnArrayHasAtMostSixtyRanges(t *testing.T) {
	var shards []int
	for i := range 121 {
		shards = append(shards, 3*i, 3*i+1)
	}
	want := [][]int{shards[:120], shards[120:240], shards[240:]}
	if got := arrays(shards); !slices.EqualFunc(got, want, slices.Equal) || arrays(nil) != nil {
		t.Errorf("got %v", got)
	}
}

func TestTheFilesAreWrittenAndADamagedProgramIsReplaced(t *testing.T) {
	j := example(t.TempDir())
	j.logFolders = []string{filepath.Join(j.results, "logs")}
	array, merge := j.scripts()
	for range 2 {
		if err := j.writeFiles(); err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]string{
			"experiment-ID.toml": "runs = 1", "array-ID.sh": array, "merge-ID.sh": merge, "trajbench-ba7816bf8f": "abc",
		} {
			if got, err := os.ReadFile(filepath.Join(j.Dir, name)); string(got) != want {
				t.Errorf("%s holds %q: %v", name, got, err)
			}
		}
		if info, err := os.Stat(j.programPath()); err != nil || info.Mode()&0o100 == 0 {
			t.Errorf("the program cannot be run: %v", err)
		}
		if err := os.Truncate(j.programPath(), 1); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := os.Stat(j.logFolders[0]); err != nil {
		t.Error(err)
	}
}
