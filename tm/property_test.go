package tm

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"trajbench/model"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // a -rapid.seed argument overrides it
	os.Exit(m.Run())
}

// crowd draws random walks, with holes, in a box little wider than the cut-off.
func crowd(t *rapid.T, most, steps int) []model.Trajectory {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	set := make([]model.Trajectory, rng.IntN(most+1))
	for i := range set {
		set[i] = model.Trajectory{Start: 1 + rng.IntN(steps)/2, States: model.Points{Dim: 2}}
		x, y := 20*rng.Float64(), 20*rng.Float64()
		for range steps - set[i].Start + 1 - rng.IntN(steps)/2 {
			x, y = x+4*rng.NormFloat64(), y+4*rng.NormFloat64()
			if set[i].States.Data = append(set[i].States.Data, x, y); rng.IntN(8) == 0 {
				set[i].States.At(set[i].States.Len() - 1)[0] = math.NaN()
			}
		}
	}
	return set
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
		m, x, y, z := anyMetric(t), crowd(t, 5, 12), crowd(t, 5, 12), crowd(t, 5, 12)
		xy, yx := distance(t, m, x, y), distance(t, m, y, x)
		if d := distance(t, m, x, x).Distance; d != 0 {
			t.Errorf("d(x, x) = %v", d)
		}
		if !near(xy.Distance, yx.Distance, 1e-8) {
			t.Errorf("d(x, y) = %v, but d(y, x) = %v", xy.Distance, yx.Distance)
		}
		if around := distance(t, m, x, z).Distance + distance(t, m, z, y).Distance; xy.Distance > around*(1+1e-8) {
			t.Errorf("d(x, y) = %v, but through z it is %v", xy.Distance, around)
		}
		if parts := xy.Localization + xy.Missed + xy.False + xy.Switch; !near(parts, math.Pow(xy.Distance, m.P), 1e-12) {
			t.Errorf("the parts of %+v sum to %v", xy, parts)
		}
	})
}

func stateAt(t *model.Trajectory, step int) []float64 {
	if step < t.Start || step > t.End() || math.IsNaN(t.States.At(step - t.Start)[0]) {
		return nil
	}
	return t.States.At(step - t.Start)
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
		if p, q := stateAt(&x[i], step+1), stateAt(&y[j], step+1); p != nil && q != nil {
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
		m, x, y := anyMetric(t), crowd(t, 3, 4), crowd(t, 3, 4)
		m.Gamma = min(m.Gamma, 20)
		// In units of cᵖ, the plain program's own perturbation is below 1e-8.
		if got, want := math.Pow(distance(t, m, x, y).Distance/m.C, m.P), plainProgram(t, m, x, y, 4)/math.Pow(m.C, m.P); !near(got, want, 1e-8) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestBothMethodsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, x, y := anyMetric(t), crowd(t, 5, 14), crowd(t, 5, 14)
		m.Gamma = max(m.Gamma, 0.5)
		a, okA := byMethod(m, x, y, false)
		b, okB := byMethod(m, x, y, true)
		if !okA || !okB || !near(a.Distance, b.Distance, 1e-8) {
			t.Errorf("simplex %+v, %v; interior point %+v, %v", a, okA, b, okB)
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
		m, sets := anyMetric(t), [2][]model.Trajectory{crowd(t, 6, 5), crowd(t, 6, 5)}
		instants, err := m.Instants(sets[0], sets[1])
		if err != nil {
			t.Fatal(err)
		}
		for _, got := range instants {
			var points [2][][]float64
			for side, set := range sets {
				for i := range set {
					if p := stateAt(&set[i], got.Step); p != nil {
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
			if !near(got.GOSPA, gospa, 1e-8) || !near(got.OSPA, ospa, 1e-8) {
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
		const steps, window = 14, 3
		m, truth, tracks := anyMetric(t), crowd(t, 4, steps), crowd(t, 4, steps)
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
			if want := distance(t, m, upTo(truth, step), estimate); err != nil || !near(got.Distance, want.Distance, 1e-8) {
				t.Fatalf("step %d: got %+v, %v; want %+v", step, got, err, want)
			}
			now, _ := running.Instant()
			if all, _ := m.Instants(upTo(truth, step), estimate); now.Truths+now.Estimates > 0 && !near(now.OSPA, all[len(all)-1].OSPA, 1e-8) {
				t.Fatalf("step %d: got %+v, want %+v", step, now, all[len(all)-1])
			}
		}
	})
}

// passers draws pairs of sets in which estimates follow truths that cross now and then.
func passers(t *rapid.T) (truth, estimate []model.Trajectory) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	const steps = 30
	for range 6 {
		a := model.Trajectory{Start: 1 + rng.IntN(8), States: model.Points{Dim: 1}}
		x, v := 150*rng.Float64(), 6*rng.NormFloat64()
		for k := range steps - rng.IntN(8) - a.Start {
			a.States.Data = append(a.States.Data, x+v*float64(k-steps/2))
		}
		truth = append(truth, a)
	}
	for range 7 {
		b, followed := model.Trajectory{Start: 1 + rng.IntN(12), States: model.Points{Dim: 1}}, rng.IntN(len(truth))
		for step := b.Start; step < steps-rng.IntN(12); step++ {
			if rng.IntN(12) == 0 {
				followed = rng.IntN(len(truth))
			}
			x := math.NaN()
			if state := stateAt(&truth[followed], step); state != nil {
				x = state[0] + 3*rng.NormFloat64()
			}
			b.States.Data = append(b.States.Data, x)
		}
		if estimate = append(estimate, b); rng.IntN(3) == 0 { // a twin, which forks
			twin := b.Clone()
			for k := rng.IntN(len(b.States.Data) + 1); k < len(twin.States.Data); k++ {
				twin.States.Data[k] += 2 * rng.NormFloat64()
			}
			estimate = append(estimate, twin)
		}
	}
	return truth, estimate
}

func TestEpisodesChangeNothing(t *testing.T) {
	pins := 0
	rapid.Check(t, func(t *rapid.T) {
		m := Metric{C: 10, P: 2, Gamma: rapid.SampledFrom([]float64{1, 3, 6, 10}).Draw(t, "gamma")}
		x, y := passers(t)
		whole, ok := byMethod(m, x, y, true)
		if got := distance(t, m, x, y); !ok || !near(got.Distance, whole.Distance, 1e-8) {
			t.Errorf("got %+v, but the uncut program gives %+v", got, whole)
		}
		s, _ := m.match(x, y)
		_, _ = s.solver.solve(s.pairs, len(x), len(y))
		pins += len(s.solver.episodes.pins)
	})
	if pins < 200 {
		t.Errorf("only %d pins were tried", pins)
	}
}

func TestMethodsAgreeWhereSwitchesAreDear(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sets [2][]model.Trajectory
		for side := range sets {
			sets[side] = crowd(t, 3, 300)
			for _, walk := range sets[side] {
				for k, v := range walk.States.Data {
					walk.States.Data[k] = 8 * math.Sin(v/20) // so that they stay in reach
				}
			}
		}
		m := Metric{C: 10, P: 2, Gamma: rapid.Float64Range(20, 240).Draw(t, "gamma")}
		got := distance(t, m, sets[0], sets[1])
		for _, interior := range []bool{false, true} { // only the simplex method must finish here
			if b, ok := byMethod(m, sets[0], sets[1], interior); !ok && !interior || ok && !near(got.Distance, b.Distance, 1e-8) {
				t.Errorf("got %+v, but uncut %+v, %v", got, b, ok)
			}
		}
	})
}
