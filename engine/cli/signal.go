package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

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
