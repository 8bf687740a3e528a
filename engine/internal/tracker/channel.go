package tracker

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
)

func (p *process) send(message any, wantReply bool) ([]byte, error) {
	text, err := json.Marshal(message)
	if err != nil {
		return nil, err
	}
	if p.requests == nil {
		if p.waiting = append(append(p.waiting, text...), '\n'); wantReply {
			return p.settle()
		}
		return nil, nil
	}
	if _, err = p.requests.Write(append(text, p.ending...)); err != nil || !wantReply {
		return nil, err
	}
	return nextLine(p.replies)
}

// nextLine returns the next one that is not blank.
func nextLine(lines *bufio.Scanner) ([]byte, error) {
	for lines.Scan() {
		if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 {
			return line, nil
		}
	}
	return nil, errors.Join(io.EOF, lines.Err())
}

// heard is a line of standard output, or its end.
type heard struct {
	line []byte
	err  error
}

// likeReply matches a line that is meant as a reply, even a malformed one.
var likeReply = regexp.MustCompile(`(?i)^\x{feff}?\{.*\b(step|tracks)["']?\s*:`)

// settle offers the waiting messages on standard input, and on the named pipes if the
// tracker opens those. It returns the first reply. Until then the tracker may print what
// it likes, since nothing tells us on every system which of the two it will read.
func (p *process) settle() ([]byte, error) {
	waiting := p.waiting
	go func() { _, _ = p.stdin.Write(waiting) }() // A tracker that uses the named pipes may never read this.
	lines, next := newScanner(p.stdout), make(chan heard, 1)
	listen := func() {
		line, err := nextLine(lines)
		next <- heard{slices.Clone(line), err}
	}
	go listen()
	for {
		select {
		case <-p.named.opened():
			go p.keepPrinted(next, listen)
			return p.useNamedPipes()
		case h := <-next:
			isMeant := likeReply.Match(h.line) || errors.Is(h.err, bufio.ErrTooLong)
			if isMeant && !p.named.isChosen() {
				p.named.close()
				p.requests, p.replies, p.ending = p.stdin, lines, "\n"
				return h.line, h.err
			}
			if h.err != nil {
				return p.settleWithoutOutput()
			}
			p.stray = h.line
			_, _ = p.printed.Write(append(h.line, '\n'))
			go listen()
		}
	}
}

// settleWithoutOutput waits for a tracker that has closed its standard output, and may yet open the named pipes.
func (p *process) settleWithoutOutput() ([]byte, error) {
	go func() { _, _ = io.Copy(io.Discard, p.stdout) }() // after a line that was too long
	select {
	case <-p.named.opened():
		return p.useNamedPipes()
	case <-p.exited:
		return nil, io.EOF
	}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// keepPrinted reads standard output to its end, so that the tracker never waits to print.
func (p *process) keepPrinted(next chan heard, listen func()) {
	for h := <-next; h.err == nil; h = <-next {
		_, _ = p.printed.Write(append(h.line, '\n'))
		listen()
	}
	_, _ = io.Copy(io.Discard, p.stdout) // after a line that was too long
}

// useNamedPipes sends a blank line after each message, because Octave's fgetl looks one character ahead.
func (p *process) useNamedPipes() ([]byte, error) {
	p.requests, p.replies, p.ending = p.named.requests, newScanner(p.named.replies), "\n\n"
	if _, err := p.requests.Write(bytes.ReplaceAll(p.waiting, []byte("\n"), []byte(p.ending))); err != nil {
		return nil, err
	}
	return nextLine(p.replies)
}

// newScanner splits lines as bufio.ScanLines does, but does not search a long line again each time more of it arrives.
func newScanner(r io.Reader) *bufio.Scanner {
	lines, searched := bufio.NewScanner(r), 0
	lines.Buffer(nil, longestReply)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if !atEOF && bytes.IndexByte(data[searched:], '\n') < 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return bufio.ScanLines(data, atEOF)
	})
	return lines
}
