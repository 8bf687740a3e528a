// Package cases has the sets of trajectories that the tests of the metric and
// of its solvers share.
package cases

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"trajbench/model"
)

// Crowd draws random walks, with holes, in a box little wider than the cut-off.
func Crowd(t *rapid.T, most, steps int) []model.Trajectory {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	set := make([]model.Trajectory, rng.IntN(most+1))
	for i := range set {
		set[i] = model.Trajectory{Start: 1 + rng.IntN(steps)/2, States: model.Points{Dim: 2}}
		x, y := 20*rng.Float64(), 20*rng.Float64()
		for range steps - set[i].Start + 1 - rng.IntN(steps)/2 {
			x, y = x+4*rng.NormFloat64(), y+4*rng.NormFloat64()
			set[i].States.Data = append(set[i].States.Data, x, y)
			if rng.IntN(8) == 0 {
				set[i].States.At(set[i].States.Len() - 1)[0] = math.NaN()
			}
		}
	}
	return set
}

// StateAt returns the state at a step, or nil.
func StateAt(t *model.Trajectory, step int) []float64 {
	if step < t.Start || step > t.End() || math.IsNaN(t.States.At(step - t.Start)[0]) {
		return nil
	}
	return t.States.At(step - t.Start)
}

// Passers draws pairs of sets in which estimates follow truths that cross now and then.
func Passers(t *rapid.T) (truth, estimate []model.Trajectory) {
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
			if state := StateAt(&truth[followed], step); state != nil {
				x = state[0] + 3*rng.NormFloat64()
			}
			b.States.Data = append(b.States.Data, x)
		}
		estimate = append(estimate, b)
		if rng.IntN(3) == 0 { // a twin, which forks
			twin := b.Clone()
			for k := rng.IntN(len(b.States.Data) + 1); k < len(twin.States.Data); k++ {
				twin.States.Data[k] += 2 * rng.NormFloat64()
			}
			estimate = append(estimate, twin)
		}
	}
	return truth, estimate
}

// Milling returns n targets that wander in a square of the given side, and noisy
// estimates of them that break now and then.
func Milling(seed uint64, n, steps int, side float64) (truth, estimate []model.Trajectory) {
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

func readRows(t testing.TB, path ...string) [][]string {
	t.Helper()
	f, err := os.Open(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func number(t testing.TB, s string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// readSet reads a file whose tracks each come in order of step.
func readSet(t testing.TB, path ...string) (set []model.Trajectory) {
	t.Helper()
	index := map[string]int{}
	for _, row := range readRows(t, path...) {
		step := int(number(t, row[0]))
		if _, ok := index[row[1]]; !ok {
			index[row[1]], set = len(set), append(set, model.Trajectory{Start: step, States: model.Points{Dim: 2}})
		}
		track := &set[index[row[1]]]
		for track.End() < step-1 {
			track.States.Data = append(track.States.Data, math.NaN(), math.NaN())
		}
		track.States.Data = append(track.States.Data, number(t, row[2]), number(t, row[3]))
	}
	return set
}

// Key is a case with its distance and four parts, by the metric's authors' code.
type Key struct {
	Name              string
	C, P, Gamma, Norm float64
	Truth, Estimate   []model.Trajectory
	Want              []float64
}

// Keys reads the answer keys in a folder.
func Keys(t testing.TB, dir string) (keys []Key) {
	t.Helper()
	for _, row := range readRows(t, dir, "expected.csv") {
		v := func(i int) float64 { return number(t, row[i]) }
		keys = append(keys, Key{
			row[0], v(1), v(2), v(3), v(4),
			readSet(t, dir, row[0], "truth.csv"), readSet(t, dir, row[0], "estimate.csv"), []float64{v(5), v(6), v(7), v(8), v(9)},
		})
	}
	return keys
}

// Near reports whether a is b, to a relative tolerance.
func Near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }
