package folder

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// writtenFile lists the tables and figures in a folder, so that we never move
// or remove a file of the user's.
const writtenFile = ".written"

// Written returns the names of the tables and figures that the last report wrote.
func Written(dir string) []string {
	data, _ := os.ReadFile(filepath.Join(dir, writtenFile))
	return slices.DeleteFunc(strings.Fields(string(data)), func(name string) bool { return name != filepath.Base(name) || name[0] == '.' })
}

// NoteWritten records a report's files, and removes those of the last one that it outdates.
func NoteWritten(dir string, names []string) error {
	for _, name := range Written(dir) {
		if !slices.Contains(names, name) {
			_ = os.Remove(filepath.Join(dir, name)) // it may be gone already
		}
	}
	return store.WriteText(filepath.Join(dir, writtenFile), strings.Join(names, "\n")+"\n")
}

// Deliver has draw write f's tables and figures in a folder that it is given,
// and moves them in. If another command has meanwhile changed the folder's
// experiment, they are not the folder's tables, and delivered is false.
func (f *Folder) Deliver(draw func(dir string) (names []string, err error)) (delivered bool, err error) {
	stage := filepath.Join(f.Dir, store.TempPrefix+rand.Text())
	if err := os.Mkdir(stage, 0o777); err != nil {
		return false, fmt.Errorf("cannot write the tables: %w: check the folder's free space and permissions", err)
	}
	defer func() { _ = os.RemoveAll(stage) }()
	names, err := draw(stage)
	if err != nil {
		return false, cmp.Or(f.guard(), err)
	}
	for _, name := range names {
		if !f.Current() {
			return false, f.guard()
		}
		if err := os.Rename(filepath.Join(stage, name), filepath.Join(f.Dir, name)); err != nil {
			return false, err
		}
	}
	if !f.Current() {
		return false, f.guard()
	}
	return true, NoteWritten(f.Dir, names)
}

// Current reports whether the folder's experiment is still exactly f's.
func (f *Folder) Current() bool {
	if latestClaim(f.Dir) == f.Manifest.Claim {
		return true
	}
	m, err := current(f.Dir, input.Quiet)
	if err != nil || m.Checksum != f.Manifest.Checksum {
		return false
	}
	f.Manifest.Claim = m.Claim
	return true
}
