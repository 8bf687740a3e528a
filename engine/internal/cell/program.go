package cell

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// Programs knows the outside files that an experiment's results depend on.
type Programs struct {
	// Inputs holds the digest of each file, by its path.
	Inputs map[string]string
	// Interpreters holds those that run a tracker's script, by their name in its command.
	Interpreters map[string]string

	known map[Key][]string
}

// Adopt takes the given digests for the interpreters, in place of this machine's.
// A cluster's nodes often have other builds than its login host. It returns the names that differ.
func (p *Programs) Adopt(digests map[string]string) (changed []string) {
	for _, name := range slices.Sorted(maps.Keys(p.Interpreters)) {
		if d := digests[name]; d != "" && d != p.Interpreters[name] {
			p.Interpreters[name], p.known = d, nil
			changed = append(changed, name)
		}
	}
	return changed
}

// SameFiles reports whether some other Inputs are of the same files, with the same content.
func (p *Programs) SameFiles(other map[string]string) bool {
	a, b := maps.Clone(p.Inputs), maps.Clone(other)
	delete(a, ownProgram)
	delete(b, ownProgram)
	return maps.Equal(a, b)
}

// Digest notes a file's content in Inputs.
func (p *Programs) Digest(path string) (d string, err error) {
	d = p.Inputs[path]
	if d == "" {
		if d, err = digestOf(path); err == nil {
			p.Inputs[path] = d
		}
	}
	return d, err
}

func digestOf(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)[:12]), err
}

// ownProgram stands in Inputs for the running program, whose path varies.
const ownProgram = "of the program itself, with its registered kinds,"

var ownDigest = sync.OnceValues(func() (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	return digestOf(self)
})

// sourceTypes are the scripts that may import their neighbours.
var sourceTypes = strings.Fields(".py .m .jl .r .R .js .lua .go")

// Fingerprint returns digests of an external tracker's files: its executable,
// the files that its command names, scripts of the same type beside those, and
// whatever its watch patterns match. A registered kind's code is this program.
func (p *Programs) Fingerprint(index int, f *schema.Filter) ([]string, error) {
	if f.Declared().Registered() {
		d, err := ownDigest()
		if err != nil {
			return nil, tree.Errorf(schema.FilterKey(index, "kind"), "cannot read this program, to tell whether its filter has changed: %v", err)
		}
		p.Inputs[ownProgram] = d
		return []string{d}, nil
	}
	if f.Kind != schema.KindExternal {
		return nil, nil
	}
	key, _ := keyOf(f.Dir, f.Command, f.Watch)
	if digests, ok := p.known[key]; ok {
		return digests, nil
	}
	program, err := f.Program()
	if err != nil {
		return nil, tree.Errorf(schema.FilterKey(index, "command"), "cannot start it: %v. Give a program on the PATH, or an executable's path from %s, with each argument as its own string", err, f.Dir)
	}
	paths := []string{program}
	for _, arg := range f.Command {
		path := schema.Resolve(f.Dir, arg)
		if !isFile(path) || isOutput(path) {
			continue
		}
		paths = append(paths, path)
		neighbours, _ := os.ReadDir(filepath.Dir(path))
		for _, n := range neighbours {
			if kind := filepath.Ext(path); slices.Contains(sourceTypes, kind) && filepath.Ext(n.Name()) == kind {
				paths = append(paths, filepath.Join(filepath.Dir(path), n.Name()))
			}
		}
	}
	for _, pattern := range f.Watch {
		matches, _ := filepath.Glob(schema.Resolve(globLiteral.Replace(f.Dir), pattern))
		if !slices.ContainsFunc(matches, isFile) {
			return nil, tree.Errorf(schema.FilterKey(index, "watch"), "%q matches no file in %s: mend or remove it", pattern, f.Dir)
		}
		paths = append(paths, matches...)
	}
	var digests []string
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return !isFile(p) }) {
		d, err := p.Digest(path)
		if name := f.Command[0]; err == nil && len(digests) == 0 && interpreter.MatchString(filepath.Base(name)) {
			if p.Interpreters == nil {
				p.Interpreters = map[string]string{}
			}
			d = cmp.Or(p.Interpreters[name], d)
			p.Interpreters[name], p.Inputs[path] = d, d
		}
		if err != nil {
			return nil, tree.Errorf(schema.FilterKey(index, "command"), "cannot read the tracker's files: %v", err)
		}
		digests = append(digests, d)
	}
	if p.known == nil {
		p.known = map[Key][]string{}
	}
	p.known[key] = digests
	return digests, nil
}

var interpreter = regexp.MustCompile(`(?i)^(python|pypy|uv|octave(-cli)?|matlab|julia|Rscript|node|lua|java|perl|ruby|(ba|da|z)?sh|env|go)[-\d.]*(\.exe)?$`)

var globLiteral = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// isOutput spots a file that a tracker more likely writes than reads.
func isOutput(path string) bool { return filepath.Ext(path) == ".log" }
