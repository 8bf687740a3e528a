package tracker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
)

const (
	longestReply = 64 << 20
	// grace is how long a process has to end by itself.
	grace = 2 * time.Second
)

// ChildVariable holds this process's id in the environment of every external tracker.
const ChildVariable = "TRAJBENCH_TRACKER"

// process is a running external tracker.
type process struct {
	cmd           *exec.Cmd
	stdin, stdout *os.File
	named         *namedPipes
	printed       tail // its standard error, and its standard output if that holds no replies
	exited        chan struct{}
	kill          func()

	// Its first reply settles which pair of pipes it uses. Until then, messages wait.
	waiting  []byte
	stray    []byte // the last line of standard output before that reply
	requests io.Writer
	replies  *bufio.Scanner
	ending   string // of a message
}

func startProcess(ctx context.Context, entry *schema.Filter) (*process, error) {
	program, err := entry.Program()
	if err != nil {
		return nil, err
	}
	p := &process{cmd: exec.Command(program, entry.Command[1:]...), exited: make(chan struct{})}
	// Our own pipes stay open after Wait, so that a last reply is not lost.
	var theirs [2]*os.File
	if theirs[0], p.stdin, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer func() { _, _ = theirs[0].Close(), theirs[1].Close() }()
	if p.stdout, theirs[1], err = os.Pipe(); err != nil {
		return nil, errors.Join(err, p.stdin.Close())
	}
	p.named = offerPipes()
	p.cmd.Dir, p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = entry.Dir, theirs[0], theirs[1], &p.printed, grace/4
	// With a fixed hash seed, Python's sets of text have the same order in every process. The user's own value comes later, and wins.
	p.cmd.Env = slices.Concat([]string{"PYTHONHASHSEED=0"}, p.cmd.Environ(), []string{"PYTHONUNBUFFERED=1", fmt.Sprint(ChildVariable, "=", os.Getpid())}, p.named.variables())
	ownGroup(p.cmd)
	closeAll := func() {
		_, _ = p.stdin.Close(), p.stdout.Close()
		p.named.close()
	}
	if err := p.cmd.Start(); err != nil {
		closeAll()
		return nil, fmt.Errorf("cannot start the tracker: %w", err)
	}
	endGroup := sync.OnceFunc(func() { killGroup(p.cmd.Process) })
	p.kill = func() {
		endGroup()
		closeAll()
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
	wasSettled := p.replies != nil
	line, err := p.send(message, wantReply)
	inTime := watchdog.Stop()
	switch {
	case !inTime && !wasSettled && p.stray != nil:
		return nil, p.fail(fmt.Errorf("the tracker timed out after %v, and its reply is not one JSON object "+
			"with step and tracks\n  its reply: %q", timeout, input.Clip(string(p.stray))))
	case !inTime:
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
	lines := p.printed.lines()
	if len(lines) == 0 {
		return fmt.Errorf("%w\n  its standard error is empty", cause)
	}
	return fmt.Errorf("%w\n  the end of its standard error:\n    %s", cause, strings.Join(lines, "\n    "))
}

func (p *process) close() { p.closeWithin(grace) }

func (p *process) closeWithin(d time.Duration) {
	_ = p.stdin.Close()
	p.named.endRequests()
	select {
	case <-p.exited:
	case <-time.After(d):
	}
	p.kill()
	<-p.exited
}

// tail keeps the end of what is written to it, from any goroutine.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(b []byte) (int, error) {
	const keep = 4096
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, b...)
	if len(t.data) > keep {
		t.data = append(t.data[:0], t.data[len(t.data)-keep:]...)
	}
	return len(b), nil
}

// colour matches the codes that a program may write even to a pipe: a notebook sets FORCE_COLOR.
var colour = regexp.MustCompile(`\x1b\[[0-9;:]*[mK]`)

func (t *tail) lines() []string {
	const most = 15
	t.mu.Lock()
	defer t.mu.Unlock()
	text := colour.ReplaceAllString(strings.ToValidUTF8(string(t.data), "?"), "")
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	return lines[max(len(lines)-most, 0):]
}
