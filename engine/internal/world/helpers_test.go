package world_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
)

// Parts of experiments. A semicolon ends each.
const (
	radar = `sensor = {model = "range-bearing", range_std = 5, bearing_std = 0.01, coverage = [[100, 200], [0, "90 deg"]], position = [10, 20]};`
	turn  = `motion.model = "ct";`
	line  = `scenario.region = [[0, 8]];`
	plane = `scenario.region = [[0, 8], [10, 14]];`
	space = `scenario.region = [[0, 8], [0, 8], [0, 8]];`
	given = `sensor = {model = "linear", H = [[0, 1, 0, 0], [1, 0, 0, 0]], R = [[2, 1], [1, 2]]};`
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) (t tree.Table) {
	must(toml.Decode(text, &t))
	return tree.Normalise(t).(tree.Table)
}

var defaults = parse(schema.Defaults())

// config lays parts over a small valid experiment, each over the one before.
func config(text string) *schema.Config {
	const base = `runs = 2; birth = [{weight = 1, broad = true, speed_std = 5}]; filter = [{name = "A", kind = "tpmb"}];`
	values := defaults
	for part := range strings.SplitSeq(base+text, ";") {
		values = tree.Merge(values, parse(part))
	}
	return must(schema.New(values))
}

func build(text string) (*world.Setup, error) {
	return world.New(config(text), &world.Recordings{Warn: input.Quiet})
}

func setUp(text string) *world.Setup { return must(build(text)) }

func stationOf(text string) *world.Station {
	return &must(world.Outline(config("birth = [];" + text))).Stations[0]
}

// measuring is a sensor at (10, 20), or (10, 20, 30), whose quantities cover [0.25, 1], [0.5, 1] and so on.
func measuring(axes int, quantities ...string) string {
	var std, coverage []string
	for i := range quantities {
		std, coverage = append(std, "0.01"), append(coverage, fmt.Sprintf("[%v, 1]", 0.25*float64(i+1)))
	}
	return fmt.Sprintf("sensor = {measures = ['%s'], std = [%s], coverage = [%s], position = [%s]};",
		strings.Join(quantities, "', '"),
		strings.Join(std, ", "), strings.Join(coverage, ", "), strings.Join([]string{"10", "20", "30"}[:axes], ", "))
}

// prints compares values by how they print.
func prints(t *testing.T, want string, values ...any) {
	t.Helper()
	if got := strings.TrimSpace(fmt.Sprintln(values...)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func near(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func fails(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func save(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	must(0, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func square(x float64) float64 { return x * x }

const degree = math.Pi / 180
