package cli

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"text/tabwriter"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
)

var listCommand = command{
	name: "list", usage: "list", examples: "list",
	summary: "Show the shipped experiments, the kinds of filter and the measures",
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
			for _, kind := range schema.Kinds() {
				_, _ = fmt.Fprintf(w, "  %s\t%s\n", kind.Name, kind.Summary)
			}
			_, _ = fmt.Fprintln(w, "\nMeasures, for metric.measures, metric.rank_by and score -measures:")
			for _, m := range measure.All() {
				_, _ = fmt.Fprintf(w, "  %s\t%s\n", m.Name, m.Summary)
			}
			_, _ = fmt.Fprintln(w, "\nSets of measures:")
			for _, set := range measure.Sets() {
				_, _ = fmt.Fprintf(w, "  %s\t%s\n", set.Name, strings.Join(set.Members, ", "))
			}
			return w.Flush() // reports any earlier failure
		}
	},
}
