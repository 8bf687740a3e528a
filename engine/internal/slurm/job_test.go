package slurm

import (
	"slices"
	"strings"
	"testing"
)

func TestOptionsThatWouldBreakTheArrayAreRefused(t *testing.T) {
	for line, ok := range map[string]bool{
		"--time=5 -p short --account=a": true, "--array=1-3": false, "-a1": false, "--wait": false, "--arr=1": false, "-HW": false, "--wait-all-nodes=1": true, "time=5": false, "--time=5 short": false,
	} {
		if err := CheckOptions(strings.Fields(line)); (err == nil) != ok {
			t.Errorf("%q gives %v", line, err)
		}
	}
}

func TestSlurmExpandsNothingInTheFoldersName(t *testing.T) {
	j := &Job{Dir: "/r/100%j/slurm"}
	if args := j.mergeArguments("7", "9"); !slices.Contains(args, "--output=/r/100%%j/slurm/merge-job-%j.log") || !slices.Contains(args, "--dependency=afterany:7:9") {
		t.Errorf("got %q", args)
	}
}
