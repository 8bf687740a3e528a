// Command engine is trajbench, a Monte Carlo benchmarking harness for
// multi-target tracking. Run it with -h for its commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"trajbench/engine/internal/input"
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
	return []command{runCommand, initCommand, listCommand, checkCommand, trackCommand, scoreCommand, simulateCommand, reportCommand, mergeCommand, slurmCommand}
}

// console is where a command speaks: results on out, all else on err.
type console struct {
	out, err io.Writer
	quiet    bool
}

func (c *console) warn(format string, args ...any) {
	_, _ = fmt.Fprintf(c.err, "warning: "+format+"\n", args...)
}

func (c *console) say(format string, args ...any) {
	if !c.quiet {
		_, _ = fmt.Fprintf(c.err, format+"\n", args...)
	}
}

func main() { os.Exit(execute(os.Args[1:], os.Stdout, os.Stderr)) }

// execute runs one command line, and returns the exit status.
func execute(args []string, stdout, stderr io.Writer) int {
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
	_, _ = fmt.Fprintln(stderr, "trajbench:", strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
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
		if names = append(names, cmd.name); cmd.name == args[0] {
			return &cmd, args[1:], nil
		}
	}
	return &runCommand, nil, input.Errorf("no command %q: %s\nTo run an experiment, write: trajbench -exp FILE|NAME", input.Clip(args[0]), input.Suggest(args[0], names))
}

// interrupt is the cause of a context that a signal cancelled.
type interrupt syscall.Signal

func (i interrupt) Error() string { return syscall.Signal(i).String() }
func (i interrupt) status() int   { return 128 + int(i) }

// watchSignals cancels the context on SIGINT or SIGTERM, and ends the process
// if the command has nothing to save, or takes too long over it.
func watchSignals(saves bool) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals, done := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		var sig interrupt
		select {
		case s := <-signals:
			sig = interrupt(s.(syscall.Signal))
		case <-done:
			return
		}
		if cancel(sig); saves {
			select {
			case <-time.After(10 * time.Second):
			case <-done:
				return
			}
		}
		os.Exit(sig.status())
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(done)
	}
}
