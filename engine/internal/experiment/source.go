package experiment

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/experiments"
)

const (
	maxFileBytes = 16 << 20
	maxTables    = 50_000
)

// source is one layer of an experiment: the defaults, a file, or one flag.
type source struct {
	name    string // for messages
	dir     string // what its paths are relative to; "" for a shipped file
	values  tree.Table
	sweep   []Axis
	extends string
	added   []any // filters that follow those of earlier layers
}

func defaults() source {
	s, err := parse("the defaults", "", schema.Defaults())
	if err != nil {
		panic(err) // no input reaches here
	}
	return s
}

// Shipped returns the names of the experiments in the binary.
func Shipped() (names []string) {
	files, _ := fs.Glob(experiments.Files, "*.toml")
	for _, f := range files {
		names = append(names, strings.TrimSuffix(f, ".toml"))
	}
	return names
}

// Describe returns a shipped experiment's description.
func Describe(name string) string {
	var file struct{ Description string }
	_, _ = toml.DecodeFS(experiments.Files, name+".toml", &file) // a test loads each
	return file.Description
}

// readChain returns a file and all that it extends, the most basic first.
// A name is a file relative to dir, or else a shipped experiment.
func readChain(name, dir string, from []source, warn input.Warn) ([]source, error) {
	s, err := read(name, dir, from, warn)
	if err != nil {
		if len(from) > 0 && errors.Is(err, fs.ErrNotExist) {
			return nil, input.Errorf("%s: extends: %w", from[len(from)-1].name, err)
		}
		return nil, err
	}
	if s.extends == "" {
		return []source{s}, nil
	}
	from = append(from, s)
	if slices.ContainsFunc(from[:len(from)-1], s.sameFile) {
		var names []string
		for _, f := range from {
			names = append(names, f.name)
		}
		return nil, input.Errorf("%s: extends: forms a cycle, %s: remove one extends", s.name, strings.Join(names, " → "))
	}
	chain, err := readChain(s.extends, s.dir, from, warn)
	return append(chain, s), err
}

func (s *source) sameFile(other source) bool {
	a, errA := os.Stat(s.name)
	b, errB := os.Stat(other.name)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

func read(name, dir string, from []source, warn input.Warn) (source, error) {
	if name == "-" && len(from) == 0 {
		data, err := input.ReadData(name, maxFileBytes)
		if err != nil {
			return source{}, err
		}
		return parse("the experiment", ".", string(data))
	}
	path := schema.Resolve(dir, name)
	info, err := os.Stat(path)
	onDisk := err == nil && !info.IsDir() && (dir != "" || len(from) == 0)
	if !onDisk {
		if data, err := experiments.Files.ReadFile(strings.TrimSuffix(name, ".toml") + ".toml"); err == nil {
			return parse("shipped "+strings.TrimSuffix(name, ".toml")+".toml", "", string(data))
		}
	}
	data, err := input.Read(path, maxFileBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return source{}, input.Errorf("%w, and no shipped experiment has that name: %s", err, input.Suggest(strings.TrimSuffix(filepath.Base(name), ".toml"), Shipped()))
	}
	if err != nil {
		return source{}, err
	}
	text, err := input.Decode(path, data, warn)
	if err != nil {
		return source{}, err
	}
	s, err := parse(path, filepath.Dir(path), text)
	if err == nil && filepath.Base(path) == "resolved.toml" {
		s.followMove()
	}
	return s, err
}

func parse(name, dir, text string) (source, error) {
	s := source{name: name, dir: dir, values: tree.Table{}}
	if tree.TooDeep(text) {
		return s, input.Errorf("%s: brackets or dotted keys nest more than %d deep: check that every bracket is closed", name, tree.MaxNesting)
	}
	if n := strings.Count(text, "="); n > 8*maxTables || strings.Count(text, "kind") > maxTables {
		return s, input.Errorf("%s: has %d keys, past the limits of %d keys and %d filters: put long lists of targets in a scenario.truth_file, and sweep the filters' settings", name, n, 8*maxTables, schema.MaxFilters)
	}
	meta, err := toml.Decode(text, &s.values)
	if bad, ok := errors.AsType[toml.ParseError](err); ok {
		hint := ""
		if lines := strings.Split(text, "\n"); bad.Position.Line >= 1 && bad.Position.Line <= len(lines) {
			if line := lines[bad.Position.Line-1]; strings.ContainsAny(line, "“”‘’\u00a0−") {
				hint = ` (the line has typographic quotes, spaces or dashes: retype them as plain ", space and -)`
			} else if strings.Contains(line, `\`) {
				hint = " (put a Windows path in single quotes)"
			}
		}
		return s, input.Errorf("%s: line %d: %s%s", name, bad.Position.Line, bad.Message, hint)
	}
	if err != nil {
		return s, input.Errorf("%s: %w", name, err)
	}
	tree.Normalise(s.values)
	if err := s.takeSpecial(meta); err != nil {
		return s, input.Errorf("%s: %w", name, err)
	}
	if entries, _ := s.values["filter"].([]any); len(entries) > schema.MaxFilters {
		return s, input.Errorf("%s: filter: has %d entries, past the limit of %d: sweep their settings instead, or split the experiment", name, len(entries), schema.MaxFilters)
	}
	s.takeAdded()
	s.countTimes()
	// Checking each file alone lets a wrong key be blamed on the right file.
	own := maps.Clone(s.values)
	delete(own, "report") // its tables may be completed by another file
	if s.added != nil {
		own["filter"] = s.filters(own)
	}
	if _, err := schema.New(own); err != nil {
		return s, input.Errorf("%s: %w", name, err)
	}
	s.anchorPaths()
	return s, nil
}

// takeSpecial moves extends and sweep out of the values.
func (s *source) takeSpecial(meta toml.MetaData) error {
	extends, sweep := s.values["extends"], s.values["sweep"]
	delete(s.values, "extends")
	delete(s.values, "sweep")
	s.extends, _ = extends.(string)
	if extends != nil && s.extends == "" {
		return tree.WrongType("extends", extends, "the name of a file or of a shipped experiment, in quotes")
	}
	if _, ok := sweep.(tree.Table); sweep != nil && !ok {
		return tree.WrongType("sweep", sweep, "a table of dotted keys with lists of values")
	}
	for _, key := range meta.Keys() { // in the file's order
		if key[0] != "sweep" || len(key) == 1 {
			continue
		}
		v := sweep
		for _, part := range key[1:] {
			table, _ := v.(tree.Table)
			v = table[part]
		}
		if _, isTable := v.(tree.Table); isTable || v == nil {
			continue
		}
		a, err := newAxis(strings.Join(key[1:], "."), v, s.name)
		if err != nil {
			return err
		}
		s.sweep = append(s.sweep, a)
		if len(s.sweep) > maxAxes {
			return tree.Errorf("sweep", "has more than the limit of %d keys: set those with one value outside it", maxAxes)
		}
	}
	return nil
}

// takeAdded moves add_filter, which may be one table or a list, out of the values.
func (s *source) takeAdded() {
	if v, ok := s.values["add_filter"]; ok {
		if s.added, ok = v.([]any); !ok {
			s.added = []any{v}
		}
		delete(s.values, "add_filter")
	}
}

// filters returns the filters of some values, with those that the source adds.
func (s *source) filters(values tree.Table) []any {
	entries, _ := values["filter"].([]any)
	return slices.Concat(entries, s.added)
}

// countTimes gives a source that lists the times, and does not set scenario.steps, a step for each.
func (s *source) countTimes() {
	scenario, _ := s.values["scenario"].(tree.Table)
	if times, _ := scenario["times"].([]any); len(times) > 0 && scenario["steps"] == nil {
		scenario["steps"] = int64(len(times))
	}
}
