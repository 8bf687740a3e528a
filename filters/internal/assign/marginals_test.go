package assign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// worstError returns the largest error in a marginal, against every matching.
func worstError(pairs []Pair, n int, exactly bool) float64 {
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

	a := Exact{Marginals: Marginals{Pairs: pairs}}
	if exactly {
		a.Solve(n, n)
	} else {
		a.Marginals.Solve(n, n)
	}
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
		if worst := worstError(pairs, 6, false); worst > 1e-5 {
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
		mean += worstError(pairs, n, false) / cases
	}
	if t.Logf("mean worst error %.4f", mean); mean > 0.1 {
		t.Fail()
	}
}

func TestExactEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var pairs []Pair
		tracks, measurements, density := 1+rng.Int32N(6), 1+rng.Int32N(6), rng.Float64()
		for i := range tracks * measurements {
			if rng.Float64() < density {
				pairs = append(pairs, Pair{Track: i / measurements, Z: i % measurements, Odds: math.Exp(4 * rng.NormFloat64())})
			}
		}
		if worst := worstError(pairs, 6, true); !(worst <= 1e-6) {
			t.Errorf("a marginal is off by %v", worst)
		}
	})
}

func TestUntangleKeepsTheLikelierPermutation(t *testing.T) {
	x := Exact{Marginals: Marginals{Pairs: []Pair{{Track: 0, Z: 0, Odds: 2e9}, {Track: 0, Z: 1, Odds: 3e9}, {Track: 1, Z: 0, Odds: 1e9}, {Track: 1, Z: 1, Odds: 1e9}}}}
	x.Solve(2, 2)
	x.Untangle()
	for i, want := range []float64{0, 1, 1, 0} {
		if p := x.Pairs[i]; math.Abs(p.Odds*p.ToTrack*x.UnmatchedTrack[p.Track]-want) > 1e-6 {
			t.Errorf("got %+v, want the marginal %v", p, want)
		}
	}
}

func chances(x *Marginals) (all []float64) {
	for _, p := range x.Pairs {
		all = append(all, p.Odds*p.ToTrack*x.UnmatchedTrack[p.Track])
	}
	return all
}

// Where n tracks contest n − 1 measurements, odds that are all large give the same marginals at any scale.
func TestAssociationDoesNotDependOnTheScaleOfLargeOdds(t *testing.T) {
	for _, n := range []int32{3, 12} {
		var want []float64
		for _, scale := range []float64{1e5, 1e9, 1e30, 1e100} {
			var a Marginals
			rng := rand.New(rand.NewPCG(1, 1))
			for i := range n * (n - 1) {
				a.Pairs = append(a.Pairs, Pair{Track: i / (n - 1), Z: i % (n - 1), Odds: scale * math.Exp(rng.NormFloat64())})
			}
			a.Solve(int(n), int(n-1))
			got := chances(&a)
			if want == nil {
				want = got
			}
			if !floats.EqualApprox(got, want, 0.01) || math.Abs(floats.Sum(got)/float64(n-1)-1) > 0.01 {
				t.Errorf("%d tracks at the scale %v make %v matches", n, scale, floats.Sum(got))
			}
		}
	}
}

func TestAssociationKeepsSmallTermsBesideHugeOnes(t *testing.T) {
	pairs := []Pair{{Track: 0, Z: 0, Odds: 1e100}, {Track: 0, Z: 1, Odds: 1e70}, {Track: 1, Z: 0, Odds: 3e30}}
	if worst := worstError(pairs, 2, false); worst > 1e-6 {
		t.Errorf("a marginal is off by %v", worst)
	}
}

func TestUntangleDoesNotDependOnOrderAndKeepsTheTotals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n = 4
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var x, reversed Exact
		for i := range int32(n * n) {
			x.Pairs = append(x.Pairs, Pair{Track: i / n, Z: i % n, Odds: math.Exp(rng.NormFloat64())})
		}
		for i, p := range x.Pairs {
			reversed.Pairs = append(reversed.Pairs, Pair{Track: p.Track, Z: p.Z, Odds: x.Pairs[n*n-1-i].Odds})
		}
		for _, one := range []*Exact{&x, &reversed} {
			one.Solve(n, n)
			one.Untangle()
		}
		got, want := chances(&reversed.Marginals), chances(&x.Marginals)
		slices.Reverse(got)
		if !floats.EqualApprox(got, want, 1e-9) || math.Abs(floats.Sum(want[:n])+x.UnmatchedTrack[0]-1) > 1e-9 {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestConsistencyIsOfEachMeasurementsMarginals(t *testing.T) {
	a := Marginals{Pairs: []Pair{{Track: 0, Z: 0, Odds: 3}, {Track: 1, Z: 0, Odds: 0.5}}}
	a.Solve(2, 1)
	before := a.consistent()
	if a.UnmatchedZ[0] += 0.05; !before || a.consistent() {
		t.Errorf("exact marginals are consistent %v, and changed ones %v", before, a.consistent())
	}
}

func TestAClusterIsExactIfOneOfItsSidesIsSmall(t *testing.T) {
	const measurements = mostExact + 4
	var pairs []Pair
	for i := range int32(2 * measurements) {
		pairs = append(pairs, Pair{Track: i / measurements, Z: i % measurements, Odds: float64(1 + i*i%7)})
	}
	if worst := worstError(pairs, measurements, true); !(worst <= 1e-9) {
		t.Errorf("a marginal is off by %v", worst)
	}
}
