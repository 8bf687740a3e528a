package tm

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

// onALine returns a frame of one dimension. Each estimate is a position and its variance.
func onALine(truths []float64, estimates ...[2]float64) *Frame {
	f := &Frame{}
	for i, x := range truths {
		f.Truth = append(f.Truth, State{Track: i, Values: []float64{x}})
	}
	for j, y := range estimates {
		f.Estimate = append(f.Estimate, State{Track: j, Values: []float64{y[0]}, Covariance: []float64{y[1]}})
	}
	return f
}

func neesOf(c float64, f *Frame) Counts { return (&Matcher{Space: Space{C: c, Axes: 1}}).Step(f) }

func TestThePairsOfNEESByHand(t *testing.T) {
	nees := func(c float64, f *Frame) float64 { return new(neesOf(c, f)).NEES() }
	checkAll(t, map[string][2]float64{
		"past c, within six deviations": {nees(1, onALine([]float64{0}, [2]float64{50, 100})), 25},
		"within c, past six deviations": {nees(10, onALine([]float64{0}, [2]float64{8, 1})), 64},
		"past both":                     {nees(10, onALine([]float64{0}, [2]float64{60, 100})), math.NaN()},
		"the likelier of two estimates": {nees(10, onALine([]float64{0}, [2]float64{1, 1e4}, [2]float64{2, 1})), 4},
		"two pairs before one good one": {nees(5, onALine([]float64{0, 5}, [2]float64{0, 1}, [2]float64{-4, 1})), (25 + 16) / 2.0},
		"a covariance of almost 0":      {nees(10, onALine([]float64{0}, [2]float64{1, 1e-320})), largestError},
		"a negative variance":           {nees(10, onALine([]float64{0}, [2]float64{1, -1})), math.NaN()},
	})
}

// Two tracks swap targets, and CLEAR MOT keeps the old pairs.
func TestNEESDoesNotKeepAWrongPair(t *testing.T) {
	m := Matcher{Space: Space{C: 100, Axes: 1}}
	m.Step(onALine([]float64{0, 20}, [2]float64{1, 1}, [2]float64{21, 1}))
	c := m.Step(onALine([]float64{0, 20}, [2]float64{21, 1}, [2]float64{1, 1}))
	checkAll(t, map[string][2]float64{"nees": {c.NEES(), 1}, "switches": {c.Switches, 0}})
}

// bestPairs tries every way to pair the estimates with the truths that are not taken.
func bestPairs(c float64, truths []float64, estimates [][2]float64, taken int) (pairs, cost, sum float64) {
	if len(estimates) == 0 {
		return 0, 0, 0
	}
	pairs, cost, sum = bestPairs(c, truths, estimates[1:], taken)
	for i, x := range truths {
		e, variance := estimates[0][0]-x, estimates[0][1]
		if taken&(1<<i) != 0 || math.Abs(e) > c && e*e/variance >= 36 {
			continue
		}
		n, rest, restSum := bestPairs(c, truths, estimates[1:], taken|1<<i)
		if total := rest + e*e/variance + math.Log(variance); n+1 > pairs || n+1 == pairs && total < cost {
			pairs, cost, sum = n+1, total, restSum+e*e/variance
		}
	}
	return pairs, cost, sum
}

func TestThePairsOfNEESAreThoseOfEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		truths, estimates := make([]float64, rng.IntN(5)), make([][2]float64, rng.IntN(5))
		for i := range truths {
			truths[i] = 40 * rng.Float64()
		}
		for j := range estimates {
			estimates[j] = [2]float64{40 * rng.Float64(), math.Exp(2 * rng.NormFloat64())}
		}
		got := neesOf(4, onALine(truths, estimates...))
		if pairs, _, sum := bestPairs(4, truths, estimates, 0); got.NEESPairs != pairs || math.Abs(got.NEESSum-sum) > 1e-9*(1+sum) {
			t.Errorf("%v pairs sum to %v, want %v and %v", got.NEESPairs, got.NEESSum, pairs, sum)
		}
	})
}

// Each estimate is nearer to the other's target, but has its own target's velocity.
func TestTargetsThatCrossKeepTheirPairs(t *testing.T) {
	unit := []float64{1, 0, 0, 1}
	c := neesOf(10, &Frame{
		Truth:    []State{{Values: []float64{0, 9}}, {Track: 1, Values: []float64{1, -9}}},
		Estimate: []State{{Values: []float64{1, 9}, Covariance: unit}, {Track: 1, Values: []float64{0, -9}, Covariance: unit}},
	})
	checkAll(t, map[string][2]float64{"nees": {c.NEES(), 0.5}})
}
