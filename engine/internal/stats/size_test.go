package stats

import (
	"math"
	"os"
)

// sized returns a test's full size if TRAJBENCH_TEST_ALL is set, and otherwise its quick size.
func sized[T any](full, quick T) T {
	if os.Getenv("TRAJBENCH_TEST_ALL") != "" {
		return full
	}
	return quick
}

// percentError is the standard error of a share of so many experiments. Both are in percent.
func percentError(percent float64, experiments int) float64 {
	return math.Sqrt(percent * (100 - percent) / float64(experiments))
}

// allowance is what a bound on such a share gives way by: two standard errors in a quick test, and none in a full one.
func allowance(percent float64, experiments int) float64 {
	return sized(0, 2*percentError(percent, experiments))
}

// inBounds reports whether a share of so many experiments is within its bounds, but for their allowances.
func inBounds(percent, low, high float64, experiments int) bool {
	return low-allowance(low, experiments) <= percent && percent <= high+allowance(high, experiments)
}
