package experiment

import (
	"slices"
	"strings"

	"trajbench/engine/internal/tree"
)

// givenBy returns those of some keys that one of the chosen sources sets.
func (e *Experiment) givenBy(chosen func(*source) bool, keys []string) (given []string) {
	for _, key := range keys {
		sets := func(s source) bool {
			return chosen(&s) && (tree.Reaches(s.values, tree.SplitKey(key)) || key == "sweep" && s.sweep != nil)
		}
		if slices.ContainsFunc(e.sources[1:], sets) {
			given = append(given, key)
		}
	}
	return given
}

func (s *source) isFlag() bool { return strings.HasPrefix(s.name, "-set ") }

func (s *source) isUsers() bool { return s.dir != "" }

// GivenByFlags returns those of some keys that a flag sets.
func (e *Experiment) GivenByFlags(keys ...string) []string { return e.givenBy((*source).isFlag, keys) }

// GivenByUser returns those of some keys that a flag or a file of the user's sets.
func (e *Experiment) GivenByUser(keys ...string) []string { return e.givenBy((*source).isUsers, keys) }

// FilterEntry returns a filter's entry as TOML, with the settings that the user's files give it under [tracking].
func (e *Experiment) FilterEntry(index int) string {
	entry := tree.Table{}
	for _, s := range e.sources {
		if tracking, ok := s.values["tracking"].(tree.Table); ok && s.isUsers() {
			entry = tree.Merge(entry, tracking)
		}
	}
	return tree.Format(tree.Merge(entry, e.values["filter"].([]any)[index].(tree.Table)))
}
