package cli

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tune"
	"trajbench/engine/internal/world"
	"trajbench/internal/escape"
)

var tuneCommand = command{
	name: "tune", usage: "tune -exp FILE|NAME [-out DIR] [-budget N] [FLAGS]", saves: true, define: defineTune,
	summary: "Search each filter's declared ranges, and write the experiment with the best settings",
	examples: `tune -exp experiment.toml -out tuning
tune -exp leaderboard -budget 20
tune -exp mine.toml -scans a.csv -truth a-truth.csv -scans b.csv -truth b-truth.csv`,
}

type tuner struct {
	*console
	experimentFlags
	dataFlags
	scans, truths   []string
	dir             string
	budget, workers int
}

func defineTune(c *console, flags *flag.FlagSet) action {
	t := &tuner{console: c, budget: 40}
	t.experimentFlags.define(flags, true)
	t.dataFlags.define(c, flags)
	list(flags, "scans", "tune on a `FILE` of recorded scans; repeat it with -truth, and the last pair is kept for the report", &t.scans)
	list(flags, "truth", "the `FILE` of true trajectories for those scans", &t.truths)
	flags.StringVar(&t.dir, "out", "", "keep the search and tuned.toml in `DIR` (default results/NAME-tuning)")
	number(flags, "budget", "try `N` candidates for each filter (default 40)", 1, 10_000, func(n int) { t.budget = n })
	number(flags, "workers", "use `N` cores (default all, or those that Slurm granted)", 1, mostWorkers, func(n int) { t.workers = n })
	return t.tune
}

func (t *tuner) tune(ctx context.Context, args []string) (err error) {
	if err := noArguments(args); err != nil {
		return err
	}
	search := &tune.Tuner{Budget: t.budget}
	if search.Experiment, err = t.load(t.console); err != nil {
		return err
	}
	if search.Workers, err = t.fitWorkers(search.Experiment, t.workers); err != nil {
		return err
	}
	if search.Recordings, err = t.recordings(search.Experiment); err != nil {
		return err
	}
	t.dir = cmp.Or(t.dir, filepath.Join("results", escape.FileName(search.Experiment.First.Name)+"-tuning"))
	if err := search.Check(); err != nil {
		return err
	}
	if err := t.checkFolder(search); err != nil {
		return err
	}
	if search.Store, err = store.Open(filepath.Join(t.dir, "search"), store.Shard{}); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, search.Store.Close()) }()
	if err := t.searchAll(ctx, search); err != nil {
		return fmt.Errorf("%w\nFinished runs are saved in %s. Run the same command again to resume", err, t.dir)
	}
	tuned, err := search.Result()
	if err != nil {
		return err
	}
	var printed string
	command := "trajbench tune " + escape.Shell(append(t.words(), "-budget", strconv.Itoa(t.budget))...)
	err = t.folder().Deliver(func(dir string) (err error) {
		printed, err = search.Report(ctx, dir, command)
		return cmp.Or(err, store.WriteText(filepath.Join(dir, tunedFile), tuned.Resolved()))
	}, nil, t.warn)
	if err != nil {
		return err
	}
	_, err = io.WriteString(t.out, printed)
	for _, s := range search.Searches {
		for _, key := range s.Edges() {
			t.warn("the best %s of %q is at the edge of its range, and a better one may lie beyond: widen the range if it can be", key, search.Experiment.First.Filters[s.Filter].Name)
		}
	}
	t.say("Open %s. Compare the tuned filters with: %s", filepath.Join(t.dir, report.PageFile), escape.Shell("trajbench", "-exp", t.result()))
	return err
}

const tunedFile = "tuned.toml"

func (t *tuner) result() string { return filepath.Join(t.dir, tunedFile) }

func (t *tuner) folder() outdir.Dir {
	return report.Folder(t.dir, "tune", "tuning", tunedFile, tune.OutcomesFile, tune.CandidatesFile)
}

// checkFolder refuses to write over an experiment's results, over the experiment itself, or over a file of the user's.
func (t *tuner) checkFolder(search *tune.Tuner) error {
	if _, err := os.Stat(filepath.Join(t.dir, "manifest.json")); err == nil {
		return input.Errorf("%s holds an experiment's results, whose report tune would replace: choose another folder with -out", t.dir)
	}
	source, errA := os.Stat(t.name)
	result, errB := os.Stat(t.result())
	if errA == nil && errB == nil && os.SameFile(source, result) {
		return input.Errorf("tune would write over its own input, %s: choose another folder with -out", t.name)
	}
	if err := t.folder().Check(append(search.Names(), tunedFile)...); err != nil {
		return err
	}
	if err := os.MkdirAll(t.dir, 0o777); err != nil {
		return input.Errorf("%w: choose another folder with -out", err)
	}
	return nil
}

func (t *tuner) searchAll(ctx context.Context, search *tune.Tuner) error {
	t.say("%s: tuning %s, with %s each, on %s.", search.Experiment.First.Name, count(len(search.Searches), "filter"), count(t.budget, "candidate"), count(search.Workers, "worker"))
	defer t.showProgress(&search.Done, len(search.Searches)*(t.budget+1), "candidates")()
	return search.Run(ctx)
}

// recordings reads each pair of files, with the truth at the steps of the scans.
func (t *tuner) recordings(e *experiment.Experiment) (recordings []*tune.Recording, err error) {
	switch {
	case len(t.scans) != len(t.truths):
		return nil, input.Errorf("there are %d -scans and %d -truth: give a truth for each file of scans", len(t.scans), len(t.truths))
	case t.scans == nil && t.given():
		return nil, input.Errorf("the flags that describe a file have no effect without -scans and -truth: remove them")
	case t.scans == nil:
		return nil, nil
	case e.Points() > 1:
		return nil, input.Errorf("%s has a sweep, but recordings are tracked at one point: choose it with -set %s", e.Source(), e.Sets(0)[0])
	}
	if unused := e.GivenByFlags("runs", "seed", "precision", "target", "scenario.truth_file"); unused != nil {
		t.warn("recordings take the place of simulated runs, so these have no effect on the search: %s", strings.Join(unused, ", "))
	}
	setup, err := e.Setup(0)
	if err != nil {
		return nil, err
	}
	t.inherit(setup.Scenario.ScansFormat)
	for i, path := range t.scans {
		r, err := t.readPair(setup, path, t.truths[i])
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, r)
	}
	return recordings, nil
}

func (t *tuner) readPair(setup *world.Setup, scans, truth string) (*tune.Recording, error) {
	t.options = setup.ScanOptions(t.options)
	t.options.Details = true
	tables, err := t.read(t.console, datafile.File{Path: truth, Role: datafile.Truth}, datafile.File{Path: scans})
	if err != nil {
		return nil, err
	}
	r := &tune.Recording{Scans: tables[1]}
	if r.Truth, err = tables[0].Trajectories(); err != nil {
		return nil, err
	}
	if r.Moving, err = tables[0].WithVelocities(); err != nil {
		return nil, err
	}
	warn := input.Once(t.warn)
	for filter, f := range setup.Filters {
		if ranges, _ := setup.Ranges(filter); ranges == nil {
			continue
		}
		if f.Traits.SeesTruth {
			return nil, input.Errorf("%s: the oracle needs to know whose each measurement is, so it cannot be tuned on recordings: give it tune = {}", schema.FilterKey(filter, "tune"))
		}
		fitted, _, err := r.Prepare(setup, filter, warn)
		if err != nil {
			return nil, err
		}
		if steps := r.Counted(fitted); steps.Last-steps.First < 2 {
			return nil, input.Errorf("%s has too few steps to tune on: give a longer recording, or widen any metric.steps", scans)
		}
	}
	return r, nil
}
