package folder

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
)

// Merge copies the records of the other folders into dir, each once, and opens it.
func Merge(dir string, others []string, warn input.Warn) (*Folder, error) {
	if len(others) == 0 {
		return Open(dir, warn)
	}
	for {
		f, err := merge(dir, others, warn)
		if !errors.Is(err, errOvertaken) {
			return f, err
		}
	}
}

func merge(dir string, others []string, warn input.Warn) (*Folder, error) {
	// The experiment is that of dir, if it has one, with the most runs that any folder asks for.
	after := latestClaim(dir)
	reference, err := current(dir, warn)
	referenceDir := dir
	if reference != nil {
		after = reference.Claim
	}
	if input.AtFault(err) {
		return nil, err
	}
	if reference == nil {
		if err := checkUnclaimed(dir, after); err != nil {
			return nil, err
		}
	}
	var usable []string
	for _, other := range others {
		m, err := current(other, warn)
		if _, later := errors.AsType[*store.VersionError](err); later {
			return nil, err
		}
		if info, statErr := os.Stat(filepath.Join(other, store.Folder)); err != nil && (statErr != nil || !info.IsDir()) {
			warn("%s holds no results, and is left out", other)
			continue
		}
		usable = append(usable, other)
		if err != nil {
			warn("the manifest of %s is missing or damaged: only its records of this experiment are used", other)
			continue
		}
		m = m.movedFrom(other, dir)
		if reference == nil {
			reference, referenceDir = m, other
		}
		if !slices.Equal(m.Keys, reference.Keys) || m.NumericsVersion != reference.NumericsVersion {
			return nil, foreign(other, m, referenceDir)
		}
		shards, corrections := max(reference.Shards, m.Shards), max(reference.Corrections, m.Corrections)
		if m.Runs > reference.Runs {
			reference = m
		}
		reference.Shards = shards
		reference.Corrections = corrections // so that runs from before a correction count as missing
	}
	if reference == nil {
		return nil, input.Errorf("none of the folders has a %s: give those that the shards' -out named", manifestFile)
	}
	if err := reference.claim(dir, after); err != nil {
		return nil, err
	}
	if err := publish(dir); err != nil {
		return nil, err
	}
	f, err := Open(dir, warn)
	if err != nil {
		return nil, err
	}
	for _, other := range usable {
		s, err := openStore(other, store.Shard{}, warn)
		if err == nil {
			err = errors.Join(f.Store.Import(s, reference.Keys), s.Close())
		}
		if err != nil {
			return nil, errors.Join(err, f.Store.Close())
		}
	}
	return f, nil
}

func foreign(dir string, m *Manifest, referenceDir string) error {
	reference, err := Open(referenceDir, input.Quiet)
	if err != nil {
		return err
	}
	defer func() { _ = reference.Store.Close() }()
	switch isEarlier := upgradeOf(dir, m) != nil; {
	case isEarlier == (upgradeOf(referenceDir, reference.Manifest) != nil):
	case isEarlier:
		return earlierShard(dir, m)
	default:
		return earlierShard(referenceDir, reference.Manifest)
	}
	return input.Errorf("%s is foreign: it holds a different experiment from %s. Going from the first to the second,\n  %s\nLeave it out, or redo it with:\n  %s",
		dir, referenceDir, strings.Join(differences(reference.Experiment, m), "\n  "), redoCommand(referenceDir, dir, "-replace"))
}

func earlierShard(dir string, m *Manifest) error {
	return input.Errorf("%s comes from an earlier trajbench, %s, whose version of some cells differs. "+
		"Carry its runs over with this command, and merge again:\n  %s", dir, m.ProgramVersion, redoCommand(dir, dir))
}

// redoCommand runs one folder's experiment in another, as the shard that that one was.
func redoCommand(source, dir string, flags ...string) string {
	words := append([]string{"trajbench", "-exp", filepath.Join(source, ResolvedFile), "-out", dir}, flags...)
	entries, _ := os.ReadDir(filepath.Join(dir, store.Folder))
	if len(entries) > 0 {
		var shard store.Shard
		if n, _ := fmt.Sscanf(entries[0].Name(), "shard-%d-of-%d-", &shard.Index, &shard.Count); n == 2 {
			words = append(words, "-shard", shard.String())
		}
	}
	return escape.Shell(words...)
}

// MissingShards returns which of count shards have runs that are not stored.
func (f *Folder) MissingShards(count int) (shards []int, runs int) {
	passes, set := len(f.Experiment.Passes()), map[int]bool{}
	for u := range pool.Units(f.Experiment, f.Store, store.Shard{}) {
		if u.Missing > 0 {
			set[store.Owner(u.Pass, passes, u.Block, count)], runs = true, runs+u.Missing
		}
	}
	return slices.Sorted(maps.Keys(set)), runs
}

// CheckComplete returns an error that names what is missing, and the commands that compute it.
func (f *Folder) CheckComplete() error {
	if _, err := f.Plan(); err != nil {
		return err
	}
	err := f.missing()
	if short := f.Shortfall(); err != nil && short != "" {
		return fmt.Errorf("%s.\n%w", short, err)
	}
	return err
}

func (f *Folder) missing() error {
	count := f.Manifest.Shards
	shards, runs := f.MissingShards(max(count, 1))
	if runs == 0 {
		return nil
	}
	resume := escape.Shell("trajbench", "-exp", filepath.Join(f.Dir, ResolvedFile), "-out", f.Dir)
	if count == 0 {
		return fmt.Errorf("%s is incomplete: %d runs are missing. Compute them with:\n  %s", f.Dir, runs, resume)
	}
	const mostListed = 10
	var mend strings.Builder
	for _, i := range shards[:min(len(shards), mostListed)] {
		fmt.Fprintf(&mend, "  %s -shard %d/%d\n", resume, i, count)
	}
	if len(shards) > mostListed {
		mend.WriteString("  and so on\n")
	}
	return fmt.Errorf("%s is incomplete: %d runs are missing, from shards %s of %d. Run each, and merge again:\n%s"+
		"Or leave out -shard to finish it here; or, under Slurm, repeat the `trajbench slurm` command", f.Dir, runs, Ranges(shards), count, mend.String())
}

// Ranges writes rising numbers as Slurm does: 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		part, first := strconv.Itoa(numbers[i]), i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
