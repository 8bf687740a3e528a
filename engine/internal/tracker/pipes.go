package tracker

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// namedPipes are a second way to a tracker, which leaves it its standard input and output.
// The tracker opens first the requests, and then the replies.
type namedPipes struct {
	dir               string // "" if there are none
	requests, replies *os.File
	chosen            chan struct{} // closed when the requests are open
	ready, settled    chan struct{} // closed when both are open, and when nothing waits for that any more
	closing           sync.Once
}

func (n *namedPipes) paths() (requests, replies string) {
	return filepath.Join(n.dir, "requests"), filepath.Join(n.dir, "replies")
}

// offerPipes makes the pipes, if this system has them. A tracker can always use its standard input.
func offerPipes() *namedPipes {
	n := &namedPipes{chosen: make(chan struct{}), ready: make(chan struct{}), settled: make(chan struct{})}
	dir, err := os.MkdirTemp("", "trajbench-")
	if n.dir = dir; err != nil {
		return n
	}
	requests, replies := n.paths()
	if errors.Join(makePipe(requests), makePipe(replies)) != nil {
		_, n.dir = os.RemoveAll(dir), ""
		return n
	}
	go func() {
		defer close(n.settled)
		var errA, errB error
		n.requests, errA = os.OpenFile(requests, os.O_WRONLY, 0)
		close(n.chosen)
		n.replies, errB = os.Open(replies)
		if errA == nil && errB == nil {
			close(n.ready)
		}
		_ = os.RemoveAll(dir)
	}()
	return n
}

// variables name the pipes. They are empty if there are none, so that a parent's are not inherited.
func (n *namedPipes) variables() []string {
	requests, replies := n.paths()
	if n.dir == "" {
		requests, replies = "", ""
	}
	return []string{"TRAJBENCH_REQUESTS=" + requests, "TRAJBENCH_REPLIES=" + replies}
}

func (n *namedPipes) opened() <-chan struct{} { return n.ready }

// isChosen is true before the tracker can print anything after opening both pipes, because
// its opening of the replies waits for ours. The channel of opened may be closed later than that.
func (n *namedPipes) isChosen() bool { return isClosed(n.chosen) }

func (n *namedPipes) endRequests() {
	if isClosed(n.ready) {
		_ = n.requests.Close()
	}
}

// close also releases the goroutine that waits for a tracker, by opening the other end of each pipe.
func (n *namedPipes) close() {
	n.closing.Do(func() {
		if n.dir == "" {
			return
		}
		requests, replies := n.paths()
		a, _ := os.OpenFile(requests, os.O_RDWR|syscall.O_NONBLOCK, 0)
		b, _ := os.OpenFile(replies, os.O_RDWR|syscall.O_NONBLOCK, 0)
		<-n.settled
		for _, f := range []*os.File{a, b, n.requests, n.replies} {
			_ = f.Close() // A nil file gives only an error.
		}
	})
}
