package pool

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

// Estimate is the time on one core for the work that is left.
type Estimate struct {
	Seconds    float64
	Timed      int      // whole runs that were measured
	Unfinished []string // filters with a run that was cut short; Seconds is then a lower bound
}

// patience is how long an estimate may take, whatever a run costs.
const patience = 4 * time.Second

// work is the runs that one pass has left.
type work struct {
	cells []cell.Cell
	runs  float64
}

// EstimateCPU times a sample of the passes that have work left.
func EstimateCPU(ctx context.Context, e *experiment.Experiment, results *store.Store, shard store.Shard) (out Estimate, err error) {
	byFilter, last := make([][]work, len(e.First.Filters)), -1
	for u := range Units(e, results, shard) {
		if list := &byFilter[u.Cells[0].Filter]; u.Missing > 0 {
			if u.Pass != last {
				*list, last = append(*list, work{cells: u.Cells}), u.Pass
			}
			(*list)[len(*list)-1].runs += float64(u.Missing) / float64(len(u.Cells))
		}
	}
	deadline := time.Now().Add(patience)
	for i, list := range byFilter {
		if len(list) == 0 {
			continue
		}
		runs := 0.0
		for _, w := range list {
			runs += w.runs
		}
		s := &sampler{experiment: e}
		perRun, timed, err := s.within(ctx, max(time.Until(deadline)/time.Duration(min(len(byFilter)-i, 2)), 50*time.Millisecond), list)
		if err != nil {
			return out, err
		}
		out.Seconds, out.Timed = out.Seconds+runs*perRun, out.Timed+timed
		if timed == 0 {
			out.Unfinished = append(out.Unfinished, e.First.Filters[i].Name)
		}
	}
	return out, nil
}

// sampler times the passes of one filter.
type sampler struct {
	experiment *experiment.Experiment
	progress   atomic.Pointer[pass]

	mu     sync.Mutex
	perRun []float64 // of each pass
	timed  int
}

// within returns the mean seconds for a run. One step of the metric can take
// minutes and cannot be interrupted, so at the limit the work is abandoned.
func (s *sampler) within(ctx context.Context, limit time.Duration, list []work) (perRun float64, timed int, err error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- s.sample(limited, list) }()
	select {
	case err = <-done:
	case <-limited.Done():
		select { // time for an external tracker to be ended
		case err = <-done:
		case <-time.After(limit / 8):
		}
	}
	if err != nil && limited.Err() == nil || ctx.Err() != nil {
		return 0, 0, cmp.Or(ctx.Err(), err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timed > 0 {
		return stat.Mean(s.perRun, nil), s.timed, nil
	}
	// Later steps cost no less than earlier ones. Before the first, the time may all be start-up.
	if p := s.progress.Load(); p != nil && p.step.Load() > 1 {
		return limit.Seconds() * float64(p.recorders[0].setup.Scenario.Steps) / float64(p.step.Load()), 0, nil
	}
	return 0, 0, nil
}

func (s *sampler) sample(ctx context.Context, list []work) error {
	const samples, each = 8, 40 * time.Millisecond
	var factory tracker.Factory
	defer factory.Close()
	for n := range min(samples, len(list)) {
		i := n
		if len(list) > samples {
			// Steps of the golden ratio fall in step with no axis of the sweep.
			i = int(float64(uint32(n+1)*2654435769) / (1 << 32) * float64(len(list)))
		}
		p, err := newPass(ctx, s.experiment, list[i].cells, &factory)
		if err != nil {
			return err
		}
		s.progress.Store(p)
		// The first run grows buffers and starts programs, and counts only until there is a second.
		for run, began := 0, time.Now(); run <= 1 || time.Since(began) < each; run++ {
			if err := p.run(ctx, run%list[i].cells[0].Runs); err != nil {
				return err
			}
			s.mu.Lock()
			s.perRun = append(s.perRun[:n], time.Since(began).Seconds()/float64(max(run, 1)))
			if run != 1 {
				s.timed++
			}
			s.mu.Unlock()
			if run == 0 {
				began = time.Now()
			}
		}
	}
	return nil
}
