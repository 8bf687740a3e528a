package table

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestDigitsSuitTheScale(t *testing.T) {
	for v, want := range map[float64]string{1234.56: "1235", 12.3456: "12.35", 1.23456: "1.235", 0.012345: "0.0123", 0: "0.000", 2e-9: "2.000e-09"} {
		if got := Digits(v, v); got != want {
			t.Errorf("%v is written %s, want %s", v, got, want)
		}
	}
}

func TestALongTableSaysWhatIsLeftOut(t *testing.T) {
	long := &Table{Header: []string{"a|b", "n"}, Labels: 1, Source: "all.csv"}
	for i := range 250 {
		long.Add("50%", strconv.Itoa(i))
	}
	for text, parts := range map[string][]string{
		long.Text():         {"first 15 of 250 rows; all.csv"},
		long.Markdown():     {"first 200 of 250 rows", `| a\|b |`, "| 199 |"},
		long.LaTeX("", nil): {"first 200 of 250 rows", `50\%`},
	} {
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("%q is not in %.300s", part, text)
			}
		}
	}
}

func TestARowLeavesAnUnknownNumberEmpty(t *testing.T) {
	if got := string(AppendRow(nil, Fields("=a,b"), 1.0/3, math.NaN(), 2)); got != "\"'=a,b\",0.3333333333,,2\n" {
		t.Errorf("got %q", got)
	}
}

func TestTheWidthIsThatOfWhatIsPrinted(t *testing.T) {
	const name = "Фильтрация" // Ten code points take about 330 points, and a column has 252.
	one := &Table{Header: []string{"filter"}, Labels: 1}
	one.Add(name)
	for form, isWide := range map[string]bool{"": true, "Filter": false, strings.Repeat("M", 50): true} {
		names := map[string]string{name: form}
		if form == "" {
			names = nil
		}
		if text := one.LaTeX("", names); strings.Contains(text, "{table*}") != isWide {
			t.Errorf("the form %q gives %s", form, text)
		}
	}
}
