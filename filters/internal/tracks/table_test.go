package tracks

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-9) || len(got) != len(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func weights(children []kalman.Child) (w []float64) {
	for _, c := range children {
		w = append(w, c.Weight)
	}
	return w
}

// The first birth is a Bernoulli on the edge of a limited sensor, so half of it
// is covered. The second is too heavy for that, and stays Poisson.
func TestWeightsByHand(t *testing.T) {
	const edge, pD, rate = bruteforce.Length / 2, 0.8, 2.0
	w := bruteforce.World{Q: 1, R: 1, PD: pD, Survival: 0.9, ClutterRate: rate, Births: bruteforce.Mixture{{Weight: 0.1, Mean: edge, Variance: 3}, {Weight: 0.5, Mean: 90, Variance: 3}}}
	c := w.Config(1e-30)
	c.Model.Sensors[0].Coverage, c.LearnRate = c.Model.Sensors[0].Clutter.Region, true
	table := New(c, Settings{MaxComponents: 9, MaxAncestries: 2, Labelled: true})
	scan := []float64{96, 99}
	if err := weigh(&table, bruteforce.Scan(scan...)); err != nil {
		t.Fatal(err)
	}
	const firstRate = 2.5 // Before any evidence, it is the scan's size plus 1/2.
	absent := 1 - 0.1*pD/2
	var novel, odds []float64
	for j, z := range scan {
		novel = append(novel, firstRate+bruteforce.Length*bruteforce.Gaussian{Weight: 0.5 * pD, Mean: 90, Variance: 4}.Density(z))
		odds = append(odds, bruteforce.Length*bruteforce.Gaussian{Weight: 0.1 * pD, Mean: edge, Variance: 4}.Density(z)/absent/novel[j])
	}
	near(t, "absent", table.NoDetection, absent)
	near(t, "novel", table.NewOrClutter, novel...)
	near(t, "odds", []float64{table.Pairs[0].Odds, table.Pairs[1].Odds}, odds...)

	marginals := assign.Marginals{Pairs: table.Pairs}
	marginals.Solve(1, 2)
	total := 1 + odds[0] + odds[1]
	table.AddMixed(0, &marginals)
	children := []float64{odds[0] / total, odds[1] / total, 0.1 * (1 - pD/2) / absent / total}
	near(t, "children", weights(table.Children), children...)

	span, alive := table.Group(0)
	scale := floats.Sum(children) / (children[0] + children[1])
	near(t, "the two heaviest", append(weights(table.Children[span.From:span.To]), alive), children[1]*scale, children[0]*scale, floats.Sum(children))

	table.Children = nil
	table.AddDetected(1)
	table.AddFirst(0, 1/novel[0])
	near(t, "detected and first", weights(table.Children), 1, 1-firstRate/novel[0])
	if undetected := weights(table.AppendUndetected(nil)); len(undetected) != 1 || math.Abs(undetected[0]-0.5*(1-pD)) > 1e-8 {
		t.Errorf("the undetected weights are %v", undetected)
	}
	table.LearnClutter([]float64{1, 0.25})
	near(t, "rate", []float64{table.ClutterRate()}, firstRate/novel[0]+0.25*firstRate/novel[1]+0.5)
}

func TestWhichBirthsAreBernoullis(t *testing.T) {
	for _, c := range []struct {
		weight, prune   float64
		broad, labelled bool
		tracks          int
	}{{0.1, 1e-5, false, true, 1}, {0.11, 1e-5, false, true, 0}, {0.9, 0, false, true, 1}, {1, 0, false, true, 0}, {0, 0, false, true, 0}, {0.05, 1e-5, true, true, 0}, {0.05, 1e-5, false, false, 0}} {
		config := bruteforce.World{Q: 1, R: 1, PD: 0.9, ClutterRate: 1, Births: bruteforce.Mixture{{Weight: c.weight, Variance: 1}}}.Config(c.prune)
		config.Model.Births[0].Broad = c.broad
		table := New(config, Settings{Labelled: c.labelled})
		if _ = weigh(&table, bruteforce.Scan()); len(table.Tracks) != c.tracks {
			t.Errorf("%+v gives %d tracks", c, len(table.Tracks))
		}
	}
}

func TestDeathsAreAddedUp(t *testing.T) {
	w := bruteforce.World{Q: 1, R: 1, Survival: 0.75, ClutterRate: 1, Births: bruteforce.Mixture{{Weight: 0.08, Variance: 1}}}
	table := New(w.Config(0), Settings{Labelled: true, All: true})
	for range 3 {
		_ = weigh(&table, bruteforce.Scan())
		table.Tracks = table.Tracks[:1]
		table.Keep([]kalman.Child{table.Missed(0, 1)})
	}
	ending := table.Tracks[0].Times(10)
	near(t, "ending", []float64{ending.Ended, ending.Likeliest, float64(ending.Last)}, 0.2+0.15, 0.2, 1)
}

func TestWhatIsReported(t *testing.T) {
	table := Table{Settings: Settings{Hold: new(0.4)}}
	table.Clock = 20
	table.Report(&Track{Label: 1, Born: 11}, 0.45)
	table.Report(&Track{Label: 2, Born: 10}, 0.45)
	table.Report(&Track{Label: 3, Born: 1}, 0.35)
	table.Report(&Track{Label: 4, Born: 19}, 0.55)
	table.Report(&Track{Label: 5, Born: 15, Ending: Ending{Ended: 0.4, Likeliest: 0.3, Last: 17}}, 0.2)
	table.Report(&Track{Label: 6, Born: 15, Ending: Ending{Ended: 0.4, Likeliest: 0.1, Last: 17}}, 0.2)
	var got [][2]int
	for _, r := range table.Reported {
		got = append(got, [2]int{r.Label, r.Last})
	}
	if want := [][2]int{{2, 0}, {4, 0}, {5, 17}, {6, 0}}; !slices.Equal(got, want) {
		t.Errorf("the labels and ends are %v, want %v", got, want)
	}
}

func weigh(table *Table, scan model.Scan) error {
	table.Drive(table.Weigh)
	return table.Update(scan)
}
