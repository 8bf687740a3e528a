package cli_test

import (
	"os"
	"path/filepath"
	"testing"

	"trajbench/engine/internal/clitest"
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
	exp := write(t, t.TempDir(), "tiny.toml", clitest.Tiny)
	for perTask, want := range map[string]string{"": "on 5 workers", "3": "on 3 workers"} {
		t.Setenv("SLURM_CPUS_PER_TASK", perTask)
		_, stderr := expect(t, 0, "-exp", exp, "-out", t.TempDir(), "-shard", "0/1")
		contains(t, stderr, want)
	}
}
