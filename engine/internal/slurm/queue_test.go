package slurm

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTheLinesOfSqueueGiveTheWaitingShards(t *testing.T) {
	q := queue{shards: map[int]bool{}}
	q.note("7", "0-6:3,9%2", "PENDING")
	q.note("7", "11", "RUNNING")
	q.note("8", "20-21", "PENDING")
	q.note("5", "30", "COMPLETING")
	if q.merging {
		t.Error("an array is taken for a merge")
	}
	q.note("9", "N/A", "PENDING")
	shards := slices.Sorted(maps.Keys(q.shards))
	if !slices.Equal(shards, []int{0, 3, 6, 9, 11, 20, 21}) || !slices.Equal(q.arrays, []string{"7", "8"}) {
		t.Errorf("the shards are %v, of the arrays %v", shards, q.arrays)
	}
	if q.tasks != 5 || !q.merging {
		t.Errorf("got %+v", q)
	}
}

func TestNotedJobsAreToldApartByClusterAndSubmission(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"jobs-abc-7.txt": "7\n", "jobs-abc-8.txt": "8;west\n", "jobs-old-3.txt": "3\n", "jobs-old-7.txt": "7\n",
		"array-abc.sh": "99",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for id, want := range map[string]map[string]map[string]bool{
		"abc": {"": {"7": true, "3": false}, "west": {"8": true}},
		"":    {"": {"7": false, "3": false}, "west": {"8": false}},
	} {
		if got := (&Job{Dir: dir, id: id}).jobs(); !reflect.DeepEqual(got, want) {
			t.Errorf("for %q: got %v, want %v", id, got, want)
		}
	}

	t.Setenv("PATH", "")
	_, err := (&Job{Dir: dir, warn: t.Errorf}).patientQueue(t.Context(), time.Second)
	if !errors.Is(err, errNoSlurm) || !strings.Contains(err.Error(), "squeue is not on the PATH") {
		t.Errorf("without Slurm: got %v", err)
	}
}

func TestAJobsNumberIsFoundAmongOtherOutput(t *testing.T) {
	for out, want := range map[string]string{"12\n": "12", "3 hours left\n12;west\n": "12;west", "error 12\n": ""} {
		got := ""
		if found := submitted.FindStringSubmatch(out); found != nil {
			got = found[1] + found[2]
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", out, got, want)
		}
	}
}
