package cli

import (
	"context"
	"flag"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

var suiteCommand = command{
	name: "suite", usage: "suite [-exp FILE] [FLAGS]", saves: true, define: defineSuite,
	summary: "Run the whole benchmark suite, with your own trackers added, and compare the results",
	examples: `suite -exp experiment.toml -runs 50
suite -scenario crossing -scenario meeting -set 'add_filter={ name = "mine", kind = "external", command = ["python3", "tracker.py"] }'`,
}

// The suite's scenarios. The second list needs a tracker that takes any sensors, at any times.
var (
	plainScenarios  = []string{"leaderboard", "crossing", "meeting", "swerving", "population"}
	fusionScenarios = []string{"two-radars", "uneven", "air"}
)

type suite struct {
	*console
	own, out        string
	scenarios, sets []string
	workers         int
	replace         bool
}

func defineSuite(c *console, flags *flag.FlagSet) action {
	s := &suite{console: c}
	flags.StringVar(&s.own, "exp", "", "add the filters of the experiment in `FILE` that the suite does not have")
	flags.StringVar(&s.out, "out", filepath.Join("results", "suite"), "keep the comparison in `DIR`, and each scenario in a folder of it")
	list(flags, "scenario", "run only the scenario `NAME`; may be repeated", &s.scenarios)
	list(flags, "set", "change a key of every scenario, as `KEY=VALUE` in TOML; may be repeated", &s.sets)
	number(flags, "runs", "make `N` runs of each cell", 1, math.MaxInt, func(n int) { s.sets = append(s.sets, "runs="+strconv.Itoa(n)) })
	number(flags, "workers", "use `N` cores (default all)", 1, mostWorkers, func(n int) { s.workers = n })
	flags.BoolVar(&s.replace, "replace", false, "after an edit, move the earlier results to subfolders, and reuse the unchanged cells")
	c.defineQuiet(flags)
	return s.run
}

func (s *suite) run(ctx context.Context, args []string) error {
	if err := noArguments(args); err != nil {
		return err
	}
	names, err := s.plan()
	if err != nil {
		return err
	}
	if err := s.checkFolders(names); err != nil {
		return err
	}
	var dirs []string
	for _, name := range names {
		dirs = append(dirs, filepath.Join(s.out, name))
		r := runner{console: &console{out: io.Discard, err: s.err, quiet: s.quiet}, workers: s.workers}
		r.experimentFlags, r.folderFlags = experimentFlags{name: name, sets: s.sets}, folderFlags{out: filepath.Join(s.out, name), replace: s.replace}
		if err := r.run(ctx, nil); err != nil {
			return err
		}
	}
	return s.compare(ctx, dirs, s.out, "")
}

// checkFolders refuses, before the first run, any folder in which a file of the user's is in the way.
func (s *suite) checkFolders(names []string) error {
	for _, name := range names {
		e, err := experiment.Load(name, s.sets, input.Quiet)
		if err == nil {
			err = report.Check(filepath.Join(s.out, name), e)
		}
		if err != nil {
			return err
		}
	}
	_, err := compareFolder(s.out)
	return err
}

// plan adds the user's filters to the flags, and returns the scenarios that all of them can enter.
func (s *suite) plan() ([]string, error) {
	all := slices.Concat(plainScenarios, fusionScenarios)
	for _, name := range s.scenarios {
		if err := checkChoice("-scenario", name, all...); err != nil {
			return nil, err
		}
	}
	if err := s.addOwn(); err != nil {
		return nil, err
	}
	if s.scenarios != nil {
		return slices.DeleteFunc(all, func(name string) bool { return !slices.Contains(s.scenarios, name) }), nil
	}
	first, err := experiment.Load(all[0], s.sets, input.Quiet)
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(first.First.Filters, func(f schema.Filter) bool { return !f.Fuses() }); at >= 0 {
		s.warn("%q is for one still sensor on an even clock, so %s are left out: protocol = 2 lets a tracker enter them", first.First.Filters[at].Name, strings.Join(fusionScenarios, ", "))
		return plainScenarios, nil
	}
	return all, nil
}

func (s *suite) addOwn() error {
	if s.own == "" {
		return nil
	}
	own, err := experiment.Load(s.own, nil, input.Quiet)
	if err != nil {
		return err
	}
	usual, err := experiment.Load(plainScenarios[0], nil, input.Quiet)
	if err != nil {
		return err
	}
	var added, variants []string
	for i, f := range own.First.Filters {
		if f.Traits.Offline {
			return input.Errorf("%s: %q is a file of tracks for one scenario: add it to each scenario by itself, and join the folders with trajbench compare", s.own, f.Name)
		}
		at := slices.IndexFunc(usual.First.Filters, func(o schema.Filter) bool { return o.Name == f.Name })
		if !f.Traits.BuiltIn || at < 0 {
			added = append(added, "add_filter="+own.FilterEntry(i))
		} else if isVariant(own.FilterEntry(i), usual, at) {
			variants = append(variants, f.Name)
		}
	}
	if variants != nil {
		s.warn("the suite runs its own %s, without the kind and the settings in %s: to enter yours, give it another name",
			strings.Join(variants, ", "), s.own)
	}
	if unused := own.GivenByUser("metric", "precision", "report", "runs", "seed", "sweep"); unused != nil {
		s.warn("the suite takes only the filters and [tracking] from %s, and not its %s: give -set or -runs to change every scenario",
			s.own, strings.Join(unused, ", "))
	}
	if unused := own.GivenByUser("scenario", "motion", "sensor", "detection", "clutter", "target", "birth"); unused != nil {
		s.say("The suite has its own scenarios, so it does not use the %s of %s.", strings.Join(unused, ", "), s.own)
	}
	if added == nil {
		return input.Errorf("%s has no filter that the suite lacks: add your tracker to its filter list, or remove -exp", s.own)
	}
	s.sets = append(added, s.sets...)
	return nil
}

// isVariant reports whether a user's entry says more than the name and the kind of one of the suite's, and is not a copy of it.
func isVariant(entry string, suite *experiment.Experiment, index int) bool {
	f := &suite.First.Filters[index]
	return entry != suite.FilterEntry(index) && entry != tree.Format(tree.Table{"name": f.Name, "kind": f.Kind})
}
