package cell

import (
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
)

// Contents lists, as words, what a cell's records have in them. What is measured is no part of the key.
type Contents struct {
	// Needs is what a record must hold for the tables. One that holds more serves as well.
	Needs string
	// Holds is what a new record is given. That is enough for any average and any steps.
	Holds string
	// Drawn is the words for the snapshots of run 0, if there are any.
	Drawn string
}

// ContentsOf returns those of a point's cells, as a program that knew so many corrections had them.
func ContentsOf(cfg *schema.Config, known int) Contents {
	plan := cfg.Plan()
	both := correctedWords(plan, known)
	if cfg.Report.PD {
		both = append(both, "pd")
	}
	var drawn []string
	for _, step := range slices.Compact(slices.Sorted(slices.Values(cfg.Report.Snapshots))) {
		drawn = append(drawn, "snapshot="+strconv.Itoa(step))
	}
	return Contents{Needs: join(plan.Needs(), both), Holds: join(plan.Holds(), both), Drawn: join(drawn)}
}

func join(lists ...[]string) string { return strings.Join(slices.Concat(lists...), " ") }

// For returns the cell whose records need hold only the measures of a plan.
func (c Cell) For(plan *measure.Plan) Cell {
	c.Needs = join(plan.Needs(), correctedWords(plan, Corrections()))
	return c
}
