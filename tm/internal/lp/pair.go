package lp

// Pair is a true and an estimated trajectory that come within the cut-off.
type Pair struct {
	Truth, Estimate int32
	First           int   // the first step at which they do
	Sums            []Sum // running totals from then to the last such step
	base            Sum   // where they start, if this is a piece of a longer pair
}

// Sum adds up the steps at which a pair is within the cut-off.
type Sum struct {
	Count float64
	Cost  float64 // Σ distanceᵖ
}

// End returns the step after the pair's last.
func (p *Pair) End() int { return p.First + len(p.Sums) }

func (p *Pair) lastCost() float64 { return p.Sums[len(p.Sums)-1].Cost }

// Before returns the totals of the steps before the given one.
func (p *Pair) Before(step int) Sum {
	if n := min(step-p.First, len(p.Sums)); n > 0 {
		return p.Sums[n-1]
	}
	return p.base
}

// Forget drops the given step and all later ones.
func (p *Pair) Forget(step int) {
	n := max(min(step-p.First, len(p.Sums)), 0)
	for n > 1 && p.Sums[n-1].Count == p.Sums[n-2].Count {
		n--
	}
	p.Sums = p.Sums[:n]
}

// Add notes a step, later than all before, at which the pair has the given cost.
func (p *Pair) Add(step int, cost float64) {
	var last Sum
	if len(p.Sums) == 0 {
		p.First = step
	} else {
		last = p.Sums[len(p.Sums)-1]
	}
	for p.End() < step {
		p.Sums = append(p.Sums, last)
	}
	p.Sums = append(p.Sums, Sum{last.Count + 1, last.Cost + cost})
}
