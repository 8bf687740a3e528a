package schema_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// Parts of experiments. A semicolon ends a line.
const (
	radar  = `sensor = {model = "range-bearing", range_std = 5, bearing_std = 0.01, coverage = [[0, 900], [0, 3]]};`
	turn   = `motion.model = "ct";`
	space  = `scenario.region = [[0, 9], [0, 9], [0, 9]];`
	line   = `scenario.region = [[0, 9]];`
	four   = `scenario.region = [[0, 9], [0, 9], [0, 9], [0, 9]];`
	linear = line + `motion = {model = "linear", F = [[1, 1], [0, 1]], Q = [[1, 0], [0, 1]]};`
	given  = `sensor = {model = "linear", H = [[0, 1, 0, 0], [1, 0, 0, 0]], R = [[2, 1], [1, 2]]};`
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) (t tree.Table) {
	must(toml.Decode(strings.ReplaceAll(text, ";", "\n"), &t))
	return tree.Normalise(t).(tree.Table)
}

var base = tree.Merge(parse(schema.Defaults()),
	parse(`name = "e"; birth = [{weight = 0.1, broad = true, speed_std = 5}]; filter = [{name = "A", kind = "tpmb"}]`))

// decode lays parts over a small valid experiment, each over the one before.
func decode(text string) (*schema.Config, error) {
	values := base
	for part := range strings.SplitSeq(text, ";") {
		values = tree.Merge(values, parse(part))
	}
	return schema.New(values)
}

func truthOf(text string) *schema.Truth { return must(must(decode(text)).CheckTruth()) }

func toldOf(text string) *schema.Told { return must(truthOf(text).CheckFilters())[0] }

func check(text string) error {
	cfg, err := decode(text)
	if err != nil {
		return err
	}
	if err := cfg.CheckOutline([]string{"seed"}); err != nil {
		return err
	}
	truth, err := cfg.CheckTruth()
	if err != nil {
		return err
	}
	if err := truth.CheckTargets(); err != nil {
		return err
	}
	_, err = truth.CheckFilters()
	return err
}

// rule is an experiment with a gap at @, the start of an error, and values that are and are not allowed there.
// Values are separated by |. An error's start may skip some text with ….
type rule struct{ text, problem, good, bad string }

func hold(t *testing.T, rules []rule) {
	t.Helper()
	values := func(list string) []string { return strings.FieldsFunc(list, func(r rune) bool { return r == '|' }) }
	for _, r := range rules {
		for _, v := range values(r.good) {
			if text := strings.ReplaceAll(r.text, "@", v); check(text) != nil {
				t.Errorf("%s\nis refused: %v", text, check(text))
			}
		}
		start, later, _ := strings.Cut(r.problem, "…")
		for _, v := range values(r.bad) {
			text := strings.ReplaceAll(r.text, "@", v)
			if got := fmt.Sprint(check(text)); !strings.HasPrefix(got, start) || !strings.Contains(got, later) {
				t.Errorf("%s\ngives %s\nwant  %s", text, got, r.problem)
			}
		}
	}
}

// prints compares values by how they print.
func prints(t *testing.T, want string, values ...any) {
	t.Helper()
	if got := strings.TrimSpace(fmt.Sprintln(values...)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func near(t *testing.T, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// list writes n entries, in each of which # is its number from 1.
func list(n int, entry string) string {
	entries := make([]string, n)
	for i := range entries {
		entries[i] = strings.ReplaceAll(entry, "#", fmt.Sprint(i+1))
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// measuring is a sensor of quantities that are written as in a list, with any coverage that suits them all.
func measuring(quantities string) string {
	n := strings.Count(quantities, ",") + 1
	return fmt.Sprintf("sensor = {measures = [%s], std = %s, coverage = %s};", quantities, list(n, "0.5"),
		list(n, "[0, 1]"))
}

// entry is one filter named A.
func entry(keys string) string { return `filter = [{name = "A", ` + keys + "}];" }
