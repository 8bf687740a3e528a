package lp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// auction solves a cluster by looking for prices at which the choosers' best paths
// do not collide. It sweeps through time, and sets each option's price midway between
// the two highest bids for it. A bid is what taking the option at that stage adds to
// the chooser's best whole path, so no step raises the dual bound (compare Wedelin,
// Annals of Operations Research 57, 1995).
//
// A few choosers that contend for a long time are settled in a few sweeps, where column
// generation would try their paths' pieces in every combination. It fails if the optimum
// is fractional, and can stall if many choosers want the same few options. An answer is
// accepted only if it meets the bound.
type auction struct {
	viterbi
	*cluster
	prices  []float64 // by stage, then option
	bidders [][]int32 // each option's edges

	// These are best profits with an edge, less the best with none.
	swept []float64 // by edge: of the stages that this sweep has passed
	ahead []float64 // by stage, then edge: of the stages that it has yet to reach
	whole []float64 // by edge: of all stages, before the present one's price

	// Where choosers have many edges, each one's best profits at the present stage are kept until a price alters them.
	wide    bool
	profits []topTwo

	legs    []leg
	offered []float64 // the prices, as allot changes them
}

// topTwo is a chooser's two highest profits, or 0 for taking no edge.
type topTwo struct {
	known         bool
	edge          int32 // It has the first.
	first, second float64
}

// solve adds the optimum to t, unless it fails to prove one.
func (a *auction) solve(t *Totals, c *cluster) bool {
	a.start(c)
	const mostRounds = 100
	work := float64(c.steps()) * (c.meetings() + 8*float64(len(c.edges))) // of one round
	for range min(mostRounds, 2*c.steps(), int(mostWork/work)) {
		a.sweep(0, 1)
		a.sweep(c.steps()-1, -1)
		var profits float64
		a.legs, profits = a.bestOfAll(a.legs, c, a.prices)
		if c.collide(a.legs) {
			a.allot()
		}
		if bound := profits + floats.Sum(a.prices); bound-c.value(a.legs) <= certified*bound {
			c.credit(t, a.legs, 1)
			return true
		}
	}
	return false
}

func (a *auction) start(c *cluster) {
	a.cluster, a.prices, a.ahead = c, zeros(a.prices, c.steps()*c.options), zeros(a.ahead, len(c.gain))
	a.whole, a.bidders = resize(a.whole, len(c.edges)), resize(a.bidders, c.options)
	a.wide, a.profits = c.meetings() >= leastWide*float64(len(c.edges)), resize(a.profits, len(c.choosers)-1)
	for option := range a.bidders {
		a.bidders[option] = a.bidders[option][:0]
	}
	for i, e := range c.edges {
		a.bidders[e.option] = append(a.bidders[e.option], int32(i))
	}
}

// sweep prices every stage from one end of time, and leaves in ahead what the sweep back needs.
func (a *auction) sweep(first, direction int) {
	n := len(a.edges)
	a.swept = zeros(a.swept, n)
	for stage := first; stage >= 0 && stage < a.steps(); stage += direction {
		gain, ahead, prices := a.gain[stage*n:][:n], a.ahead[stage*n:][:n], a.prices[stage*a.options:][:a.options]
		for i, swept := range a.swept {
			a.whole[i], ahead[i] = swept+gain[i]+ahead[i], swept
		}
		clear(a.profits)
		for option, old := range prices {
			prices[option] = a.price(option, prices)
			if a.wide && prices[option] != old {
				a.forgetProfits(option, min(prices[option], old))
			}
		}
		for chooser, to := range a.choosers[1:] {
			from, free := a.choosers[chooser], 0.0
			for i := from; i < to; i++ {
				a.swept[i] += gain[i] - prices[a.edges[i].option]
				free = max(free, a.swept[i]-a.switchCost)
			}
			for i := from; i < to; i++ {
				a.swept[i] = max(a.swept[i]-free, -a.switchCost)
			}
		}
	}
}

// price returns an option's new price, given those of the others at its stage.
func (a *auction) price(option int, prices []float64) float64 {
	highest, second := 0.0, 0.0
	for _, i := range a.bidders[option] {
		if a.whole[i] <= second {
			continue
		}
		var otherwise float64
		if a.wide {
			otherwise = a.keptBestWithout(i, prices)
		} else {
			otherwise = a.bestWithout(i, prices)
		}
		if bid := a.whole[i] - otherwise; bid > highest {
			highest, second = bid, highest
		} else if bid > second {
			second = bid
		}
	}
	return (highest + second) / 2
}

// forgetProfits drops those that depend on an option, given the lower of its old and new prices.
func (a *auction) forgetProfits(option int, price float64) {
	for _, i := range a.bidders[option] {
		if top := &a.profits[a.edges[i].chooser]; a.whole[i]-price >= top.second {
			top.known = false
		}
	}
}

// bestWithout returns the highest profit that an edge's chooser can make without it.
func (a *auction) bestWithout(edge int32, prices []float64) (best float64) {
	chooser := a.edges[edge].chooser
	for j := a.choosers[chooser]; j < a.choosers[chooser+1]; j++ {
		if profit := a.whole[j] - prices[a.edges[j].option]; profit > best && j != edge {
			best = profit
		}
	}
	return best
}

// keptBestWithout is bestWithout from the kept profits.
func (a *auction) keptBestWithout(edge int32, prices []float64) float64 {
	chooser := a.edges[edge].chooser
	top := &a.profits[chooser]
	if !top.known {
		*top = topTwo{known: true, edge: -1}
		for j := a.choosers[chooser]; j < a.choosers[chooser+1]; j++ {
			if profit := a.whole[j] - prices[a.edges[j].option]; profit > top.first {
				top.edge, top.first, top.second = j, profit, top.first
			} else if profit > top.second {
				top.second = profit
			}
		}
	}
	if top.edge == edge {
		return top.second
	}
	return top.first
}

// allot breaks ties: each chooser in turn takes its best path among the options
// that are left. A slight discount makes it prefer those with a price, which an optimum uses up.
func (a *auction) allot() {
	a.legs, a.offered = a.legs[:0], floats.ScaleTo(resize(a.offered, len(a.prices)), 1-1e-6, a.prices)
	for chooser := range len(a.choosers) - 1 {
		from := len(a.legs)
		a.legs, _ = a.best(a.legs, a.cluster, chooser, a.offered)
		for _, l := range a.legs[from:] {
			for stage := int(l.from); stage < int(l.to); stage++ {
				a.offered[stage*a.options+int(a.edges[l.edge].option)] = math.Inf(1)
			}
		}
	}
}
