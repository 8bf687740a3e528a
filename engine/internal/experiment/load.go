package experiment

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/input"
)

// Experiment is a file with its defaults, parents and flags applied.
type Experiment struct {
	First *Config // at the first point of the sweep
	Sweep []Axis
	Cells []Cell // point by point, with the filters in order within each

	// Inputs holds the digest of every outside file that results depend on.
	Inputs map[string]string
	// Interpreters holds those of them that run a tracker's script, by their name in its command.
	Interpreters map[string]string

	// Memory is an estimate of the bytes that one worker needs.
	Memory float64

	// Readings says how each truth file was read.
	Readings []string

	values  tree
	sources []source
	files   fileCache
	warn    input.Warn // drops repeats
	tell    input.Warn
}

// Load reads and checks a file or a shipped experiment. Each of sets is KEY=VALUE.
func Load(name string, sets []string, warn input.Warn) (*Experiment, error) {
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
	if err := e.expand(); err != nil {
		return nil, err
	}
	return e, e.identify()
}

// Restore reads the resolved text of a stored experiment, with its cells' keys
// and passes. It touches no other file.
func Restore(name, text string, keys []Key, passes []int) (*Experiment, error) {
	s, err := parse(name, "", text)
	if err != nil {
		return nil, err
	}
	e := combine([]source{s}, func(string, ...any) {})
	if err := e.expand(); err != nil {
		return nil, err
	}
	if len(keys) != len(e.Cells) || len(passes) != len(keys) {
		return nil, input.Errorf("%s lists %d cells, but its experiment has %d: run the experiment again", name, len(keys), len(e.Cells))
	}
	for i := range e.Cells {
		e.Cells[i].Key, e.Cells[i].Pass = keys[i], passes[i]
	}
	return e, nil
}

func combine(chain []source, warn input.Warn) *Experiment {
	e := &Experiment{values: tree{}, sources: append([]source{defaults()}, chain...), Inputs: map[string]string{}, warn: once(warn), tell: warn}
	for _, s := range e.sources {
		if e.values = merge(e.values, s.values); s.added != nil {
			e.values["filter"] = s.filters(e.values)
		}
		for _, a := range e.Sweep {
			if reaches(s.values, a.path) && !slices.ContainsFunc(s.sweep, a.sameKey) {
				e.warn("%s sets %s, but %s sweeps it, and the sweep wins: to fix it, give it one value under [sweep]", s.name, a.Key, a.source)
			}
		}
		for _, a := range s.sweep {
			e.sweepOver(a)
		}
	}
	return e
}

// once drops repeats, as a sweep meets the same warning at every point. Two
// warnings are one if they differ only in their numbers, and not in a name or a key.
func once(warn input.Warn) input.Warn {
	seen := map[string]bool{}
	return func(format string, args ...any) {
		subject := format
		for _, arg := range args {
			if name, ok := arg.(string); ok {
				subject += "\n" + name
			}
		}
		if !seen[subject] {
			seen[subject] = true
			warn(format, args...)
		}
	}
}

func (e *Experiment) sweepOver(a Axis) {
	if i := slices.IndexFunc(e.Sweep, a.sameKey); i >= 0 {
		e.Sweep[i] = a
		return
	}
	e.Sweep = append(e.Sweep, a)
}

// set applies one -set flag.
func (e *Experiment) set(flag string) error {
	name := "-set " + input.Clip(flag)
	key, text, ok := strings.Cut(flag, "=")
	if key = strings.ReplaceAll(strings.TrimSpace(key), `"`, ""); !ok || key == "" || tooDeep(flag) {
		return input.Errorf("%s: write it as KEY=VALUE, such as -set detection.pd=0.9", name)
	}
	var parsed tree
	if _, err := toml.Decode("v = "+text, &parsed); err != nil || len(parsed) != 1 {
		if text == "" || strings.ContainsAny(text, "[]{}\"'\n") {
			return input.Errorf("%s: %q is not a TOML value: write it as in a file, and quote the whole flag for the shell", name, input.Clip(text))
		}
		parsed = tree{"v": text} // the shell has eaten the quotes
	}
	value := normalise(parsed["v"])
	if swept, ok := strings.CutPrefix(key, "sweep."); ok {
		a, err := newAxis(swept, value, name)
		if err != nil {
			return input.Errorf("%s: %w", name, err)
		}
		e.sweepOver(a)
		return nil
	}
	if key == "extends" || key == "sweep" {
		return input.Errorf("%s: %s cannot be set by a flag: edit the file, or set one axis as in -set 'sweep.detection.pd=[0.8, 0.9]'", name, key)
	}
	path := splitKey(key)
	layer, _ := with(nil, path, value)
	s := source{name: name, dir: ".", values: layer.(tree)}
	s.takeAdded()
	if s.anchorPaths(); s.added != nil {
		e.sources, e.values = append(e.sources, s), merge(e.values, tree{"filter": s.filters(e.values)})
		return nil
	}
	if key == "scenario.truth_file" {
		value = s.values["scenario"].(tree)["truth_file"]
	}
	if i := slices.IndexFunc(e.Sweep, Axis{path: path}.sameKey); i >= 0 {
		e.Sweep[i].Values, e.Sweep[i].source = []any{value}, name
		return nil
	}
	e.sources = append(e.sources, s)
	if _, isTable := value.(tree); isTable && len(path) == 1 {
		e.values = merge(e.values, s.values)
		return nil
	}
	values, err := with(e.values, path, value)
	if err != nil {
		return input.Errorf("%s: %s %w", name, key, err)
	}
	e.values = values.(tree)
	return nil
}

// blame turns an error about a key into one that also says where the key was set.
func (e *Experiment) blame(err error, point int) error {
	bad, ok := errors.AsType[*keyError](err)
	if !ok {
		return err
	}
	path := splitKey(bad.key)
	for i, a := range e.Sweep {
		if n := min(len(path), len(a.path)); slices.Equal(path[:n], a.path[:n]) {
			return input.Errorf("%s: %w (with %s = %s)", a.source, err, a.Key, input.Clip(Format(a.Values[e.Coordinates(point)[i]])))
		}
	}
	for _, s := range slices.Backward(e.sources[1:]) {
		if reaches(s.values, path) || s.added != nil && path[0] == "filter" {
			return input.Errorf("%s: %w", s.name, err)
		}
	}
	return input.Errorf("%s: %w", e.Source(), err)
}

// Source names the experiment's own file.
func (e *Experiment) Source() string {
	for _, s := range slices.Backward(e.sources) {
		if !strings.HasPrefix(s.name, "-set ") {
			return s.name
		}
	}
	return ""
}

// Resolved returns the whole experiment as one file that needs no other.
func (e *Experiment) Resolved() string { return render(e.values, e.Sweep) }

// Differences describes how the experiment differs from an earlier one, given
// that one's resolved text and inputs.
func (e *Experiment) Differences(resolved string, inputs map[string]string) (lines []string) {
	before, after := map[string]string{}, map[string]string{}
	for text, out := range map[*string]map[string]string{&resolved: before, new(e.Resolved()): after} {
		var t tree
		_, _ = toml.Decode(*text, &t) // what does not parse shows as unset
		flatten("", normalise(t), out)
	}
	keys := maps.Clone(before)
	maps.Copy(keys, after)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if a, b := before[key], after[key]; a != b && key != "runs" && key != "precision" && key != "description" {
			lines = append(lines, key+" was "+orUnset(a)+", and is now "+orUnset(b))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(inputs)) {
		if now, ok := e.Inputs[path]; ok && now != inputs[path] {
			lines = append(lines, "the file "+path+" has changed")
		} else if !ok && len(lines) == 0 {
			lines = append(lines, "the file "+path+" is no longer used")
		}
	}
	for _, path := range slices.Sorted(maps.Keys(e.Inputs)) {
		if inputs[path] == "" && len(lines) <= 1 {
			lines = append(lines, "the file "+path+" is newly used")
		}
	}
	const most = 8
	if len(lines) > most {
		lines = append(lines[:most], "and "+strconv.Itoa(len(lines)-most)+" more")
	}
	return lines
}

func orUnset(s string) string {
	if s == "" {
		return "unset"
	}
	return input.Clip(s)
}
