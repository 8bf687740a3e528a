// Package store keeps the results of runs in append-only, checksummed files.
// docs/store.md gives the format.
package store

import (
	"slices"

	"trajbench/engine/internal/cell"
)

// Runs are summed in fixed blocks, and within a block in order, so that no sum
// depends on who did the work. Early blocks are small, so that a short
// experiment still spreads over workers and shards.
const (
	smallRuns, smallBlocks   = 4, 8
	mediumRuns, mediumBlocks = 16, 14
	largeRuns                = 32
)

// BlockStart returns the index of a block's first run.
func BlockStart(block int) int {
	small := min(block, smallBlocks)
	medium := min(block-small, mediumBlocks)
	return small*smallRuns + medium*mediumRuns + (block-small-medium)*largeRuns
}

// BlockRuns returns how many of the first runs fall in a block.
func BlockRuns(block, runs int) int { return max(min(BlockStart(block+1), runs)-BlockStart(block), 0) }

// Record is the first Runs runs of one block of one cell.
type Record struct {
	Key         cell.Key
	Block, Runs int
	Contents    string // words for what it holds, as in cell.Contents

	Steps      int
	Nanos      int64 // in the filter
	Processor  bool  // Nanos is processor time, and not elapsed time.
	Unsmoothed bool  // In run 0 the tracker revised no state.

	Sums      Series[float64] // over the runs, by name and then step
	Errors    Series[float32] // over measure.Plan.Scale, by run, name and then step
	Totals    Series[float64] // by run and then name
	Snapshots []byte          // the JSON of []Snapshot

	frame []byte // storage for reading and writing
}

// errorsOf returns one run's values of a series of Errors, or nil if there is no such series.
func (r *Record) errorsOf(series string, run int) []float32 {
	at := slices.Index(r.Errors.Names, series)
	if at < 0 {
		return nil
	}
	return r.Errors.Values[(run*len(r.Errors.Names)+at)*r.Steps:][:r.Steps]
}

// Series is numbers with their names.
type Series[T float32 | float64] struct {
	Names  []string
	Values []T
}

// Reset gives the series some names and no values, in its own storage.
func (s *Series[T]) Reset(names []string) {
	s.Names, s.Values = append(s.Names[:0], names...), s.Values[:0]
}

// Snapshot is the positions in run 0 at one step.
type Snapshot struct {
	Step         int           `json:"step"`
	Measurements [][]float64   `json:"measurements"`
	Sensors      []int         `json:"sensors,omitempty"` // that of each measurement, if there are several
	Truth        [][][]float64 `json:"truth"`             // each position has its step before it
	Estimate     [][][]float64 `json:"estimate"`
}
