package measure

import (
	"fmt"

	"trajbench/tm"
)

// association pairs whole targets with whole tracks. Its totals are those of tm.Associations, in order.
var association = &Source{
	Name: "association", Totals: associationNames(),
	start: func(s *Scene) meter { return &associator{Associator: tm.Associator{Space: s.Space}} },
}

func associationNames() []string {
	names := []string{"a.states", "a.id_matches"}
	for _, sum := range []string{"a.matches", "a.alignment"} {
		for k := range tm.Thresholds {
			names = append(names, fmt.Sprint(sum, k+1))
		}
	}
	return names
}

type associator struct {
	tm.Associator
	sums *tm.Associations // once the last step is taken
}

func (a *associator) reset() {
	a.Reset()
	a.sums = nil
}

func (a *associator) step(s *Scorer, _ []float64) error {
	if err := a.TryStep(s.frame()); err != nil || s.now.step < s.scene.Steps {
		return err
	}
	sums, err := a.TryAssociations() // here, since finish cannot refuse
	a.sums = &sums
	return err
}

func (a *associator) finish(totals []float64) {
	if a.sums == nil {
		a.sums = new(a.Associations())
	}
	sums := a.sums
	totals[0], totals[1] = sums.States, sums.IDMatches
	copy(totals[2:], sums.Matches[:])
	copy(totals[2+tm.Thresholds:], sums.Alignment[:])
}

func ofAssociations(m Measure, formula func(*tm.Associations) float64) *Measure { //nolint:unparam // Its result lets a declaration call it.
	m.Source, m.Better, m.Limits, m.Whole = association, Higher, share, true
	m.Formula = func(totals []float64) float64 {
		return formula(&tm.Associations{
			States: totals[0], IDMatches: totals[1],
			Matches: [tm.Thresholds]float64(totals[2:]), Alignment: [tm.Thresholds]float64(totals[2+tm.Thresholds:]),
		})
	}
	return add(m)
}

var (
	_ = ofAssociations(Measure{
		Name: "idf1", Label: "IDF1", Absent: noStates,
		Summary: "the share of states that are right, if each target is given one track for good",
	}, (*tm.Associations).IDF1)
	_ = ofAssociations(Measure{
		Name: "hota", Label: "HOTA", Absent: noStates,
		Summary: "higher order tracking accuracy: the geometric mean of deta and assa",
	}, (*tm.Associations).HOTA)
	_ = ofAssociations(Measure{
		Name: "deta", Label: "DetA", Absent: noStates,
		Summary: "HOTA's accuracy of detection",
	}, (*tm.Associations).DetA)
	_ = ofAssociations(Measure{
		Name: "assa", Label: "AssA", Absent: noMatches,
		Summary: "HOTA's accuracy of association",
	}, (*tm.Associations).AssA)
)
