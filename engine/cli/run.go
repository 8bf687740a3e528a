package cli

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/memory"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/internal/escape"
	"trajbench/tm"
)

var runCommand = command{
	name: "run", usage: "-exp FILE|NAME [FLAGS]", saves: true, define: defineRun,
	summary: "Run an experiment, or what is left of it, and write its tables and figures",
	examples: `-exp lowpd
-exp lowpd -runs 100 -set detection.pd=0.9 -out results/quick
-exp experiment.toml -replace
-exp sweep -dry-run`,
}

// runner is the main job's flags.
type runner struct {
	*console
	experimentFlags
	folderFlags
	workers       int
	shard         store.Shard
	version, task bool
}

func defineRun(c *console, flags *flag.FlagSet) action {
	r := &runner{console: c}
	r.experimentFlags.define(flags, true)
	r.folderFlags.define(c, flags, "show the cells, the runs and a measured estimate of CPU time, and write nothing")
	number(flags, "workers", "use `N` cores (default all, or those that Slurm granted)", 1, mostWorkers, func(n int) { r.workers = n })
	flags.BoolVar(&r.task, "task", false, "with -shard: only add runs to the folder's experiment, and never change it; slurm gives this")
	flags.BoolVar(&r.version, "version", false, "print the version")
	flags.Func("shard", "do only part `I/N` of the work, counting from 0; then merge", func(text string) error {
		a, b, _ := strings.Cut(text, "/")
		index, errA := strconv.Atoi(a)
		count, errB := strconv.Atoi(b)
		r.shard = store.Shard{Index: index, Count: count}
		if errA != nil || errB != nil || index < 0 || index >= count || count > mostShards {
			return fmt.Errorf("write I/N with I from 0 to N−1 and N at most %d, as in 0/4", mostShards)
		}
		return nil
	})
	return r.run
}

func (r *runner) run(ctx context.Context, args []string) (err error) {
	if r.version {
		_, err := fmt.Fprintf(r.console.out, "trajbench %s (result format %d, numerics %d)\n", folder.ProgramVersion(), store.Version, cell.Numerics)
		return err
	}
	if err := noArguments(args); err != nil {
		return err
	}
	if r.task && (r.shard.Count == 0 || r.replace) {
		return input.Errorf("-task needs -shard, and excludes -replace: remove it")
	}
	e, err := r.load(r.console)
	if err != nil {
		return err
	}
	if os.Getenv(tracker.ChildVariable) != "" && e.First.StartsPrograms() {
		return input.Errorf("a tracker's own process is starting an experiment, which would start that tracker again without end: " +
			"put the tracker in a file that only serves it, or in Python give its class to trajbench.external")
	}
	if r.workers, err = r.fitWorkers(e, r.workers); err != nil {
		return err
	}
	f, err := r.claim(e, &r.experimentFlags, folder.Claim{Shard: r.shard, Shards: r.shard.Count, Task: r.task}, r.warn)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, f.Store.Close()) }()
	if r.dryRun {
		return explain(r.plan(ctx, f.Experiment, f.Store, r.shard, r.workers), f.Experiment, &r.experimentFlags)
	}
	r.sayWhatIsTrusted(f)
	err = r.rounds(ctx, f)
	switch {
	case err != nil && r.shard.Count == 0:
		f.GiveUp()
	case err != nil:
	case r.shard.Count > 0:
		r.say("Shard %s is done. When all are, run: %s", r.shard, escape.Shell("trajbench", "merge", "-out", f.Dir))
	default:
		err = r.report(ctx, f, r.workers)
	}
	if errors.Is(err, tm.ErrTooLarge) { // Resuming cannot help.
		return explain(err, f.Experiment, &r.experimentFlags)
	}
	if _, failed := errors.AsType[*pool.RunError](err); failed || errors.Is(err, context.Canceled) {
		missing, all := pool.Count(f.Experiment, f.Store, r.shard)
		return fmt.Errorf("%w\n%d of %d runs are saved in %s. Run the same command again to resume", explain(err, f.Experiment, &r.experimentFlags), all-missing, all, f.Dir)
	}
	return err
}

// sayWhatIsTrusted names the trackers whose stored runs are reused, though we cannot see every file that they read.
func (r *runner) sayWhatIsTrusted(f *folder.Folder) {
	for i, filter := range f.Experiment.First.Filters {
		if filter.Traits.StartsProgram && filter.Watch == nil && f.Store.Have(f.Experiment.Cells[i], 0) > 0 {
			r.say("The stored runs of %q are reused, as its program and scripts are unchanged. List any other file that it reads in its watch.", filter.Name)
		}
	}
}

// claim opens an experiment's folder.
func (o *folderFlags) claim(e *experiment.Experiment, x *experimentFlags, c folder.Claim, warn input.Warn) (*folder.Folder, error) {
	c.Dir, c.Command, c.Replace, c.DryRun = o.dir(e), "trajbench "+escape.Shell(x.words()...), o.replace, o.dryRun
	if err := report.Check(c.Dir, e); err != nil && !c.Task {
		return nil, err
	}
	return folder.Prepare(e, c, warn)
}

// rounds computes until the precision, if there is one, is reached. A shard does one round.
func (r *runner) rounds(ctx context.Context, f *folder.Folder) error {
	if r.shard.Count > 0 {
		if err := f.PlanShard(r.shard, r.task); err != nil {
			return err
		}
		return r.compute(ctx, f)
	}
	for first := true; ; first = false {
		done, err := f.Plan()
		if err == nil && (first || !done) {
			err = r.compute(ctx, f)
		}
		if done || err != nil {
			return err
		}
	}
}

func (r *runner) compute(ctx context.Context, f *folder.Folder) error {
	e := f.Experiment
	missing, all := pool.Count(e, f.Store, r.shard)
	if missing == 0 {
		r.say("%s: all %d runs are already stored.", e.First.Name, all)
		return nil
	}
	stored := ""
	if e.First.Precision > 0 {
		stored = fmt.Sprintf(", with %d stored, towards the precision %v", all-missing, e.First.Precision)
	} else if missing < all {
		stored = fmt.Sprintf(", resuming with %d already stored", all-missing)
	}
	r.say("%s: %s, %s to compute on %s%s.", e.First.Name, count(len(e.Cells), "cell"), count(missing, "run"), count(r.workers, "worker"), stored)
	var done atomic.Int64
	began, stop := time.Now(), r.showProgress(&done, missing, "runs")
	err := pool.Run(ctx, e, f.Store, r.shard, r.workers, &done)
	if stop(); err == nil {
		r.say("Computed %s in %s.", count(missing, "run"), duration(time.Since(began).Seconds()))
	}
	return err
}

// explain adds to a run's failure the command that replays that run.
func explain(err error, e *experiment.Experiment, x *experimentFlags) error {
	failure, ok := errors.AsType[*pool.RunError](err)
	if !ok {
		return err
	}
	words := x.words(e.Sets(failure.Cell.Point)...)
	for at := slices.Index(words, "-runs"); at >= 0; at = slices.Index(words, "-runs") {
		words = slices.Delete(words, at, at+2)
	}
	return fmt.Errorf("%w\nReplay that run with:\n  trajbench track %s", err, escape.Shell(append(words, "-filter", failure.Name, "-run", strconv.Itoa(failure.Run))...))
}

// plan prints the size of the work, and times a sample of what is left.
func (c *console) plan(ctx context.Context, e *experiment.Experiment, results *store.Store, shard store.Shard, cores int) error {
	missing, all := pool.Count(e, results, shard)
	_, err := fmt.Fprintf(c.out, "%s: %s; %d to compute, %d stored. Memory: about %s a worker.\n", e.First.Name, size(e), missing, all-missing, memory.Format(e.Memory+20e6))
	if missing == 0 || err != nil {
		return err
	}
	cpu, err := pool.EstimateCPU(ctx, e, results, shard)
	switch {
	case err != nil:
	case cpu.Unfinished != nil:
		_, err = fmt.Fprintf(c.out, "Estimated CPU time: at least %s, and perhaps far more, as a run of %s did not end within the few seconds allowed here.\n", duration(cpu.Seconds), strings.Join(cpu.Unfinished, ", "))
	default:
		_, err = fmt.Fprintf(c.out, "Estimated CPU time: %s, measured on %s; about %s on %s.\n", duration(cpu.Seconds), count(cpu.Timed, "run"), duration(cpu.Seconds/float64(cores)), count(cores, "core"))
	}
	return err
}

func size(e *experiment.Experiment) string {
	cells, runs, all := count(len(e.Cells), "cell"), count(e.First.Runs, "run"), count(e.TotalRuns(), "run")
	if e.First.Precision > 0 {
		return fmt.Sprintf("%s of at most %s, until the precision %v is reached", cells, runs, e.First.Precision)
	}
	return fmt.Sprintf("%s of %s, %s in all", cells, runs, all)
}
