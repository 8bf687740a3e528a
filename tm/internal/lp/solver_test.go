package lp

import (
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/model"
	"trajbench/tm/internal/cases"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // a -rapid.seed argument overrides it
	os.Exit(m.Run())
}

// pose measures every truth against every estimate.
func pose(k cases.Key) Problem {
	out := Problem{Truths: len(k.Truth), Estimates: len(k.Estimate), Cutoff: math.Pow(k.C, k.P), SwitchCost: math.Pow(k.Gamma, k.P) / 2}
	for i := range k.Truth {
		for j := range k.Estimate {
			p := &Pair{Truth: int32(i), Estimate: int32(j)}
			for step := k.Truth[i].Start; step <= k.Truth[i].End(); step++ {
				if x, y := cases.StateAt(&k.Truth[i], step), cases.StateAt(&k.Estimate[j], step); x != nil && y != nil && floats.Distance(x, y, k.Norm) < k.C {
					p.Add(step, math.Pow(floats.Distance(x, y, k.Norm), k.P))
				}
			}
			if len(p.Sums) > 0 {
				out.Pairs = append(out.Pairs, p)
			}
		}
	}
	return out
}

// parts returns the distance and its four parts.
func parts(k cases.Key, t Totals) []float64 {
	out := []float64{0, t.Cost, 0, 0, t.Switches * math.Pow(k.Gamma, k.P) / 2}
	for side, set := range [][]model.Trajectory{k.Truth, k.Estimate} {
		unmatched := -t.Count
		for i := range set {
			for step := set[i].Start; step <= set[i].End(); step++ {
				if cases.StateAt(&set[i], step) != nil {
					unmatched++
				}
			}
		}
		out[2+side] = max(unmatched, 0) * math.Pow(k.C, k.P) / 2
	}
	out[0] = math.Pow(floats.Sum(out), 1/k.P)
	return out
}

// byMethod solves all pairs as one cluster with one method.
func byMethod(k cases.Key, interior bool) (_ []float64, ok bool) {
	var total Totals
	p := pose(k)
	if len(p.Pairs) == 0 {
		return parts(k, total), true
	}
	c := &cluster{cutoff: p.Cutoff, switchCost: p.SwitchCost}
	c.number(p.Pairs)
	// With a stage for every step the interior-point method relies on no shortcut,
	// except where a switch costs more than any pair can gain: it is never given that.
	if c.cutStages(); interior && c.steps() > 1 {
		first, end := c.bounds[0], c.bounds[c.steps()]
		for c.bounds = nil; first <= end; first++ {
			c.bounds = append(c.bounds, first)
		}
	}
	if c.fill(); interior {
		ok = solveShortlist(&total, c) == nil
	} else {
		ok = new(simplex).solve(&total, c, 1e10)
	}
	return parts(k, total), ok
}

func solution(t *rapid.T, s *Solver, k cases.Key) []float64 {
	total, err := s.Solve(pose(k))
	if err != nil {
		t.Fatal(err)
	}
	return parts(k, total)
}

func TestEachMethodMeetsTheAnswerKeys(t *testing.T) {
	for _, key := range cases.Keys(t, "../../testdata/keys") {
		for _, interior := range []bool{false, true} {
			if got, ok := byMethod(key, interior); !ok || !floats.EqualFunc(got, key.Want, func(a, b float64) bool { return cases.Near(a, b, 1e-6) }) {
				t.Errorf("%s, interior = %v: got %v, %v; want %v", key.Name, interior, got, ok, key.Want)
			}
		}
	}
}

func TestBothMethodsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pick := func(name string, values ...float64) float64 { return rapid.SampledFrom(values).Draw(t, name) }
		k := cases.Key{
			C: pick("c", 10, 25), P: pick("p", 2, 1, 3), Gamma: pick("gamma", 5, 0.5, 1, 12, 40, 1e4), Norm: pick("norm", 2, 1, math.Inf(1)),
			Truth: cases.Crowd(t, 5, 14), Estimate: cases.Crowd(t, 5, 14),
		}
		a, okA := byMethod(k, false)
		b, okB := byMethod(k, true)
		if !okA || !okB || !cases.Near(a[0], b[0], 1e-8) {
			t.Errorf("simplex %v, %v; interior point %v, %v", a, okA, b, okB)
		}
	})
}

func TestEpisodesChangeNothing(t *testing.T) {
	pins := 0
	rapid.Check(t, func(t *rapid.T) {
		k := cases.Key{C: 10, P: 2, Gamma: rapid.SampledFrom([]float64{1, 3, 6, 10}).Draw(t, "gamma"), Norm: 2}
		k.Truth, k.Estimate = cases.Passers(t)
		var s Solver
		whole, ok := byMethod(k, true)
		if got := solution(t, &s, k); !ok || !cases.Near(got[0], whole[0], 1e-8) {
			t.Errorf("got %v, but the uncut program gives %v", got, whole)
		}
		pins += len(s.episodes.pins)
	})
	if pins < 200 && !testing.Short() {
		t.Errorf("only %d pins were tried", pins)
	}
}

func TestMethodsAgreeWhereSwitchesAreDear(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sets [2][]model.Trajectory
		for side := range sets {
			sets[side] = cases.Crowd(t, 3, 300)
			for _, walk := range sets[side] {
				for k, v := range walk.States.Data {
					walk.States.Data[k] = 8 * math.Sin(v/20) // so that they stay in reach
				}
			}
		}
		k := cases.Key{C: 10, P: 2, Gamma: rapid.Float64Range(20, 240).Draw(t, "gamma"), Norm: 2, Truth: sets[0], Estimate: sets[1]}
		got := solution(t, new(Solver), k)
		for _, interior := range []bool{false, true} { // only the simplex method must finish here
			if b, ok := byMethod(k, interior); !ok && !interior || ok && !cases.Near(got[0], b[0], 1e-8) {
				t.Errorf("got %v, but uncut %v, %v", got, b, ok)
			}
		}
	})
}
