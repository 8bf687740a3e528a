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

	"trajbench/engine/internal/cell"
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
	Task    bool // the experiment is a copy that was queued, and never changes the folder's
	DryRun  bool // change nothing
}

// Prepare claims a folder for an experiment. It refuses one that belongs to an
// experiment with other cells, unless told to set that aside.
func Prepare(e *experiment.Experiment, c Claim, warn input.Warn) (*Folder, error) {
	if info, err := os.Stat(c.Dir); err == nil && !info.IsDir() {
		return nil, input.Errorf("%s is a file: give -out a folder", c.Dir)
	}
	for {
		f, err := prepare(e, c, warn)
		if !errors.Is(err, errOvertaken) {
			return f, err
		}
	}
}

func prepare(e *experiment.Experiment, c Claim, warn input.Warn) (*Folder, error) {
	after := latestClaim(c.Dir)
	old, err := current(c.Dir, warn)
	damaged := errors.Is(err, errDamaged)
	switch {
	case err == nil:
		after = old.Claim
	case damaged, errors.Is(err, fs.ErrNotExist):
	case input.AtFault(err):
		return nil, err
	default:
		return nil, input.Errorf("%w: choose another folder with -out", err)
	}
	if old == nil {
		if err := checkUnclaimed(c.Dir, after); err != nil {
			return nil, err
		}
	}
	isUsers := damaged && !hasRecords(c.Dir)
	if isUsers && !c.Replace {
		return nil, input.Errorf("%w: choose another folder with -out, or add -replace to set it aside", err)
	}
	if damaged {
		warn("%v, and is written again", err)
	}
	if old != nil && c.Shard.Count > 0 && !c.Replace {
		if err := e.AdoptInterpreters(old.Interpreters); err != nil {
			return nil, err
		}
	}
	f := &Folder{Dir: c.Dir, Manifest: NewManifest(e, c.Command, c.Shards), Experiment: e, Warn: warn}
	f.Manifest.Home, _ = filepath.Abs(c.Dir)
	if f.Store, err = openStore(c.Dir, c.Shard, warn); err != nil {
		return nil, err
	}
	f.Store.Guard = f.guard
	earlier, owner := upgradeOf(c.Dir, old), old
	if earlier != nil {
		f.Store.Rename(earlier.cells)
		owner = earlier.manifest
	}
	conflict := f.conflicts(owner, c)
	switch {
	case c.Task && (old == nil || conflict || earlier != nil):
		return nil, takenError(c.Dir, e, old)
	case conflict && !c.Replace && latestClaim(c.Dir) > after:
		return nil, errOvertaken // the records may be a later claim's
	case conflict && !c.Replace:
		return nil, input.Errorf("%s belongs to a different experiment:\n  %s\n"+
			"Add -replace to move its results to %s and go on, reusing every cell that is unchanged; or choose another folder with -out",
			c.Dir, strings.Join(differences(e, old), "\n  "), freeArchive(c.Dir))
	case c.DryRun:
		return f, nil
	case c.Task:
	case conflict || isUsers:
		err = f.setAside(old, after, differences(e, old), warn)
	case earlier != nil:
		if c.Shards == 0 {
			f.Manifest.Shards = old.Shards
		}
		err = f.setAside(old, after, earlier.reasons(), warn)
	default:
		if err = f.extend(old, c, after, warn); err == nil && c.Replace {
			err = f.takeBack() // An earlier -replace may have failed before it could.
		}
		if err == nil && old != nil {
			f.warnOfOtherFolders(old)
		}
	}
	if err == nil && c.Shard.Count > 0 && f.Store.Shard() != c.Shard {
		err = f.reopen(c.Shard, warn)
	}
	if err == nil && !c.Task {
		err = publish(c.Dir)
	}
	if err != nil {
		_ = f.Store.Close()
		return nil, err
	}
	f.Store.Acknowledge()
	sweepUp(c.Dir)
	return f, nil
}

// conflicts reports whether the folder has cells that the experiment would not show.
func (f *Folder) conflicts(old *Manifest, c Claim) bool {
	mine, stored := f.Manifest.Keys, f.Store.Keys()
	switch {
	case old == nil:
		return !covers(mine, stored)
	case old.NumericsVersion != cell.Numerics:
		return true
	case c.Task:
		return !covers(old.Keys, mine)
	case (old.Idle || old.Claim == 0 && old.Shards == 0) && c.Shard.Count == 0: // a shard does not see all records
		return !covers(mine, stored)
	}
	return !covers(mine, old.Keys)
}

// extend claims a folder whose cells the experiment all has.
func (f *Folder) extend(old *Manifest, c Claim, after int, warn input.Warn) error {
	m := f.Manifest
	if old == nil {
		return m.claim(f.Dir, after)
	}
	if c.Shards == 0 && slices.Equal(old.Passes, m.Passes) {
		m.Shards = old.Shards
	}
	corrected := cell.MeasuresCorrectedSince(f.Experiment.Measures, old.Corrections)
	for i := 0; old.Checksum == m.Checksum && i < len(corrected); i++ {
		warn("the runs in %s are computed again, after a correction to %s", f.Dir, corrected[i])
	}
	switch shard := c.Shard.Count > 0; {
	case shard && old.Runs > m.Runs && covers(old.Keys, m.Keys) && corrected == nil:
		warn("%s asks for %d runs a cell, and this shard for only %d: the folder's tables will show %d", f.Dir, old.Runs, m.Runs, old.Runs)
		return nil
	case shard && old.Runs > m.Runs:
		return input.Errorf("%s asks for %d runs a cell, which a shard may not cut to %d: give -runs %d, or choose another folder with -out", f.Dir, old.Runs, m.Runs, old.Runs)
	case old.Checksum == m.Checksum && corrected == nil && (shard || old.Home == m.Home) && old.Shards == m.Shards && !old.Idle && old.Claim > 0 && (shard || old.Command == m.Command):
		f.Manifest = old
		return nil
	case shard && old.Checksum == m.Checksum:
		m.Command = old.Command
	case old.Runs > m.Runs && len(f.Store.Keys()) > 0:
		warn("%s holds up to %d runs a cell; they are kept, but its tables will now show the first %d", f.Dir, old.Runs, m.Runs)
	}
	return m.claim(f.Dir, after)
}

func covers(all, some []cell.Key) bool {
	set := make(map[cell.Key]bool, len(all))
	for _, key := range all {
		set[key] = true
	}
	return !slices.ContainsFunc(some, func(key cell.Key) bool { return !set[key] })
}

func differences(e *experiment.Experiment, old *Manifest) (lines []string) {
	if old != nil {
		if old.NumericsVersion != cell.Numerics {
			lines = append(lines, fmt.Sprintf("they come from trajbench %s, whose numbers differ from this version's (numerics %d, now %d)", old.ProgramVersion, old.NumericsVersion, cell.Numerics))
		}
		lines = append(lines, e.Differences(old.Resolved, old.Inputs)...)
	}
	if len(lines) == 0 {
		lines = []string{"it has cells that this experiment does not"}
		if old != nil && old.isEarlier() {
			lines = []string{"it comes from an earlier trajbench, " + old.ProgramVersion}
		}
	}
	return lines
}

// warnOfOtherFolders says if a tracker's stored runs were made in another folder that still exists, with the same scripts.
func (f *Folder) warnOfOtherFolders(old *Manifest) {
	if !f.Experiment.First.StartsPrograms() || old.Checksum == f.Manifest.Checksum {
		return
	}
	before, err := old.restore(f.Dir)
	if err != nil {
		return
	}
	dirs := before.UnwatchedDirs()
	for key, dir := range f.Experiment.UnwatchedDirs() {
		then, errThen := os.Stat(dirs[key])
		now, errNow := os.Stat(dir)
		if errThen == nil && errNow == nil && !os.SameFile(then, now) {
			f.Experiment.WarnOnce("runs that a tracker made in %s are reused for the one in %s, whose command and scripts are the same: "+
				"if it reads other files that differ, list them in its watch, and add -replace", dirs[key], dir)
		}
	}
}

// sweepUp removes the half-written files that a killed process left.
func sweepUp(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), store.TempPrefix) && time.Since(info.ModTime()) > time.Hour {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}
