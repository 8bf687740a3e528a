// Package examples holds the files that `trajbench init` writes.
package examples

import (
	"embed"
	"strings"
)

var (
	//go:embed experiment.toml radar.toml sensors.toml data.toml
	experiments embed.FS
	//go:embed python/tracker.py
	python string
	//go:embed octave/tracker.m
	octave string
)

// Starter returns a commented experiment. For the language "python" or "octave"
// the experiment enters an example tracker, whose file name and text follow.
func Starter(language string) (text, name, tracker string) {
	name, tracker = map[string]string{"python": "tracker.py", "octave": "tracker.m"}[language], map[string]string{"python": python, "octave": octave}[language]
	return Experiment("experiment", language), name, tracker
}

// Experiment is Starter's text for the example of the given name, such as "radar".
func Experiment(name, language string) string {
	text, _ := experiments.ReadFile(name + ".toml")
	entry := `  # { name = "` + language + `", `
	return strings.Replace(string(text), entry, strings.Replace(entry, "# ", "", 1), 1)
}
