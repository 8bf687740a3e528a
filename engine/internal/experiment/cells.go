package experiment

import (
	"slices"

	"trajbench/engine/internal/advice"
	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
)

// mostInPass bounds the memory of cells that share a pass.
const mostInPass = 32

// Setup builds a point of the sweep. It is safe for concurrent use.
func (e *Experiment) Setup(point int) (*world.Setup, error) {
	config, err := e.Config(point)
	if err != nil {
		return nil, err
	}
	s, err := world.New(config, e.Recordings)
	if err == nil {
		s.Warn = e.WarnOnce
	}
	return s, e.blame(err, point)
}

// Outline is Setup for a report. See world.Outline.
func (e *Experiment) Outline(point int) (*world.Setup, error) {
	config, err := e.Config(point)
	if err != nil {
		return nil, err
	}
	return world.Outline(config)
}

// identify checks every point, and gives each cell its key and its pass.
func (e *Experiment) identify(warn input.Warn) error {
	adviser := advice.New(e.First, e.SweptKeys(), warn)
	passes, places := newDealer(e), places{}
	for point := range e.Points() {
		s, err := e.Setup(point)
		if err != nil {
			return err
		}
		truth, keyer := s.Census(), cell.NewKeyer(s)
		adviser.Point(s, truth.Most)
		for filter := range s.Filters {
			index := point*len(s.Filters) + filter
			shared, err := e.identifyCell(&e.Cells[index], s, keyer)
			if err == nil {
				err = places.check(&e.Cells[index], &s.Filters[filter])
			}
			if err != nil {
				return e.blame(err, point)
			}
			e.warnOfFolders(&s.Filters[filter])
			sharers := passes.deal(index, shared, s.SharePasses)
			e.Memory = max(e.Memory, s.Memory(filter, sharers, truth))
		}
	}
	adviser.Conclude(e.values)
	passes.renumber()
	return nil
}

// identifyCell sets a cell's key, and returns the key of its pass.
func (e *Experiment) identifyCell(c *cell.Cell, s *world.Setup, keyer *cell.Keyer) (pass cell.Key, err error) {
	if path := s.Scenario.TruthFile; path != "" {
		if _, err := e.Digest(path); err != nil {
			return pass, tree.Errorf("scenario.truth_file", "%v", err)
		}
	}
	program, err := e.Fingerprint(c.Filter, &s.Filters[c.Filter])
	if file := s.Filters[c.Filter].File; s.Outputs[c.Filter] != nil {
		program = make([]string, 1)
		program[0], err = e.Digest(file)
		if unit := s.Report.LengthUnit; unit != "m" { // The file is converted to it. The default is left out, so that earlier keys hold.
			program = append(program, unit)
		}
	}
	if err == nil {
		c.Key, pass, err = keyer.Keys(c.Filter, program)
	}
	return pass, err
}

// dealer puts cells into passes.
type dealer struct {
	cells  []cell.Cell
	counts []int            // of each filter's passes
	open   map[cell.Key]lot // the latest pass with each key
	first  map[twins]int
	twin   []int // for each cell, the first that is the same in all but name
}

type lot struct{ number, cells int }

type twins struct {
	key   cell.Key
	needs string
	runs  int
}

func newDealer(e *Experiment) *dealer {
	return &dealer{e.Cells, make([]int, len(e.First.Filters)), map[cell.Key]lot{}, map[twins]int{}, make([]int, len(e.Cells))}
}

// deal numbers a cell's pass among those of its filter, and returns how many cells that now has.
func (d *dealer) deal(index int, shared cell.Key, share bool) int {
	c := &d.cells[index]
	same := twins{c.Key, c.Needs, c.Runs}
	if first, ok := d.first[same]; ok {
		d.twin[index] = first
		return 0
	}
	d.first[same], d.twin[index] = index, index
	pass, ok := d.open[shared]
	if !ok || !share || pass.cells == mostInPass {
		pass = lot{number: d.counts[c.Filter]}
		d.counts[c.Filter]++
	}
	pass.cells++
	d.open[shared], c.Pass = pass, pass.number
	return pass.cells
}

// renumber counts the passes filter by filter, so that dealing them out in turn
// gives every shard its share of the slow filters.
func (d *dealer) renumber() {
	for i := range d.cells {
		c := &d.cells[i]
		if d.twin[i] != i {
			c.Pass = d.cells[d.twin[i]].Pass
			continue
		}
		for _, n := range d.counts[:c.Filter] {
			c.Pass += n
		}
	}
}

// Passes returns the cells of each pass. Of cells that are the same in all
// but name, it lists the first that has the most runs.
func (e *Experiment) Passes() (passes [][]cell.Cell) {
	for _, c := range e.Cells {
		for len(passes) <= c.Pass {
			passes = append(passes, nil)
		}
		at := slices.IndexFunc(passes[c.Pass], func(o cell.Cell) bool { return o.Key == c.Key && o.Needs == c.Needs })
		if at < 0 {
			passes[c.Pass] = append(passes[c.Pass], c)
		} else if c.Runs > passes[c.Pass][at].Runs {
			passes[c.Pass][at] = c
		}
	}
	return passes
}

// AdoptInterpreters is cell.Programs.Adopt, after which the cells have new keys.
func (e *Experiment) AdoptInterpreters(digests map[string]string) error {
	changed := e.Adopt(digests)
	for _, name := range changed {
		e.warn("%s here is not the build that the folder's experiment was started with, and is taken to give the same results", name)
	}
	if changed == nil {
		return nil
	}
	return e.identify(input.Quiet)
}
