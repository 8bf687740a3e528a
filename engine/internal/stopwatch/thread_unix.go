//go:build linux || darwin || freebsd

package stopwatch

import (
	"time"

	"golang.org/x/sys/unix"
)

// HasProcessorTime reports whether this system has a fine clock for one thread.
const HasProcessorTime = true

func threadTime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t) // It fails only for an unknown clock.
	return time.Duration(t.Nano())
}
