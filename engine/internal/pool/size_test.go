package pool

import (
	"fmt"
	"os"
	"testing"

	"trajbench/engine/internal/stats"
)

// sized returns a test's full size if TRAJBENCH_TEST_ALL is set, and otherwise its quick size.
func sized[T any](full, quick T) T {
	if os.Getenv("TRAJBENCH_TEST_ALL") != "" {
		return full
	}
	return quick
}

// sizedRuns returns the key that sets the runs.
func sizedRuns(full, quick int) string { return fmt.Sprint("runs=", sized(full, quick)) }

// roughly is between for an estimate. In a quick test the bounds give way by about three of its
// standard errors, which is one and a half times its 95% margins. In a full test they stand.
func roughly(t *testing.T, what any, got stats.Interval, low, high float64) {
	t.Helper()
	margins := sized(0, 1.5)
	between(t, what, got.Value, low-margins*(got.High-got.Value), high+margins*(got.Value-got.Low))
}

// overFirst returns the value of cell b over that of the first, with the margins of their paired difference.
func overFirst(p *stats.Point, b int) stats.Interval {
	base := p.Summaries[0].Ranked.Value
	for _, pair := range p.Pairs {
		if d := pair.Difference; pair.A == 0 && pair.B == b {
			return stats.Interval{Value: 1 - d.Value/base, Low: 1 - d.High/base, High: 1 - d.Low/base}
		}
	}
	return stats.Unknown()
}
