package stopwatch

import (
	"runtime"
	"testing"
	"time"
)

func TestAPauseIsTakenOffTheLapThatHoldsIt(t *testing.T) {
	var elapsed, processor time.Duration
	reads := 0
	s := Stopwatch{
		elapsed:   func() time.Duration { return elapsed },
		processor: func() time.Duration { reads++; return processor },
	}
	elapsed = time.Hour
	s.Start()
	const µs = time.Microsecond
	for i, lap := range []struct{ work, pause time.Duration }{{5 * µs, 0}, {3 * µs, 4000 * µs}, {7 * µs, 0}, {900 * µs, 0}, {200 * µs, 150 * µs}} {
		elapsed += lap.work + lap.pause
		processor += lap.work
		if got := s.Lap(); got != lap.work {
			t.Errorf("lap %d took %v, want %v", i, got, lap.work)
		}
	}
	if reads != 4 {
		t.Errorf("the thread's clock was read %d times, want once at the start and after each of three long laps", reads)
	}
}

func TestOnlyElapsedTimeCountsSleep(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const nap = 50 * time.Millisecond
	for _, processorTime := range []bool{false, HasProcessorTime} {
		s := New(processorTime)
		s.Start()
		time.Sleep(nap)
		if lap := s.Lap(); (lap < nap) != processorTime {
			t.Errorf("with processor time %v, a sleep of %v took %v", processorTime, nap, lap)
		}
	}
}

func BenchmarkLap(b *testing.B) {
	s := New(true)
	s.Start()
	for b.Loop() {
		s.Lap()
	}
}

func BenchmarkThreadTime(b *testing.B) {
	for b.Loop() {
		threadTime()
	}
}
