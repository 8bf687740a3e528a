package results

import (
	"slices"
	"strings"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// Effect is how the ranking measure changes when one swept key leaves its first value.
type Effect struct {
	Cell, Baseline, Axis int
	Difference           stats.Interval // The cell's value less the baseline's, on the same seeds.
}

// stride returns how many points lie between two neighbouring values of an axis.
func (r *Results) stride(axis int) int {
	stride := 1
	for _, a := range r.Sweep[axis+1:] {
		stride *= len(a.Values)
	}
	return stride
}

func (r *Results) findEffects(p *Point, from *store.Store) error {
	for axis, at := range r.Coordinates(p.Index) {
		if at == 0 {
			continue
		}
		first := p.Index - at*r.stride(axis)
		config, err := r.Config(first)
		if err != nil {
			return err
		}
		for filter := range r.First.Filters {
			e := Effect{Cell: r.Cell(p.Index, filter), Baseline: r.Cell(first, filter), Axis: axis}
			if r.changes(e) {
				if e.Difference, err = stats.Difference(from, r.Cells[e.Cell], r.Cells[e.Baseline], p.Config.Plan(), config.Plan()); err != nil {
					return err
				}
			}
			p.Effects = append(p.Effects, e)
		}
	}
	return nil
}

// changes reports whether the key reaches the cell's filter at all.
func (r *Results) changes(e Effect) bool {
	a, b := r.Cells[e.Cell], r.Cells[e.Baseline]
	return a.Key != b.Key || a.Needs != b.Needs || r.Sweep[e.Axis].Key == "metric.steps"
}

func (r *Results) keepEffects(effects []Effect) {
	for _, e := range effects {
		if r.changes(e) && !r.IsRepeat(e.Cell) {
			r.AllEffects++
			if len(r.Effects) < table.MostRows {
				r.Effects = append(r.Effects, e)
			}
		}
	}
}

// Ignores reports whether an axis is a key of another filter's entry than the cell's.
func (r *Results) Ignores(cell, axis int) bool {
	owner, _ := r.ownerOf(axis)
	return owner >= 0 && owner != r.Cells[cell].Filter
}

// IsRepeat reports whether a cell differs from an earlier one only in keys of other filters.
func (r *Results) IsRepeat(cell int) bool {
	at := r.Coordinates(r.Cells[cell].Point)
	return slices.ContainsFunc(r.Varied, func(axis int) bool { return at[axis] > 0 && r.Ignores(cell, axis) })
}

// Variants ranks every variant of every filter together. That is fair if only keys
// of filters' entries are swept, since all cells then see the same scans.
type Variants struct {
	Cells  []int
	Values []*stats.Value
}

func (r *Results) rankVariants(from *store.Store) error {
	const most = 40
	isShared := func(axis int) bool { return !strings.HasPrefix(r.Sweep[axis].Key, "filter") }
	if len(r.Varied) == 0 || slices.ContainsFunc(r.Varied, isShared) {
		return nil
	}
	var v Variants
	var cells []cell.Cell
	for i, c := range r.Cells {
		if !r.IsRepeat(i) {
			v.Cells, cells = append(v.Cells, i), append(cells, c)
		}
	}
	if len(cells) > most {
		return nil
	}
	p, err := stats.Summarise(from, cells, r.Plan.Ranking())
	if err != nil {
		return err
	}
	for _, s := range p.Summaries {
		v.Values = append(v.Values, s.Ranked)
	}
	r.Variants = &v
	return nil
}
