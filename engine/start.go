package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"trajbench/docs/examples"
	"trajbench/engine/internal/escape"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

var initCommand = command{
	name: "init", usage: "init [FILE] [-tracker python|octave]", define: defineInit,
	summary: "Write a commented experiment to edit, experiment.toml by default",
	examples: `init
init mine/experiment.toml -tracker python`,
}

func defineInit(c *console, flags *flag.FlagSet) action {
	language := flags.String("tracker", "", "also write an example tracker in a `LANGUAGE`, python or octave, and enter it")
	return func(_ context.Context, args []string) error {
		path := "experiment.toml"
		if len(args) > 0 {
			path, args = args[0], args[1:]
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() || path == "" || os.IsPathSeparator(path[len(path)-1]) {
			path = filepath.Join(path, "experiment.toml")
		}
		if err := noArguments(args); err != nil {
			return err
		}
		text, tracker, program := examples.Starter(*language)
		if *language != "" && tracker == "" {
			return checkChoice("-tracker", *language, "python", "octave")
		}
		files := [][2]string{{path, text}}
		if tracker != "" {
			files = append(files, [2]string{filepath.Join(filepath.Dir(path), tracker), program})
		}
		for _, f := range files {
			if _, err := os.Lstat(f[0]); err == nil {
				return input.Errorf("%s already exists, and is left as it is: give init another file or folder", f[0])
			}
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		for _, f := range files {
			if err := store.WriteText(f[0], f[1]); err != nil {
				return err
			}
			c.say("Wrote %s", f[0])
		}
		c.say("Run it with: %s", escape.Shell("trajbench", "-exp", path))
		return nil
	}
}

var listCommand = command{
	name: "list", usage: "list", examples: "list",
	summary: "Show the shipped experiments and the kinds of filter",
	define: func(c *console, _ *flag.FlagSet) action {
		return func(_ context.Context, args []string) error {
			if err := noArguments(args); err != nil {
				return err
			}
			w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
			_, _ = fmt.Fprintln(w, "Experiments, for -exp and extends:")
			for _, name := range experiment.Shipped() {
				_, _ = fmt.Fprintf(w, "  %s\t%s\n", name, experiment.Describe(name))
			}
			_, _ = fmt.Fprintln(w, "\nKinds of filter:")
			kinds, summaries := experiment.Kinds()
			for i, kind := range kinds {
				_, _ = fmt.Fprintf(w, "  %s\t%s\n", kind, summaries[i])
			}
			return w.Flush() // reports any earlier failure
		}
	},
}

var checkCommand = command{
	name: "check", usage: "check FILE|NAME [FLAGS]", define: defineCheck,
	summary: "Validate an experiment and show its size; it starts no program",
	examples: `check experiment.toml
check lowpd -resolved > mine.toml`,
}

func defineCheck(c *console, flags *flag.FlagSet) action {
	var x experimentFlags
	x.define(flags, true)
	resolved := flags.Bool("resolved", false, "print the experiment with its defaults and all that it extends")
	return func(ctx context.Context, args []string) error {
		if len(args) > 0 && x.name == "" {
			x.name, args = args[0], args[1:]
		}
		if err := noArguments(args); err != nil {
			return err
		}
		e, err := x.load(c)
		switch {
		case err != nil:
			return err
		case *resolved:
			_, err = fmt.Fprint(c.out, e.Resolved())
			return err
		}
		_, _ = fmt.Fprintf(c.out, "%s is valid.\n", e.Source())
		if slices.ContainsFunc(e.First.Filters, func(f experiment.Filter) bool { return f.Kind == experiment.KindExternal }) {
			_, err = fmt.Fprintf(c.out, "%s: %s.\nRunning it starts other programs. To try and time them: trajbench %s -dry-run\n", e.First.Name, size(e), escape.Shell(x.words()...))
			return err
		}
		return explain(c.plan(ctx, e, store.Empty(), store.Shard{}, defaultWorkers()), e, &x)
	}
}
