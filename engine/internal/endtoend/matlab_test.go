package endtoend

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"trajbench/internal/escape"
)

func TestMATLABFunctionsUnderOctave(t *testing.T) {
	need(t, "sh")
	need(t, "octave-cli")
	t.Parallel()
	dir, library := t.TempDir(), must(filepath.Abs("../../../matlab"))
	write(t, dir, "echo_scan.m", "function [t, ids, states] = echo_scan(t, Z)\nchatter = 1\nids = 1:columns(Z); states = Z;\nend\n")
	write(t, dir, "input.m", "function line = input(varargin)\nerror('input is not allowed here');\nend\n")
	rows, out := summarise(t, write(t, dir, "e.toml", fmt.Sprintf(`runs = 2
target = [{ state = [0, 900, 5, 0] }]
filter = [{ name = "=a,\"b\"", kind = "external", command = ["octave-cli", "--quiet", "--norc", "--no-history", "--path", %q, "--eval", "disp('a banner'); pause(0.1); trajbench_serve(@(start) 0, @echo_scan)"] }]
sweep = { "detection.pd" = [0, 1] }
clutter = { rate = 0 }
scenario = { steps = 9 }`, library)))
	if rows[1].Number("tm") > 3 || rows[1]["unsmoothed"] != "1" {
		t.Errorf("got %v", rows)
	}
	if err := os.Symlink(must(os.Executable()), filepath.Join(dir, "trajbench")); err != nil {
		t.Fatal(err)
	}
	write(t, dir, "it's $x.csv", "step,track,x,y\n1,7,3,4\n2,7,3,4\n")
	write(t, dir, "use.m", fmt.Sprintf(`r = trajbench_read('%s'); printf('%%s %%.10g %%g|', r.summary.filter{2}, r.summary.tm(2), r.summary.detection_pd(2));
s = trajbench_score([1 1 0 0; 2 1 0 0], 'it''s $x.csv', 'c', 20); printf('%%g %%g|', s.localization, s.switching);
printf('%%g|', trajbench_score([1 1 0 0], []).missed);
printf('%%g|', trajbench_score([1 1 0 0 0], [], 'c', 4).missed, trajbench_score([1 1 0 0; 2 1 0 0], [1 1 0 0], 'first-step', [1 1], 'measures', {'mota', 'idf1'}).mota);
try, trajbench_score([1 1 0 0], [], 'c', -1); catch e, disp(e.message); end`, out))
	contains(t, shell(t, dir, asProgram+"=1 PATH=$PWD:$PATH "+escape.Shell("octave-cli", "--quiet", "--norc", "--no-history", "--path", library, "use.m")),
		`=a,"b" `+rows[1]["tm"]+" 1|", "50 0|", "50|8|0.5|", "-c is -1")
}

func TestOctaveTakesProtocolTwoAndHidesNoError(t *testing.T) {
	need(t, "octave-cli")
	t.Parallel()
	dir, library := t.TempDir(), must(filepath.Abs("../../../matlab"))
	write(t, dir, "mean_of.m", "function [t, ids, states, P] = mean_of(t, m)\nif t, error('my own fault'); end\nids = 1; states = (m.scans{1}.Z + m.scans{2}.Z) / 2; P = eye(2) / 2;\nend\n")
	exp := write(t, dir, "e.toml", fmt.Sprintf(`runs = 20
target = [{ state = [0, 900, 5, 0] }]
sensor = [{ name = "a", measures = ["x", "y"], std = [1, 1], coverage = [[-99, 999], [0, 999]] }, { name = "b", measures = ["x", "y"], std = [1, 1], coverage = [[-99, 999], [0, 999]] }]
filter = [{ name = "m", kind = "external", protocol = 2, options = { fail = false }, command = ["octave-cli", "--norc", "--no-history", "--path", %q, "--eval", "trajbench_serve(@(s) s.options.fail, @mean_of)"] }]
detection.pd = 1
clutter.rate = 0
scenario.steps = 20
metric.measures = ["nees"]`, library))
	if rows, _ := summarise(t, exp); math.Abs(rows[0].Number("nees")-1) > 0.2 {
		t.Errorf("got %v", rows)
	}
	_, stderr := expect(t, 1, "-exp", exp, "-out", dir+"/failed", "-set", "filter[1].options.fail=true")
	contains(t, stderr, "my own fault")
}

func TestTheTwoExampleTrackersAgreeOnSeveralSensors(t *testing.T) {
	need(t, "octave-cli")
	need(t, "python3")
	t.Parallel()
	rows, _ := summarise(t, "../../../docs/examples/sensors.toml", "runs=1", "scenario.steps=25", `filter=[
{ name = "p", kind = "external", protocol = 2, command = ["python3", "../../../docs/examples/python/tracker.py"] },
{ name = "o", kind = "external", protocol = 2, command = ["octave-cli", "--norc", "--no-history", "../../../docs/examples/octave/tracker.m"] }]`)
	if a, b := rows[0].Number("localization"), rows[1].Number("localization"); a == 0 || math.Abs(a/b-1) > 1e-3 {
		t.Errorf("got %v", rows)
	}
}
