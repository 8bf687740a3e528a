package world

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/model"
)

// Recording is the trajectories of a truth file.
type Recording struct {
	Table  *datafile.Table
	Steps  int
	Digest string // of the trajectories, whatever the file's form

	trajectories []model.Trajectory
}

// Recordings reads each file of trajectories once, however many points use it. It is safe for concurrent use.
type Recordings struct {
	Warn        input.Warn
	SkipOutputs bool     // No filter will be run.
	Readings    []string // how each file was read

	mu      sync.Mutex
	read    map[string]*Recording
	outputs map[string]Output
}

func (all *Recordings) load(path string, o datafile.Options) (*Recording, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	name, _ := json.Marshal([]any{path, o})
	if r := all.read[string(name)]; r != nil {
		return r, nil
	}
	tables, err := datafile.Load(o, all.Warn, datafile.File{Path: path, Role: datafile.Truth})
	if err != nil {
		return nil, err
	}
	r := &Recording{Table: tables[0]}
	all.Readings = append(all.Readings, r.Table.Reading())
	if r.Steps, err = r.Table.LastStep(datafile.MaxSteps); err != nil {
		return nil, err
	}
	if r.trajectories, err = r.Table.Trajectories(); err != nil {
		return nil, err
	}
	r.Digest = digestOf(r.trajectories)
	if all.read == nil {
		all.read = map[string]*Recording{}
	}
	all.read[string(name)] = r
	return r, nil
}

func digestOf(set []model.Trajectory) string {
	hash := sha256.New()
	for _, t := range set {
		values := append([]float64{float64(t.Start), float64(t.End())}, t.States.Data...)
		_ = binary.Write(hash, binary.LittleEndian, values) // A hash cannot fail.
	}
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

func (s *Setup) useRecording(all *Recordings) error {
	o := s.Scenario.TruthFormat
	o.Unit, o.Axes, o.InFile = s.Report.LengthUnit, s.Axes, true
	for _, station := range s.Stations {
		if at := slices.IndexFunc(station.Quantities, model.Quantity.UsesVelocity); at >= 0 {
			return fmt.Errorf("gives positions alone, but %s measures %s: remove that", station.Key, station.Quantities[at])
		}
	}
	if o.OwnTimes {
		for step := range s.Scenario.Steps {
			o.Times = append(o.Times, s.Scenario.Time(step+1))
		}
	}
	r, err := all.load(s.Scenario.TruthFile, o)
	if err != nil {
		return err
	}
	if r.Table.Dim != len(s.Metric.Components) {
		return fmt.Errorf("has %d dimensions, but metric.components has %d: list one component for each", r.Table.Dim, len(s.Metric.Components))
	}
	s.Recording = r
	for _, t := range r.trajectories {
		if t.Start <= s.Scenario.Steps {
			t.States.Data = t.States.Data[:(min(t.End(), s.Scenario.Steps)-t.Start+1)*t.States.Dim]
			s.Recorded = append(s.Recorded, t)
		}
	}
	return nil
}
