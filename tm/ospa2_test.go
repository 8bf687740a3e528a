package tm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"trajbench/model"
	"trajbench/tm/internal/cases"
)

// redraw replaces the states from an index on. A third of them are holes.
func redraw(rng *rand.Rand, t *model.Trajectory, from int) {
	for k := 2 * from; k < len(t.States.Data); k += 2 {
		t.States.Data[k], t.States.Data[k+1] = 20*rng.Float64(), 20*rng.Float64()
		if rng.IntN(3) == 0 {
			t.States.Data[k], t.States.Data[k+1] = math.NaN(), math.NaN()
		}
	}
}

func TestOSPA2OfRevisedTracksIsThePlainDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const steps = 14
		m, truth, tracks := anyMetric(t), cases.Crowd(t, 3, steps), cases.Crowd(t, 3, steps)
		m.All = rapid.Bool().Draw(t, "all")
		length := rapid.IntRange(1, steps+1).Draw(t, "window")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		for i := range truth {
			redraw(rng, &truth[i], 0)
		}
		counted := func(set []model.Trajectory, step int) []model.Trajectory {
			if m.All {
				return soFar(set, 1, step)
			}
			return upTo(set, step)
		}
		running, err := NewRunning(m)
		if err != nil || running.Reset(truth) != nil {
			t.Fatal(err)
		}
		for step := 1; step <= steps; step++ {
			estimate := counted(tracks, step)
			for i := range estimate {
				e := &estimate[i]
				e.Settled = rng.IntN(e.States.Len())
				redraw(rng, e, e.Settled)
				if e.ID == 3 {
					e.ID = 0
				}
			}
			if err := running.Advance(estimate); err != nil {
				t.Fatal(err)
			}
			if rng.IntN(4) == 0 {
				continue // It need not be asked at every step.
			}
			first := step - length + 1
			x, y := soFar(counted(truth, step), first, step), soFar(estimate, first, step)
			want := plainOSPA2(m, x, y, steps)
			got, _ := running.OSPA2(length)
			whole, _ := m.OSPA2(x, y)
			if !cases.Near(got, want, 1e-7) || !cases.Near(whole, want, 1e-7) {
				t.Fatalf("step %d: got %v, and %v at once; want %v", step, got, whole, want)
			}
		}
	})
}

// The window is all steps, both sides have holes, and the last five states are revised.
func BenchmarkOSPA2Window(b *testing.B) {
	for _, steps := range []int{2000, 8000, 32000} {
		b.Run(fmt.Sprint("steps=", steps), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			set := make([]model.Trajectory, 8)
			for i := range set {
				set[i] = model.Trajectory{Start: 1, States: model.Points{Dim: 2, Data: make([]float64, 2*steps)}}
				redraw(rng, &set[i], 0)
			}
			running, _ := NewRunning(Metric{C: 10, P: 2})
			for b.Loop() {
				_ = running.Reset(set[:4])
				for step := 1; step <= steps; step++ {
					estimate := upTo(set[4:], step)
					for i := range estimate {
						estimate[i].Settled = step - 5
					}
					_ = running.Advance(estimate)
					if _, err := running.OSPA2(steps); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
