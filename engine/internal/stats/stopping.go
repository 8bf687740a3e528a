package stats

import (
	"errors"
	"math"
	"slices"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// firstLook is the fewest runs at which a point may stop. Fewer often lack the
// rare lost trajectory, and would stop on an interval that is too narrow.
const firstLook = 64

// Look returns the first number of runs, from the given one on, at which a
// point may stop. They are ends of blocks about a fifth apart, whatever the data.
func Look(from int) int {
	look := firstLook
	for block := 0; look < from; block++ {
		if end := store.BlockStart(block); 5*end >= 6*look {
			look = end
		}
	}
	return look
}

// Progress is how far one point is from its precision.
type Progress struct {
	Runs   int  // of the last look that is wholly stored
	Needed int  // an estimate of the runs that will reach the precision
	Done   bool // it is reached at Runs, or that is the cap
}

// Advance takes the looks that are stored, until every interval's wider side is
// within the precision's share of its value. The cells have their caps as Runs. One
// whose own cap is below the others' does not hold them up.
func (p *Progress) Advance(from Reader, cells []cell.Cell, plan *measure.Plan, precision float64) error {
	limit := slices.MaxFunc(cells, func(a, b cell.Cell) int { return a.Runs - b.Runs }).Runs
	for !p.Done {
		look, worst := min(Look(p.Runs+1), limit), 0.0
		for _, c := range cells {
			counts := c.Runs == limit || c.Runs > look
			c.Runs = min(c.Runs, look)
			one, err := Summarise(from, []cell.Cell{c}, plan)
			if errors.Is(err, ErrIncomplete) {
				return nil
			} else if err != nil {
				return err
			}
			if v := one.Summaries[0].Ranked; counts && !v.Known() && !math.IsNaN(v.Value) {
				worst = firstLook
			} else if counts && math.Abs(v.Value) > 0 {
				worst = max(worst, v.Margin()/(precision*math.Abs(v.Value)))
			}
		}
		*p = Progress{look, int(math.Ceil(min(float64(look)*worst*worst, 1e12))), worst <= 1 || look == limit}
	}
	return nil
}
