package folder

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// A folder belongs to the experiment of its latest claim, claims/N/manifest.json.
// A process writes claim N+1 under a temporary name, and renames it into place.
// Renaming onto a folder that has content fails, on network file systems too,
// so of two processes that both read claim N just one succeeds. That needs no
// lock, and no time-out after a crash. manifest.json is a copy of the latest.
const claimsFolder = "claims"

func claimDir(dir string, n int) string { return filepath.Join(dir, claimsFolder, strconv.Itoa(n)) }

// latestClaim returns the number of the latest claim, or 0.
func latestClaim(dir string) (latest int) {
	entries, _ := os.ReadDir(filepath.Join(dir, claimsFolder))
	for _, entry := range entries {
		if n, err := strconv.Atoi(entry.Name()); err == nil {
			latest = max(latest, n)
		}
	}
	return latest
}

// current returns the manifest of the folder's experiment, whose Claim is the latest.
func current(dir string, warn input.Warn) (*Manifest, error) {
	for {
		m, err := readManifest(dir)
		latest := latestClaim(dir)
		if _, later := errors.AsType[*store.VersionError](err); later || latest == 0 || err == nil && m.Claim >= latest {
			return m, err
		}
		claimed, errClaim := readManifest(claimDir(dir, latest))
		switch {
		case latestClaim(dir) != latest:
			continue
		case errClaim == nil:
			if errors.Is(err, errDamaged) {
				warn("%v, and its copy in %s is used", err, claimsFolder)
			}
			return claimed, nil
		case err == nil:
			m.Claim = latest
		}
		return m, err
	}
}

var errOvertaken = errors.New("another process has claimed the folder")

// claim makes m the folder's manifest, unless there is a claim after the given one.
func (m *Manifest) claim(dir string, after int) error {
	m.Claim = after + 1
	temp := filepath.Join(dir, claimsFolder, store.TempPrefix+rand.Text())
	defer func() { _ = os.RemoveAll(temp) }()
	if err := m.write(temp); err != nil {
		return err
	}
	err := os.Rename(temp, claimDir(dir, m.Claim))
	if latest := latestClaim(dir); latest > m.Claim || err != nil && latest == m.Claim {
		return errOvertaken
	}
	if err != nil {
		return err
	}
	store.SyncDir(filepath.Join(dir, claimsFolder))
	if m.Claim > 2 {
		_ = os.RemoveAll(claimDir(dir, m.Claim-2))
	}
	return nil
}

// publish copies the latest claim to manifest.json, until it is still the latest afterwards.
func publish(dir string) error {
	for {
		m, err := current(dir, input.Quiet)
		if err != nil {
			return err
		}
		copied, err := readManifest(dir)
		if _, missing := os.Stat(filepath.Join(dir, ResolvedFile)); err == nil && missing == nil && copied.Claim == m.Claim {
			return nil
		}
		if err := m.write(dir); err != nil {
			return err
		}
	}
}

// guard returns an error once the folder belongs to an experiment that lacks some of f's cells.
func (f *Folder) guard() error {
	latest := int64(latestClaim(f.Dir))
	if latest == f.checked.Load() {
		return nil
	}
	m, err := current(f.Dir, input.Quiet)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !covers(m.Keys, f.Manifest.Keys) {
		return takenError(f.Dir, f.Experiment, m)
	}
	f.checked.Store(latest)
	return nil
}

func takenError(dir string, e *experiment.Experiment, owner *Manifest) error {
	if owner == nil {
		return fmt.Errorf("%s has been removed: run the experiment again", dir)
	}
	return input.Errorf("%s now belongs to a different experiment, so this one stops. Going from that to this,\n  %s\n"+
		"Any runs that it had saved are in a subfolder earlier-N. To go on, choose another folder with -out", dir, strings.Join(differences(e, owner), "\n  "))
}

// GiveUp tells later commands that this one has stopped early, so that an
// edited experiment need not keep the cells that have no results.
func (f *Folder) GiveUp() {
	if m, err := current(f.Dir, input.Quiet); err == nil && m.Claim == f.Manifest.Claim {
		m.Idle = true
		if m.claim(f.Dir, m.Claim) == nil {
			_ = publish(f.Dir) // the claim is what counts
		}
	}
}
