package lp

import "testing"

func TestTwinsMustAgreeAtEveryStep(t *testing.T) {
	pair := func(costs ...float64) *Pair {
		p := new(Pair)
		for step, cost := range costs {
			p.Add(step, cost)
		}
		return p
	}
	own := pair(1, 1, 1, 1, 1, 1, 1, 1)
	for want, others := range map[int][]edge{
		0: {{Pair: pair(2, 0, 1)}},
		1: {{Pair: pair(1, 2, 0, 1, 1, 1, 1, 1)}}, // Its running total differs at one step only.
		3: {{Pair: pair(1, 1, 1)}},
		5: {{Pair: pair(1, 1, 2)}, {Pair: pair(1, 1, 1, 1, 1, 2)}, {Pair: pair(1, 3)}},
	} {
		if got := own.twinSteps(others); got != want {
			t.Errorf("got %d steps, want %d", got, want)
		}
	}
}
