package cli

import (
	"flag"
	"fmt"
	"io"
	"strings"
)

func printHelp(w io.Writer, cmd *command) {
	var b strings.Builder
	if cmd.name == runCommand.name {
		b.WriteString("trajbench benchmarks multi-target trackers by Monte Carlo simulation.\n\n")
	}
	fmt.Fprintf(&b, "Usage: trajbench %s\n\n%s.\n\nExamples:\n", cmd.usage, cmd.summary)
	for line := range strings.Lines(cmd.examples + "\n") {
		b.WriteString("  trajbench " + line)
	}
	flags, heading := flag.NewFlagSet("", flag.ContinueOnError), "\nFlags:\n"
	cmd.define(&console{}, flags)
	flags.VisitAll(func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		if f.DefValue != "" && f.DefValue != "0" && f.DefValue != "false" {
			usage += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(&b, "%s  %-24s %s\n", heading, "-"+f.Name+" "+value, usage)
		heading = ""
	})
	if cmd.name == runCommand.name {
		b.WriteString("\nOther commands (trajbench COMMAND -h says more):\n")
		for _, other := range commands()[1:] {
			fmt.Fprintf(&b, "  %-9s %s\n", other.name, other.summary)
		}
		b.WriteString("\nExit status: 0 done, 2 wrong flags or input, 1 any other failure, 130 or 143 interrupted.\n")
	}
	_, _ = io.WriteString(w, b.String())
}
