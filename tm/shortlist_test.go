package tm

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"trajbench/model"
)

// milling returns n targets that wander in a square of the given side, and noisy
// estimates of them that break now and then.
func milling(seed uint64, n, steps int, side float64) (truth, estimate []model.Trajectory) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for range n {
		start := 1 + rng.IntN(steps/4)
		truth = append(truth, model.Trajectory{Start: start, States: model.Points{Dim: 2}})
		phase := [2]float64{7 * rng.Float64(), 7 * rng.Float64()}
		rate := [2]float64{rng.NormFloat64() / side, rng.NormFloat64() / side}
		for step, last := start, steps-rng.IntN(steps/4); step <= last; step++ {
			if step == start || rng.IntN(40) == 0 {
				estimate = append(estimate, model.Trajectory{Start: step, States: model.Points{Dim: 2}})
			}
			x, y := &truth[len(truth)-1].States, &estimate[len(estimate)-1].States
			for axis := range 2 {
				at := side / 2 * math.Sin(phase[axis]+rate[axis]*float64(step))
				x.Data, y.Data = append(x.Data, at), append(y.Data, at+2*rng.NormFloat64())
			}
		}
	}
	return truth, estimate
}

// These crowds are large enough that the first shortlist lacks cells.
func TestShortlistEqualsTheWholeProgram(t *testing.T) {
	for seed := range uint64(10) {
		m := Metric{C: 10, P: float64(1 + seed%2), Gamma: []float64{0.05, 0.5, 1, 3, 8}[seed%5]}
		s, _ := m.match(milling(seed, 8, 24, 12))
		c := &cluster{cutoff: s.cutoff, switchCost: s.solver.switchCost}
		c.number(s.pairs)
		c.cutStages()
		c.fill()
		all := &shortlist{cluster: c, listed: slices.Repeat([]bool{true}, len(c.gain)), prices: make([]float64, c.steps()*c.options)}
		whole := newInterior(newProgram(c, all.listed))
		w, errWhole := all.converge(whole)
		var got totals
		if err := errors.Join(errWhole, solveShortlist(&got, c)); err != nil {
			t.Fatal(err)
		}
		if gain, want := got.count*c.cutoff-got.cost-got.switches*c.switchCost, whole.value(w)*whole.scale; !near(gain, want, 1e-9) {
			t.Errorf("seed %d: gains %v, want %v", seed, gain, want)
		}
	}
}

func TestAClusterPastTheLimitIsRefused(t *testing.T) {
	truth, estimate := milling(1, 100, 600, 3)
	if _, err := (&Metric{C: 100, P: 2, Gamma: 1}).Distance(truth, estimate); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkCrowd(b *testing.B) {
	for _, n := range []int{10, 20, 40} {
		b.Run(fmt.Sprint("targets=", n), func(b *testing.B) {
			truth, estimate := milling(1, n, 100, 40)
			for b.Loop() {
				if _, err := (&Metric{C: 10, P: 2, Gamma: 1}).Distance(truth, estimate); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
