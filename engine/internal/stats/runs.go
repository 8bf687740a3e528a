package stats

import (
	"cmp"
	"math"
	"slices"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// EachRun visits a cell's runs in order, with each one's value of some measures.
// That is NaN if it cannot be had, or is not stored. The list is valid during the call.
func EachRun(from Reader, c cell.Cell, plan *measure.Plan, measures []*measure.Measure, visit func(run int, values []float64)) error {
	s, values := sample{cell: c}, make([]float64, len(measures))
	plan = plan.PerRun()
	run := store.Run{Record: &s.record, Plan: plan}
	for block := 0; store.BlockStart(block) < c.Runs; block++ {
		if err := s.read(from, block); err != nil {
			return err
		}
		for run.Index = 0; run.Index < s.record.Runs; run.Index++ {
			for i, m := range measures {
				values[i] = math.NaN()
				if measure.Has(plan.Requests, m) {
					values[i] = plan.Value(m, &run)
				}
			}
			visit(store.BlockStart(block)+run.Index, values)
		}
	}
	return nil
}

// Runs is the value of the ranking measure in each run of a cell.
type Runs struct {
	Values []float64 // NaN where it cannot be had
	better measure.Direction
}

// RunsOf reads them. With ErrIncomplete, it returns those before the first that is missing.
func RunsOf(from Reader, c cell.Cell, plan *measure.Plan) (Runs, error) {
	runs := Runs{better: plan.RankBy.Better}
	err := EachRun(from, c, plan, []*measure.Measure{plan.RankBy}, func(_ int, values []float64) {
		runs.Values = append(runs.Values, values[0])
	})
	return runs, err
}

// WorstFirst returns the numbers of the runs that have a value.
func (r Runs) WorstFirst() (runs []int) {
	losses := make([]float64, len(r.Values))
	for run, value := range r.Values {
		if losses[run], _ = r.better.Loss(value); !math.IsNaN(value) {
			runs = append(runs, run)
		}
	}
	slices.SortStableFunc(runs, func(a, b int) int { return cmp.Compare(losses[b], losses[a]) })
	return runs
}

// Median returns that of the runs that have a value, of which there must be some.
func (r Runs) Median() float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(r.Values)), math.IsNaN)
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
