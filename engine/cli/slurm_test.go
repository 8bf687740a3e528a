package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSlurmDryRunWritesNothing(t *testing.T) {
	t.Setenv("PATH", "") // so that no cluster is asked its limits
	dir := filepath.Join(t.TempDir(), "it's here")
	contains(t, succeed(t, "slurm", "-exp", "lowpd", "-shards", "8", "-throttle", "2", "-out", dir, "-dry-run", "--", "--time=5"),
		"Estimated CPU time", `it'\''s here`, `--time=5 '--array=0-7%2'`, "afterany")
	if _, err := os.Stat(dir); err == nil {
		t.Error("it made the folder")
	}
}

func TestWorkersAreThoseThatSlurmGranted(t *testing.T) {
	t.Setenv("SLURM_CPUS_ON_NODE", "5")
	for perTask, want := range map[string]int{"": 5, "3": 3} {
		if t.Setenv("SLURM_CPUS_PER_TASK", perTask); defaultWorkers() != want {
			t.Errorf("got %d workers, want %d", defaultWorkers(), want)
		}
	}
}

// testCluster reports whether Slurm is the one that .ci/slurm starts. Tests never submit to a real one.
func testCluster() bool {
	config, _ := os.ReadFile(os.Getenv("SLURM_CONF"))
	return strings.Contains(string(config), "ClusterName=trajbench-test\n")
}

func TestSlurmArrayWithACancelledTask(t *testing.T) {
	if !testCluster() {
		missing(t, "no Slurm for tests: start one with .ci/slurm")
	}
	exp, want := reference(t)
	dir := filepath.Join(t.TempDir(), `it's "100%j" $(here)`)
	run := func(cmd *exec.Cmd) string {
		t.Helper()
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", cmd.Args, err, out)
		}
		return string(out)
	}
	submit := func(more ...string) string {
		return run(program(append([]string{"slurm", "-exp", exp, "-shards", "3", "-out", dir}, more...)...))
	}
	jobs := regexp.MustCompile(`Submitted job (\d+)`).FindAllStringSubmatch(submit("--", "--hold"), -1)
	if len(jobs) != 2 {
		t.Fatalf("submitted %v", jobs)
	}
	if again := submit(); strings.Contains(again, "Submitted") {
		t.Errorf("waiting shards were submitted twice: %s", again)
	}
	run(exec.Command("scancel", jobs[0][1]+"_1"))
	run(exec.Command("scontrol", "release", jobs[0][1]+"_0,"+jobs[0][1]+"_2,"+jobs[1][1]))
	eventually(t, "an empty queue", func() bool { return run(exec.Command("squeue", "--noheader")) == "" })
	contains(t, read(dir, "slurm", "merge-job-"+jobs[1][1]+".log"), "from shards 1 of 3")
	contains(t, read(dir, "slurm", "shard-0-job-"+jobs[0][1]+".log"), "on 1 worker")
	contains(t, submit("-wait"), "shards 1 of 3", "Tables and figures")
	sameTables(t, want, dir)
}
