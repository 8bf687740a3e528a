package cli_test

import (
	"strings"
	"testing"

	"trajbench/filters"
	"trajbench/model"
)

// faulty is a registered filter that goes wrong at step 2.
type faulty struct {
	Fault string `toml:"fault"`
	step  int
}

func (f *faulty) Reset()                  { f.step = 0 }
func (f *faulty) Update(model.Scan) error { f.step++; return nil }

func (f *faulty) Estimate() []model.Trajectory {
	switch {
	case f.step < 2 || f.Fault == "":
		return nil
	case f.Fault == "panic":
		panic("its own bug")
	}
	return []model.Trajectory{{Start: 1}}
}

func init() {
	err := filters.Register(filters.Kind{Name: "test-faulty", Options: faulty{}, New: func(_ filters.Model, _ filters.Settings, o any) (filters.Filter, error) {
		return new(o.(faulty)), nil
	}})
	must(0, err)
}

func TestARegisteredKindsFaultsAreNamed(t *testing.T) {
	t.Parallel()
	for options, want := range map[string][]string{
		"fault='panic'": {"run 0, step 2", "its own bug", "Replay that run"},
		"fault='empty'": {"run 0, step 2", "a state of 2 or 4 values for each step"},
		"falt='x'":      {"filter[1].options.falt", `did you mean "fault"`},
		"fault=3":       {"filter[1].options.fault", "text in quotes"},
	} {
		status := 2
		if strings.HasPrefix(want[0], "run") {
			status = 1
		}
		_, stderr := expect(t, status, "-exp", "scenario1", "-runs", "1", "-out", t.TempDir(), "-set", "filter=[{name='F',kind='test-faulty',options={"+options+"}}]")
		contains(t, stderr, want...)
	}
}
