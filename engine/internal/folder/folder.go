package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// Folder is an open result folder.
type Folder struct {
	Dir        string
	Manifest   *Manifest
	Experiment *experiment.Experiment
	Store      *store.Store

	Warn     input.Warn
	progress []stats.Progress // by point, under a precision
	checked  atomic.Int64     // the last claim that was found to cover its cells
}

// Open opens stored results as they are. It needs no file outside the folder.
func Open(dir string, warn input.Warn) (*Folder, error) {
	m, err := current(dir, warn)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, input.Errorf("%s holds no results, as it has no %s: give the folder that -out named", dir, manifestFile)
	case errors.Is(err, errDamaged):
		return nil, fmt.Errorf("%w: run the experiment's command again, which rewrites it and reuses the stored runs", err)
	case err != nil:
		return nil, input.Errorf("%w", err)
	}
	f := &Folder{Dir: dir, Manifest: m, Warn: warn}
	if f.Experiment, err = m.restore(dir); err != nil {
		return nil, err
	}
	for _, name := range f.Experiment.Outdated() {
		warn("%s was computed before a correction to %s, and shows the earlier values: run its experiment again", dir, name)
	}
	for _, name := range cell.FormulasCorrectedSince(f.Experiment.Measures, m.Corrections) {
		warn("%s was computed before a correction to %s, and now shows the corrected values", dir, name)
	}
	f.Experiment.Inputs = m.Inputs
	f.Store, err = openStore(dir, store.Shard{}, warn)
	if err == nil {
		f.Store.Guard = f.guard
	}
	return f, err
}

// ExperimentOf returns that of a folder, and does not read its store.
func ExperimentOf(dir string) (*experiment.Experiment, error) {
	m, err := current(dir, input.Quiet)
	if err != nil {
		return nil, err
	}
	return m.restore(dir)
}

func (m *Manifest) restore(dir string) (*experiment.Experiment, error) {
	return experiment.Restore(filepath.Join(dir, manifestFile), m.Resolved, m.Keys, m.Passes, m.Corrections)
}

func openStore(dir string, shard store.Shard, warn input.Warn) (*store.Store, error) {
	s, err := store.Open(dir, shard)
	if _, later := errors.AsType[*store.VersionError](err); later {
		return nil, input.Errorf("%w", err)
	}
	if err != nil {
		return nil, err
	}
	for _, d := range s.Damaged {
		warn("%s is damaged, cut short or being written: %d bytes fail their checksum, and the runs in them count as missing", d.Path, d.Bytes)
	}
	return s, nil
}

// Refresh reads the records that other processes have stored since the folder was opened.
func (f *Folder) Refresh(warn input.Warn) error { return f.reopen(store.Shard{}, warn) }

func (f *Folder) reopen(shard store.Shard, warn input.Warn) error {
	if err := cmp.Or(f.Store.Close(), f.guard()); err != nil {
		return err
	}
	fresh, err := openStore(f.Dir, shard, warn)
	if err == nil {
		f.Store, fresh.Guard = fresh, f.guard
	}
	return err
}

// Exists reports whether a folder holds an experiment's results.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}
