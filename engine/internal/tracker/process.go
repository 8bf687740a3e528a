package tracker

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"trajbench/engine/internal/schema"
)

const (
	longestReply = 64 << 20
	// grace is how long a process has to end by itself.
	grace = 2 * time.Second
)

// process is a running external tracker.
type process struct {
	cmd     *exec.Cmd
	stdin   io.WriteCloser
	stdout  *os.File
	replies *bufio.Scanner
	stderr  tail
	exited  chan struct{}
	kill    func()
}

func startProcess(ctx context.Context, entry *schema.Filter) (*process, error) {
	program, err := entry.Program()
	if err != nil {
		return nil, err
	}
	p := &process{cmd: exec.Command(program, entry.Command[1:]...), exited: make(chan struct{})}
	if p.stdin, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	// Our own pipe stays open after Wait, so that a last reply is not lost.
	var theirs *os.File
	if p.stdout, theirs, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer func() { _ = theirs.Close() }()
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = entry.Dir, theirs, &p.stderr, grace/4
	p.cmd.Env = append(p.cmd.Environ(), "PYTHONUNBUFFERED=1")
	ownGroup(p.cmd)
	if err := p.cmd.Start(); err != nil {
		_ = p.stdout.Close()
		return nil, fmt.Errorf("cannot start the tracker: %w", err)
	}
	p.replies = bufio.NewScanner(p.stdout)
	p.replies.Buffer(nil, longestReply)
	p.replies.Split(splitLines())
	endGroup := sync.OnceFunc(func() { killGroup(p.cmd.Process) })
	p.kill = func() {
		endGroup()
		_, _ = p.stdin.Close(), p.stdout.Close()
	}
	stop := context.AfterFunc(ctx, p.kill)
	go func() {
		_ = p.cmd.Wait() // ProcessState tells how it ended
		endGroup()
		stop()
		close(p.exited)
	}()
	return p, nil
}

// exchange sends a message and, if asked, returns the next line that is not blank.
func (p *process) exchange(message any, wantReply bool, timeout time.Duration) ([]byte, error) {
	watchdog := time.AfterFunc(timeout, p.kill)
	err := json.NewEncoder(p.stdin).Encode(message)
	var line []byte
	for err == nil && wantReply && len(line) == 0 {
		if !p.replies.Scan() {
			err = errors.Join(io.EOF, p.replies.Err())
		}
		line = bytes.TrimSpace(p.replies.Bytes())
	}
	switch {
	case !watchdog.Stop():
		return nil, p.fail(fmt.Errorf("the tracker gave no reply within %v, and timed out: flush standard output after each line, or raise its timeout", timeout))
	case errors.Is(err, bufio.ErrTooLong):
		return nil, p.fail(fmt.Errorf("the tracker's reply is longer than %d MB: end each reply with a newline", longestReply>>20))
	case err != nil:
		p.close()
		return nil, p.fail(fmt.Errorf("the tracker ended, or closed a pipe, before its reply (%v)", p.cmd.ProcessState))
	}
	return line, nil
}

// fail ends the process, and adds the end of its standard error to the cause.
func (p *process) fail(cause error) error {
	p.closeWithin(grace / 8)
	lines := p.stderr.lines()
	if len(lines) == 0 {
		return fmt.Errorf("%w\n  its standard error is empty", cause)
	}
	return fmt.Errorf("%w\n  the end of its standard error:\n    %s", cause, strings.Join(lines, "\n    "))
}

func (p *process) close() { p.closeWithin(grace) }

func (p *process) closeWithin(d time.Duration) {
	_ = p.stdin.Close()
	select {
	case <-p.exited:
	case <-time.After(d):
	}
	p.kill()
	<-p.exited
}

// tail keeps the end of a stream. It is read only after the process has been waited for.
type tail struct{ data []byte }

func (t *tail) Write(b []byte) (int, error) {
	const keep = 4096
	t.data = append(t.data, b...)
	if len(t.data) > keep {
		t.data = append(t.data[:0], t.data[len(t.data)-keep:]...)
	}
	return len(b), nil
}

func (t *tail) lines() []string {
	const most = 15
	lines := strings.FieldsFunc(strings.ToValidUTF8(string(t.data), "?"), func(r rune) bool { return r == '\n' || r == '\r' })
	return lines[max(len(lines)-most, 0):]
}

// splitLines is bufio.ScanLines, but does not search a long line again each time more of it arrives.
func splitLines() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if !atEOF && bytes.IndexByte(data[searched:], '\n') < 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return bufio.ScanLines(data, atEOF)
	}
}
