package endtoend

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func lines(n int, line func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(line(i))
	}
	return b.String()
}

func TestLargeInputRunsOrIsRefusedIn2GB(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the cap is read only on Linux")
	}
	long(t)
	dir := t.TempDir()
	file := func(name, text string) string { return write(t, dir, name, text) }
	pile := file("pile.csv", "step,track,x,y\n"+lines(20_000, func(i int) string { return fmt.Sprintf("1,%d,0,0\n", i) }))
	short := file("short.csv", "step,track,x,y\n"+lines(200_000, func(i int) string { return fmt.Sprintf("%d,%d,%d,0\n", i/10+i%10+1, i/10, i/10%10*50) }))
	one := file("one.csv", "step,track,x,y\n"+lines(60_000, func(i int) string { return fmt.Sprintf("%d,a,0,0\n", i+1) }))
	pieces := file("pieces.csv", "step,track,x,y\n"+lines(60_000, func(i int) string { return fmt.Sprintf("%d,%d,1,0\n", i+1, i/2) }))
	file("flood.sh", `read -r line; printf '{"step":1,"tracks":['; yes '{},' | head -n 20000000 | tr -d '\n'; echo '{}]}'; cat >/dev/null`)
	const base = "extends = 'scenario1'\n"
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"-exp scenario1 -runs 1 -set report.formats=[] -set clutter.rate=100000 -set scenario.steps=2 -out " + dir + "/a", 0, "GM-TCPHD"},
		{"check scenario1 -set clutter.rate=100000 -set scenario.steps=2 -set tracking.max_cardinality=10000", 2, "ulimit allows"},
		{"-exp scenario1 -set clutter.rate=400 -set scenario.steps=50000 -workers 64 -out " + dir + "/b", 2, "give -workers"},
		{"score -truth " + pile + " -estimate " + pile, 2, "lower c"},
		{"score -truth " + short + " -estimate " + short, 0, "distance      0"},
		{"score -truth " + one + " -estimate " + pieces, 0, "switch        29999"},
		{"check " + file("a.toml", "a="+strings.Repeat(`{"}"=`, 20_000)), 2, "nest more than"},
		{"check " + file("b.toml", strings.Repeat(`",".`, 20_000)+"a=1"), 2, "nest more than"},
		{"check -resolved " + file("c.toml", base+"# "+strings.Repeat(".[", 300)), 0, "[tracking]"},
		{"check " + file("d.toml", lines(100_000, func(i int) string { return fmt.Sprintf("[[filter]]\nname='%d'\nkind='tpmb'\n", i) })), 2, "100 filters"},
		{"check " + file("e.toml", base+"[sweep]\n"+lines(20_000, func(i int) string { return fmt.Sprintf("'filter[1].options.k%d'=[1]\n", i) })), 2, "limit of 64"},
		{"track -run 0 -exp " + file("f.toml", base+"filter=[{name='F',kind='external',command=['sh','flood.sh']}]"), 1, "limit of 100000 tracks"},
	} {
		if out, status := limited("-v 3700000", strings.Fields(c.args)...); status != c.status || !strings.Contains(out, c.says) || strings.Contains(out, "goroutine") {
			t.Errorf("%s: status %d, want %d and %q:\n%.600s", c.args, status, c.status, c.says, out)
		}
	}
}

func TestAnEstimateOfTimeGivesUp(t *testing.T) {
	clitest.FullSize(t)
	out := must(program("check", "scenario1", "-set", "scenario.steps=100000", "-set", "filter=[{name='slow',kind='gm-tcphd',dense=true}]").Output())
	contains(t, string(out), "at least", "a run of slow did not end")
}
