// Package outdir writes a command's files in a folder, and never over a file that the command did not write.
package outdir

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// Dir is one command's view of a folder.
type Dir struct {
	Path    string
	Command string // "" for an experiment's own tables and figures

	// Earlier lists the files of a release that kept no ledger for this command, which it wrote at the time Then.
	Earlier []string
	Then    time.Time
	// Strict refuses a file of ours that has been changed. Otherwise that is kept under another name.
	Strict bool
	// Overwrite is the user's word that any file may be replaced.
	Overwrite bool
	Mend      string // a further way out of a refusal
}

// Check returns an error if a file that is not ours matches one of the patterns, which are those of filepath.Match.
// A command calls it before its work, with every name that it may write.
func (d Dir) Check(patterns ...string) error {
	if info, err := os.Stat(d.Path); err == nil && !info.IsDir() {
		return input.Errorf("%s is a file: give -out a folder", d.Path)
	}
	present := namesIn(d.Path)
	var names []string
	for _, pattern := range patterns {
		if !strings.Contains(pattern, "*") {
			names = append(names, pattern) // The file system decides whether case matters.
			continue
		}
		for _, name := range present {
			if matches, _ := filepath.Match(pattern, name); matches {
				names = append(names, name)
			}
		}
	}
	if listed := d.ledger(); !d.Strict { // A listed file is never refused, so it need not be read.
		names = slices.DeleteFunc(names, func(name string) bool { return listed[name] != nil })
	}
	return d.refusal(d.survey(names))
}

func namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (d Dir) refusal(files []file) error {
	const mostNamed = 5
	var names []string
	for _, f := range files {
		if !d.Overwrite && (f.state == foreign || f.state == changed && d.Strict) && !slices.Contains(names, f.name) {
			names = append(names, f.name)
		}
	}
	if names == nil {
		return nil
	}
	list := strings.Join(names[:min(len(names), mostNamed)], ", ")
	if len(names) > mostNamed {
		list += fmt.Sprintf(" and %d more", len(names)-mostNamed)
	}
	writer := strings.TrimSpace("trajbench " + d.Command)
	return input.Errorf("%s has %s, which %s would replace but did not write: choose another folder with -out, or move what is yours%s",
		d.Path, list, writer, d.Mend)
}

// ErrWithdrawn means that the files were no longer wanted.
var ErrWithdrawn = errors.New("the files were withdrawn")

// Deliver has draw write the files in an empty folder, and moves them in. It then removes the
// command's other files, which they outdate. If wanted is not nil, it is asked before each move.
func (d Dir) Deliver(draw func(dir string) error, wanted func() bool, warn input.Warn) error {
	stage := filepath.Join(d.Path, store.TempPrefix+rand.Text())
	if err := os.MkdirAll(stage, 0o777); err != nil {
		return fmt.Errorf("cannot write in %s: %w: check its free space and permissions, or choose another folder with -out", d.Path, err)
	}
	defer func() { _ = os.RemoveAll(stage) }()
	if err := draw(stage); err != nil {
		return err
	}
	names := namesIn(stage)
	replaced, outdated := d.survey(names), d.survey(d.ledger().namesBut(names))
	if err := d.refusal(replaced); err != nil {
		return err
	}
	if err := d.note(slices.Concat(replaced, outdated), stage, names); err != nil {
		return err
	}
	withdrawn := func() bool { return wanted != nil && !wanted() }
	for _, f := range replaced {
		if withdrawn() {
			return ErrWithdrawn
		}
		if err := d.replace(f, stage, warn); err != nil {
			return err
		}
	}
	if withdrawn() {
		return ErrWithdrawn
	}
	for _, f := range outdated {
		if f.state == ours {
			_ = os.Remove(filepath.Join(d.Path, f.name)) // It may be gone already.
		}
	}
	return nil
}

func (d Dir) replace(f file, stage string, warn input.Warn) error {
	path := filepath.Join(d.Path, f.name)
	if f.state == changed && !d.Overwrite {
		kept := freeName(path)
		if err := os.Rename(path, kept); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		warn("%s has been changed since trajbench wrote it, so your version is kept as %s", path, kept)
	}
	return os.Rename(filepath.Join(stage, f.name), path)
}

// freeName returns the first of NAME.edited-1.EXT, NAME.edited-2.EXT and so on that is not taken.
func freeName(path string) string {
	extension := filepath.Ext(path)
	for n := 1; ; n++ {
		name := fmt.Sprint(strings.TrimSuffix(path, extension), ".edited-", n, extension)
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}

// MoveTo moves the command's files to another folder, with their ledger.
func (d Dir) MoveTo(to string) error {
	for _, name := range append(d.ledger().namesBut(nil), d.ledgerName()) {
		if err := os.Rename(filepath.Join(d.Path, name), filepath.Join(to, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
