package cli

import (
	"context"
	"flag"

	"trajbench/engine/internal/bundle"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

var bundleCommand = command{
	name: "bundle", usage: "bundle DIR -out FILE.zip",
	summary:  "Write one file from which a reviewer can repeat a result folder's tables",
	examples: "bundle results/meeting -out meeting.zip",
	define: func(c *console, flags *flag.FlagSet) action {
		out := flags.String("out", "", "the `FILE` to write")
		c.defineQuiet(flags)
		return func(ctx context.Context, args []string) error {
			if len(args) != 1 || formatOf(*out) != "zip" {
				return input.Errorf("bundle needs one result folder, and -out with a name that ends with .zip, as in: trajbench bundle results/lowpd -out lowpd.zip")
			}
			return c.withFolder(args[0], func(f *folder.Folder) error { return c.bundle(ctx, f, *out) })
		}
	},
}

func (c *console) bundle(ctx context.Context, f *folder.Folder, out string) error {
	b, err := bundle.New(ctx, f)
	if err == nil {
		err = b.Try(ctx, c.warn)
	}
	if err == nil {
		err = store.WriteFile(out, 0o666, b.Write)
	}
	if err != nil {
		return err
	}
	for _, need := range b.Needs {
		c.say("The bundle does not hold %s.", need)
	}
	c.say("Wrote %s, with the experiment, its tables and %s of yours.", out, count(len(b.Files), "file"))
	return nil
}
