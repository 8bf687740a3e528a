// Package cli is trajbench's command line. A program that registers filters of
// its own with filters.Register, and then calls Main, is a trajbench that has them.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/memory"
	"trajbench/internal/escape"
)

// command is one thing that trajbench does.
type command struct {
	name, usage, summary, examples string
	// define declares the flags, and returns the action that uses them.
	define func(c *console, flags *flag.FlagSet) action
	// saves says that the action watches its context, and has work to finish on a signal.
	saves bool
}

type action func(ctx context.Context, args []string) error

func commands() []command {
	return []command{
		runCommand, initCommand, listCommand, checkCommand, suiteCommand, tuneCommand, plotCommand, compareCommand, viewCommand, bundleCommand,
		trackCommand, scoreCommand, simulateCommand, reportCommand, mergeCommand, slurmCommand,
	}
}

// console is where a command speaks: results on out, all else on err.
type console struct {
	out, err io.Writer
	quiet    bool
}

func (c *console) warn(format string, args ...any) {
	_, _ = fmt.Fprintln(c.err, "warning:", escape.Terminal(fmt.Sprintf(format, args...)))
}

func (c *console) say(format string, args ...any) {
	if !c.quiet {
		_, _ = fmt.Fprintln(c.err, escape.Terminal(fmt.Sprintf(format, args...)))
	}
}

// Main runs the process's command line, and exits with its status.
func Main() {
	if limit, _ := memory.Limit(); limit < 1e18 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.7 * limit)) // so that garbage is collected in time
	}
	os.Exit(Run(os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs one command line, given without the program's name, and returns the
// exit status. While it runs, it handles SIGINT and SIGTERM.
func Run(args []string, stdout, stderr io.Writer) int {
	c := &console{out: stdout, err: stderr}
	if len(args) == 0 {
		printHelp(stderr, &runCommand)
		return 2
	}
	if args[0] == "help" {
		args = append(args[1:len(args):len(args)], "-h")
	}
	cmd, args, err := findCommand(args)
	ctx, stop := watchSignals(cmd.saves)
	defer stop()
	if err == nil {
		flags := flag.NewFlagSet(cmd.name, flag.ContinueOnError)
		act := cmd.define(c, flags)
		if args, err = parseFlags(flags, args); err == nil {
			err = act(ctx, args)
		}
	}
	sig, interrupted := errors.AsType[interrupt](context.Cause(ctx))
	switch {
	case err == nil:
		return 0
	case errors.Is(err, flag.ErrHelp):
		printHelp(stdout, cmd)
		return 0
	}
	_, _ = fmt.Fprintln(stderr, "trajbench:", strings.Replace(escape.Terminal(err.Error()), context.Canceled.Error(), "interrupted", 1))
	switch {
	case interrupted:
		return sig.status()
	case input.AtFault(err):
		return 2
	}
	return 1
}

func findCommand(args []string) (*command, []string, error) {
	if strings.HasPrefix(args[0], "-") {
		return &runCommand, args, nil
	}
	var names []string
	for _, cmd := range commands() {
		names = append(names, cmd.name)
		if cmd.name == args[0] {
			return &cmd, args[1:], nil
		}
	}
	return &runCommand, nil, input.Errorf("no command %q: %s\nTo run an experiment, write: trajbench -exp FILE|NAME", input.Clip(args[0]), input.Suggest(args[0], names))
}
