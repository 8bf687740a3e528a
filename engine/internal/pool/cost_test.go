package pool

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestASlowMetricIsNamedOnceWithItsKey(t *testing.T) {
	e := load("scenario1", "gnn")
	r := must(newRecorder(must(e.Setup(0)), e.Cells[0]))
	for _, c := range []struct {
		filter, metric time.Duration // in each of 5,000 runs
		warnings       int
	}{{time.Millisecond, time.Second, 1}, {time.Second, time.Second, 0}, {time.Microsecond, 5 * time.Millisecond, 0}} {
		said := ""
		total := cost{warn: func(format string, args ...any) { said += fmt.Sprintf(format, args...) }}
		r.elapsed = c.filter
		for range 5000 {
			total.note(c.metric, r)
			total.endRun(r)
		}
		if strings.Count(said, "lower metric.c") != c.warnings {
			t.Errorf("%v: it said %q", c, said)
		}
	}
}
