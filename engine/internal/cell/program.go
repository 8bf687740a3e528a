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

// SameFiles reports whether some other Inputs have each of these files, with the same content.
func (p *Programs) SameFiles(other map[string]string) bool {
	for path, digest := range p.Inputs {
		if path != ownProgram && other[path] != digest {
			return false
		}
	}
	return true
}

// UsesFileIn reports whether one of the Inputs lies below a folder.
func (p *Programs) UsesFileIn(dir string) bool {
	for path := range p.Inputs {
		if strings.HasPrefix(path, dir+string(filepath.Separator)) {
			return true
		}
	}
	return false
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

// Fingerprint returns digests of an external tracker's files: its executable,
// the files that its command or its options name, the scripts that those use, and
// whatever its watch patterns match. A registered kind's code is this program.
func (p *Programs) Fingerprint(index int, f *schema.Filter) ([]string, error) {
	if f.Traits.Registered() {
		d, err := ownDigest()
		if err != nil {
			return nil, tree.Errorf(schema.FilterKey(index, "kind"), "cannot read this program, to tell whether its filter has changed: %v", err)
		}
		p.Inputs[ownProgram] = d
		return []string{d}, nil
	}
	if !f.Traits.StartsProgram {
		return nil, nil
	}
	key, _ := keyOf(f.Dir, f.Command, f.Watch, Mentions(f))
	if digests, ok := p.known[key]; ok {
		return digests, nil
	}
	if info, err := os.Stat(f.Dir); err != nil || !info.IsDir() {
		return nil, tree.Errorf(schema.FilterKey(index, "dir"), "is %s, but there is no such folder: set it to the folder of the tracker's files", f.Dir)
	}
	program, err := f.Program()
	if err != nil {
		return nil, tree.Errorf(schema.FilterKey(index, "command"), "cannot start it: %v. Give a program on the PATH, or an executable's path from %s, with each argument as its own string", err, f.Dir)
	}
	paths := append([]string{program}, filesUsed(f)...)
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
		if name := f.Command[0]; err == nil && len(digests) == 0 && IsInterpreter(name) {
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

// IsInterpreter reports whether a program is one that runs scripts.
func IsInterpreter(name string) bool { return interpreter.MatchString(filepath.Base(name)) }

var interpreter = regexp.MustCompile(`(?i)^(python|pypy|uv|octave(-cli)?|matlab|julia|Rscript|node|lua|java|perl|ruby|(ba|da|z)?sh|env|go)[-\d.]*(\.exe)?$`)

var globLiteral = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
