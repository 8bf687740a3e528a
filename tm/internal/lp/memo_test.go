package lp

import (
	"slices"
	"testing"
)

// square returns a cluster of two truths and two estimates. Its first pair has the given costs.
func square(costs ...float64) *cluster {
	var pairs []*Pair
	for i := range int32(4) {
		pairs = append(pairs, &Pair{Truth: i / 2, Estimate: i % 2})
		for step, cost := range costs {
			pairs[i].Add(step, max(cost, 9*float64(i)))
		}
	}
	c := new(cluster)
	c.number(pairs)
	return c
}

func TestMemoTellsApartClustersWithOneHash(t *testing.T) {
	var m memo
	known, other := square(1, 2), square(2, 1)
	if known.hash() != other.hash() {
		t.Fatal("the clusters must have one hash")
	}
	m.remember(known, Totals{Switches: 7})
	if got, ok := m.recall(square(1, 2)); !ok || got.Switches != 7 {
		t.Errorf("the same cluster gives %v, %v", got, ok)
	}
	if got, ok := m.recall(other); ok {
		t.Errorf("another cluster gives %v", got)
	}
}

func TestMemoKeepsWhatIsUsedAndForgetsTheRest(t *testing.T) {
	var m memo
	used, unused := square(1), square(2)
	m.remember(used, Totals{})
	m.remember(unused, Totals{})
	for step := range 3 {
		m.remember(square(slices.Repeat([]float64{1}, generationSums/4+step)...), Totals{})
		m.advance(step + 2)
		if _, ok := m.recall(used); !ok {
			t.Fatalf("a cluster that comes at every step is forgotten at step %d", step)
		}
	}
	if _, ok := m.recall(unused); ok {
		t.Error("a cluster is kept for three full generations")
	}
	m.advance(1)
	if _, ok := m.recall(used); ok {
		t.Error("a cluster is kept from one run to the next")
	}
}
