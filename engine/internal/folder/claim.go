package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// Claim is a request to run an experiment in a folder.
type Claim struct {
	Dir     string
	Command string // that repeats the experiment
	Shard   store.Shard
	Shards  int  // for the manifest
	Replace bool // set aside results that the experiment does not have
	DryRun  bool // change nothing
}

// Prepare opens a folder for an experiment. It refuses one with results that
// the experiment would not show, unless told to set them aside.
func Prepare(e *experiment.Experiment, c Claim, warn input.Warn) (*Folder, error) {
	if info, err := os.Stat(c.Dir); err == nil && !info.IsDir() {
		return nil, input.Errorf("%s is a file: give -out a folder", c.Dir)
	}
	old, err := readManifest(c.Dir)
	damaged := errors.Is(err, errDamaged)
	switch {
	case err == nil, damaged, errors.Is(err, fs.ErrNotExist):
	case input.AtFault(err):
		return nil, err
	default:
		return nil, input.Errorf("%w: choose another folder with -out", err)
	}
	entries, _ := os.ReadDir(filepath.Join(c.Dir, store.Folder))
	if damaged && len(entries) == 0 && !c.Replace {
		return nil, input.Errorf("%w: choose another folder with -out, or add -replace to set it aside", err)
	}
	if damaged {
		warn("%v, and is written again", err)
	}
	f := &Folder{Dir: c.Dir, Manifest: NewManifest(e, c.Command, c.Shards), Experiment: e}
	if f.Store, err = openStore(c.Dir, c.Shard, warn); err != nil {
		return nil, err
	}
	stored := f.Store.Keys()
	conflict := !covers(f.Manifest.Keys, stored)
	if old != nil && len(entries) > 0 {
		// A shard does not see all records, so it goes by the manifest.
		conflict = conflict || old.NumericsVersion != experiment.Numerics || c.Shard.Count > 0 && !covers(f.Manifest.Keys, old.Keys)
	}
	switch {
	case conflict && !c.Replace:
		err = input.Errorf("%s holds results of a different experiment:\n  %s\n"+
			"Add -replace to move them to %s and go on, reusing every cell that is unchanged; or choose another folder with -out",
			c.Dir, strings.Join(differences(e, old), "\n  "), freeArchive(c.Dir))
	case c.DryRun:
	case conflict || damaged && len(entries) == 0:
		err = f.setAside(c.Shard, old, warn)
	default:
		if old != nil && len(stored) > 0 && old.Runs > e.First.Runs {
			warn("%s holds up to %d runs a cell; they are kept, but its tables will now show the first %d", c.Dir, old.Runs, e.First.Runs)
		}
		if old != nil && c.Shards == 0 && slices.Equal(old.Passes, f.Manifest.Passes) {
			f.Manifest.Shards = old.Shards
		}
		if old != nil && c.Shard.Count > 0 && old.Checksum == f.Manifest.Checksum {
			f.Manifest.Command = old.Command // a task's own names a copy of the experiment
		}
		if err = f.Manifest.write(c.Dir); err == nil {
			err = f.Store.Heal()
		}
		sweepUp(c.Dir)
	}
	if err != nil {
		return nil, errors.Join(err, f.Store.Close())
	}
	return f, nil
}

func covers(all, some []experiment.Key) bool {
	set := make(map[experiment.Key]bool, len(all))
	for _, key := range all {
		set[key] = true
	}
	return !slices.ContainsFunc(some, func(key experiment.Key) bool { return !set[key] })
}

func differences(e *experiment.Experiment, old *Manifest) (lines []string) {
	if old != nil {
		if old.NumericsVersion != experiment.Numerics {
			lines = append(lines, fmt.Sprintf("they come from trajbench %s, whose numbers differ from this version's (numerics %d, now %d)", old.ProgramVersion, old.NumericsVersion, experiment.Numerics))
		}
		lines = append(lines, e.Differences(old.Resolved, old.Inputs)...)
	}
	if len(lines) == 0 {
		lines = []string{"its store has cells that this experiment does not, or a tracker's files have changed"}
	}
	return lines
}

func archive(dir string, n int) string { return filepath.Join(dir, fmt.Sprintf("earlier-%d", n)) }

func freeArchive(dir string) string {
	for n := 1; ; n++ {
		if _, err := os.Lstat(archive(dir, n)); err != nil {
			return archive(dir, n)
		}
	}
}

// setAside moves the folder's results into a new subfolder, and takes back
// the cells that any such subfolder has.
func (f *Folder) setAside(shard store.Shard, old *Manifest, warn input.Warn) (err error) {
	to := freeArchive(f.Dir)
	if err := errors.Join(f.Store.Close(), os.Mkdir(to, 0o777)); err != nil {
		return err
	}
	for _, name := range append(Written(f.Dir), writtenFile, ResolvedFile, store.Folder, manifestFile) {
		if err := os.Rename(filepath.Join(f.Dir, name), filepath.Join(to, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	warn("moved the earlier results to %s:\n  %s", to, strings.Join(differences(f.Experiment, old), "\n  "))
	if err := f.Manifest.write(f.Dir); err != nil {
		return err
	}
	fresh, err := store.Open(f.Dir, shard)
	if err != nil {
		return err
	}
	f.Store = fresh
	entries, _ := os.ReadDir(f.Dir)
	for _, entry := range entries {
		dir := filepath.Join(f.Dir, entry.Name())
		if m, err := readManifest(dir); !strings.HasPrefix(entry.Name(), "earlier-") || err == nil && m.NumericsVersion != experiment.Numerics {
			continue
		}
		earlier, err := store.Open(dir, store.Shard{})
		if err != nil {
			continue // it only saves work
		}
		if err := errors.Join(f.Store.Import(earlier, f.Manifest.Keys), earlier.Close()); err != nil {
			return err
		}
	}
	return nil
}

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

// sweepUp removes the half-written files that a killed process left.
func sweepUp(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), store.TempPrefix) && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
