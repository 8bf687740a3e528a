package offline

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
)

func stampOf(t *testing.T, sets ...string) string {
	t.Helper()
	_, source := simulated(t, sets...)
	return Stamp(source)
}

// Folders keep their stamps, so the form must not change.
func TestAStampIsTheDigestOfTwoRunsToFiveDigits(t *testing.T) {
	got := stampOf(t, "scenario.steps=2", "target=[{state=[1.23456,900,5,0]}]", "sensor.noise_variance=1e-18")
	digest := sha256.Sum256([]byte(strings.Repeat("[1.2346 900][6.2346 900]", 2)))
	if want := fmt.Sprintf("scans %x\n", digest[:12]); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// writeTracks writes a tracker's 12 runs of lone, and beside them a ListFile unless list is empty.
func writeTracks(t *testing.T, follow tracker, list string) (path string) {
	t.Helper()
	_, source := simulated(t)
	text := "run,step,track,x,y\n"
	for run := range 12 {
		xy := follow(source, run)
		for k := range len(xy) / 2 {
			text += fmt.Sprintf("%d,%d,7,%v,%v\n", run, k+1, xy[2*k], xy[2*k+1])
		}
	}
	dir := t.TempDir()
	for name, content := range map[string]string{"tracks.csv": text, ".simulated": list} {
		if content == "" {
			continue
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "tracks.csv")
}

// checkFile loads and checks lone, with a file of tracks as its second filter.
func checkFile(t *testing.T, path string, sets ...string) (warnings []string, err error) {
	t.Helper()
	entry := fmt.Sprintf("add_filter={name='net',kind='recorded',file=%q}", path)
	e, err := experiment.Load("scenario1", slices.Concat(lone, []string{entry}, sets), t.Logf)
	if err != nil {
		return nil, err
	}
	err = Check(e, func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) })
	return warnings, err
}

func TestTracksOfOtherScansAreRefused(t *testing.T) {
	for _, c := range []struct {
		tracker         tracker
		list, set, want string
	}{
		{echo(0), "", "runs=13", "no row for run 12"},
		{echo(0), "", "scenario.steps=20", "ends at step 20"},
		{echo(0), "", "sweep.detection.pd=[1,0.5]", "the sweep changes the scans"},
		{echo(0), "truth.csv\n" + stampOf(t), "seed=5", "another seed"},
		{echo(1), "", "seed=1", "run N+1"},
		{echo(-1), "", "seed=1", "run N-1"},
	} {
		path := writeTracks(t, c.tracker, c.list)
		_, err := checkFile(t, path, c.set)
		if !input.AtFault(err) {
			t.Errorf("%s: got %v, want a refusal", c.want, err)
			continue
		}
		for _, part := range []string{c.want, "filter[2].file", path} {
			if !strings.Contains(err.Error(), part) {
				t.Errorf("%q is not in %q", part, err)
			}
		}
	}
}

func TestALaterFilterHidesNoRefusal(t *testing.T) {
	const filters = "filter=[{name='net',kind='recorded',file=%q},{name='last',kind='gnn'}]"
	path := writeTracks(t, echo(1), "")
	_, err := checkFile(t, path, fmt.Sprintf(filters, path))
	if err == nil || !strings.Contains(err.Error(), "scenario1.toml: filter[1].file") {
		t.Errorf("got %v, want a refusal that names the experiment", err)
	}
}

func TestPoorTracksAreOnlyWarnedOf(t *testing.T) {
	for _, c := range []struct {
		tracker   tracker
		set, want string
	}{
		{echo(0), "target[1].state=[0,100,5,0]", "far from"},
		{nearFor(14), "seed=1", "far from"},
		{echo(0), "seed=5", "no better than those of other runs"},
		{offBy(500), "sweep.tracking.L=[1,2]", "far from"}, // once for both points
	} {
		path := writeTracks(t, c.tracker, "")
		warnings, err := checkFile(t, path, c.set)
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], c.want) || !strings.Contains(warnings[0], path) {
			t.Errorf("%s: got %v and the warnings %q, want one with %q", c.set, err, warnings, c.want)
		}
	}
}

func TestTracksOfTheseScansPassInSilence(t *testing.T) {
	for _, list := range []string{"", "truth.csv\n", "truth.csv\n" + stampOf(t)} {
		warnings, err := checkFile(t, writeTracks(t, echo(0), list), "sweep.tracking.L=[1,2]")
		if err != nil || warnings != nil {
			t.Errorf("beside the list %q: got %v and the warnings %q", list, err, warnings)
		}
	}
}
