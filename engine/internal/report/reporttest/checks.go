package reporttest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/report/table"
)

// Check ends a test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Prints compares a value with its text under %v.
func Prints(t testing.TB, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("\ngot  %s\nwant %s", text, want)
	}
}

// Near compares numbers to the seven digits that are stored. NaN equals NaN.
func Near(t testing.TB, got []float64, want ...float64) {
	t.Helper()
	near := func(a, b float64) bool {
		return floats.Same([]float64{a}, []float64{b}) || floats.EqualApprox([]float64{a}, []float64{b}, 1e-6)
	}
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Contains looks for each part in a text.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %.1000q", part, text)
		}
	}
}

// Lines compares lists of text.
func Lines(t testing.TB, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// Rows compares a table's header and rows, with a | between columns. The best has a *, and its ties have a ~.
func Rows(t testing.TB, of *table.Table, want ...string) {
	t.Helper()
	signs := map[table.Mark]string{table.Best: "*", table.Tied: "~"}
	got := []string{strings.Join(of.Header, "|")}
	for i, row := range of.Rows {
		var marked []string
		for j, text := range row {
			marked = append(marked, signs[table.Mark(of.MarkAt(i, j))]+text)
		}
		got = append(got, strings.Join(marked, "|"))
	}
	Lines(t, got, want...)
}
