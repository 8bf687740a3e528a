package folder

import (
	"maps"
	"slices"
	"strings"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// upgrade is how this program sees the cells of an earlier one's manifest.
type upgrade struct {
	manifest  *Manifest               // with this program's keys
	cells     map[cell.Key]*cell.Cell // by stored key, or nil if a correction outdates its runs
	corrected []string                // the names of such corrections
}

// isEarlier reports whether this program may give the manifest's cells other keys.
func (m *Manifest) isEarlier() bool {
	return m.NumericsVersion == cell.Numerics && (m.FormatVersion < store.Version || cell.KeysChangedSince(m.Corrections))
}

// upgradeOf returns nil if there is nothing to change.
func upgradeOf(dir string, m *Manifest) *upgrade {
	if m == nil || !m.isEarlier() {
		return nil
	}
	e, err := m.restore(dir)
	if err != nil {
		return nil
	}
	u := &upgrade{manifest: new(*m), cells: map[cell.Key]*cell.Cell{}}
	u.manifest.Keys = nil
	for i, names := range e.Rekey(m.Inputs, m.Corrections) {
		u.manifest.Keys = append(u.manifest.Keys, e.Cells[i].Key)
		u.cells[m.Keys[i]] = &e.Cells[i]
		if names != nil {
			u.cells[m.Keys[i]] = nil
			u.corrected = append(u.corrected, names...)
		}
	}
	if m.FormatVersion == store.Version && u.corrected == nil && slices.Equal(u.manifest.Keys, m.Keys) {
		return nil
	}
	slices.Sort(u.corrected)
	u.corrected = slices.Compact(u.corrected)
	return u
}

// reasons says why the earlier results are set aside.
func (u *upgrade) reasons() []string {
	lines := []string{"they come from trajbench " + u.manifest.ProgramVersion + ", and their runs are carried over"}
	for _, name := range u.corrected {
		lines = append(lines, "some cells are computed again, after a correction to "+name)
	}
	return lines
}

// Repeats returns an error unless this program would give the stored runs, from an experiment with its files as they are now.
func (f *Folder) Repeats(fresh *experiment.Experiment) error {
	keys, corrected := f.Manifest.Keys, f.Experiment.Outdated()
	if u := upgradeOf(f.Dir, f.Manifest); u != nil {
		keys, corrected = u.manifest.Keys, append(corrected, u.corrected...)
	}
	if corrected != nil {
		return input.Errorf("%s was computed before a correction to %s, so its tables would not repeat: run its experiment again", f.Dir, corrected[0])
	}
	if err := fresh.AdoptInterpreters(f.Manifest.Interpreters); err != nil {
		return err
	}
	if slices.EqualFunc(keys, fresh.Cells, func(key cell.Key, c cell.Cell) bool { return key == c.Key }) {
		return nil
	}
	return input.Errorf("the results in %s would not repeat:\n  %s\nRun the experiment again with -replace, or restore what has changed",
		f.Dir, strings.Join(f.changes(fresh), "\n  "))
}

// changes compares the files by their contents, as they may have moved.
func (f *Folder) changes(fresh *experiment.Experiment) (lines []string) {
	before, now := slices.Collect(maps.Values(f.Manifest.Inputs)), slices.Collect(maps.Values(fresh.Inputs))
	for _, path := range slices.Sorted(maps.Keys(fresh.Inputs)) {
		if !slices.Contains(before, fresh.Inputs[path]) {
			lines = append(lines, "the file "+path+" has changed since they were made")
		}
	}
	for _, path := range slices.Sorted(maps.Keys(f.Manifest.Inputs)) {
		if lines == nil && !slices.Contains(now, f.Manifest.Inputs[path]) {
			lines = append(lines, "the file "+path+" is gone, or is no longer used")
		}
	}
	if lines == nil {
		return []string{"their cells are not those that the experiment has now"}
	}
	return lines
}
