package assign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// everyCost lists the cost of every assignment of the rows.
func everyCost(rows [][]Entry, taken uint, cost float64) (all []float64) {
	if len(rows) == 0 {
		return []float64{cost}
	}
	for _, e := range rows[0] {
		if e.Column == Private {
			all = append(all, everyCost(rows[1:], taken, cost+e.Cost)...)
		} else if taken>>e.Column&1 == 0 {
			all = append(all, everyCost(rows[1:], taken|1<<e.Column, cost+e.Cost)...)
		}
	}
	return all
}

func TestRankerEqualsBruteForce(t *testing.T) {
	var r Ranker
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 10 {
			columns, density, ties := 1+rng.IntN(6), rng.Float64(), rng.IntN(3) == 0
			r.Reset(columns)
			rows := make([][]Entry, 1+rng.IntN(6))
			for i := range rows {
				for c := -2; c < columns; c++ {
					if cost := 3 * rng.NormFloat64(); rng.Float64() < density || c == -1 && rng.IntN(5) > 0 {
						if ties {
							cost = math.Round(cost / 3)
						}
						rows[i] = append(rows[i], Entry{int32(max(c, Private)), cost})
					}
				}
				r.Entries = append(r.Entries, rows[i]...)
				r.EndRow()
			}
			var want, bases []float64
			for range 1 + rng.IntN(3) {
				var members []int32
				var chosen [][]Entry
				for _, i := range rng.Perm(len(rows))[:rng.IntN(len(rows)+1)] {
					members, chosen = append(members, int32(i)), append(chosen, rows[i])
				}
				bases = append(bases, rng.NormFloat64())
				r.Add(bases[len(bases)-1], members)
				want = append(want, everyCost(chosen, 0, bases[len(bases)-1])...)
			}
			slices.Sort(want)
			limit := []float64{math.Inf(1), 5 * rng.NormFloat64()}[rng.IntN(2)]
			for k, cost := range append(want, math.NaN())[:min(len(want)+1, 300)] {
				problem, got, entries, ok := r.Next(limit)
				if ok != (cost <= limit) {
					t.Fatalf("solution %d of cost %v under the limit %v: found is %v", k, cost, limit, ok)
				} else if !ok {
					break
				}
				sum := bases[problem]
				for _, e := range entries {
					sum += r.Entries[e].Cost
				}
				if math.Abs(got-cost) > 1e-9 || math.Abs(sum-cost) > 1e-9 {
					t.Fatalf("solution %d costs %v and sums to %v, want %v", k, got, sum, cost)
				}
			}
		}
	})
}

// peerProblem is a matrix from the benchmark of fastmurty, on which an unmatched row costs 0.
func peerProblem(r *Ranker, state *uint64, rows, columns, entries int) {
	uniform := func() float64 {
		*state += 0x9e3779b97f4a7c15
		z := (*state ^ *state>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return float64((z^z>>31)>>11) * 0x1p-53
	}
	r.Reset(columns)
	var members []int32
	for range rows {
		from := len(r.Entries)
		for len(r.Entries)-from < entries {
			column := int32(len(r.Entries) - from)
			if entries < columns {
				column = int32(uniform() * float64(columns))
			}
			if entries == columns || !slices.ContainsFunc(r.Entries[from:], func(e Entry) bool { return e.Column == column }) {
				r.Entries = append(r.Entries, Entry{column, uniform() - 1})
			}
		}
		r.Entries = append(r.Entries, Entry{Private, 0})
		members = append(members, r.EndRow())
	}
	r.Add(0, members)
}

var peerSizes = []struct {
	name                   string
	rows, columns, entries int
	best, last             float64
}{
	{"10x10", 10, 10, 10, -8.428080, -7.873822}, {"30x30", 30, 30, 30, -28.718145, -28.606754}, {"100x100", 100, 100, 100, -98.400121, -98.377218},
	{"10x30", 10, 30, 4, -6.637484, -6.241915}, {"100x300", 100, 300, 4, -79.642495, -79.546160},
}

func TestRankerAgreesWithAPeer(t *testing.T) {
	for _, size := range peerSizes {
		var r Ranker
		peerProblem(&r, new(uint64(1)), size.rows, size.columns, size.entries)
		costs := make([]float64, 200)
		for k := range costs {
			_, costs[k], _, _ = r.Next(math.Inf(1))
		}
		if math.Abs(costs[0]-size.best) > 1e-6 || math.Abs(costs[199]-size.last) > 1e-6 {
			t.Errorf("%v: got %v and %v", size, costs[0], costs[199])
		}
	}
}

// BenchmarkRanker times the 200 best assignments, in turn on each of 50 matrices.
func BenchmarkRanker(b *testing.B) {
	for _, size := range peerSizes {
		b.Run(size.name, func(b *testing.B) {
			var r Ranker
			state, problems := uint64(1), make([]Ranker, 50)
			for i := range problems {
				peerProblem(&problems[i], &state, size.rows, size.columns, size.entries)
			}
			for i := 0; b.Loop(); i++ {
				p := &problems[i%len(problems)]
				r.Reset(size.columns)
				for _, row := range p.members {
					r.Entries = append(r.Entries, p.Entries[p.begin[row]:p.begin[row+1]]...)
					r.EndRow()
				}
				r.Add(0, p.members)
				for range 200 {
					r.Next(math.Inf(1))
				}
			}
		})
	}
}
