package cli

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// showProgress shows a bar on a terminal, and elsewhere a line now and then, until stopped.
func (c *console) showProgress(done *atomic.Int64, total int, things string) (stop func()) {
	if c.quiet {
		return func() {}
	}
	began, next := time.Now(), 5*time.Second
	show := func(n int64) {
		if elapsed := time.Since(began); elapsed >= next {
			next += min(next, time.Minute)
			c.say("%d of %d %s (%d%%), %s", n, total, things, 100*n/int64(total), timeLeft(n, total, elapsed))
		}
	}
	erase := func() {}
	if f, ok := c.err.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		bar := progressbar.NewOptions(total+1, progressbar.OptionSetWriter(f), progressbar.OptionSetWidth(28),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
		erase = func() { _ = bar.Clear() }
		show = func(n int64) {
			_ = bar.Set64(n)
			bar.Describe(fmt.Sprintf("%d/%d, %s", n, total, timeLeft(n, total, time.Since(began))))
		}
	}
	var running sync.WaitGroup
	stopped := make(chan struct{})
	running.Go(func() {
		for tick := time.Tick(200 * time.Millisecond); ; {
			select {
			case <-tick:
				show(done.Load())
			case <-stopped:
				erase()
				return
			}
		}
	})
	return func() {
		close(stopped)
		running.Wait()
	}
}

func timeLeft(done int64, total int, elapsed time.Duration) string {
	if done == 0 {
		return "time left unknown"
	}
	return duration(elapsed.Seconds()*float64(int64(total)-done)/float64(done)) + " left"
}

func duration(seconds float64) string {
	switch {
	case seconds < 1:
		return fmt.Sprintf("%.2f s", seconds)
	case seconds < 120:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 7200:
		return fmt.Sprintf("%.1f min", seconds/60)
	}
	return fmt.Sprintf("%.1f h", seconds/3600)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
