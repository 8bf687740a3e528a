package tm

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"trajbench/model"
)

func readRows(t testing.TB, path ...string) [][]string {
	t.Helper()
	f, err := os.Open(filepath.Join(append([]string{"testdata", "keys"}, path...)...))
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

type answerKey struct {
	name            string
	metric          Metric
	truth, estimate []model.Trajectory
	want            Result
}

func answerKeys(t testing.TB) (keys []answerKey) {
	t.Helper()
	for _, row := range readRows(t, "expected.csv") {
		v := func(i int) float64 { return number(t, row[i]) }
		keys = append(keys, answerKey{
			row[0], Metric{C: v(1), P: v(2), Gamma: v(3), Norm: v(4)},
			readSet(t, row[0], "truth.csv"), readSet(t, row[0], "estimate.csv"), Result{v(5), v(6), v(7), v(8), v(9)},
		})
	}
	return keys
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

func sameResult(a, b Result, tolerance float64) bool {
	return near(a.Distance, b.Distance, tolerance) && near(a.Localization, b.Localization, tolerance) &&
		near(a.Missed, b.Missed, tolerance) && near(a.False, b.False, tolerance) && near(a.Switch, b.Switch, tolerance)
}

// byMethod solves all pairs as one cluster with one method.
func byMethod(m Metric, truth, estimate []model.Trajectory, interior bool) (Result, bool) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return Result{}, false
	}
	var total totals
	ok := true
	if c := (&cluster{cutoff: s.cutoff, switchCost: s.solver.switchCost}); len(s.pairs) > 0 {
		c.number(s.pairs)
		// With a stage for every step the interior-point method relies on no shortcut,
		// except where a switch costs more than any pair can gain: it is never given that.
		if c.cutStages(); interior && c.steps() > 1 {
			first, end := c.bounds[0], c.bounds[c.steps()]
			for c.bounds = nil; first <= end; first++ {
				c.bounds = append(c.bounds, first)
			}
		}
		c.fill()
		if interior {
			ok = solveShortlist(&total, c) == nil
		} else {
			ok = s.solver.simplex.solve(&total, c, 1e10)
		}
	}
	var n [2]int
	eachState(truth, func(int) { n[0]++ })
	eachState(estimate, func(int) { n[1]++ })
	return s.result(total, n[0], n[1]), ok
}

func TestAnswerKeys(t *testing.T) {
	for _, key := range answerKeys(t) {
		t.Run(key.name, func(t *testing.T) {
			got, err := key.metric.Distance(key.truth, key.estimate)
			if err != nil || !sameResult(got, key.want, 1e-6) {
				t.Errorf("got %+v, %v; want %+v", got, err, key.want)
			}
			for _, interior := range []bool{false, true} {
				if got, ok := byMethod(key.metric, key.truth, key.estimate, interior); !ok || !sameResult(got, key.want, 1e-6) {
					t.Errorf("interior = %v: got %+v, %v; want %+v", interior, got, ok, key.want)
				}
			}
		})
	}
}

func BenchmarkDistance(b *testing.B) {
	for _, key := range answerKeys(b) {
		if key.name != "large" && key.name != "medium" && key.name != "crowd-6x6" && key.name != "fractional-5x5" {
			continue
		}
		b.Run("case="+key.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := key.metric.Distance(key.truth, key.estimate); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
