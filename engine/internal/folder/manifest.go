// Package folder looks after a result folder: its manifest, what may be
// written into it, and merging others into it.
package folder

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tree"
)

// Files in a result folder.
const (
	manifestFile = "manifest.json"
	ResolvedFile = "resolved.toml"
)

const release = "0.3.0" // python/pyproject.toml has the same.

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
	Keys       []cell.Key        `json:"cell_keys"`
	Passes     []int             `json:"cell_passes"`
	Checksum   string            `json:"checksum"` // of Resolved, Keys and Passes

	Interpreters map[string]string `json:"interpreters,omitzero"`
	Claim        int               `json:"claim,omitzero"`       // its number among the folder's claims
	Idle         bool              `json:"idle,omitzero"`        // its command gave up, so only cells with results are its own
	Corrections  int               `json:"corrections,omitzero"` // how many the program had
	Home         string            `json:"home,omitzero"`        // where the folder was made, so that its paths can follow a move
	Seal         string            `json:"seal,omitzero"`        // of all but the versions, which are checked on their own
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
		FormatVersion: store.Version, NumericsVersion: cell.Numerics, ProgramVersion: ProgramVersion(),
		Name: e.First.Name, Seed: e.First.Seed, Runs: e.First.Runs, Shards: shards, Command: command, Machine: thisMachine(),
		Resolved: e.Resolved(), Inputs: e.Inputs, Interpreters: e.Interpreters, Corrections: cell.Corrections(),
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

func (m *Manifest) seal() string {
	rest := *m
	rest.Seal, rest.FormatVersion, rest.NumericsVersion = "", 0, 0
	data, _ := json.Marshal(rest)
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// consistent checks the seal, and for a manifest that has none the fields that repeat Resolved.
func (m *Manifest) consistent() bool {
	if m.Seal != "" {
		return m.Seal == m.seal()
	}
	var own map[string]any
	return toml.Unmarshal([]byte(m.Resolved), &own) == nil && own["name"] == m.Name && tree.Same(own["seed"], int64(m.Seed)) && tree.Same(own["runs"], int64(m.Runs))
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
	case err != nil || m.FormatVersion < 1 || m.Checksum != m.sum() || !m.consistent():
		return nil, input.Errorf("%s %w", path, errDamaged)
	}
	return &m, nil
}

func (m *Manifest) write(dir string) error {
	m.Seal = m.seal()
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

// movedFrom returns the manifest for another folder. Its Home is where that one would be, had nothing else moved.
func (m *Manifest) movedFrom(from, to string) *Manifest {
	moved := *m
	from, _ = filepath.Abs(from)
	to, _ = filepath.Abs(to)
	if relative, err := filepath.Rel(from, to); err == nil && m.Home != "" {
		moved.Home = filepath.Join(m.Home, relative)
	}
	return &moved
}
