package cli

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/memory"
)

// defaultWorkers is the CPUs that Slurm granted, or else all that we may use.
func defaultWorkers() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return min(n, mostWorkers)
		}
	}
	return runtime.GOMAXPROCS(0)
}

// fitWorkers returns how many workers to use, given how many were asked for, or 0.
// It takes fewer than the default, or refuses, if they would not fit in memory.
func (c *console) fitWorkers(e *experiment.Experiment, asked int) (int, error) {
	available, source := memory.Limit()
	fit, workers := int(min(available/e.Memory, mostWorkers)), cmp.Or(asked, defaultWorkers())
	workers = min(workers, max(e.TotalRuns(), 1))
	need := fmt.Sprintf("each worker needs about %s of memory, and %s allows %s", memory.Format(e.Memory), source, memory.Format(available))
	switch {
	case fit == 0:
		return 0, input.Errorf("%s: %s: lower scenario.steps, clutter.rate or the number of targets, or allow more memory", e.Source(), need)
	case fit < workers && asked > 0:
		return 0, input.Errorf("-workers %d is too many, as %s: give -workers %d", asked, need, fit)
	case fit < workers:
		c.warn("%s, so only %d will work", need, fit)
		return fit, nil
	}
	return cmp.Or(asked, defaultWorkers()), nil
}
