// Package folder looks after a result folder: its manifest, what may be
// written into it, and merging others into it.
package folder

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// Files in a result folder.
const (
	manifestFile = "manifest.json"
	ResolvedFile = "resolved.toml"
)

const release = "0.1.0"

// ProgramVersion returns the release, with the commit if the build recorded one.
func ProgramVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, s.Value)
			}
		}
	}
	return release
}

// Manifest says what a folder's results are of.
type Manifest struct {
	FormatVersion   int     `json:"format_version"`
	NumericsVersion int     `json:"numerics_version"`
	ProgramVersion  string  `json:"program_version"`
	Name            string  `json:"name"`
	Seed            int     `json:"seed"`
	Runs            int     `json:"runs"`
	Shards          int     `json:"shards"` // 0 if it was not sharded
	Command         string  `json:"command"`
	Machine         Machine `json:"machine"`

	Experiment json.RawMessage   `json:"experiment"` // Resolved, for readers of JSON
	Resolved   string            `json:"resolved"`
	Inputs     map[string]string `json:"inputs"`
	Keys       []experiment.Key  `json:"cell_keys"`
	Passes     []int             `json:"cell_passes"`
	Checksum   string            `json:"checksum"` // of Resolved, Keys and Passes
}

// Machine is where results were computed.
type Machine struct {
	OS   string `json:"os"`
	Arch string `json:"arch"`
	CPU  string `json:"cpu"`
	CPUs int    `json:"cpus"`
	Go   string `json:"go"`
}

func thisMachine() Machine {
	m := Machine{OS: runtime.GOOS, Arch: runtime.GOARCH, CPUs: runtime.NumCPU(), Go: runtime.Version()}
	info, _ := os.ReadFile("/proc/cpuinfo") // elsewhere the model stays unknown
	for line := range strings.Lines(string(info)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "model name" {
			m.CPU = strings.TrimSpace(value)
			break
		}
	}
	return m
}

// NewManifest describes an experiment that the command runs in so many shards.
func NewManifest(e *experiment.Experiment, command string, shards int) *Manifest {
	m := &Manifest{
		FormatVersion: store.Version, NumericsVersion: experiment.Numerics, ProgramVersion: ProgramVersion(),
		Name: e.First.Name, Seed: e.First.Seed, Runs: e.First.Runs, Shards: shards, Command: command, Machine: thisMachine(),
		Resolved: e.Resolved(), Inputs: e.Inputs,
	}
	var values map[string]any
	if toml.Unmarshal([]byte(m.Resolved), &values) == nil {
		m.Experiment, _ = json.Marshal(values)
	}
	for _, c := range e.Cells {
		m.Keys, m.Passes = append(m.Keys, c.Key), append(m.Passes, c.Pass)
	}
	m.Checksum = m.sum()
	return m
}

func (m *Manifest) sum() string {
	data, _ := json.Marshal([]any{m.Resolved, m.Keys, m.Passes})
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

var errDamaged = errors.New("is damaged, or is not trajbench's")

// readManifest returns fs.ErrNotExist if there is none.
func readManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var m Manifest
	err = json.Unmarshal(data, &m)
	switch {
	case m.FormatVersion > store.Version:
		return nil, input.Errorf("%w", &store.VersionError{Path: path, Version: m.FormatVersion})
	case err != nil || m.FormatVersion < 1 || m.Checksum != m.sum():
		return nil, input.Errorf("%s %w", path, errDamaged)
	}
	return &m, nil
}

func (m *Manifest) write(dir string) error {
	data, err := json.MarshalIndent(m, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the result folder: %w: choose another with -out", err)
	}
	if err := store.WriteText(filepath.Join(dir, ResolvedFile), m.Resolved); err != nil {
		return err
	}
	return store.WriteText(filepath.Join(dir, manifestFile), string(data)+"\n")
}

// Folder is an open result folder.
type Folder struct {
	Dir        string
	Manifest   *Manifest
	Experiment *experiment.Experiment
	Store      *store.Store
}

// Open opens stored results as they are. It needs no file outside the folder.
func Open(dir string, warn input.Warn) (*Folder, error) {
	m, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, input.Errorf("%s holds no results, as it has no %s: give the folder that -out named", dir, manifestFile)
	case errors.Is(err, errDamaged):
		return nil, fmt.Errorf("%w: run the experiment's command again, which rewrites it and reuses the stored runs", err)
	case err != nil:
		return nil, input.Errorf("%w", err)
	}
	f := &Folder{Dir: dir, Manifest: m}
	if f.Experiment, err = experiment.Restore(filepath.Join(dir, manifestFile), m.Resolved, m.Keys, m.Passes); err != nil {
		return nil, err
	}
	f.Experiment.Inputs = m.Inputs
	f.Store, err = openStore(dir, store.Shard{}, warn)
	return f, err
}

func openStore(dir string, shard store.Shard, warn input.Warn) (*store.Store, error) {
	s, err := store.Open(dir, shard)
	if _, later := errors.AsType[*store.VersionError](err); later {
		return nil, input.Errorf("%w", err)
	}
	if err != nil {
		return nil, err
	}
	for _, d := range s.Damaged {
		warn("%s is damaged or cut short: %d bytes fail their checksum, and the runs in them count as missing", d.Path, d.Bytes)
	}
	return s, nil
}
