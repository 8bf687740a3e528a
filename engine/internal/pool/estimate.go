package pool

import (
	"context"
	"time"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

// EstimateCPU times a sample of the passes that have work left, and returns
// the time on one core for all of it, and the number of runs that it timed.
func EstimateCPU(ctx context.Context, e *experiment.Experiment, results *store.Store, shard store.Shard) (seconds float64, timed int, err error) {
	const samples, each = 8, 40 * time.Millisecond // for each filter, and for each sample
	type work struct {
		cells []experiment.Cell
		runs  float64
	}
	byFilter, last := make([][]work, len(e.First.Filters)), -1
	for u := range Units(e, results, shard) {
		if list := &byFilter[u.Cells[0].Filter]; u.Missing > 0 {
			if u.Pass != last {
				*list, last = append(*list, work{cells: u.Cells}), u.Pass
			}
			(*list)[len(*list)-1].runs += float64(u.Missing) / float64(len(u.Cells))
		}
	}
	var factory tracker.Factory
	defer factory.Close()
	for _, list := range byFilter {
		runs, perRun, n := 0.0, 0.0, 0
		for _, w := range list {
			runs += w.runs
		}
		for began := time.Now(); n < min(samples, len(list)) && time.Since(began) < 3*time.Second; n++ {
			i := n
			if len(list) > samples {
				// Steps of the golden ratio fall in step with no axis of the sweep.
				i = int(float64(uint32(n+1)*2654435769) / (1 << 32) * float64(len(list)))
			}
			t, count, err := timePass(ctx, e, list[i].cells, &factory, each)
			if err != nil {
				return 0, 0, err
			}
			perRun, timed = perRun+t, timed+count
		}
		seconds += runs * perRun / float64(max(n, 1))
	}
	return seconds, timed, nil
}

// timePass returns the seconds for one run. The first run, which grows buffers
// and starts programs, counts only if it is too slow to repeat.
func timePass(ctx context.Context, e *experiment.Experiment, cells []experiment.Cell, factory *tracker.Factory, limit time.Duration) (seconds float64, runs int, err error) {
	p, err := newPass(ctx, e, cells, factory)
	if err != nil {
		return 0, 0, err
	}
	began := time.Now()
	if err := p.run(ctx, 0); err != nil || time.Since(began) > 2*time.Second {
		return time.Since(began).Seconds(), 1, err
	}
	for began = time.Now(); err == nil && time.Since(began) < limit; runs++ {
		err = p.run(ctx, runs+1)
	}
	return time.Since(began).Seconds() / float64(runs), runs, err
}
