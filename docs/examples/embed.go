// Package examples holds the files that `trajbench init` writes.
package examples

import (
	_ "embed"
	"strings"
)

var (
	//go:embed experiment.toml
	experiment string
	//go:embed python/tracker.py
	python string
	//go:embed octave/tracker.m
	octave string
)

// Starter returns a commented experiment. For the language "python" or "octave"
// the experiment enters an example tracker, whose file name and text follow.
func Starter(language string) (text, name, tracker string) {
	entry := `  # { name = "` + language + `", `
	name, tracker = map[string]string{"python": "tracker.py", "octave": "tracker.m"}[language], map[string]string{"python": python, "octave": octave}[language]
	return strings.Replace(experiment, entry, strings.Replace(entry, "# ", "", 1), 1), name, tracker
}
