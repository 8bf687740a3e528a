package cli

import (
	"context"
	"flag"
	"io"
	"os"
	"path/filepath"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/report/compare"
)

var compareCommand = command{
	name: "compare", usage: "compare DIR... -out DIR",
	summary:  "Make one table and one report from several result folders",
	examples: "compare results/crossing results/meeting -out results/both",
	define: func(c *console, flags *flag.FlagSet) action {
		out := flags.String("out", "", "write the table and the report in `DIR`")
		by := flags.String("rank-by", "", "the `MEASURE` to compare (default that by which the experiments rank)")
		c.defineQuiet(flags)
		return func(ctx context.Context, args []string) error { return c.compare(ctx, args, *out, *by) }
	},
}

func compareFolder(out string) (outdir.Dir, error) {
	if folder.Exists(out) {
		return outdir.Dir{}, input.Errorf("-out %s holds an experiment's own results, whose report would be lost: choose another folder", out)
	}
	return compare.Folder(out)
}

func (c *console) compare(ctx context.Context, dirs []string, out, by string) error {
	if len(dirs) == 0 || out == "" {
		return input.Errorf("compare needs result folders and -out, as in: trajbench compare results/crossing results/meeting -out results/both")
	}
	to, err := compareFolder(out)
	if err != nil {
		return err
	}
	var all compare.Comparison
	for i, dir := range dirs {
		for _, earlier := range dirs[:i] {
			a, _ := os.Stat(dir)
			if b, _ := os.Stat(earlier); os.SameFile(a, b) {
				return input.Errorf("%s is given twice: remove one", dir)
			}
		}
		if err := c.withFolder(dir, func(f *folder.Folder) error { return all.Add(ctx, f, defaultWorkers()) }); err != nil {
			return err
		}
	}
	if err := all.Choose(by, c.warn); err != nil {
		return err
	}
	var printed string
	err = to.Deliver(func(dir string) (err error) {
		printed, err = all.Write(ctx, dir, defaultWorkers())
		return err
	}, nil, c.warn)
	if err == nil {
		c.say("The table and the report are in %s. Open %s", out, filepath.Join(out, report.PageFile))
		_, err = io.WriteString(c.out, printed)
	}
	return err
}
