package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/slurm"
	"trajbench/engine/internal/store"
)

var slurmCommand = command{
	name: "slurm", usage: "slurm -exp FILE|NAME -shards N [FLAGS] [-- SBATCH_OPTIONS]", saves: true, define: defineSlurm,
	summary: "Submit the missing shards as a Slurm job array, and a merge to follow",
	examples: `slurm -exp sweep -shards 100 -dry-run
slurm -exp sweep -shards 100 -wait -- --time=30 --cpus-per-task=4`,
}

type submitter struct {
	*console
	experimentFlags
	folderFlags
	shards, throttle int
	wait             bool
}

func defineSlurm(c *console, flags *flag.FlagSet) action {
	s := &submitter{console: c}
	s.experimentFlags.define(flags, true)
	s.folderFlags.define(c, flags, "show the work, its CPU time, the scripts and the sbatch commands, and submit nothing")
	number(flags, "shards", "cut the work into `N` array tasks", 1, mostShards, func(n int) { s.shards = n })
	number(flags, "throttle", "run at most `N` tasks at once", 1, mostShards, func(n int) { s.throttle = n })
	flags.BoolVar(&s.wait, "wait", false, "wait for the jobs, and fail unless the results are complete")
	return s.submit
}

func (s *submitter) submit(ctx context.Context, options []string) error {
	if s.shards == 0 {
		return input.Errorf("-shards is missing: give the number of array tasks, as in -shards 100")
	}
	if err := errors.Join(slurm.CheckOptions(options), slurm.CheckSize(ctx, s.shards)); err != nil {
		return err
	}
	e, err := s.load(s.console)
	if err != nil {
		return err
	}
	f, err := s.claim(e, &s.experimentFlags, folder.Claim{Shards: s.shards}, s.warn)
	if err != nil {
		if queued := slurm.Queued(ctx, s.dir(e)); queued != "" {
			return fmt.Errorf("%w\n%s", err, queued)
		}
		return err
	}
	defer func() { _ = f.Store.Close() }() // what it wrote is synced
	job, err := slurm.New(f, s.shards, options, s.warn)
	if err != nil {
		return err
	}
	if _, err := f.Plan(); err != nil {
		return err
	}
	missing, _ := f.MissingShards(s.shards)
	switch {
	case s.dryRun:
		if err := s.plan(ctx, f.Experiment, f.Store, store.Shard{}, s.shards); err != nil || len(missing) == 0 {
			return explain(err, f.Experiment, &s.experimentFlags)
		}
		if s.shards > usualArraySize {
			s.warn("Slurm's MaxArraySize usually allows %d tasks at most: check that this cluster allows %d", usualArraySize, s.shards)
		}
		return job.Describe(s.console.out, missing, s.throttle)
	case len(missing) == 0:
		s.say("Every run is already stored, so nothing is submitted.")
		return s.report(ctx, f, defaultWorkers())
	}
	s.say("%s: %s.", f.Experiment.First.Name, size(f.Experiment))
	if err := errors.Join(f.Store.Sync(), job.Submit(ctx, s.console.out, missing, s.throttle)); err != nil || !s.wait {
		if _, unused := os.Stat(job.Dir); err != nil && (unused != nil || slurm.Queued(ctx, f.Dir) == "") {
			f.GiveUp()
		}
		return err
	}
	if err := job.Wait(ctx); err != nil {
		return fmt.Errorf("%w\nThe jobs go on. Run the same command again to wait for them, or stop them with scancel", err)
	}
	// The tables are of the experiment that was submitted, whatever the folder holds by now.
	before := f.Experiment.TotalRuns()
	if err = f.Refresh(s.warn); err == nil {
		if done, err := f.Plan(); err == nil && !done && f.Experiment.TotalRuns() > before {
			return s.submit(ctx, options) // another round, for the precision
		}
		err = s.report(ctx, f, defaultWorkers())
	}
	if err != nil {
		return fmt.Errorf("%w\nThe tasks' logs are in %s", err, job.Dir)
	}
	return nil
}

const usualArraySize = 1001
