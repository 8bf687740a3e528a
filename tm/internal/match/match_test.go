package match

import (
	"math"
	"math/rand/v2"
	"testing"
)

func heaviest(edges []Edge, rows, columns uint) (best float64) {
	for i, e := range edges {
		if rows>>e.Row&1 == 0 && columns>>e.Column&1 == 0 {
			best = max(best, e.Weight+heaviest(edges[i+1:], rows|1<<e.Row, columns|1<<e.Column))
		}
	}
	return best
}

func TestAgainstEveryMatching(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s Solver
	for range 3000 {
		rows, columns := rng.IntN(6), rng.IntN(6)
		var edges []Edge
		for i := range rows * columns {
			if rng.IntN(3) > 0 {
				edges = append(edges, Edge{int32(i / columns), int32(i % columns), float64(rng.IntN(9)) / 7})
			}
		}
		total, used := 0.0, map[int32]bool{}
		for row, e := range s.Solve(edges, rows, columns) {
			if e >= 0 {
				if edges[e].Row != int32(row) || used[edges[e].Column] || edges[e].Weight == 0 {
					t.Fatalf("%v: row %d has the edge %d", edges, row, e)
				}
				total, used[edges[e].Column] = total+edges[e].Weight, true
			}
		}
		if want := heaviest(edges, 0, 0); math.Abs(total-want) > 1e-12 {
			t.Fatalf("%v: got %v, want %v", edges, total, want)
		}
	}
}
