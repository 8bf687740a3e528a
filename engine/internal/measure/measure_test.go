package measure

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// A range of steps sums only the series in Reads, so they must be all that a formula depends on.
func TestAFormulaDependsOnJustWhatItReads(t *testing.T) {
	for _, m := range All() {
		if m.IsDistance() || m.Whole {
			continue
		}
		all, read := make([]float64, len(m.Source.Totals)), make([]float64, len(m.Source.Totals))
		for i, name := range m.Source.Totals {
			all[i] = 100 / float64(i+1)
			if slices.Contains(m.Reads, name) {
				read[i] = all[i]
			}
		}
		if got, want := m.Formula(read), m.Formula(all); got != want {
			t.Errorf("%s is %v from its Reads, and %v from all totals", m.Name, got, want)
		}
	}
}

func TestLoss(t *testing.T) {
	for _, c := range []struct {
		Direction
		value, loss, slope float64
	}{{Lower, 3, 3, 1}, {Higher, 3, -3, -1}, {NearOne, 0.25, 0.75, -1}, {NearOne, 3, 2, 1}} {
		if loss, slope := c.Loss(c.value); loss != c.loss || slope != c.slope {
			t.Errorf("%v: the loss is %v, with the slope %v", c, loss, slope)
		}
	}
}

func TestEachMeasuresDirectionAndLimits(t *testing.T) {
	higher := strings.Fields("completeness mota motp idf1 hota deta assa")
	for _, m := range All() {
		want := Lower
		if slices.Contains(higher, m.Name) {
			want = Higher
		} else if m.Name == "nees" || m.Name == "ambiguity" {
			want = NearOne
		}
		if m.Better != want {
			t.Errorf("%s has the direction %d", m.Name, m.Better)
		}
	}
	for name, want := range map[string][2]float64{"tm": {0, 5}, "hota": {0, 1}, "mota": {-5, 1}, "ambiguity": {1, 5}} {
		if m := must(Named(name)); m.Clamp(-5) != want[0] || m.Clamp(5) != want[1] {
			t.Errorf("%s is clamped to %v and %v", name, m.Clamp(-5), m.Clamp(5))
		}
	}
}

func TestTheBandOfNEESIsThatOfAllRunsTogether(t *testing.T) {
	series := make([]float64, len(countNames))
	series[slices.Index(countNames, "m.degrees")] = 4
	// The tables of χ² give 74.222 and 129.561 for 100 degrees of freedom.
	if low, high := NEES.Expected(series, 25); math.Abs(low-0.74222) > 1e-5 || math.Abs(high-1.29561) > 1e-5 {
		t.Errorf("the band is %v to %v", low, high)
	}
}

func TestExpand(t *testing.T) {
	got := names(must(Expand([]string{"ambiguity", "siap", "tm"})))
	if want := "ambiguity completeness spuriousness position_rmse velocity_rmse tm"; strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	if _, err := Expand([]string{"gopsa"}); err == nil || !strings.Contains(err.Error(), "gospa") {
		t.Errorf("a misspelt name gives %v", err)
	}
}

func TestWhatAPlanNeedsAndHolds(t *testing.T) {
	part, completeness := must(Named("gospa_false")), must(Named("completeness"))
	for want, plan := range map[string]Plan{
		"tm tm.runs":                            {Requests: []Request{{TM, true}}},
		"gospa":                                 {Requests: []Request{{OSPA, false}}},
		"gospa ospa.runs":                       {Requests: []Request{{OSPA, false}}, Average: Mean},
		"gospa-parts gospa_false.plain.runs":    {Requests: []Request{{part, true}}, Average: Mean},
		"ospa2=7":                               {Requests: []Request{{OSPA2, false}}, Window: 7},
		"matching covariances":                  {Requests: []Request{{NEES, true}}},
		"matching m.truths.runs m.matches.runs": {Requests: []Request{{completeness, true}}, Steps: Steps{2, 3}},
	} {
		if got := strings.Join(plan.Needs(), " "); got != want {
			t.Errorf("a plan needs %q, want %q", got, want)
		}
		for _, word := range plan.Needs() {
			if !slices.Contains(plan.Holds(), word) {
				t.Errorf("a plan needs %s, but holds %q", word, plan.Holds())
			}
		}
	}
}

func TestOnlyTheSquaresAreScaledAndOnlyWholeDistancesAreRoots(t *testing.T) {
	plan := Plan{Cutoff: 3}
	if plan.Scale("gospa") != 9 || plan.Scale("gospa_false.plain") != 1 || plan.Scale("m.truths") != 1 {
		t.Error("a series has the wrong scale")
	}
	for series, want := range map[string]bool{"ospa.plain": true, "ospa": false, "gospa_false.plain": false} {
		if _, got := RootOf(series); got != want {
			t.Errorf("%s is a root: %v", series, got)
		}
	}
}

func TestUnionKeepsAnInterval(t *testing.T) {
	got := Union([]Request{{TM, true}, {OSPA, false}}, []Request{{OSPA, true}, {TM, false}, {GOSPA, false}})
	if !slices.Equal(got, []Request{{TM, true}, {OSPA, true}, {GOSPA, false}}) {
		t.Errorf("got %v", got)
	}
}
