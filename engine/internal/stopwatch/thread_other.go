//go:build !(linux || darwin || freebsd)

package stopwatch

import "time"

// HasProcessorTime reports whether this system has a fine clock for one thread.
// That of Windows ticks only every 16 ms.
const HasProcessorTime = false

func threadTime() time.Duration { return 0 }
