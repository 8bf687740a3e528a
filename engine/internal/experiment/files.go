package experiment

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"trajbench/engine/internal/datafile"
	"trajbench/model"
)

// fileCache reads each outside file once, however many points use it.
type fileCache struct {
	sync.Mutex
	truths   map[Key]*recording
	programs map[Key][]string
}

type recording struct {
	table        *datafile.Table
	trajectories []model.Trajectory
	steps        int
	digest       string
	checked      map[Key]bool // the regions and cut-offs that it was compared with
}

// digest notes a file's content in Inputs.
func (e *Experiment) digest(path string) (d string, err error) {
	if d = e.Inputs[path]; d == "" {
		if d, err = digestOf(path); err == nil {
			e.Inputs[path] = d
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

// recorded reads a setup's truth file.
func (e *Experiment) recorded(s *Setup) (*recording, error) {
	e.files.Lock()
	defer e.files.Unlock()
	path, o := s.Scenario.TruthFile, s.Scenario.TruthFormat
	o.Unit, o.Axes, o.InFile = s.Report.LengthUnit, s.axes(), true
	key, _ := keyOf(path, o, o.Axes)
	if r := e.files.truths[key]; r != nil {
		return r, nil
	}
	tables, err := datafile.Load(o, e.tell, datafile.File{Path: path, Role: datafile.Truth})
	if err != nil {
		return nil, err
	}
	r := recording{table: tables[0], checked: map[Key]bool{}}
	e.Readings = append(e.Readings, r.table.Reading())
	if r.steps, err = r.table.LastStep(datafile.MaxSteps); err != nil {
		return nil, err
	}
	if r.trajectories, err = r.table.Trajectories(); err != nil {
		return nil, err
	}
	if r.digest, err = e.digest(path); err != nil {
		return nil, err
	}
	if !r.table.Literal() {
		hash := sha256.New()
		for _, t := range r.trajectories {
			_ = binary.Write(hash, binary.LittleEndian, append([]float64{float64(t.Start), float64(t.End())}, t.States.Data...)) // a hash cannot fail
		}
		r.digest += hex.EncodeToString(hash.Sum(nil)[:12])
	}
	if e.files.truths == nil {
		e.files.truths = map[Key]*recording{}
	}
	e.files.truths[key] = &r
	return &r, nil
}

// Program returns the path of an external tracker's executable.
func (f *Filter) Program() (string, error) {
	name := f.Command[0]
	if strings.ContainsAny(name, `/\`) {
		name = resolve(f.Dir, name)
		if !filepath.IsAbs(name) {
			name = "." + string(filepath.Separator) + name
		}
	}
	return exec.LookPath(name)
}

// sourceTypes are the scripts that may import their neighbours.
var sourceTypes = strings.Fields(".py .m .jl .r .R .js .lua .go")

// fingerprint returns digests of an external tracker's files: its executable,
// the files that its command names, scripts of the same type beside those, and
// whatever its watch patterns match. A registered kind's code is this program.
func (e *Experiment) fingerprint(index int, f *Filter) ([]string, error) {
	if f.Declared().Registered() {
		d, err := ownDigest()
		if err != nil {
			return nil, keyErrorf(filterKey(index, "kind"), "cannot read this program, to tell whether its filter has changed: %v", err)
		}
		e.Inputs[ownProgram] = d
		return []string{d}, nil
	}
	if f.Kind != KindExternal {
		return nil, nil
	}
	key, _ := keyOf(f.Dir, f.Command, f.Watch)
	if digests, ok := e.files.programs[key]; ok {
		return digests, nil
	}
	program, err := f.Program()
	if err != nil {
		return nil, keyErrorf(filterKey(index, "command"), "cannot start it: %v. Give a program on the PATH, or an executable's path from %s, with each argument as its own string", err, f.Dir)
	}
	paths := []string{program}
	for _, arg := range f.Command {
		path := resolve(f.Dir, arg)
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
		matches, _ := filepath.Glob(resolve(globLiteral.Replace(f.Dir), pattern))
		if !slices.ContainsFunc(matches, isFile) {
			return nil, keyErrorf(filterKey(index, "watch"), "%q matches no file in %s: mend or remove it", pattern, f.Dir)
		}
		paths = append(paths, matches...)
	}
	var digests []string
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return !isFile(p) }) {
		d, err := e.digest(path)
		if name := f.Command[0]; err == nil && len(digests) == 0 && interpreter.MatchString(filepath.Base(name)) {
			if e.Interpreters == nil {
				e.Interpreters = map[string]string{}
			}
			d = cmp.Or(e.Interpreters[name], d)
			e.Interpreters[name], e.Inputs[path] = d, d
		}
		if err != nil {
			return nil, keyErrorf(filterKey(index, "command"), "cannot read the tracker's files: %v", err)
		}
		digests = append(digests, d)
	}
	if e.files.programs == nil {
		e.files.programs = map[Key][]string{}
	}
	e.files.programs[key] = digests
	return digests, nil
}

var interpreter = regexp.MustCompile(`(?i)^(python|pypy|uv|octave(-cli)?|matlab|julia|Rscript|node|lua|java|perl|ruby|(ba|da|z)?sh|env|go)[-\d.]*(\.exe)?$`)

// AdoptInterpreters takes the given digests for the interpreters, in place of
// this machine's. A cluster's nodes often have other builds than its login host.
func (e *Experiment) AdoptInterpreters(digests map[string]string) error {
	changed := false
	for name, own := range e.Interpreters {
		if d := digests[name]; d != "" && d != own {
			e.tell("%s here is not the build that the folder's experiment was started with, and is taken to give the same results", name)
			e.Interpreters[name], changed = d, true
		}
	}
	if !changed {
		return nil
	}
	e.files.programs, e.tell = nil, func(string, ...any) {}
	return e.identify()
}

var globLiteral = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// isOutput spots a file that a tracker more likely writes than reads.
func isOutput(path string) bool { return filepath.Ext(path) == ".log" }

func filterKey(index int, key string) string { return fmt.Sprintf("filter[%d].%s", index+1, key) }
