package datafile

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trajbench/model"
)

// example is some files, and what reading them must give.
type example struct {
	name    string
	files   []File
	options Options
	want    want
}

// want is an outcome. The key words of a message are separated by "|".
type want struct {
	holds string // as describe gives it, with " & " between files; not checked if empty
	says  string // key words of Table.Reading
	warns string // There must be no warning if this is empty.
	fails string
}

const (
	stepX  = "step,track,x\n"
	stepXY = "step,track,x,y\n"
	timeX  = "time,track,x\n"
)

var (
	plain    = Options{}
	bySecond = Options{StepLength: 1}
)

func truth(text string) []File  { return []File{{Path: "truth", Role: Truth, Data: []byte(text)}} }
func scans(text string) []File  { return []File{{Path: "scans", Role: Scans, Data: []byte(text)}} }
func result(text string) []File { return []File{{Path: "result", Role: Estimate, Data: []byte(text)}} }
func pair(a, b string) []File   { return append(truth(a), result(b)...) }

// keyed reads a list such as "x=u,y=v".
func keyed(list string) map[string]string {
	out := map[string]string{}
	for item := range strings.SplitSeq(list, ",") {
		key, value, _ := strings.Cut(item, "=")
		out[key] = value
	}
	return out
}

func naming(list string) Options { return Options{Columns: keyed(list)} }

// series formats one row for each number in a range.
func series(format string, from, to int) string {
	var out strings.Builder
	for i := from; i <= to; i++ {
		out.WriteString(strings.ReplaceAll(format, "#", fmt.Sprint(i)) + "\n")
	}
	return out.String()
}

// formatPoints gives each point to four decimals, and a hole as "-".
func formatPoints(points model.Points) (out string) {
	for i := range points.Len() {
		var values []string
		for _, v := range points.At(i) {
			values = append(values, fmt.Sprint(math.Round(v*1e4)/1e4+0))
		}
		if math.IsNaN(points.At(i)[0]) {
			values = []string{"-"}
		}
		out += " " + strings.Join(values, ",")
	}
	return out
}

// describe gives each track or look as its first step and its points, as in "1: 0,0 - 2,2; 3: 5,5".
func describe(table *Table) (string, error) {
	var parts []string
	if table.Role == Scans {
		for _, look := range table.Looks() {
			parts = append(parts, fmt.Sprintf("%d:%s", look.Step, formatPoints(look.Scan)))
		}
		return strings.Join(parts, "; "), nil
	}
	set, _, err := table.Detailed()
	for _, track := range set {
		parts = append(parts, fmt.Sprintf("%d:%s", track.Start, formatPoints(track.States)))
	}
	return strings.Join(parts, "; "), err
}

func collect(into *string) func(string, ...any) {
	return func(format string, args ...any) { *into += fmt.Sprintf(format, args...) + "\n" }
}

func (e example) outcome() (got want) {
	tables, err := Load(e.options, collect(&got.warns), e.files...)
	if err != nil {
		return want{fails: err.Error()}
	}
	var contents []string
	for _, table := range tables {
		content, err := describe(table)
		if err != nil {
			return want{fails: err.Error()}
		}
		contents = append(contents, content)
		got.says += table.Reading() + "\n"
	}
	got.holds = strings.Join(contents, " & ")
	return got
}

// checkWords requires the key words in a message, or no message if there are none.
func checkWords(t *testing.T, kind, message, words string) {
	t.Helper()
	if words == "" && message != "" {
		t.Errorf("unexpected %s: %s", kind, message)
	}
	for word := range strings.SplitSeq(words, "|") {
		if !strings.Contains(message, word) {
			t.Errorf("the %s lacks %q: %s", kind, word, message)
		}
	}
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := e.outcome()
			checkWords(t, "error", got.fails, e.want.fails)
			checkWords(t, "warning", got.warns, e.want.warns)
			if e.want.says != "" {
				checkWords(t, "reading", got.says, e.want.says)
			}
			if e.want.holds != "" && got.holds != e.want.holds {
				t.Errorf("read %q, want %q", got.holds, e.want.holds)
			}
		})
	}
}

func mustLoad(t *testing.T, o Options, files []File) *Table {
	t.Helper()
	tables, err := Load(o, quiet, files...)
	if err != nil {
		t.Fatal(err)
	}
	return tables[len(tables)-1]
}

// checkPrints compares a value with its default format, in which NaN equals itself.
func checkPrints(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
