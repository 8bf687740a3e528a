package lp

import (
	"errors"
	"slices"
	"testing"

	"trajbench/tm/internal/cases"
)

// These crowds are large enough that the first shortlist lacks cells.
func TestShortlistEqualsTheWholeProgram(t *testing.T) {
	for seed := range uint64(10) {
		truth, estimate := cases.Milling(seed, 8, 24, 12)
		p := pose(cases.Key{C: 10, P: float64(1 + seed%2), Gamma: []float64{0.05, 0.5, 1, 3, 8}[seed%5], Norm: 2, Truth: truth, Estimate: estimate})
		c := &cluster{cutoff: p.Cutoff, switchCost: p.SwitchCost}
		c.number(p.Pairs)
		c.cutStages()
		c.fill()
		all := &shortlist{cluster: c, listed: slices.Repeat([]bool{true}, len(c.gain)), prices: make([]float64, c.steps()*c.options)}
		whole := newInterior(newProgram(c, all.listed))
		w, errWhole := all.converge(whole)
		var got Totals
		if err := errors.Join(errWhole, solveShortlist(&got, c)); err != nil {
			t.Fatal(err)
		}
		if gain, want := got.Count*c.cutoff-got.Cost-got.Switches*c.switchCost, whole.value(w)*whole.scale; !cases.Near(gain, want, 1e-9) {
			t.Errorf("seed %d: gains %v, want %v", seed, gain, want)
		}
	}
}
