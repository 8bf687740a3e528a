package cli

import (
	"context"
	"flag"
	"fmt"

	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
)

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
		workers, err := c.fitWorkers(e, 0)
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(c.out, "%s is valid.\n", e.Source())
		if e.First.StartsPrograms() {
			_, err = fmt.Fprintf(c.out, "%s: %s.\nRunning it starts other programs. To try and time them: trajbench %s -dry-run\n", e.First.Name, size(e), escape.Shell(x.words()...))
			return err
		}
		return explain(c.plan(ctx, e, store.Empty(), store.Shard{}, workers), e, &x)
	}
}
