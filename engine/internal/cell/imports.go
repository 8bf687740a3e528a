package cell

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"trajbench/engine/internal/schema"
)

// search finds the scripts that a tracker uses, by reading them. It runs none, so
// it cannot see a name that a script computes: the key watch is for those.
type search struct {
	found []string
	roots []string // the folders in which a module is looked for
}

// Mentions returns each text of a tracker's arguments and options that may be a path.
func Mentions(f *schema.Filter) []string {
	return slices.Concat(f.Command[1:], partsOf(f.Command), textsOf(f.Options))
}

// partsOf returns the values within words such as --weights=a.txt,b.txt, @args.txt and -wa.txt, or within a line for a shell.
func partsOf(command []string) (parts []string) {
	isSeparator := func(r rune) bool { return strings.ContainsRune("=,;:@<'\"() \t\n", r) }
	for _, word := range command[1:] {
		if _, value, ok := strings.Cut(word, "="); ok {
			parts = append(parts, value)
		}
		if len(word) > 2 && word[0] == '-' && word[1] != '-' {
			parts = append(parts, word[2:])
		}
		if word = redirection.ReplaceAllString(word, ""); strings.ContainsFunc(word, isSeparator) {
			parts = append(parts, strings.FieldsFunc(word, isSeparator)...)
		}
	}
	return parts
}

// redirection matches the file to which a shell writes.
var redirection = regexp.MustCompile(`(>|\btee( -a)?)\s*\S+`)

func textsOf(v any) (texts []string) {
	switch v := v.(type) {
	case string:
		if v != "" {
			return []string{v}
		}
	case []any:
		for _, item := range v {
			texts = append(texts, textsOf(item)...)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			texts = append(texts, textsOf(v[key])...)
		}
	}
	return texts
}

// isInput reports whether a path is a file that a tracker may read. It more likely writes a log.
func isInput(path string) bool { return isFile(path) && filepath.Ext(path) != ".log" }

// filesUsed returns the files that a tracker's command or options name, and the scripts that those use in turn.
func filesUsed(f *schema.Filter) []string {
	dir, command := f.Dir, f.Command
	s := search{roots: []string{dir}}
	for i, word := range command {
		path := schema.Resolve(dir, word)
		switch {
		case isInput(path):
			s.addRoot(filepath.Dir(path))
			s.add(path)
		case i > 0 && command[i-1] == "-m":
			s.addModule(s.roots, word+".__main__")
		case i > 0 && command[i-1] == "-c" && strings.Contains(filepath.Base(command[0]), "python"):
			s.readPython(dir, strings.ReplaceAll(word, ";", "\n"))
		case i > 0 && slices.Contains([]string{"--eval", "-batch", "-r"}, command[i-1]):
			s.readNames(dir, ".m", word)
		case i > 1 && command[0] == "go" && command[1] == "run":
			s.addAll(path, ".go")
		}
	}
	for _, text := range Mentions(f) {
		if path := schema.Resolve(dir, text); isInput(path) {
			s.addRoot(filepath.Dir(path))
			s.add(path)
		}
	}
	return s.found
}

func (s *search) addRoot(dir string) {
	if info, err := os.Stat(dir); err == nil && info.IsDir() && !slices.Contains(s.roots, dir) {
		s.roots = append(s.roots, dir)
	}
}

func (s *search) add(path string) {
	const longest = 16 << 20
	if !isFile(path) || slices.Contains(s.found, path) {
		return
	}
	s.found = append(s.found, path)
	f, err := os.Open(path)
	if err != nil {
		return // Its digest will say why.
	}
	data, _ := io.ReadAll(io.LimitReader(f, longest))
	_ = f.Close()
	text, dir := string(data), filepath.Dir(path)
	firstLine, _, _ := strings.Cut(text, "\n")
	switch kind := filepath.Ext(path); {
	case kind == ".py" || strings.HasPrefix(firstLine, "#!") && strings.Contains(firstLine, "python"):
		s.readPython(dir, text)
	case kind == ".go":
		s.addAll(dir, kind)
	case kind == ".sh" || strings.HasPrefix(firstLine, "#!"):
		for _, word := range shellWord.FindAllString(text, -1) {
			if script.MatchString(word) {
				s.add(schema.Resolve(dir, word))
			}
		}
	case script.MatchString(path):
		s.readNames(dir, kind, text)
	}
}

func (s *search) addAll(dir, kind string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == kind {
			s.add(filepath.Join(dir, entry.Name()))
		}
	}
}

var (
	script     = regexp.MustCompile(`\.(py|m|jl|r|R|js|lua|sh)$`)
	shellWord  = regexp.MustCompile(`[\w./-]+`)
	identifier = regexp.MustCompile(`[\pL\d_]+`)
	quoted     = regexp.MustCompile(`["']([^"'\n]+)["']`)
	pathChange = regexp.MustCompile(`(?m)^.*(sys\.path|addpath).*$`)
	comment    = regexp.MustCompile(`(?m)^\s*[%#].*$`)
	importLine = regexp.MustCompile(`(?m)(?:^|[:;])[ \t]*(?:from[ \t]+(\.*)([\pL\w.]*)[ \t]+)?import[ \t]*(\([^)]*\)|[^\n#;]*)`)
	dynamic    = regexp.MustCompile(`import_module|__import__|runpy|spec_from_file|\bexec\(`)
)

// readPaths adds as roots the folders that a script puts on its search path.
func (s *search) readPaths(dir, text string) {
	for _, line := range pathChange.FindAllString(text, -1) {
		for _, base := range []string{dir, filepath.Dir(dir), s.roots[0]} {
			joined := base
			if base == dir || strings.Contains(line, "parent") || strings.Contains(line, "dirname") {
				s.addRoot(base)
			}
			for _, name := range quoted.FindAllStringSubmatch(line, -1) {
				joined = schema.Resolve(joined, name[1])
				s.addRoot(joined)
				s.addRoot(schema.Resolve(base, name[1]))
			}
		}
	}
}

func (s *search) readPython(dir, text string) {
	text = comment.ReplaceAllString(strings.ReplaceAll(text, "\\\n", " "), "")
	s.readPaths(dir, text)
	for _, match := range importLine.FindAllStringSubmatch(text, -1) {
		dots, from, roots := match[1], match[2], s.roots
		if dots != "" {
			roots = []string{filepath.Join(dir, strings.Repeat("../", len(dots)-1))}
		}
		for item := range strings.SplitSeq(strings.Trim(match[3], "()"), ",") {
			if words := strings.Fields(item); len(words) > 0 {
				s.addModule(roots, strings.Trim(from+"."+words[0], "."))
			}
		}
	}
	if !dynamic.MatchString(text) {
		return
	}
	for _, name := range quoted.FindAllStringSubmatch(text, -1) {
		s.addModule(s.roots, strings.TrimSuffix(name[1], ".py"))
	}
}

// addModule adds a dotted name's module, and the packages on the way to it.
func (s *search) addModule(roots []string, name string) {
	for _, path := range slices.Clone(roots) {
		for part := range strings.SplitSeq(name, ".") {
			path = filepath.Join(path, part)
			s.add(path + ".py")
			s.add(filepath.Join(path, "__init__.py"))
		}
	}
}

// readNames adds the scripts of one kind that a text mentions, as MATLAB calls a file by its name.
func (s *search) readNames(dir, kind, text string) {
	text = comment.ReplaceAllString(text, "")
	s.readPaths(dir, text)
	for _, name := range quoted.FindAllStringSubmatch(text, -1) {
		s.add(schema.Resolve(dir, strings.TrimSuffix(name[1], kind)+kind))
	}
	names := slices.Compact(slices.Sorted(slices.Values(identifier.FindAllString(text, -1))))
	for _, root := range append([]string{dir, filepath.Join(dir, "private")}, s.roots...) {
		entries, _ := os.ReadDir(root)
		for _, entry := range entries {
			path, stem := filepath.Join(root, entry.Name()), strings.TrimSuffix(entry.Name(), kind)
			_, mentioned := slices.BinarySearch(names, strings.TrimLeft(stem, "+@"))
			if mentioned && strings.ContainsAny(stem[:1], "+@") { // a package or a class
				s.addAll(path, kind)
			} else if mentioned && stem != entry.Name() {
				s.add(path)
			}
		}
	}
}
