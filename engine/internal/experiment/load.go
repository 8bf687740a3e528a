// Package experiment reads experiment files and expands them into cells.
package experiment

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
)

// Experiment is a file with its defaults, parents and flags applied.
type Experiment struct {
	First *schema.Config // at the first point of the sweep
	Sweep []Axis
	Cells []cell.Cell // point by point, with the filters in order within each

	Measures []measure.Request // those of any point

	*cell.Programs
	Recordings *world.Recordings

	// Memory is an estimate of the bytes that one worker needs.
	Memory float64

	corrections int // how many the program that made its results knew
	values      tree.Table
	sources     []source
	warn        input.Warn
	warned      sync.Map // by format
}

// WarnOnce gives a warning that arises during the runs, unless one of that form was given. It is safe for concurrent use.
func (e *Experiment) WarnOnce(format string, args ...any) {
	if _, given := e.warned.LoadOrStore(format, true); !given {
		e.warn(format, args...)
	}
}

// Load reads and checks a file or a shipped experiment. Each of sets is KEY=VALUE.
func Load(name string, sets []string, warn input.Warn) (*Experiment, error) {
	e, err := assemble(name, sets, warn)
	if err != nil {
		return nil, err
	}
	return e, e.identify(warn)
}

// LoadWorld is Load for a command that runs no filter. It reads no offline tracker's output.
func LoadWorld(name string, sets []string, warn input.Warn) (*Experiment, error) {
	e, err := assemble(name, sets, warn)
	if err != nil {
		return nil, err
	}
	e.Recordings.SkipOutputs = true
	return e, e.identify(warn)
}

func assemble(name string, sets []string, warn input.Warn) (*Experiment, error) {
	chain, err := readChain(name, "", nil, warn)
	if err != nil {
		return nil, err
	}
	if own := chain[len(chain)-1]; own.values["name"] == nil {
		// A name is not inherited, or two experiments would share a folder.
		own.values["name"] = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
		if name == "-" {
			own.values["name"] = "experiment"
		}
	}
	for _, s := range chain[:len(chain)-1] {
		delete(s.values, "description")
	}
	e := combine(chain, warn)
	for _, set := range sets {
		if err := e.set(set); err != nil {
			return nil, err
		}
	}
	e.trimFocus()
	if err := e.expand(); err != nil {
		return nil, err
	}
	e.checkPublished()
	return e, nil
}

// lastToSet returns the index of the last source that sets a key.
func (e *Experiment) lastToSet(path ...string) (index int) {
	for i, s := range e.sources {
		if tree.Reaches(s.values, path) {
			index = i
		}
	}
	return index
}

// checkPublished warns of published figures that no table will show, unless a later list of filters leaves them out.
func (e *Experiment) checkPublished() {
	p := e.First.Report.Published
	if p == nil {
		return
	}
	if m := p.Measure(); m != nil && !measure.Has(e.Measures, m) {
		e.warn("report.published is left out, as its figures are of %s, and metric.tm is false", m.Name)
	}
	var names []string
	for _, f := range e.First.Filters {
		names = append(names, f.Name)
	}
	seen, isCurrent := map[string]bool{}, e.lastToSet("report", "published", "rows") >= e.lastToSet("filter")
	for i, row := range p.Rows {
		name, cell := row[0].(string), tree.Canonical(row[:len(row)-1])
		if isCurrent && !slices.Contains(names, name) {
			e.WarnOnce("report.published.rows[%d] is left out, as there is no filter %q: %s", i+1, input.Clip(name), input.Suggest(name, names))
		} else if seen[cell] {
			e.WarnOnce("report.published.rows[%d] is left out, as an earlier row is of the same cell: remove one", i+1)
		}
		seen[cell] = true
	}
}

func combine(chain []source, warn input.Warn) *Experiment {
	e := &Experiment{corrections: cell.Corrections(), values: tree.Table{}, sources: append([]source{defaults()}, chain...), warn: warn}
	e.Programs, e.Recordings = &cell.Programs{Inputs: map[string]string{}}, &world.Recordings{Warn: warn}
	for _, s := range e.sources {
		e.values = tree.Merge(e.values, s.values)
		if s.added != nil {
			e.values["filter"] = s.filters(e.values)
		}
		for _, a := range e.Sweep {
			if tree.Reaches(s.values, a.path) && !slices.ContainsFunc(s.sweep, a.sameKey) {
				e.warn("%s sets %s, but %s sweeps it, and the sweep wins: to fix it, give it one value under [sweep]", s.name, a.Key, a.source)
			}
		}
		for _, a := range s.sweep {
			e.sweepOver(a)
		}
	}
	return e
}

func (e *Experiment) sweepOver(a Axis) {
	if i := slices.IndexFunc(e.Sweep, a.sameKey); i >= 0 {
		e.Sweep[i] = a
		return
	}
	e.Sweep = append(e.Sweep, a)
}

// trimFocus drops from an inherited report.focus the filters that a later list leaves out.
func (e *Experiment) trimFocus() {
	report, _ := e.values["report"].(tree.Table)
	focus, isList := report["focus"].([]any)
	entries, _ := e.values["filter"].([]any)
	if !isList || e.lastToSet("report", "focus") >= e.lastToSet("filter") {
		return
	}
	focus = slices.DeleteFunc(slices.Clone(focus), func(name any) bool {
		return !slices.ContainsFunc(entries, func(entry any) bool {
			f, _ := entry.(tree.Table)
			return tree.Same(f["name"], name)
		})
	})
	e.values = tree.Merge(e.values, tree.Table{"report": tree.Table{"focus": focus}})
}

// set applies one -set flag.
func (e *Experiment) set(flag string) error {
	name := "-set " + input.Clip(flag)
	key, text, ok := strings.Cut(flag, "=")
	if key = strings.ReplaceAll(strings.TrimSpace(key), `"`, ""); !ok || key == "" || tree.TooDeep(flag) {
		return input.Errorf("%s: write it as KEY=VALUE, such as -set detection.pd=0.9", name)
	}
	var parsed tree.Table
	if _, err := toml.Decode("v = "+text, &parsed); err != nil || len(parsed) != 1 {
		if text == "" || strings.ContainsAny(text, "[]{}\"'\n") {
			return input.Errorf("%s: %q is not a TOML value: write it as in a file, and quote the whole flag for the shell", name, input.Clip(text))
		}
		parsed = tree.Table{"v": text} // the shell has eaten the quotes
	}
	value := tree.Normalise(parsed["v"])
	if swept, ok := strings.CutPrefix(key, "sweep."); ok {
		a, err := newAxis(swept, value, name)
		if err != nil {
			return input.Errorf("%s: %w", name, err)
		}
		(&source{sweep: []Axis{a}}).anchorPaths()
		e.sweepOver(a)
		return nil
	}
	if key == "extends" || key == "sweep" {
		return input.Errorf("%s: %s cannot be set by a flag: edit the file, or set one axis as in -set 'sweep.detection.pd=[0.8, 0.9]'", name, key)
	}
	path := tree.SplitKey(key)
	layer, _ := tree.With(nil, path, value)
	s := source{name: name, dir: ".", values: layer.(tree.Table)}
	s.takeAdded()
	s.countTimes()
	if s.anchorPaths(); s.added != nil {
		e.sources, e.values = append(e.sources, s), tree.Merge(e.values, tree.Table{"filter": s.filters(e.values)})
		return nil
	}
	if file, ok := value.(string); ok && file != "" && isPathKey(path) {
		value = absolute(file)
	}
	if i := slices.IndexFunc(e.Sweep, Axis{path: path}.sameKey); i >= 0 {
		e.Sweep[i].Values, e.Sweep[i].source = []any{value}, name
		return nil
	}
	e.sources = append(e.sources, s)
	if _, isTable := value.(tree.Table); isTable && len(path) == 1 || key == "scenario.times" {
		e.values = tree.Merge(e.values, s.values)
		return nil
	}
	values, err := tree.With(e.values, path, value)
	if err != nil {
		return input.Errorf("%s: %s %w", name, key, err)
	}
	e.values = values.(tree.Table)
	return nil
}

// blame turns an error about a key into one that also says where the key was set.
func (e *Experiment) blame(err error, point int) error {
	bad, ok := errors.AsType[*tree.KeyError](err)
	if !ok {
		return err
	}
	path := tree.SplitKey(bad.Key)
	for i, a := range e.Sweep {
		if n := min(len(path), len(a.path)); slices.Equal(path[:n], a.path[:n]) {
			return input.Errorf("%s: %w (with %s = %s)", a.source, err, a.Key, input.Clip(tree.Format(a.Values[e.Coordinates(point)[i]])))
		}
	}
	for _, s := range slices.Backward(e.sources[1:]) {
		if tree.Reaches(s.values, path) || s.added != nil && path[0] == "filter" {
			return input.Errorf("%s: %w", s.name, err)
		}
	}
	return input.Errorf("%s: %w", e.Source(), err)
}

// Source names the experiment's own file.
func (e *Experiment) Source() string {
	for _, s := range slices.Backward(e.sources) {
		if !s.isFlag() {
			return s.name
		}
	}
	return ""
}
