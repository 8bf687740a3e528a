package table

import (
	"math"
	"strings"
	"testing"
)

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func marked() *Table {
	m := &Table{Name: "x", Title: "T.", Header: []string{"name", "n"}, Labels: 1, Remarks: []string{"R."}}
	m.Add("A", "1")
	m.MarkLast(1, Best)
	m.Add("B (b)", "100")
	m.MarkLast(1, Tied)
	return m
}

func TestLabelsAlignLeftAndFiguresRight(t *testing.T) {
	m := marked()
	equal(t, m.Text(), "T.\n  name     n\n  A        1\n  B (b)  100\nR.\n\n")
	m.Starred = true
	const title = "T. The best has a *, and its ties have a ~."
	equal(t, m.Text(), title+"\n  name      n\n  A        *1\n  B (b)  ~100\nR.\n\n")
}

func TestMarkdownHasMarksOnlyIfStarred(t *testing.T) {
	m := marked()
	m.Rows[1][0] = "B"
	const head = "\n\n| name |   n |\n| :--  | --: |\n"
	equal(t, m.Markdown(), "T."+head+"| A    |   1 |\n| B    | 100 |\n\nR.\n")
	m.Starred = true
	equal(t, m.Markdown(), "T. "+m.Key()+head+"| A    | **1** |\n| B    | <u>100</u> |\n\nR.\n")
}

func TestLaTeXHasMarksAndOwnNames(t *testing.T) {
	text := marked().LaTeX("my study", map[string]string{"A": "$a$", "B": "$b$"})
	for _, part := range []string{
		`\begin{table}`, `\label{tab:my-study-x}`, `{@{}lr@{}}`,
		`$a$     & \textbf{1} \\`, `$b$ (b) & \underline{100} \\`,
	} {
		if !strings.Contains(text, part) {
			t.Errorf("%s is not in %s", part, text)
		}
	}
}

func TestAWideTableTakesThePageAndThenShrinks(t *testing.T) {
	// A digit takes 4.1 × 1.05 points, so 58 fit in 252 points and 119 in 516.
	for digits, want := range map[int][2]bool{58: {}, 59: {true}, 119: {true}, 120: {true, true}} {
		wide := &Table{Header: []string{"n"}}
		wide.Add(strings.Repeat("0", digits))
		text := wide.LaTeX("", nil)
		if got := [2]bool{strings.Contains(text, "table*"), strings.Contains(text, "resizebox")}; got != want {
			t.Errorf("%d digits: got %v, want %v", digits, got, want)
		}
	}
}

func TestALongTableIsSplitAndItsLostRowsLeaveNoMark(t *testing.T) {
	long := &Table{Name: "x", Header: []string{"n"}}
	for range MostRows + 1 {
		long.Add("1")
	}
	long.MarkLast(0, Best)
	equal(t, long.Key(), "")
	text := long.LaTeX("", nil)
	if strings.Count(text, `\toprule`) != 5 || !strings.Contains(text, "{tab:x-5}") {
		t.Errorf("200 rows should take five pages of 45: %s", text)
	}
}

func TestAnIntervalHasTheDecimalsOfItsValue(t *testing.T) {
	equal(t, PlusOrMinus(12.345678, 0.126), "12.35 ± 0.13")
	equal(t, PlusOrMinus(2, math.NaN()), "2.000")
	equal(t, PlusOrMinus(math.NaN(), math.NaN()), "–")
	equal(t, Limits(-0.26, 3, 100), "-0.3 to 3.0")
	equal(t, Limits(math.NaN(), math.NaN(), 1), "–")
}

func TestARowCanEndWithText(t *testing.T) {
	equal(t, string(EndWith(AppendRow(nil, Fields("a"), OneIf(true), OneIf(false)), "b,c")), "a,1,0,\"b,c\"\n")
}
