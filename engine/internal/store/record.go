// Package store keeps the results of runs in append-only, checksummed files.
// docs/store.md gives the format.
package store

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"trajbench/engine/internal/experiment"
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

// The names of a record's series. The pD series are followed by a target's
// number, or 0 for estimates that belong to none.
const (
	TM           = "tm" // d²/k
	Localization = "localization"
	Missed       = "missed"
	False        = "false"
	Switch       = "switch"
	CountTrue    = "count_true"
	Count        = "count"
	CountSquared = "count2"
	GOSPA        = "gospa" // squared
	OSPA         = "ospa"  // squared
	OSPA2        = "ospa2" // squared
	ClutterRate  = "clutter_rate"
	PD           = "pd:"
	PDCount      = "pd_n:"
	TruePD       = "pd_true:" // only where it depends on the position
	History      = "history:"
	HistoryCount = "history_n:"
	Mode         = "mode:" // and after the target a colon and the mode, from 1
	ModeCount    = "mode_n:"
)

// Parts names the four parts of the metric, in order.
var Parts = [4]string{Localization, Missed, False, Switch}

// Record is the first Runs runs of one block of one cell.
type Record struct {
	Key         experiment.Key
	Block, Runs int

	Steps    int
	Nanos    int64     // in the filter
	Names    []string  // of the series
	Sums     []float64 // over the runs: Steps values for each series
	Errors   []float32 // d²/(k·c²): Steps values for each run
	Snapshot []byte    // JSON of []Snapshot, in block 0

	frame []byte // storage for reading and writing
}

// Snapshot is the positions in run 0 at one step.
type Snapshot struct {
	Step         int           `json:"step"`
	Measurements [][]float64   `json:"measurements"`
	Truth        [][][]float64 `json:"truth"` // each position has its step before it
	Estimate     [][][]float64 `json:"estimate"`

	Unsmoothed bool `json:"unsmoothed,omitzero"` // of the whole run, in a snapshot of step 0
}

// appendPayload encodes all but the key, the block and the number of runs.
func (r *Record) appendPayload(b []byte) []byte {
	for _, n := range []int64{int64(r.Steps), r.Nanos, int64(len(r.Names))} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	for _, name := range r.Names {
		b = append(binary.AppendUvarint(b, uint64(len(name))), name...)
	}
	for _, v := range r.Sums {
		// Reversed, a round number's zero bytes come last, and take no room.
		b = binary.AppendUvarint(b, bits.ReverseBytes64(math.Float64bits(v)))
	}
	for _, v := range r.Errors {
		b = binary.LittleEndian.AppendUint32(b, math.Float32bits(v))
	}
	return append(b, r.Snapshot...)
}

var errPayload = errors.New("a record's content does not fit its length")

func (r *Record) parsePayload(b []byte) error {
	ok := true
	next := func() uint64 {
		v, n := binary.Uvarint(b)
		if ok = ok && n > 0; ok {
			b = b[n:]
		}
		return v
	}
	steps, nanos, series := next(), next(), next()
	if size := uint64(len(b)); !ok || steps > size || series > size || steps*series > size {
		return errPayload
	}
	r.Steps, r.Nanos, r.Names, r.Sums, r.Errors = int(steps), int64(nanos), r.Names[:0], r.Sums[:0], r.Errors[:0]
	for range series {
		n := next()
		if n > uint64(len(b)) {
			return errPayload
		}
		r.Names, b = append(r.Names, string(b[:n])), b[n:]
	}
	for range steps * series {
		r.Sums = append(r.Sums, math.Float64frombits(bits.ReverseBytes64(next())))
	}
	if !ok || 4*r.Runs*r.Steps > len(b) {
		return errPayload
	}
	for range r.Runs * r.Steps {
		r.Errors, b = append(r.Errors, math.Float32frombits(binary.LittleEndian.Uint32(b))), b[4:]
	}
	r.Snapshot = append(r.Snapshot[:0], b...)
	return nil
}
