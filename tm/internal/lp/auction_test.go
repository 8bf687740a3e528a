package lp

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/tm/internal/cases"
)

// byAuction solves all pairs as one cluster.
func byAuction(k cases.Key) (_ []float64, ok bool) {
	var total Totals
	p := pose(k)
	if len(p.Pairs) == 0 {
		return parts(k, total), true
	}
	c := &cluster{cutoff: p.Cutoff, switchCost: p.SwitchCost}
	c.number(p.Pairs)
	c.cutStages()
	c.fill()
	ok = new(auction).solve(&total, c)
	return parts(k, total), ok
}

func TestAuctionMeetsTheAnswerKeysOrGivesUp(t *testing.T) {
	solved := map[string]bool{}
	for _, key := range cases.Keys(t, "../../testdata/keys") {
		got, ok := byAuction(key)
		if solved[key.Name] = ok; ok && !floats.EqualFunc(got, key.Want, func(a, b float64) bool { return cases.Near(a, b, 1e-6) }) {
			t.Errorf("%s: got %v, want %v", key.Name, got, key.Want)
		}
	}
	if fractional, tried := solved["fractional-5x5"]; !solved["crowd-6x6"] || fractional || !tried {
		t.Errorf("solved: %v", solved)
	}
}

func TestAuctionAgreesWithTheInteriorPointMethod(t *testing.T) {
	tried, solved := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		k := cases.Key{C: 10, P: rapid.SampledFrom([]float64{2, 1}).Draw(t, "p"), Gamma: rapid.SampledFrom([]float64{1, 0.3, 3, 8}).Draw(t, "gamma"), Norm: 2}
		k.Truth, k.Estimate = cases.Milling(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 5).Draw(t, "targets"), 40, 15)
		if rapid.Bool().Draw(t, "twins") {
			k.Estimate = append(k.Estimate, k.Estimate[0])
		}
		tried++
		if got, ok := byAuction(k); ok {
			solved++
			if want, ok := byMethod(k, true); !ok || !cases.Near(got[0], want[0], 1e-8) {
				t.Errorf("got %v, want %v, %v", got, want, ok)
			}
		}
	})
	if t.Logf("solved %d of %d", solved, tried); 2*solved < tried {
		t.Error("too few to show anything")
	}
}

func TestKeptProfitsGiveTheSamePrices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := cases.Key{C: 10, P: 2, Gamma: 2, Norm: 2}
		k.Truth, k.Estimate = cases.Milling(rapid.Uint64().Draw(t, "seed"), 6, 20, 15)
		p := pose(k)
		c := &cluster{cutoff: p.Cutoff, switchCost: p.SwitchCost}
		c.number(p.Pairs)
		c.cutStages()
		c.fill()
		var plain, kept auction
		for wide, a := range map[bool]*auction{false: &plain, true: &kept} {
			a.start(c)
			a.wide = wide
			a.sweep(0, 1)
			a.sweep(c.steps()-1, -1)
		}
		if floats.Sum(plain.prices) == 0 || !slices.Equal(kept.prices, plain.prices) {
			t.Errorf("got %v, want %v", kept.prices, plain.prices)
		}
	})
}
