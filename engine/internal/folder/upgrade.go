package folder

import (
	"slices"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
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
func upgradeOf(m *Manifest) *upgrade {
	if m == nil || !m.isEarlier() {
		return nil
	}
	e, err := experiment.Restore(manifestFile, m.Resolved, m.Keys, m.Passes, m.Corrections)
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
