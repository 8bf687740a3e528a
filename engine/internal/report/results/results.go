// Package results holds what tables and figures are made from: each cell's
// statistics, and the words for its filter and its point of the sweep.
package results

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/world"
)

// Results is the statistics of a finished experiment.
type Results struct {
	*experiment.Experiment
	Settings *schema.Report
	Plan     *measure.Plan // that of the first point. Only its steps and its cut-off may differ at the others.
	RankBy   *measure.Measure
	Shown    []int // the filters
	Varied   []int // the axes with more than one value

	Summaries []stats.Summary // by cell
	Pairs     []Pair          // the first table.MostRows of them
	AllPairs  int

	Panels     []Panel
	Drawn      map[int]*Drawn // by cell, for those in Panels
	Effects    []Effect       // the first table.MostRows of those in which the key changes the cell
	AllEffects int
	Variants   *Variants // or nil

	part   Selection
	styles []int
}

// Drawn is what figures need of a cell.
type Drawn struct {
	*stats.Curves
	Config    *world.Setup // It lacks any recorded truth.
	Runs      stats.Runs
	Snapshots []store.Snapshot
}

// Pair is a stats.Pair at a point of the sweep.
type Pair struct {
	stats.Pair
	Point int
}

// Selection is a part of an experiment. The zero Selection is all of it.
type Selection struct {
	Filters []int
	Values  map[int]int // for some axes, the index of the only value
}

// New returns results that are yet to be read.
func New(e *experiment.Experiment) *Results { return Select(e, Selection{}) }

// Select is New for figures that show only a part of the results.
func Select(e *experiment.Experiment, part Selection) *Results {
	plan := e.First.Plan()
	r := &Results{Experiment: e, Settings: &e.First.Report, Plan: plan, RankBy: plan.RankBy, Drawn: map[int]*Drawn{}}
	for i, a := range r.Sweep {
		if _, fixed := part.Values[i]; len(a.Values) > 1 && !fixed {
			r.Varied = append(r.Varied, i)
		}
	}
	r.part, r.Shown, r.styles = part, part.Filters, stylesOf(e.First.Filters)
	for filter := 0; part.Filters == nil && filter < len(e.First.Filters); filter++ {
		r.Shown = append(r.Shown, filter)
	}
	r.Panels = r.layOut()
	return r
}

// Point is the statistics at one point of the sweep.
type Point struct {
	*stats.Point
	Index   int
	Effects []Effect
	Config  *world.Setup // It lacks any recorded truth.
}

// Visitor is given each point, on several goroutines at once. What it returns is
// then called for one point after another.
type Visitor func(*Point) (inOrder func() error)

// Read summarises the sweep a few points at a time, so that its memory does not
// grow with the cells. The visitor may be nil.
func (r *Results) Read(ctx context.Context, from *store.Store, workers int, visit Visitor) error {
	for first := 0; first < r.Points(); first += 4 * workers {
		points := make([]Point, min(4*workers, r.Points()-first))
		later := make([]func() error, len(points))
		var group errgroup.Group
		group.SetLimit(workers)
		for i := range points {
			group.Go(func() error {
				err := cmp.Or(ctx.Err(), r.summarise(&points[i], from, first+i))
				if err == nil && visit != nil {
					later[i] = visit(&points[i])
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for i := range points {
			err := r.keep(&points[i], from)
			if err == nil && visit != nil {
				err = later[i]()
			}
			if err != nil {
				return err
			}
		}
	}
	return r.rankVariants(from)
}

func (r *Results) summarise(p *Point, from *store.Store, index int) (err error) {
	p.Index = index
	if p.Config, err = r.Outline(index); err == nil {
		p.Point, err = stats.Summarise(from, r.CellsAt(index), p.Config.Plan())
	}
	if err != nil {
		return err
	}
	for filter := range p.Summaries {
		if r.First.Filters[filter].Traits.Offline {
			p.Summaries[filter].FilterMS, p.Summaries[filter].Processor = stats.Unknown(), true // It ran elsewhere.
		}
	}
	return r.findEffects(p, from)
}

func (r *Results) keep(p *Point, from *store.Store) error {
	r.Summaries = append(r.Summaries, p.Summaries...)
	r.keepEffects(p.Effects)
	r.AllPairs += len(p.Pairs)
	for _, one := range p.Pairs[:min(len(p.Pairs), table.MostRows-len(r.Pairs))] {
		r.Pairs = append(r.Pairs, Pair{one, p.Index})
	}
	for filter, c := range r.CellsAt(p.Index) {
		if d := r.Drawn[r.Cell(p.Index, filter)]; d != nil {
			d.Curves, d.Config = p.Curves[filter], p.Config
			if err := d.read(from, c); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Drawn) read(from *store.Store, c cell.Cell) (err error) {
	if c.Drawn != "" {
		var record store.Record
		if err := from.Read(&record, c.Snapshots(), 0); err != nil {
			return err
		}
		_ = json.Unmarshal(record.Snapshots, &d.Snapshots) // A scenario may end before any of them.
	}
	d.Runs, err = stats.RunsOf(from, c, d.Config.Plan())
	return err
}

// Cell returns the index of a filter's cell at a point.
func (r *Results) Cell(point, filter int) int { return point*len(r.First.Filters) + filter }

// Filter returns a cell's entry.
func (r *Results) Filter(cell int) *schema.Filter { return &r.First.Filters[r.Cells[cell].Filter] }

// Ordered returns a point's cells, the best by a measure first. Those that lack it come last.
func (r *Results) Ordered(point int, by *measure.Measure) (cells []int) {
	for _, filter := range r.Shown {
		cells = append(cells, r.Cell(point, filter))
	}
	r.Sort(cells, by)
	return cells
}

// Sort orders cells as Ordered does.
func (r *Results) Sort(cells []int, by *measure.Measure) {
	gain := func(cell int) float64 {
		loss, _ := by.Better.Loss(r.Summaries[cell].Of(by).Value)
		return -loss
	}
	slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(gain(b), gain(a)) })
}

// Rivals is Ordered, without the cells that have no rank. An oracle does not compete either.
func (r *Results) Rivals(point int, by *measure.Measure) []int {
	return slices.DeleteFunc(r.Ordered(point, by), func(cell int) bool { return !r.competes(cell, by) })
}

func (r *Results) competes(cell int, by *measure.Measure) bool {
	return !r.Filter(cell).Traits.SeesTruth && r.Summaries[cell].Of(by).RankLow > 0
}

// Standing marks the best cell of a point by a measure, and those that it does not beat.
func (r *Results) Standing(cell int, by *measure.Measure) table.Mark {
	rivals := r.Rivals(r.Cells[cell].Point, by)
	switch {
	case len(rivals) < 2 || !slices.Contains(rivals, cell) || r.Summaries[rivals[0]].Of(by).Beats[r.Cells[cell].Filter]:
		return ""
	case cell == rivals[0]:
		return table.Best
	}
	return table.Tied
}
