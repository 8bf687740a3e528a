package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"trajbench/internal/escape"
)

func TestMATLABFunctionsUnderOctave(t *testing.T) {
	need(t, "sh")
	need(t, "octave-cli")
	t.Parallel()
	dir, library := t.TempDir(), must(filepath.Abs("../../matlab"))
	write(t, dir, "echo_scan.m", "function [t, ids, states] = echo_scan(t, Z)\nchatter = 1\nids = 1:columns(Z); states = Z;\nend\n")
	rows, out := summarise(t, write(t, dir, "e.toml", fmt.Sprintf(`runs = 2
target = [{ state = [0, 900, 5, 0] }]
filter = [{ name = "=a,\"b\"", kind = "external", command = ["octave-cli", "--quiet", "--norc", "--no-history", "--path", %q, "--eval", "trajbench_serve(@(start) 0, @echo_scan)"] }]
sweep = { "detection.pd" = [0, 1] }
clutter = { rate = 0 }
scenario = { steps = 9 }`, library)))
	if rows[1].number("tm") > 3 || rows[1]["unsmoothed"] != "1" {
		t.Errorf("got %v", rows)
	}
	if err := os.Symlink(must(os.Executable()), filepath.Join(dir, "trajbench")); err != nil {
		t.Fatal(err)
	}
	write(t, dir, "it's $x.csv", "step,track,x,y\n1,7,3,4\n2,7,3,4\n")
	write(t, dir, "use.m", fmt.Sprintf(`r = trajbench_read('%s'); printf('%%s %%.10g %%g|', r.summary.filter{2}, r.summary.tm(2), r.summary.detection_pd(2));
s = trajbench_score([1 1 0 0; 2 1 0 0], 'it''s $x.csv', 'c', 20); printf('%%g %%g|', s.localization, s.switching);
printf('%%g|', trajbench_score([1 1 0 0], []).missed);
try, trajbench_score([1 1 0 0], [], 'c', -1); catch e, disp(e.message); end`, out))
	contains(t, shell(t, dir, asProgram+"=1 PATH=$PWD:$PATH "+escape.Shell("octave-cli", "--quiet", "--norc", "--no-history", "--path", library, "use.m")),
		`=a,"b" `+rows[1]["tm"]+" 1|", "50 0|", "50|", "-c is -1")
}
