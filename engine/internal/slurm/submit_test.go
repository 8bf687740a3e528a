//go:build unix

package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// mock leaves on the PATH only some shell scripts, by name.
func mock(t *testing.T, scripts map[string]string) {
	t.Helper()
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	for name, text := range scripts {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+text+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheShardsMayReachMaxArraySize(t *testing.T) {
	mock(t, map[string]string{"scontrol": "echo 'MaxArraySize = 10'"})
	for shards, refused := range map[int]bool{10: false, 11: true} {
		if err := CheckSize(t.Context(), shards); (err != nil) != refused {
			t.Errorf("%d shards give %v", shards, err)
		}
	}
}

func TestOnlyShardsThatAreNotInTheQueueAreSubmitted(t *testing.T) {
	const accept = `echo "$@" >&2; echo 12`
	for _, c := range []struct{ queue, sbatch, want, unwanted string }{
		{"", accept, "--array=0-2 ", "Still"},
		{`7 0 RUNNING\n99 1 RUNNING`, accept, "--array=1-2 ", "scancel"},
		{"7 0 RUNNING", accept, "again: 1 of", "--array=0"},
		{"7 0-2 PENDING", accept, "afterany:7 ", "--array"},
		{`7 0-2 PENDING\n7 N/A PENDING`, accept, "again: 3 of", "Submitted"},
		{`3 0 RUNNING\n3 1 RUNNING`, accept, "scancel 3\n", "Still"},
		{"3 0 COMPLETING", accept, "afterany:12 ", "scancel"},
		{"", "echo busy", "not a job number", "Submitted"},
		{"", "echo full >&2; exit 1", "full", "Submitted"},
	} {
		mock(t, map[string]string{"squeue": "printf '" + c.queue + "'", "sbatch": c.sbatch})
		var said strings.Builder
		j := &Job{Dir: t.TempDir(), id: "abc", shards: 3}
		j.warn = func(format string, args ...any) { fmt.Fprintf(&said, format+"\n", args...) }
		for name, id := range map[string]string{"jobs-abc-7.txt": "7", "jobs-old-3.txt": "3"} {
			if err := os.WriteFile(filepath.Join(j.Dir, name), []byte(id), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		err := j.Submit(t.Context(), &said, []int{0, 1, 2}, 0)
		if got := fmt.Sprint(said.String(), err); !strings.Contains(got, c.want) || strings.Contains(got, c.unwanted) {
			t.Errorf("%+v gives %s", c, got)
		}
	}
}
