package outdir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A ledger has a line for each version of each file that a command has written: its name and its digest.
// Lines are only ever added, and before the file is put in place. So a crash, or a second process
// that writes the same files, never leaves a file of ours unlisted.
//
// A line with a name alone vouches for that file if it has not been touched since, until a later line gives a digest.
// The first three releases wrote such lines.
type ledger map[string][]string

const anyContent = ""

func (d Dir) ledgerName() string { return strings.TrimSuffix(".written-"+d.Command, "-") }

func (d Dir) ledger() ledger {
	data, err := os.ReadFile(filepath.Join(d.Path, d.ledgerName()))
	if err != nil {
		data = []byte(strings.Join(d.Earlier, "\n"))
	}
	l := ledger{}
	for line := range strings.Lines(string(data)) {
		name, digest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name != "" && name == filepath.Base(name) && name[0] != '.' {
			l[name] = append(slices.DeleteFunc(l[name], func(old string) bool { return old == anyContent }), digest)
		}
	}
	return l
}

// isUntouched reports whether a file is no newer than the list that vouches for it, allowing for the time that a copy takes.
func (d Dir) isUntouched(name string) bool {
	const slack = 2 * time.Second
	listed := d.Then
	if info, err := os.Stat(filepath.Join(d.Path, d.ledgerName())); err == nil {
		listed = info.ModTime()
	}
	info, err := os.Stat(filepath.Join(d.Path, name))
	return err == nil && info.ModTime().Sub(listed) < slack
}

func (l ledger) namesBut(others []string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(l)), func(name string) bool { return slices.Contains(others, name) })
}

// state says whose a file is.
type state int

const (
	absent state = iota
	ours
	changed // since we wrote it
	foreign
)

type file struct {
	name, digest string
	state        state
}

// These stand for a digest.
const (
	noFile     = "none"
	unreadable = "unreadable" // such as a folder or a link
)

func digestOf(path string) string {
	info, err := os.Lstat(path)
	if err != nil {
		return noFile
	}
	if !info.Mode().IsRegular() {
		return unreadable
	}
	f, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return noFile
	}
	hash := sha256.New()
	if err == nil {
		_, err = io.Copy(hash, f)
		_ = f.Close()
	}
	if err != nil {
		return unreadable
	}
	return fmt.Sprintf("%.12x", hash.Sum(nil))
}

// survey reads the files before the ledger, which then lists any that another process has just written.
func (d Dir) survey(names []string) []file {
	files := make([]file, len(names))
	for i, name := range names {
		files[i] = file{name: name, digest: digestOf(filepath.Join(d.Path, name))}
	}
	l := d.ledger()
	for i := range files {
		f := &files[i]
		vouched := slices.Contains(l[f.name], anyContent) && d.isUntouched(f.name)
		switch {
		case f.digest == noFile:
		case f.digest != unreadable && (vouched || slices.Contains(l[f.name], f.digest)):
			f.state = ours
		case l[f.name] != nil:
			f.state = changed
		default:
			f.state = foreign
		}
	}
	return files
}

// note adds to the ledger the staged files, and the digests of any present ones that it only vouches for.
func (d Dir) note(present []file, stage string, staged []string) error {
	l, text := d.ledger(), ""
	add := func(name, digest string) {
		if !slices.Contains(l[name], digest) || slices.Contains(l[name], anyContent) {
			text += name + " " + digest + "\n"
		}
	}
	for _, f := range present {
		if f.state == ours {
			add(f.name, f.digest)
		} else if slices.Contains(l[f.name], anyContent) {
			add(f.name, noFile)
		}
	}
	for _, name := range staged {
		add(name, digestOf(filepath.Join(stage, name)))
	}
	f, err := os.OpenFile(filepath.Join(d.Path, d.ledgerName()), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	return errors.Join(err, f.Sync(), f.Close())
}
