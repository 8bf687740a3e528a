//go:build unix

package tracker

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
)

// converse gives two empty scans to a shell script. It returns the last estimate or the error, and the file "heard".
func converse(t *testing.T, script, keys string, sets ...string) (outcome, heard string) {
	t.Helper()
	dir := t.TempDir()
	entry := fmt.Sprintf("filter=[{name='A',kind='external',dir=%q,command=['sh','-c',%q]%s}]", dir, script, keys)
	setup := must(must(experiment.Load("scenario1", append(sets, entry), input.Quiet)).Setup(0))
	var factory Factory
	defer factory.Close()
	tracker := must(factory.New(t.Context(), setup, 0))
	run := must(simulate.New(setup)).Run(0)
	must(0, tracker.Start(run))
	for i := range 2 {
		if err := tracker.Update(&run.Steps[i]); err != nil {
			return err.Error(), ""
		}
	}
	last := must(tracker.Estimate(1, Want{}))[0]
	data, _ := os.ReadFile(filepath.Join(dir, "heard"))
	return fmt.Sprint(last.States.Data, " unsmoothed ", tracker.Extras().Unsmoothed), string(data)
}

var emptyScans = []string{"scenario.steps=2", "detection.pd=0", "clutter.rate=0"}

// answer notes each message, and replies to the two scans. The second reply has some further fields.
func answer(fields string) string {
	return `hear() { line=; while [ -z "$line" ]; do read -r line || exit; done; echo "$line" >>heard; }; ` +
		`hear; hear; echo '{"step":1,"tracks":{"id":1,"state":[1,2]}}'; hear; echo; ` +
		`echo '{"step":2,"tracks":{"id":1,"state":[3,4]` + fields + `}}'; hear`
}

func TestWhatAProgramsRepliesLeadTo(t *testing.T) {
	const pipes = `echo banner; exec <"$TRAJBENCH_REQUESTS" >"$TRAJBENCH_REPLIES"; `
	for _, c := range []struct{ script, keys, want string }{
		{answer(""), "", "[1 2 3 4] unsmoothed true"},
		{answer(`,"past":[5,6]`), "", "[5 6 3 4] unsmoothed false"},
		{pipes + answer(""), "", "[1 2 3 4]"},
		{"echo banner; " + answer(""), "", "[1 2 3 4]"},
		{`echo "{'lr': 1}"; sleep 0.05; ` + pipes + answer(""), "", "[1 2 3 4]"},
		{"exec >/dev/null; sleep 0.05; " + pipes + answer(""), "", "[1 2 3 4]"},
		{"read a; read b; echo banner; read c", ",timeout=0.2", `reply: "banner"`},
		{`read a; read b; echo "{'step': 1}"; read c`, "", `reply: "{'step': 1}"`},
		{`printf '\033[1;35mError\033[0m: red' >&2; exit 1`, "", "    Error: red"},
		{"read a; read b; echo first >&2; echo last >&2; exit 3", "", "first\n    last"},
		{"read a; read b; exit 3", "", "exit status 3"},
		{"read a; read b; read c", ",timeout=0.05", "timed out"},
	} {
		if got, _ := converse(t, c.script, c.keys, emptyScans...); !strings.Contains(got, c.want) {
			t.Errorf("%s gives %q, want %q", c.script, got, c.want)
		}
	}
}

func TestTheMessagesOfEachProtocol(t *testing.T) {
	for keys, wants := range map[string][]string{
		"": {
			`"protocol":1`, `"options":{}`, `"steps":2`, `"clutter_rate":0`, `"H":[[1,0,0,0],[0,1,0,0]]`,
			`"weights":[{"from":1,`, `{"type":"scan","step":2,"measurements":[]}`,
		},
		",protocol=2,options={gate=16}": {
			`"protocol":2`, `"options":{"gate":16}`, `"dimensions":2`, `"uniform_in":"measurements"`,
			`"starts_tracks":true`, `"position":[0,0],"region"`, `"interval":1,"scans":[{`,
			`"position":[0,0],"velocity":[0,0],"heading":0,"measurements":[]`,
		},
	} {
		_, heard := converse(t, answer(""), keys, emptyScans...)
		for _, want := range wants {
			if !strings.Contains(heard, want) {
				t.Errorf("with %q, the messages lack %s:\n%s", keys, want, heard)
			}
		}
	}
}

func TestATrackerLeadsItsOwnProcessGroup(t *testing.T) {
	// Signal 0 only asks whether the group exists.
	got, _ := converse(t, "kill -0 -$$ || exit; "+answer(""), "", emptyScans...)
	if !strings.Contains(got, "[1 2 3 4]") {
		t.Error(got)
	}
}

func TestALineIsNoReplyOnceThePipesAreChosen(t *testing.T) {
	// The tracker prints before it opens the replies, so the line always comes first.
	const script = `exec <"$TRAJBENCH_REQUESTS"; sleep 0.05; echo '{"step":0}'; sleep 0.05; exec >"$TRAJBENCH_REPLIES"; `
	if got, _ := converse(t, script+answer(""), "", emptyScans...); !strings.Contains(got, "[1 2 3 4]") {
		t.Error(got)
	}
}

func TestATrackersWarningIsGivenOnce(t *testing.T) {
	const script = `read a; read b; echo '{"step":1,"tracks":[],"warnings":["5% off","other","5% off"]}'`
	entry := fmt.Sprintf("filter=[{name='A',kind='external',command=['sh','-c',%q]}]", script)
	var given strings.Builder
	warn := func(format string, args ...any) { fmt.Fprintf(&given, format+"\n", args...) }
	setup := must(must(experiment.Load("scenario1", []string{entry}, warn)).Setup(0))
	run := must(simulate.New(setup)).Run(0)
	run.Steps = run.Steps[:1]
	given.Reset()
	must(0, Follow(t.Context(), setup, 0, run, Want{}, func(*Progress) error { return nil }))
	if want := "filter \"A\": 5% off\nfilter \"A\": other\n"; given.String() != want {
		t.Errorf("the warnings are %q, want %q", given.String(), want)
	}
}
