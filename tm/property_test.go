package tm

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"trajbench/model"
	"trajbench/tm/internal/cases"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // a -rapid.seed argument overrides it
	os.Exit(m.Run())
}

func anyMetric(t *rapid.T) Metric {
	pick := func(name string, values ...float64) float64 { return rapid.SampledFrom(values).Draw(t, name) }
	return Metric{C: pick("c", 10, 25), P: pick("p", 2, 1, 3), Gamma: pick("gamma", 5, 0, 1, 12, 40, 1e4), Norm: pick("norm", 2, 1, math.Inf(1))}
}

func distance(t *rapid.T, m Metric, x, y []model.Trajectory) Result {
	r, err := m.Distance(x, y)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestMetricAxioms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, x, y, z := anyMetric(t), cases.Crowd(t, 5, 12), cases.Crowd(t, 5, 12), cases.Crowd(t, 5, 12)
		xy, yx := distance(t, m, x, y), distance(t, m, y, x)
		if d := distance(t, m, x, x).Distance; d != 0 {
			t.Errorf("d(x, x) = %v", d)
		}
		if !cases.Near(xy.Distance, yx.Distance, 1e-8) {
			t.Errorf("d(x, y) = %v, but d(y, x) = %v", xy.Distance, yx.Distance)
		}
		if around := distance(t, m, x, z).Distance + distance(t, m, z, y).Distance; xy.Distance > around*(1+1e-8) {
			t.Errorf("d(x, y) = %v, but through z it is %v", xy.Distance, around)
		}
		if parts := xy.Localization + xy.Missed + xy.False + xy.Switch; !cases.Near(parts, math.Pow(xy.Distance, m.P), 1e-12) {
			t.Errorf("the parts of %+v sum to %v", xy, parts)
		}
	})
}

// plainProgram writes out the whole linear program for gonum's dense simplex.
func plainProgram(t *rapid.T, m Metric, x, y []model.Trajectory, steps int) float64 {
	pairs, nodes, cutoff := len(x)*len(y), len(x)+len(y), math.Pow(m.C, m.P)
	total := 0.0
	eachState(append(x[:len(x):len(x)], y...), func(int) { total += cutoff / 2 })
	if pairs == 0 {
		return total
	}
	weights, changes, loads := pairs*steps, pairs*(steps-1), nodes*steps
	cost := make([]float64, weights+2*changes+loads)
	a, b := mat.NewDense(loads+changes, len(cost), nil), make([]float64, loads+changes)
	var basis []int
	for row := range loads {
		a.Set(row, weights+2*changes+row, 1)
		b[row], basis = 1+1e-10*math.Sin(float64(row*row)), append(basis, weights+2*changes+row)
	}
	for w := range weights {
		step, i, j := w/pairs, w%pairs/len(y), w%len(y)
		if p, q := cases.StateAt(&x[i], step+1), cases.StateAt(&y[j], step+1); p != nil && q != nil {
			cost[w] = min(0, math.Pow(floats.Distance(p, q, m.Norm), m.P)-cutoff)
		}
		a.Set(step*nodes+i, w, 1)
		a.Set(step*nodes+len(x)+j, w, 1)
		if w < changes {
			for col, v := range map[int]float64{w: 1, w + pairs: -1, weights + w: 1, weights + changes + w: -1} {
				a.Set(loads+w, col, v)
			}
			cost[weights+w], cost[weights+changes+w] = math.Pow(m.Gamma, m.P)/2, math.Pow(m.Gamma, m.P)/2
			b[loads+w], basis = 1e-11*(2+math.Sin(float64(w*w))), append(basis, weights+w) // against cycling
		}
	}
	least, _, err := lp.Simplex(cost, a, b, 1e-9, basis)
	if err != nil {
		t.Fatal(err)
	}
	return total + least
}

func TestAgainstPlainProgram(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, x, y := anyMetric(t), cases.Crowd(t, 3, 4), cases.Crowd(t, 3, 4)
		m.Gamma = min(m.Gamma, 20)
		// In units of cᵖ, the plain program's own perturbation is below 1e-8.
		if got, want := math.Pow(distance(t, m, x, y).Distance/m.C, m.P), plainProgram(t, m, x, y, 4)/math.Pow(m.C, m.P); !cases.Near(got, want, 1e-8) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// leastCost tries every way to give the points of x partners in y.
func leastCost(m Metric, x, y [][]float64) float64 {
	if len(x) == 0 {
		return 0
	}
	least := math.Inf(1)
	for j := range y {
		y[0], y[j] = y[j], y[0]
		least = min(least, math.Pow(min(floats.Distance(x[0], y[0], m.Norm), m.C), m.P)+leastCost(m, x[1:], y[1:]))
		y[0], y[j] = y[j], y[0]
	}
	return least
}

func TestInstantsAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, sets := anyMetric(t), [2][]model.Trajectory{cases.Crowd(t, 6, 5), cases.Crowd(t, 6, 5)}
		instants, err := m.Instants(sets[0], sets[1])
		if err != nil {
			t.Fatal(err)
		}
		for _, got := range instants {
			var points [2][][]float64
			for side, set := range sets {
				for i := range set {
					if p := cases.StateAt(&set[i], got.Step); p != nil {
						points[side] = append(points[side], p)
					}
				}
			}
			few, many := points[0], points[1]
			if len(few) > len(many) {
				few, many = many, few
			}
			cost, spare := leastCost(m, few, many), float64(len(many)-len(few))*math.Pow(m.C, m.P)
			gospa, ospa := math.Pow(cost+spare/2, 1/m.P), math.Pow((cost+spare)/float64(len(many)), 1/m.P)
			if !cases.Near(got.GOSPA, gospa, 1e-8) || !cases.Near(got.OSPA, ospa, 1e-8) {
				t.Errorf("got %+v, want GOSPA %v and OSPA %v", got, gospa, ospa)
			}
		}
	})
}

// upTo returns the trajectories alive at a step, cut off there.
func upTo(set []model.Trajectory, step int) (alive []model.Trajectory) {
	for i, t := range set {
		if t.Start <= step && step <= t.End() {
			t.States.Data, t.ID = t.States.Data[:2*(step-t.Start+1)], i+1
			alive = append(alive, t)
		}
	}
	return alive
}

func TestRunningEqualsDistance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const window = 3
		m, steps := anyMetric(t), 14
		truth, tracks := cases.Crowd(t, 4, steps), cases.Crowd(t, 4, steps)
		if rapid.IntRange(0, 2).Draw(t, "long and sparse") == 0 {
			steps = 40
			truth, tracks = cases.Milling(rapid.Uint64().Draw(t, "seed"), []int{4, 40}[rapid.IntRange(0, 9).Draw(t, "many")/9], steps, 400)
		}
		m.Components = rapid.SampledFrom([][]int{nil, {0, 1}, {1}}).Draw(t, "components")
		running, err := NewRunning(m)
		if err != nil || running.Reset(truth) != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(1, 2))
		for step := 1; step <= steps; step++ {
			estimate := upTo(tracks, step)
			for i := range estimate { // revise the latest states, as a smoother does
				e := &estimate[i]
				e.Settled, e.ID = max(e.States.Len()-window, 0), e.ID*(e.ID%2)
				for k := 2 * e.Settled; k < len(e.States.Data); k++ {
					e.States.Data[k] += 3 * rng.NormFloat64()
				}
			}
			got, err := running.Step(estimate)
			if want := distance(t, m, upTo(truth, step), estimate); err != nil || !cases.Near(got.Distance, want.Distance, 1e-8) {
				t.Fatalf("step %d: got %+v, %v; want %+v", step, got, err, want)
			}
			now, _ := running.Instant()
			if all, _ := m.Instants(upTo(truth, step), estimate); now.Truths+now.Estimates > 0 && !cases.Near(now.OSPA, all[len(all)-1].OSPA, 1e-8) {
				t.Fatalf("step %d: got %+v, want %+v", step, now, all[len(all)-1])
			}
		}
	})
}

func TestAClusterPastTheLimitIsRefused(t *testing.T) {
	truth, estimate := cases.Milling(1, 100, 600, 3)
	if _, err := (&Metric{C: 100, P: 2, Gamma: 1}).Distance(truth, estimate); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkCrowd(b *testing.B) {
	for _, n := range []int{10, 20, 40} {
		b.Run(fmt.Sprint("targets=", n), func(b *testing.B) {
			truth, estimate := cases.Milling(1, n, 100, 40)
			for b.Loop() {
				if _, err := (&Metric{C: 10, P: 2, Gamma: 1}).Distance(truth, estimate); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// soFar returns every trajectory that has begun, cut off at a step.
func soFar(set []model.Trajectory, from, step int) (all []model.Trajectory) {
	for i, t := range set {
		if first, last := max(t.Start, from), min(t.End(), step); first <= last {
			t.Start, t.States.Data, t.ID = first, t.States.Data[2*(first-t.Start):2*(last-t.Start+1)], i+1
			all = append(all, t)
		}
	}
	return all
}

func TestRunningOnAllTrajectories(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const steps, window = 12, 4
		m, truth, tracks := anyMetric(t), cases.Crowd(t, 4, steps), cases.Crowd(t, 4, steps)
		m.All = true
		running, err := NewRunning(m)
		if err != nil || running.Reset(truth) != nil {
			t.Fatal(err)
		}
		for step := 1; step <= steps; step++ {
			estimate := soFar(tracks, 1, step)
			for i := range estimate {
				estimate[i].Settled = min(step-estimate[i].Start, estimate[i].States.Len())
			}
			got, err := running.Step(estimate)
			if want := distance(t, m, soFar(truth, 1, step), estimate); err != nil || !cases.Near(got.Distance, want.Distance, 1e-8) {
				t.Fatalf("step %d: got %+v, %v; want %+v", step, got, err, want)
			}
			recent, _ := running.OSPA2(window)
			if want := plainOSPA2(m, soFar(truth, step-window+1, step), soFar(tracks, step-window+1, step), steps); !cases.Near(recent, want, 1e-7) {
				t.Fatalf("step %d: OSPA(2) is %v, want %v", step, recent, want)
			}
		}
		if got, _ := m.OSPA2(truth, tracks); !cases.Near(got, plainOSPA2(m, truth, tracks, steps), 1e-7) {
			t.Errorf("OSPA(2) is %v, want %v", got, plainOSPA2(m, truth, tracks, steps))
		}
	})
}

// plainOSPA2 tries every assignment of whole tracks.
func plainOSPA2(m Metric, x, y []model.Trajectory, steps int) float64 {
	apart := func(a, b *model.Trajectory) float64 {
		sum, count := 0.0, 0.0
		for step := 1; step <= steps; step++ {
			if p, q := cases.StateAt(a, step), cases.StateAt(b, step); p != nil && q != nil {
				sum, count = sum+math.Pow(min(floats.Distance(p, q, m.Norm), m.C), m.P), count+1
			} else if p != nil || q != nil {
				sum, count = sum+math.Pow(m.C, m.P), count+1
			}
		}
		return sum / count
	}
	empty := func(t model.Trajectory) bool { return math.IsNaN(apart(&t, &t)) }
	if x, y = slices.DeleteFunc(slices.Clone(x), empty), slices.DeleteFunc(slices.Clone(y), empty); len(x) > len(y) {
		x, y = y, x
	}
	var least func(x, y []model.Trajectory) float64
	least = func(x, y []model.Trajectory) float64 {
		if len(x) == 0 {
			return float64(len(y)) * math.Pow(m.C, m.P)
		}
		best := math.Inf(1)
		for j := range y {
			best = min(best, apart(&x[0], &y[j])+least(x[1:], slices.Delete(slices.Clone(y), j, j+1)))
		}
		return best
	}
	return math.Pow(least(x, y)/float64(max(len(y), 1)), 1/m.P)
}
