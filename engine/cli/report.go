package cli

import (
	"context"
	"flag"
	"path/filepath"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report"
	"trajbench/internal/escape"
)

var reportCommand = command{
	name: "report", usage: "report DIR", saves: true,
	summary:  "Redraw the tables and figures from stored results",
	examples: "report results/lowpd",
	define: func(c *console, flags *flag.FlagSet) action {
		c.defineQuiet(flags)
		return func(ctx context.Context, args []string) error {
			if len(args) != 1 {
				return input.Errorf("report needs one result folder, as in: trajbench report results/lowpd")
			}
			return c.mergeAndReport(ctx, args[0], nil)
		}
	},
}

func (c *console) report(ctx context.Context, f *folder.Folder, workers int) error {
	delivered, err := report.Write(ctx, f, c.out, workers)
	if short := f.Shortfall(); err == nil && short != "" {
		c.warn("with %d runs as the cap, %s: raise -runs", f.Experiment.First.Runs, short)
	}
	switch {
	case err != nil:
	case delivered:
		c.say("Tables and figures are in %s. Open %s", f.Dir, filepath.Join(f.Dir, report.PageFile))
	default:
		c.warn("another command has changed the runs or the cells of %s, so these tables are only printed. For the folder's, run: %s", f.Dir, escape.Shell("trajbench", "report", f.Dir))
	}
	return err
}
