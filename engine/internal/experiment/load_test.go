package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"trajbench/engine/internal/input"
	"trajbench/experiments"
)

func save(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestLayers(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "base.toml", "extends = 'lowpd'\ntracking = { L = 9, survival = 0.5 }")
	path := save(t, dir, "top.toml", "extends = 'base.toml'\ntracking.L = 3\nfilter = [{ name = 'a', kind = 'tpmb' }, { name = 'b', kind = 'tpmb', L = 7 }]")
	e, err := Load(path, []string{"detection.pd=0.5", "target[2].death=20"}, input.Quiet)
	if err != nil {
		t.Fatal(err)
	}
	c := e.First
	got := fmt.Sprintln(c.Name, len(e.Cells), c.Filters[0].L, c.Filters[1].L, c.Filters[1].Survival, c.Filters[1].Prune, *c.Targets[1].Death, e.Sets(2))
	if want := "top 6 3 7 0.5 1e-05 20 [detection.pd=0.5 tracking.beta_prior=[8, 2]]\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestCellsShareAPassOnlyForLAndTheMetric(t *testing.T) {
	for sets, want := range map[string]int{"seed=1": 2, "sweep.metric.c=[5,10]": 2, "sweep.clutter.rate=[5,10]": 4, "share_passes=false": 6} {
		if e, err := Load("window", []string{sets}, input.Quiet); err != nil || len(e.Passes()) != want {
			t.Errorf("%s: want %d passes (%v)", sets, want, err)
		}
	}
}

func TestEncodings(t *testing.T) {
	const text = "name = 'Größe'\r\nextends = 'scenario1'\r\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	legacy, _ := charmap.Windows1252.NewEncoder().String(text)
	for _, form := range []string{text, "\ufeff" + text, utf16, legacy, strings.ReplaceAll(text, "\n", "")} {
		if e, err := Load(save(t, t.TempDir(), "e.toml", form), nil, input.Quiet); err != nil || e.First.Name != "Größe" {
			t.Errorf("%q is misread (%v)", form, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"scenario2", "lowpd", "crossing", "clutter", "pedestrians"} {
		data, _ := experiments.Files.ReadFile(name + ".toml")
		f.Add(string(data), "target[1].state=[1, 2, 3, 4]")
	}
	f.Add("extends = 'scenario1'", "sweep.filter[1].L=[1, 2]")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text, set string) {
		e, err := Load(save(t, dir, "e.toml", text), []string{set}, input.Quiet)
		if err != nil {
			if !input.AtFault(err) {
				t.Fatalf("the input is not blamed for: %v", err)
			}
			return
		}
		again, err := Load(save(t, dir, "e.toml", e.Resolved()), nil, input.Quiet)
		if err != nil || fmt.Sprint(again.Cells) != fmt.Sprint(e.Cells) {
			t.Fatalf("the resolved form is another experiment (%v):\n%s", err, e.Resolved())
		}
	})
}

func TestPublishedRowsThatNoTableShowsGiveAWarning(t *testing.T) {
	const published = "report.published={source='s', quantity='tm', rows=[['GNN', 1], %s]}"
	const filter = "filter=[{name='GNN', kind='gnn'}]"
	for want, sets := range map[string][]string{
		`did you mean "GNN"`: {filter, fmt.Sprintf(published, "['GNX', 2]")},
		"of the same cell":   {filter, fmt.Sprintf(published, "['GNN', 2]")},
		"metric.tm is false": {filter, fmt.Sprintf(published, ""), "metric.tm=false", "metric.rank_by=ospa"},
		"":                   {fmt.Sprintf(published, "['GNX', 2]"), filter},
	} {
		got := ""
		_, err := Load("scenario1", sets, func(format string, args ...any) { got += fmt.Sprintf(format, args...) })
		if err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%v gives %v and the warnings %q", sets, err, got)
		}
	}
}
