// Package stopwatch measures the processor time of short stretches of work.
//
// The thread's own clock costs a system call, which is a tenth of a fast
// filter's step. The elapsed time is cheap to read, but it runs on while other
// programs have the processor. Such a pause makes a lap long, so the thread's
// clock is read only after a long lap, and the time that was lost is taken off it.
package stopwatch

import "time"

// longLap is shorter than the time for which a scheduler pauses a thread. It is
// also long enough for one system call to cost under 1% of it.
const longLap = 100 * time.Microsecond

// Stopwatch times consecutive laps. Its goroutine must be locked to one thread.
type Stopwatch struct {
	elapsed, processor func() time.Duration

	lapStart time.Duration
	paused   time.Duration // This is the elapsed less the processor time, when both were last read.
}

// New returns a stopwatch. It measures processor time if that is asked for and
// HasProcessorTime, and otherwise elapsed time.
func New(processorTime bool) *Stopwatch {
	origin := time.Now()
	s := &Stopwatch{elapsed: func() time.Duration { return time.Since(origin) }}
	if processorTime && HasProcessorTime {
		s.processor = threadTime
	}
	return s
}

// Start begins the first lap.
func (s *Stopwatch) Start() {
	if s.processor != nil {
		s.paused = s.elapsed() - s.processor()
	}
	s.lapStart = s.elapsed()
}

// Lap returns the time since the last Lap or Start.
func (s *Stopwatch) Lap() time.Duration {
	now := s.elapsed()
	lap := now - s.lapStart
	s.lapStart = now
	if lap < longLap || s.processor == nil {
		return lap
	}
	// Reading the thread's clock often ends its turn, so that pause must fall in the next lap.
	paused := now - s.processor()
	lost := paused - s.paused
	s.paused = paused
	return lap - min(max(lost, 0), lap)
}

// OfProcessor reports whether it measures processor time.
func (s *Stopwatch) OfProcessor() bool { return s.processor != nil }
