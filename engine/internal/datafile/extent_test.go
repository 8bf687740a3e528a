package datafile

import (
	"testing"
)

func TestExtentAgainstRegionAndCutoff(t *testing.T) {
	var warnings string
	tables, err := Load(plain, collect(&warnings), truth(stepXY+series("#,a,#0,2", 1, 4)+"1,b,50,32")...)
	if err != nil {
		t.Fatal(err)
	}
	for edge, words := range map[float64]string{40: "", 30: "40%|[[0, 30]]|[[9, 51], [1, 33]]"} {
		warnings = ""
		tables[0].CheckRegion("region", [][2]float64{{0, edge}}, func(p []float64) bool { return p[0] <= edge })
		checkWords(t, "warning", warnings, words)
	}
	for cutoff, words := range map[float64]string{50: "", 51: "51|50 across"} {
		warnings = ""
		tables[0].CheckCutoff("c", cutoff)
		checkWords(t, "warning", warnings, words)
	}
	checkPrints(t, formatRegion([][2]float64{{5, 5}, {125, 375}}, true), "[[4, 6], [120, 380]]")
}
