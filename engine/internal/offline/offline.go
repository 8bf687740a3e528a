// Package offline looks for signs that an offline tracker's output was made from other scans than an experiment's.
package offline

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
)

// ListFile is where the command simulate notes whose scans it wrote in a folder.
const ListFile = ".simulated"

const stampWord = "scans "

// Stamp returns a line for the ListFile that identifies an experiment's scans by those of its first runs.
func Stamp(source *simulate.Simulator) string {
	const runs = 2
	hash := sha256.New()
	for run := range runs {
		for _, step := range source.Run(run).Steps {
			for _, look := range step.Looks {
				_, _ = fmt.Fprintf(hash, "%.5g", look.Scan.Data) // Machines may differ in the last digits.
			}
		}
	}
	return fmt.Sprintf("%s%x\n", stampWord, hash.Sum(nil)[:12])
}

// checker checks each file once, and that no two points with different scans share one.
type checker struct {
	warn   input.Warn
	stamps map[string]string // by file
}

// Check returns an error if a filter's output is clearly not of the experiment's scans, and warns if it may not be.
func Check(e *experiment.Experiment, warn input.Warn) error {
	if !e.First.HasOffline() {
		return nil
	}
	c := checker{warn, map[string]string{}}
	for point := range e.Points() {
		s, err := e.Setup(point)
		for filter := 0; err == nil && filter < len(s.Filters); filter++ {
			err = c.check(s, filter)
		}
		if err != nil {
			return input.Errorf("%s: %w", e.Source(), err)
		}
	}
	return nil
}

func (c *checker) check(s *world.Setup, filter int) error {
	if s.Outputs[filter] == nil {
		return nil
	}
	source, err := simulate.New(s)
	if err != nil {
		return err
	}
	file, key, stamp := s.Filters[filter].File, schema.FilterKey(filter, "file"), Stamp(source)
	if earlier, seen := c.stamps[file]; seen && earlier != stamp {
		return tree.Errorf(key, "%s is of one set of scans, but the sweep changes the scans: fix each swept key of the scenario with -set, and join the folders with trajbench compare", file)
	} else if seen {
		return nil
	}
	c.stamps[file] = stamp
	list, _ := os.ReadFile(filepath.Join(filepath.Dir(file), ListFile))
	if strings.Contains(string(list), stampWord) && !strings.Contains(string(list), stamp) {
		return tree.Errorf(key, "%s lies beside scans that simulate wrote for another seed or scenario: simulate and track again, or move the file if it is not of those scans", file)
	}
	e := weigh(s, source, s.Outputs[filter])
	switch {
	case e.shift != 0:
		return tree.Errorf(key, "run N of %s fits the scans of run N%+d far better than its own: number the runs from 0, as scans.csv does", file, e.shift)
	case e.foreign:
		// A poor tracker gives the same evidence, and it must still be scored.
		c.warn("the tracks of %s are far from this experiment's targets and measurements: "+
			"check the seed, the scenario, the columns and the units with which they were made", file)
	case e.doubtful:
		c.warn("the tracks of %s follow their own runs' measurements no better than those of other runs: check that they were made with this seed and scenario", file)
	}
	return nil
}
