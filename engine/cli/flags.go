package cli

import (
	"errors"
	"flag"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/offline"
	"trajbench/engine/internal/world"
	"trajbench/internal/escape"
)

// parseFlags allows flags after other arguments, and returns those with all that follows "--".
func parseFlags(flags *flag.FlagSet, args []string) (rest []string, err error) {
	flags.SetOutput(io.Discard)
	var tail []string
	if at := slices.Index(args, "--"); at >= 0 {
		args, tail = args[:at], args[at+1:]
	}
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		rest = append(rest, flags.Arg(0))
	}
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return append(rest, tail...), err
	}
	if name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: "); unknown {
		var names []string
		flags.VisitAll(func(f *flag.Flag) { names = append(names, "-"+f.Name) })
		return nil, input.Errorf("no flag %s: %s", input.Clip(name), input.Suggest(name, append(names, "-h")))
	}
	return nil, input.Errorf("%s (trajbench %s -h lists the flags)", strings.Replace(err.Error(), "parse error", "give a number, or true or false for a switch", 1), flags.Name())
}

func noArguments(args []string) error {
	if len(args) > 0 {
		return input.Errorf("%q is not a flag or a flag's value: remove it, or quote a value that has spaces", input.Clip(args[0]))
	}
	return nil
}

// number defines a flag that takes a whole number in a range.
func number(flags *flag.FlagSet, name, usage string, low, high int, set func(int)) {
	flags.Func(name, usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n < low || n > high {
			if high == math.MaxInt {
				return errors.New("give a whole number, at least " + strconv.Itoa(low))
			}
			return errors.New("give a whole number from " + strconv.Itoa(low) + " to " + strconv.Itoa(high))
		}
		set(n)
		return nil
	})
}

func checkChoice(name, value string, choices ...string) error {
	if !slices.Contains(choices, value) {
		return input.Errorf("%s %s: %s", name, input.Clip(value), input.Suggest(value, choices))
	}
	return nil
}

// experimentFlags name an experiment and change its keys.
type experimentFlags struct {
	name string
	sets []string

	worldOnly bool // No filter is run, so an offline tracker's file need not exist yet.
}

func (x *experimentFlags) define(flags *flag.FlagSet, withRuns bool) {
	flags.Func("exp", "the experiment: a TOML `FILE`, a name from trajbench list, or - for standard input", func(name string) error {
		if x.name != "" {
			return errors.New("-exp is given twice: run each experiment by itself, and join their results with trajbench compare")
		}
		x.name = name
		return nil
	})
	list(flags, "set", "change a key for this command, as `KEY=VALUE` in TOML; may be repeated", &x.sets)
	number(flags, "seed", "use seed `S`", 0, math.MaxInt, func(n int) { x.sets = append(x.sets, "seed="+strconv.Itoa(n)) })
	if withRuns {
		number(flags, "runs", "make `N` runs of each cell", 1, math.MaxInt, func(n int) { x.sets = append(x.sets, "runs="+strconv.Itoa(n)) })
	}
}

func (x *experimentFlags) load(c *console) (*experiment.Experiment, error) {
	if x.name == "" {
		return nil, input.Errorf("-exp is missing: give a TOML file or a shipped name, as in -exp lowpd")
	}
	load := experiment.Load
	if x.worldOnly {
		load = experiment.LoadWorld
	}
	e, err := load(x.name, x.sets, c.warn)
	if err != nil {
		return nil, err
	}
	for _, line := range e.Recordings.Readings {
		c.say("%s", line)
	}
	return e, offline.Check(e, c.warn)
}

// words returns the flags that give the same experiment.
func (x *experimentFlags) words(more ...string) []string {
	words := []string{"-exp", x.name}
	for _, set := range slices.Concat(x.sets, more) {
		if key, value, _ := strings.Cut(set, "="); key == "runs" || key == "seed" {
			words = append(words, "-"+key, value)
		} else {
			words = append(words, "-set", set)
		}
	}
	return words
}

// firstPoint returns the experiment at the start of its sweep.
func (x *experimentFlags) firstPoint(c *console) (*world.Setup, error) {
	e, err := x.load(c)
	if err != nil {
		return nil, err
	}
	if _, err := c.fitWorkers(e, 1); err != nil {
		return nil, err
	}
	if e.Points() > 1 {
		c.warn("%s has a sweep, and its first point is used, %s: choose another with -set", e.Source(), strings.Join(e.Sets(0), " and "))
	}
	return e.Setup(0)
}

// withFolder opens a result folder for reading.
func (c *console) withFolder(dir string, use func(*folder.Folder) error) error {
	f, err := folder.Open(dir, c.warn)
	if err != nil {
		return err
	}
	return errors.Join(use(f), f.Store.Close())
}

// folderFlags say where and how results are kept.
type folderFlags struct {
	out             string
	replace, dryRun bool
}

func (o *folderFlags) define(c *console, flags *flag.FlagSet, dryRun string) {
	flags.StringVar(&o.out, "out", "", "keep results in `DIR` (default results/NAME)")
	flags.BoolVar(&o.replace, "replace", false, "after an edit, move the folder's results to a subfolder, and reuse the unchanged cells")
	flags.BoolVar(&o.dryRun, "dry-run", false, dryRun)
	c.defineQuiet(flags)
}

func (c *console) defineQuiet(flags *flag.FlagSet) {
	flags.BoolVar(&c.quiet, "quiet", false, "show no progress; warnings and results are still printed")
}

func (o *folderFlags) dir(e *experiment.Experiment) string {
	if o.out != "" {
		return o.out
	}
	return filepath.Join("results", escape.FileName(e.First.Name))
}

const mostWorkers, mostShards = 4096, 1_000_000

// list defines a flag that may be repeated.
func list(flags *flag.FlagSet, name, usage string, into *[]string) {
	flags.Func(name, usage, func(s string) error {
		*into = append(*into, s)
		return nil
	})
}
