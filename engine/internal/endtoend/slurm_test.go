package endtoend

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"trajbench/engine/internal/clitest"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/slurm"
)

// testCluster reports whether Slurm is the one that .ci/slurm starts. Tests never submit to a real one.
func testCluster() bool {
	config, _ := os.ReadFile(os.Getenv("SLURM_CONF"))
	return strings.Contains(string(config), "ClusterName=trajbench-test\n")
}

func TestSlurmArrayWithACancelledTask(t *testing.T) {
	needCluster(t)
	t.Parallel()
	exp, want := reference(t)
	dir := filepath.Join(t.TempDir(), `it's "100%j" $(here)`)
	run := func(cmd *exec.Cmd) string { return output(t, cmd) }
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
	drain(t, jobs[1][1])
	contains(t, read(dir, "slurm", "merge-job-"+jobs[1][1]+".log"), "from shards 1 of 3")
	contains(t, read(dir, "slurm", "shard-0-job-"+jobs[0][1]+".log"), "on 1 worker")
	contains(t, submit("-wait"), "shards 1 of 3", "Tables and figures")
	sameTables(t, want, dir)
}

func needCluster(t *testing.T) {
	t.Helper()
	if !testCluster() {
		clitest.Missing(t, "no Slurm for tests: start one with .ci/slurm")
	}
}

// drain waits until a job has left the queue.
func drain(t *testing.T, job string) {
	t.Helper()
	eventually(t, "job "+job, func() bool {
		time.Sleep(100 * time.Millisecond)
		return !slices.Contains(strings.Fields(output(t, exec.Command("squeue", "--noheader", "--format=%F"))), job)
	})
}

var submittedJob = regexp.MustCompile(`Submitted job (\d+)`)

func TestSlurmNeverShowsAnotherExperimentsTable(t *testing.T) {
	needCluster(t)
	t.Parallel()
	exp, dir := write(t, t.TempDir(), "tiny.toml", clitest.Tiny), t.TempDir()
	submit := func(more ...string) *exec.Cmd {
		return program(append([]string{"slurm", "-exp", exp, "-shards", "2", "-out", dir}, more...)...)
	}
	old := submittedJob.FindAllStringSubmatch(output(t, submit("-set", "detection.pd=0.5", "--", "--hold")), -1)
	refusal, _ := submit("-wait").CombinedOutput()
	held := []string{old[0][1], old[1][1]}
	slices.Sort(held) // as text, so that 10 comes before 9
	cancel := "scancel " + strings.Join(held, " ")
	contains(t, string(refusal), "different experiment", cancel)
	want := t.TempDir()
	contains(t, output(t, submit("-wait", "-replace")), cancel, succeed(t, "-exp", exp, "-out", want))
	output(t, exec.Command("scontrol", "release", old[0][1]+","+old[1][1]))
	drain(t, old[1][1])
	contains(t, read(dir, "slurm", "shard-0-job-"+old[0][1]+".log"), "now belongs to a different experiment")
	sameTables(t, want, dir)
}

func TestSlurmAsASiteConfiguresIt(t *testing.T) {
	needCluster(t)
	t.Parallel()
	work, bin := t.TempDir(), t.TempDir()
	write(t, work, "tiny.toml", clitest.Tiny)
	// The controller fails to answer three times, and sbatch has a warning.
	for name, script := range map[string]string{
		"squeue": `echo >>calls; n=$(wc -l <calls); [ "$n" -lt 2 ] || [ "$n" -gt 4 ] || { echo "Socket timed out" >&2; exit 1; }`,
		"sbatch": `echo "sbatch: mind your quota" >&2`,
	} {
		must(0, os.Chmod(write(t, bin, name, "#!/bin/sh\n"+script+"\nexec "+must(exec.LookPath(name))+` "$@"`), 0o700))
	}
	submit := func(more ...string) string {
		cmd := program(append(strings.Fields("slurm -exp tiny.toml -shards 2 -out out"), more...)...)
		cmd.Dir, cmd.Env = work, append(cmd.Env, "PATH="+bin+":"+os.Getenv("PATH"), "SQUEUE_STATES=RUNNING", "SQUEUE_PARTITION=other", "SBATCH_ARRAY_INX=5-7", "SBATCH_WAIT=1")
		return output(t, cmd)
	}
	first := submit("--", "--hold", "-o", "logs/%j.out")
	jobs := submittedJob.FindAllStringSubmatch(first, -1)
	contains(t, first+submit(), "mind your quota", "not submitted again: 2")
	copied := must(filepath.Glob(filepath.Join(work, "out/slurm/trajbench-*")))[0]
	must(0, os.Truncate(copied, 0))
	output(t, exec.Command("scancel", jobs[0][1], jobs[1][1]))
	contains(t, submit("-wait", "--", "--output=logs/%j.out"), "Trying again", "Tables and figures")
	if logs := must(filepath.Glob(filepath.Join(work, "logs", "*.out"))); len(logs) != 3 {
		t.Errorf("two tasks and a merge left %v", logs)
	}
}

func TestSlurmTakesManyScatteredShards(t *testing.T) {
	needCluster(t)
	long(t)
	f, err := folder.Prepare(must(experiment.Load("scenario1", nil, t.Logf)), folder.Claim{Dir: t.TempDir()}, t.Logf)
	var scattered []int
	for i := range 1200 {
		scattered = append(scattered, 3*i)
	}
	var said strings.Builder
	job := must(slurm.New(must(f, err), 4000, []string{"--hold"}, t.Logf))
	for range 2 {
		must(0, job.Submit(t.Context(), &said, scattered, 0))
	}
	for _, job := range submittedJob.FindAllStringSubmatch(said.String(), -1) {
		output(t, exec.Command("scancel", job[1]))
	}
	contains(t, said.String(), "not submitted again: 1200")
}

func TestSlurmGoesOnUntilThePrecision(t *testing.T) {
	needCluster(t)
	t.Parallel()
	work := t.TempDir()
	exp := write(t, work, "e.toml", clitest.Precise)
	succeed(t, "-exp", exp, "-out", work+"/here")
	if said := output(t, program("slurm", "-exp", exp, "-shards", "2", "-out", work+"/there", "-wait")); strings.Count(said, "the merge") < 2 {
		t.Errorf("one round was enough: %s", said)
	}
	sameTables(t, work+"/here", work+"/there")
}
