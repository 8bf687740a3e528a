package datafile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// scoredTimes reads a truth that has a row at each of some times, and an estimate.
func scoredTimes(t *testing.T, truthTimes []float64, estimate string) (times []float64, warnings string) {
	t.Helper()
	truth := "time,track,x,y\n"
	for _, time := range truthTimes {
		truth += fmt.Sprintln(time, ",1,0,0")
	}
	files := []File{{Role: Truth}, {Role: Estimate}}
	for i, text := range []string{truth, estimate} {
		files[i].Path = filepath.Join(t.TempDir(), "file.csv")
		if err := os.WriteFile(files[i].Path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	warn := func(format string, args ...any) { warnings += fmt.Sprintf(format, args...) }
	tables, err := Load(Options{OwnTimes: true}, warn, files...)
	if err != nil {
		t.Fatal(err)
	}
	return tables[1].clock.own, warnings
}

func every(interval, from, to float64) (times []float64) {
	for time := from; time <= to; time += interval {
		times = append(times, time)
	}
	return times
}

// anothers is another tracker's file.
func anothers(times ...[]float64) string {
	text := "time,track,x,y\n"
	for _, time := range slices.Concat(times...) {
		text += fmt.Sprintln(time, ",1,0,0")
	}
	return text
}

// own is track's file, given pairs of a step and its time.
func own(pairs ...float64) string {
	text := "step,track,x,y,time\n"
	for pair := range slices.Chunk(pairs, 2) {
		text += fmt.Sprintf("%v,1,0,0,%v\n", pair[0], pair[1])
	}
	return text
}

func TestEmptyTimesAreScored(t *testing.T) {
	for name, c := range map[string]struct {
		truth    []float64
		estimate string
		want     []float64
		inferred bool
	}{
		"a shared clock":             {every(1, 1, 9), anothers(every(1, 3, 5), every(1, 7, 8)), every(1, 1, 9), false},
		"a shared, uneven clock":     {[]float64{1, 2.5, 3, 7, 8}, own(3, 3, 4, 7), []float64{1, 2.5, 3, 7, 8}, false},
		"a truth before the scans":   {every(1, 1, 9), own(2, 7, 3, 8, 4, 9), every(1, 6, 9), false},
		"a faster truth":             {every(0.25, 1, 9), anothers(every(1, 1, 9)), every(1, 1, 9), false},
		"steps that track skips":     {every(0.75, 0, 9), own(3, 2.5, 4, 3.5, 7, 6.5, 8, 7.5, 9, 8.5), every(1, 0.5, 8.5), true},
		"a late start, an early end": {every(0.75, 0, 30), anothers(every(1, 10.5, 19.5)), every(1, 0.5, 29.5), true},
		"a long silence":             {every(0.75, 0, 30), anothers(every(1, 0.5, 9.5), every(1, 20.5, 29.5)), every(1, 0.5, 29.5), true},
		"holes in a grid":            {every(0.25, 0, 12), anothers(every(1, 2.6, 5.6), every(1, 7.6, 9.6)), every(1, 0.6, 11.6), true},
		"irregular times":            {every(0.25, 0, 5), anothers([]float64{0.3, 1, 1.4, 2.9, 3.4, 4.6}), []float64{0.3, 1, 1.4, 2.9, 3.4, 4.6}, false},
		"a gap with no scan":         {every(0.75, 0, 9), own(1, 0.5, 2, 1.5, 3, 8.5), []float64{0.5, 1.5, 8.5}, false},
		"blank rows":                 {every(1, 1, 9), anothers(every(1, 4, 6)) + "2,,,\n", []float64{2, 4, 5, 6}, false},
		"no rows":                    {every(1, 1, 3), anothers(), every(1, 1, 3), false},
	} {
		got, warnings := scoredTimes(t, c.truth, c.estimate)
		if !floats.EqualApprox(got, c.want, 1e-9) || strings.Contains(warnings, "-all-steps") != c.inferred {
			t.Errorf("%s: the times are %v, want %v; the warnings are %q", name, got, c.want, warnings)
		}
	}
}
