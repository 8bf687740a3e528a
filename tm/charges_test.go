package tm

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"trajbench/model"
)

func alongALine(start int, values ...float64) model.Trajectory {
	return track(start, 1, values...)
}

func TestChargesOfACaseWorkedByHand(t *testing.T) {
	m := Metric{C: 10, P: 2, Gamma: 1}
	truth := []model.Trajectory{alongALine(1, 0, 0, 0, 0, 0), alongALine(2, 50, 50)}
	estimate := []model.Trajectory{alongALine(2, 1, 1), alongALine(4, 1, 1, 1), alongALine(1, 90, math.NaN(), 90)}
	got, err := m.Charges(truth, estimate)
	want := Charges{Missed: []Charge{{0, 1, 1}, {1, 2, 3}}, False: []Charge{{1, 6, 6}, {2, 1, 1}, {2, 3, 3}}, Switches: []Charge{{0, 4, 4}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestChargesAddUpToTheParts(t *testing.T) {
	m, rng, agreed := Metric{C: 3, P: 1, Gamma: 1}, rand.New(rand.NewPCG(1, 2)), 0
	for range 200 {
		var sets [2][]model.Trajectory
		for i := range 6 {
			walk := []float64{10 * rng.Float64()}
			for range rng.IntN(15) {
				walk = append(walk, walk[len(walk)-1]+rng.NormFloat64())
			}
			sets[i%2] = append(sets[i%2], alongALine(1+rng.IntN(5), walk...))
		}
		d, _ := m.Distance(sets[0], sets[1])
		c, _ := m.Charges(sets[0], sets[1])
		cost := func(charges []Charge) (sum float64) {
			for _, one := range charges {
				sum += m.C / 2 * float64(one.Last-one.First+1)
			}
			return sum
		}
		if math.Abs(cost(c.Missed)-d.Missed)+math.Abs(cost(c.False)-d.False) < 1e-9 && (len(c.Switches) > 0) == (d.Switch > 0) {
			agreed++
		} else if whole := d.Missed / (m.C / 2); math.Abs(whole-math.Round(whole)) < 1e-9 && math.Abs(d.Switch-math.Round(d.Switch)) < 1e-9 && d.Switch < 1 {
			t.Errorf("%v is charged %v", d, c)
		}
	}
	if agreed < 195 { // Only a fractional optimum may differ.
		t.Errorf("only %d agree", agreed)
	}
}
