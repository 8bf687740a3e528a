package folder

import (
	"cmp"
	"errors"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/outdir"
)

// Deliver has draw write f's tables and figures in a folder that it is given,
// and moves them in. If another command has meanwhile changed the folder's
// experiment, they are not the folder's tables, and delivered is false.
func (f *Folder) Deliver(draw func(dir string) error) (delivered bool, err error) {
	switch err = (outdir.Dir{Path: f.Dir}).Deliver(draw, f.Current, f.Warn); {
	case errors.Is(err, outdir.ErrWithdrawn):
		return false, f.guard()
	case err != nil:
		return false, cmp.Or(f.guard(), err)
	}
	return true, nil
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
