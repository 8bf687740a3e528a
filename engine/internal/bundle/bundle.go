// Package bundle packs an experiment with the files that it uses and the tables that it gave.
package bundle

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// Bundle is what goes in the file.
type Bundle struct {
	Files []string // of the user's, which keep their places below the root
	Needs []string // what a reviewer must have besides trajbench

	from       *folder.Folder
	fresh      *experiment.Experiment // with its files as they are now
	tables     map[string]string      // by name
	dirs       []string               // in which trackers run
	root, text string
}

// New gathers a complete folder's bundle. Its files must still be those that gave the results.
func New(ctx context.Context, f *folder.Folder) (b *Bundle, err error) {
	if err := f.CheckComplete(); err != nil {
		return nil, err
	}
	e, err := f.Experiment.Afresh()
	if err != nil {
		return nil, err
	}
	if err := f.Repeats(e); err != nil {
		return nil, err
	}
	b = &Bundle{from: f, fresh: e}
	if err := b.gather(); err != nil {
		return nil, err
	}
	if b.text, err = e.Rewritten(b.inside, b.word); err != nil {
		return nil, err
	}
	for _, path := range b.Files {
		if strings.Contains(b.text, strings.Trim(tree.Format(path), `"`)) {
			return nil, input.Errorf("the experiment names %s by a full path that another machine will lack: "+
				"give it relative to the tracker's dir, and run the experiment again", path)
		}
	}
	b.tables, err = report.Tables(ctx, f) // The folder's own may be older than its runs.
	return b, err
}

func (b *Bundle) gather() error {
	e, installed := b.fresh, map[string]bool{}
	var entries []schema.Filter // at every point, as a command or a folder may be swept
	for point := range e.Points() {
		config, err := e.Config(point)
		if err != nil {
			return err
		}
		entries = append(entries, config.Filters...)
	}
	for _, f := range entries {
		if f.Traits.Registered() {
			b.need(fmt.Sprintf("the build of trajbench that has the kind %q", f.Kind))
		}
		if !f.Traits.StartsProgram {
			continue
		}
		b.dirs = append(b.dirs, f.Dir)
		if slices.ContainsFunc(f.Command, func(word string) bool { return strings.Contains(word, "trajbench._") }) {
			b.need("the Python package trajbench, in the minor version of Python that made the results")
		}
		if name := f.Command[0]; isInstalled(name) {
			program, _ := f.Program() // Load has found it.
			installed[program] = true
			b.need(fmt.Sprintf("the program %s, or the libraries that %q uses", portable(name), f.Name))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(e.Inputs)) {
		if filepath.IsAbs(path) && !installed[path] {
			b.Files = append(b.Files, path)
		}
	}
	for _, dir := range b.dirs {
		b.widenRoot(dir)
	}
	for _, path := range b.Files {
		b.widenRoot(filepath.Dir(path))
	}
	return nil
}

func (b *Bundle) need(what string) {
	if !slices.Contains(b.Needs, what) {
		b.Needs = append(b.Needs, what)
	}
}

// isInstalled reports whether a command's program belongs to the machine, and not to the tracker.
func isInstalled(name string) bool { return filepath.Base(name) == name || cell.IsInterpreter(name) }

// portable returns the name under which another machine is likely to have an installed program.
func portable(name string) string {
	base := filepath.Base(name)
	if base != name && strings.HasPrefix(base, "python") {
		return "python3"
	}
	return base
}

func (b *Bundle) widenRoot(dir string) {
	if b.root == "" {
		b.root = dir
	}
	for b.root != filepath.Dir(b.root) {
		if relative, err := filepath.Rel(b.root, dir); err == nil && filepath.IsLocal(relative) {
			return
		}
		b.root = filepath.Dir(b.root)
	}
}

// inside returns a path's place in the bundle.
func (b *Bundle) inside(path string) string {
	relative, _ := filepath.Rel(b.root, path)
	return filepath.ToSlash(filepath.Join("files", relative))
}

// word makes a word of a tracker's command hold on another machine.
func (b *Bundle) word(dir, word string, first bool) string {
	if first && isInstalled(word) {
		return portable(word)
	}
	if flag, value, ok := strings.Cut(word, "="); ok && filepath.IsAbs(value) {
		return flag + "=" + b.word(dir, value, false)
	}
	isBundled := func(path string) bool {
		matches, _ := filepath.Match(word, path)
		return matches || path == word
	}
	if relative, err := filepath.Rel(dir, word); err == nil && slices.ContainsFunc(b.Files, isBundled) {
		return "./" + filepath.ToSlash(relative)
	}
	return word
}

func (b *Bundle) readme() string {
	m := b.from.Manifest
	text := fmt.Sprintf(`This bundle repeats the experiment %q. Unpack it, and run in its folder:

    trajbench -exp experiment.toml -out repeated

Then compare repeated/summary.csv with expected/summary.csv, which trajbench %s made on %s/%s.
The same version gives the same numbers on the same kind of processor. Run times always differ.
`, m.Name, m.ProgramVersion, m.Machine.OS, m.Machine.Arch)
	for _, need := range b.Needs {
		text += "The bundle does not hold " + need + ".\n"
	}
	return text
}

// Write writes the zip file.
func (b *Bundle) Write(w io.Writer) error {
	archive := zip.NewWriter(w)
	err := errors.Join(add(archive, "README.txt", 0o644, strings.NewReader(b.readme())), add(archive, "experiment.toml", 0o644, strings.NewReader(b.text)))
	for _, dir := range slices.Compact(slices.Sorted(slices.Values(b.dirs))) {
		err = errors.Join(err, add(archive, b.inside(dir)+"/", fs.ModeDir|0o755, strings.NewReader("")))
	}
	for _, path := range b.Files {
		err = errors.Join(err, addFile(archive, b.inside(path), path))
	}
	for _, name := range slices.Sorted(maps.Keys(b.tables)) {
		err = errors.Join(err, add(archive, "expected/"+name, 0o644, strings.NewReader(b.tables[name])))
	}
	return errors.Join(err, archive.Close())
}

func addFile(archive *zip.Writer, name, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	info, err := f.Stat()
	if err == nil {
		err = add(archive, name, info.Mode(), f)
	}
	return errors.Join(err, f.Close())
}

func add(archive *zip.Writer, name string, mode fs.FileMode, content io.Reader) error {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()}
	header.SetMode(mode)
	w, err := archive.CreateHeader(header)
	if err == nil {
		_, err = io.Copy(w, content)
	}
	return err
}
