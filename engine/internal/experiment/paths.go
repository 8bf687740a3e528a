package experiment

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// isPathKey reports whether a key's value is the path of a file or a folder.
func isPathKey(path []string) bool {
	return slices.Equal(path, []string{"scenario", "truth_file"}) || len(path) == 3 && path[0] == "filter" && (path[2] == "file" || path[2] == "dir")
}

// changePaths replaces each path of the source. For a tracker's folder, change is also given its command.
func (s *source) changePaths(change func(path string, command []any) string) {
	changed := func(v any, command []any) any {
		if path, ok := v.(string); ok && path != "" {
			return change(path, command)
		}
		return v
	}
	if scenario, ok := s.values["scenario"].(tree.Table); ok && scenario["truth_file"] != nil {
		scenario["truth_file"] = changed(scenario["truth_file"], nil)
	}
	for _, a := range s.sweep {
		for i := 0; isPathKey(a.path) && i < len(a.Values); i++ {
			a.Values[i] = changed(a.Values[i], nil)
		}
	}
	for _, entry := range s.filters(s.values) {
		f, _ := entry.(tree.Table)
		if f["file"] != nil {
			f["file"] = changed(f["file"], nil)
		}
		if f["kind"] == schema.ExternalKind {
			if f["dir"] == nil {
				f["dir"] = "."
			}
			command, _ := f["command"].([]any)
			f["dir"] = changed(f["dir"], command)
		}
	}
}

// anchorPaths makes paths absolute, so that they mean the same from any folder
// and after the file is merged with others.
func (s *source) anchorPaths() {
	s.changePaths(func(path string, _ []any) string { return absolute(schema.Resolve(s.dir, path)) })
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// followMove mends the paths of a result folder's experiment, if the folder was moved or copied
// together with the files. The manifest beside the source says where the folder was made.
func (s *source) followMove() {
	now := absolute(filepath.Dir(s.name))
	var manifest struct{ Home string }
	data, _ := os.ReadFile(filepath.Join(now, "manifest.json"))
	if json.Unmarshal(data, &manifest) != nil || manifest.Home == "" || manifest.Home == now {
		return
	}
	s.changePaths(func(path string, command []any) string {
		relative, err := filepath.Rel(manifest.Home, path)
		moved := filepath.Join(now, relative)
		if err == nil && (holds(moved, command) || !exists(path) && exists(moved)) {
			return moved
		}
		return path
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// holds reports whether a file exists, or whether a folder has a file that a command names.
func holds(path string, command []any) bool {
	return command == nil && exists(path) || slices.ContainsFunc(command, func(word any) bool {
		name, _ := word.(string)
		return filepath.IsLocal(name) && exists(filepath.Join(path, name))
	})
}

// Rewritten returns the experiment as Resolved does, with each path changed. A word of a
// tracker's command is changed by a function of its own, which is also given the tracker's folder.
func (e *Experiment) Rewritten(path func(string) string, word func(dir, word string, first bool) string) (string, error) {
	s, err := parse(e.Source(), "", e.Resolved())
	if err != nil {
		return "", err
	}
	for _, entry := range s.filters(s.values) {
		f, _ := entry.(tree.Table)
		dir, _ := f["dir"].(string)
		for _, key := range []string{"command", "watch"} {
			words, _ := f[key].([]any)
			for i, w := range words {
				words[i] = word(dir, w.(string), i == 0 && key == "command")
			}
		}
	}
	s.changePaths(func(old string, _ []any) string { return path(old) })
	return render(s.values, s.sweep), nil
}
