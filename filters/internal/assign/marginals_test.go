package assign

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// worstError returns the largest error in a marginal, against every matching.
func worstError(pairs []Pair, n int) float64 {
	exact, chosen, total := make([]float64, len(pairs)+2*n), make([]float64, len(pairs)+2*n), 0.0
	single := chosen[len(pairs):]
	floats.AddConst(1, single)
	var match func(i int, weight float64)
	match = func(i int, weight float64) {
		if i == len(pairs) {
			total += weight
			floats.AddScaled(exact, weight, chosen)
			return
		}
		match(i+1, weight)
		if track, z := &single[pairs[i].Track], &single[n+int(pairs[i].Z)]; *track == 1 && *z == 1 {
			chosen[i], *track, *z = 1, 0, 0
			match(i+1, weight*pairs[i].Odds)
			chosen[i], *track, *z = 0, 1, 1
		}
	}
	match(0, 1)
	floats.Scale(1/total, exact)

	a := Marginals{Pairs: pairs}
	a.Solve(n, n)
	var got []float64
	for _, p := range a.Pairs {
		got = append(got, p.Odds*p.ToTrack*a.UnmatchedTrack[p.Track])
	}
	return floats.Distance(append(append(got, a.UnmatchedTrack...), a.UnmatchedZ...), exact, math.Inf(1))
}

func TestAssociationIsExactWithNoCycle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var pairs []Pair
		for i := range int32(5) { // each track joins the tree at one measurement, and brings another
			pairs = append(pairs, Pair{Track: i, Z: rng.Int32N(i + 1), Odds: math.Exp(3 * rng.NormFloat64())}, Pair{Track: i, Z: i + 1, Odds: math.Exp(3 * rng.NormFloat64())})
		}
		if worst := worstError(pairs, 6); worst > 1e-5 {
			t.Errorf("a marginal is off by %v", worst)
		}
	})
}

// With cycles the method is an approximation. Here every track may take every measurement.
func TestAssociationIsCloseWithCycles(t *testing.T) {
	const n, cases = 4, 200
	rng, mean := rand.New(rand.NewPCG(1, 1)), 0.0
	for range cases {
		var pairs []Pair
		for i := range int32(n * n) {
			pairs = append(pairs, Pair{Track: i / n, Z: i % n, Odds: math.Exp(1.5 * rng.NormFloat64())})
		}
		mean += worstError(pairs, n) / cases
	}
	if t.Logf("mean worst error %.4f", mean); mean > 0.1 {
		t.Fail()
	}
}
