package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/store"
)

func archive(dir string, n int) string { return filepath.Join(dir, fmt.Sprintf("earlier-%d", n)) }

func freeArchive(dir string) string {
	for n := 1; ; n++ {
		if _, err := os.Lstat(archive(dir, n)); err != nil {
			return archive(dir, n)
		}
	}
}

// setAside claims the folder, and moves its results into a new subfolder.
func (f *Folder) setAside(old *Manifest, after int, reasons []string, warn input.Warn) (err error) {
	to := freeArchive(f.Dir)
	if err := os.Mkdir(to, 0o777); errors.Is(err, fs.ErrExist) {
		return errOvertaken
	} else if err != nil {
		return err
	}
	if old != nil {
		err = old.movedFrom(f.Dir, to).write(to)
	} else if data, unreadable := os.ReadFile(filepath.Join(f.Dir, manifestFile)); unreadable == nil {
		err = store.WriteText(filepath.Join(to, manifestFile), string(data))
	}
	if err == nil {
		err = f.Manifest.claim(f.Dir, after)
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(to))
	}
	if err := (outdir.Dir{Path: f.Dir}).MoveTo(to); err != nil {
		return err
	}
	err = os.Rename(filepath.Join(f.Dir, store.Folder), filepath.Join(to, store.Folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	warn("moved the earlier results to %s:\n  %s", to, strings.Join(reasons, "\n  "))
	// What is taken back goes in a file that every shard reads.
	fresh, err := store.Open(f.Dir, store.Shard{})
	if err != nil {
		return err
	}
	f.Store, fresh.Guard = fresh, f.guard
	return f.takeBack()
}

// takeBack copies into the store the runs of the experiment's cells that any subfolder of earlier results has.
func (f *Folder) takeBack() error {
	entries, _ := os.ReadDir(f.Dir)
	for _, entry := range entries {
		dir := filepath.Join(f.Dir, entry.Name())
		if !strings.HasPrefix(entry.Name(), "earlier-") {
			continue
		}
		m, err := readManifest(dir)
		if err == nil && m.NumericsVersion != cell.Numerics {
			continue
		}
		earlier, err := store.Open(dir, store.Shard{})
		if err != nil {
			continue // it only saves work
		}
		if u := upgradeOf(dir, m); u != nil {
			earlier.Rename(u.cells)
		}
		if err := errors.Join(f.Store.Import(earlier, f.Manifest.Keys), earlier.Close()); err != nil {
			return err
		}
	}
	return nil
}
