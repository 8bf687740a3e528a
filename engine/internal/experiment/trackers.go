package experiment

import (
	"os"
	"path/filepath"
	"strings"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// A tracker's folder is no part of its key, so that a project can move. The key has the
// files that we can find and those in watch. What follows is for the files that we cannot.

// UnwatchedDirs returns, by their cells' keys, the folders of the trackers that have no watch.
func (e *Experiment) UnwatchedDirs() map[cell.Key]string {
	dirs := map[cell.Key]string{}
	for point := range e.Points() {
		config, err := e.Config(point)
		for i := 0; err == nil && i < len(config.Filters); i++ {
			if f := &config.Filters[i]; f.Traits.StartsProgram && f.Watch == nil {
				dirs[e.CellsAt(point)[i].Key] = f.Dir
			}
		}
	}
	return dirs
}

// places has the folder in which the tracker of each key runs.
type places map[cell.Key]string

// check refuses two trackers in different folders that have one key, since only one of them would be run.
func (p places) check(c *cell.Cell, f *schema.Filter) error {
	if !f.Traits.StartsProgram || f.Watch != nil {
		return nil
	}
	other, taken := p[c.Key]
	if !taken {
		p[c.Key] = f.Dir
		return nil
	}
	a, _ := os.Stat(other)
	if b, _ := os.Stat(f.Dir); os.SameFile(a, b) {
		return nil
	}
	return tree.Errorf(schema.FilterKey(c.Filter, "dir"), "is %s, but the tracker in %s has the same command and scripts, "+
		`so we cannot tell their runs apart: list the files in which they differ in each one's watch, as in watch = ["config.txt"]`, f.Dir, other)
}

// warnOfFolders says if a command or an option names a folder, whose files are not watched.
func (e *Experiment) warnOfFolders(f *schema.Filter) {
	if !f.Traits.StartsProgram || f.Watch != nil || f.Command[0] == "go" {
		return
	}
	own, _ := os.Stat(f.Dir)
	for _, word := range cell.Mentions(f) {
		info, err := os.Stat(schema.Resolve(f.Dir, word))
		isName := strings.Trim(word, "./\\") != ""
		if isName && err == nil && info.IsDir() && !os.SameFile(info, own) && !e.UsesFileIn(schema.Resolve(f.Dir, word)) {
			e.WarnOnce("%q is given the folder %s, and stored runs are reused even if its files change: if the tracker reads them, add watch = [%q]",
				f.Name, word, filepath.ToSlash(filepath.Join(word, "*")))
		}
	}
}
