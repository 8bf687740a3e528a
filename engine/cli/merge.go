package cli

import (
	"context"
	"errors"
	"flag"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report"
)

var mergeCommand = command{
	name: "merge", usage: "merge -out DIR [SHARD_DIR]...", saves: true,
	summary: "Gather the shards' results, and write the tables and figures",
	examples: `merge -out results/sweep
merge -out results/sweep part-0 part-1 part-2`,
	define: func(c *console, flags *flag.FlagSet) action {
		out := flags.String("out", "", "the `DIR` that the shards shared, or that they are gathered into")
		c.defineQuiet(flags)
		return func(ctx context.Context, args []string) error {
			if *out == "" {
				return input.Errorf("-out is missing: give the folder for the merged results")
			}
			return c.mergeAndReport(ctx, *out, args)
		}
	},
}

// checkMergedFolder refuses, before anything is copied, a folder in which the report would replace a file of the user's.
func checkMergedFolder(dir string, others []string) error {
	for _, other := range others {
		if e, err := folder.ExperimentOf(other); err == nil {
			return report.Check(dir, e)
		}
	}
	return nil
}

func (c *console) mergeAndReport(ctx context.Context, dir string, others []string) error {
	if err := checkMergedFolder(dir, others); err != nil {
		return err
	}
	f, err := folder.Merge(dir, others, c.warn)
	if err != nil {
		return err
	}
	return errors.Join(c.report(ctx, f, defaultWorkers()), f.Store.Close())
}
