package cli

import (
	"context"
	"flag"

	"trajbench/engine/internal/input"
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
