package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/tree"
)

// Outcome is who wins at one point of a sweep.
type Outcome struct {
	Best   int     // a cell
	Tied   []int   // the cells that it does not beat
	Margin float64 // over the second, as a share of the larger of their values
}

// OutcomeAt returns a point's outcome, if at least two filters compete there.
func (r *Results) OutcomeAt(point int) (o Outcome, ok bool) {
	rivals := r.Rivals(point, r.RankBy)
	if len(rivals) < 2 {
		return o, false
	}
	o.Best = rivals[0]
	best, second := r.Summaries[o.Best].Ranked, r.Summaries[rivals[1]].Ranked
	for _, cell := range rivals[1:] {
		if !best.Beats[r.Cells[cell].Filter] {
			o.Tied = append(o.Tied, cell)
		}
	}
	x, _ := r.RankBy.Better.Loss(best.Value)
	y, _ := r.RankBy.Better.Loss(second.Value)
	o.Margin = (y - x) / cmp.Or(max(math.Abs(best.Value), math.Abs(second.Value)), 1)
	return o, true
}

// Record is a filter's results over a sweep.
type Record struct {
	Filter int
	Wins   []int // the points at which it beats every other filter
	Ties   int   // how many points it shares with others
}

// Records returns each filter's, with the most wins first.
func (r *Results) Records() []Record {
	records := make([]Record, len(r.First.Filters))
	for filter := range records {
		records[filter].Filter = filter
	}
	for point := range r.Points() {
		o, ok := r.OutcomeAt(point)
		if !ok {
			continue
		}
		if best := &records[r.Cells[o.Best].Filter]; o.Tied == nil {
			best.Wins = append(best.Wins, point)
			continue
		}
		for _, cell := range append(o.Tied, o.Best) {
			records[r.Cells[cell].Filter].Ties++
		}
	}
	slices.SortStableFunc(records, func(a, b Record) int { return cmp.Or(len(b.Wins)-len(a.Wins), b.Ties-a.Ties) })
	return records
}

// Verdict returns a few sentences on who wins, and where.
func (r *Results) Verdict() []string {
	sentences := r.winners()
	if sentences == nil {
		return nil
	}
	return append(sentences, r.Gloss(r.RankBy)...)
}

func (r *Results) winners() []string {
	switch {
	case r.Variants != nil:
		return r.variantsVerdict()
	case !r.hasContest():
		return nil
	case r.Points() > 1:
		return r.sweepVerdict()
	}
	o, _ := r.OutcomeAt(0)
	var tied []string
	for _, cell := range o.Tied {
		tied = append(tied, r.MarkedName(cell))
	}
	return r.bestOf(r.MarkedName(o.Best), r.Summaries[o.Best].Ranked.Value, tied)
}

// hasContest reports whether at least two filters compete at some point.
func (r *Results) hasContest() bool {
	for point := range r.Points() {
		if _, ok := r.OutcomeAt(point); ok {
			return true
		}
	}
	return false
}

func (r *Results) bestOf(name string, value float64, tied []string) []string {
	const mostNamed = 4
	sentence := fmt.Sprintf("%s is best by %s, at %s", name, r.WithUnit(r.RankBy.Label, r.RankBy), table.Digits(value, value))
	switch {
	case len(tied) > mostNamed:
		return []string{fmt.Sprintf("%s, but these runs cannot tell it apart from %d others.", sentence, len(tied))}
	case len(tied) > 0:
		return []string{sentence + ", but these runs cannot tell it apart from " + List(tied) + "."}
	}
	return []string{sentence + ", and beats every rival."}
}

func (r *Results) sweepVerdict() (sentences []string) {
	const mostWinners = 4
	undecided, records := r.Points(), r.Records()
	for i, record := range records {
		undecided -= len(record.Wins)
		if len(record.Wins) > 0 && i < mostWinners {
			sentences = append(sentences, fmt.Sprintf("%s beats every rival by %s at %d of %d points%s.",
				r.MarkedName(record.Filter), r.RankBy.Label, len(record.Wins), r.Points(), r.whereabouts(record.Wins)))
		}
	}
	if undecided > 0 {
		sentence := fmt.Sprintf("At %d of %d points no filter beats every rival by %s.",
			undecided, r.Points(), r.RankBy.Label)
		if first := records[0]; first.Ties > 0 {
			sentence += fmt.Sprintf(" %s shares the lead at %d of those.", r.MarkedName(first.Filter), first.Ties)
		}
		sentences = append(sentences, sentence)
	}
	return sentences
}

// whereabouts gives the values that some points have, for each key of which they do not span all.
func (r *Results) whereabouts(points []int) string {
	var parts []string
	for _, axis := range r.Varied {
		value := func(point int) float64 {
			if number, ok := tree.Number(r.Sweep[axis].Values[r.Coordinates(point)[axis]]); ok {
				return number
			}
			return float64(r.Coordinates(point)[axis])
		}
		sorted := slices.SortedFunc(slices.Values(points), func(a, b int) int { return cmp.Compare(value(a), value(b)) })
		sorted = slices.CompactFunc(sorted, func(a, b int) bool { return value(a) == value(b) })
		var labels []string
		for _, point := range sorted {
			labels = append(labels, r.ValueLabel(axis, point))
		}
		switch n := len(labels); {
		case n == len(r.Sweep[axis].Values):
		case n > 3:
			parts = append(parts, r.KeyLabel(axis)+" from "+labels[0]+" to "+labels[n-1])
		default:
			parts = append(parts, r.KeyLabel(axis)+" = "+strings.Join(labels, " or "))
		}
	}
	if parts == nil {
		return ""
	}
	return ", all with " + List(parts)
}

// VariantName is a cell's filter, with the values of its own swept keys.
func (r *Results) VariantName(cell int) string {
	var values []string
	for _, axis := range r.Varied {
		if _, key := r.ownerOf(axis); !r.Ignores(cell, axis) {
			values = append(values, strings.TrimPrefix(key, "options.")+" = "+r.ValueLabel(axis, r.Cells[cell].Point))
		}
	}
	if values == nil {
		return r.MarkedName(cell)
	}
	return r.MarkedName(cell) + " (" + strings.Join(values, ", ") + ")"
}

// OrderedVariants returns the indices of the variants, the best first, and the mark of each.
func (r *Results) OrderedVariants() (order []int, marks []table.Mark) {
	v := r.Variants
	for _, cell := range r.sorted(v.Cells) {
		order = append(order, slices.Index(v.Cells, cell))
	}
	marks, best := make([]table.Mark, len(order)), -1
	for _, i := range order {
		switch {
		case !r.competes(v.Cells[i], r.RankBy):
		case best < 0:
			best, marks[i] = i, table.Best
		case !v.Values[best].Beats[i]:
			marks[i] = table.Tied
		}
	}
	return order, marks
}

func (r *Results) sorted(cells []int) []int {
	cells = slices.Clone(cells)
	r.Sort(cells, r.RankBy)
	return cells
}

func (r *Results) variantsVerdict() []string {
	order, marks := r.OrderedVariants()
	best := slices.Index(marks, table.Best)
	if best < 0 {
		return nil
	}
	var tied []string
	for _, i := range order {
		if marks[i] == table.Tied {
			tied = append(tied, r.VariantName(r.Variants.Cells[i]))
		}
	}
	return r.bestOf(r.VariantName(r.Variants.Cells[best]), r.Variants.Values[best].Value, tied)
}
