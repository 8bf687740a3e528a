//go:build unix

package bundle_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/engine/internal/bundle"
	"trajbench/engine/internal/clitest"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/store"
)

// shifted reports one state, at the x that a file gives, or at 0 without it.
const shifted = `[ -f stop ] && exit 1
x=$(cat x.txt 2>/dev/null || echo 0)
while read -r line; do
	case $line in *'"scan"'*) echo "{\"step\":1,\"tracks\":[{\"start\":1,\"states\":[[$x,0]]}]}";; esac
done`

func TestATrackerMustRepeatARunFromTheBundle(t *testing.T) {
	for _, c := range []struct{ watch, edit, want string }{
		{", watch = ['x.txt']", "other.txt", "<nil>"}, {"", "other.txt", "reads a file that is not there"},
		{"", "x.txt", "now scores 4 in run 0, and 3 is stored"}, {"", "stop", "could not check"},
	} {
		dir := t.TempDir()
		clitest.Write(t, dir, "t.sh", shifted)
		clitest.Write(t, dir, "x.txt", "3")
		exp := clitest.Write(t, dir, "e.toml", "runs = 1\nscenario.steps = 1\ntarget = [{ state = [0, 0, 0, 0] }]\n"+
			"birth = [{ weight = 0.1, mean = [0, 0, 0, 0], std = [5, 5, 1, 1] }]\n"+
			"filter = [{ name = 'A', kind = 'external', command = ['sh', 't.sh']"+c.watch+" }]")
		e := clitest.Must(experiment.Load(exp, nil, t.Logf))
		f := clitest.Must(folder.Prepare(e, folder.Claim{Dir: filepath.Join(dir, "out")}, t.Logf))
		clitest.Must(0, pool.Run(t.Context(), e, f.Store, store.Shard{}, 1, new(atomic.Int64)))
		clitest.Write(t, dir, c.edit, "4")
		got := ""
		err := clitest.Must(bundle.New(t.Context(), f)).Try(t.Context(), func(format string, _ ...any) { got += format })
		if got += fmt.Sprint(err); !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s", c, got)
		}
		clitest.Must(0, f.Store.Close())
	}
}
