//go:build unix

package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTrackersThatWeCannotTellApartAreRefused(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"a", "b"} {
		must(0, os.MkdirAll(filepath.Join(root, name, "weights"), 0o700))
		save(t, filepath.Join(root, name), "t.sh", "")
		save(t, filepath.Join(root, name), "config.txt", name)
	}
	entry := func(name, dir, more string) string {
		return fmt.Sprintf("{name=%q, kind='external', dir=%q, command=['sh', 't.sh'%s}", name, filepath.Join(root, dir), more)
	}
	for _, c := range []struct{ dir, more, want string }{
		{"b", "]", "cannot tell their runs apart"}, {"a", "]", "one key"},
		{"b", "], watch=['config.txt']", "two keys"}, {"b", ", '--config=config.txt']", "two keys"},
		{"b", "], options.config='config.txt'", "two keys"}, {"a", ", '--from=weights']", `add watch = ["weights/*"]`},
	} {
		got := ""
		filters := "filter=[" + entry("one", "a", c.more) + ", " + entry("two", c.dir, c.more) + "]"
		e, err := Load("scenario1", []string{filters}, func(format string, args ...any) { got += fmt.Sprintf(format, args...) })
		switch {
		case err != nil:
			got += err.Error()
		case e.Cells[0].Key == e.Cells[1].Key:
			got += "one key"
		default:
			got += "two keys"
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s", c, got)
		}
	}
}

func TestTheUnitOfARecordedFileIsInItsKey(t *testing.T) {
	file := save(t, t.TempDir(), "tracks.csv", "run,step,track,x [ft],y [ft]\n0,1,1,5,5\n")
	filter := fmt.Sprintf("filter=[{name='A', kind='recorded', file=%q}]", file)
	if a, b := must(small("runs=1", filter)), must(small("runs=1", filter, "report.length_unit=ft")); a.Cells[0].Key == b.Cells[0].Key {
		t.Error("feet and metres share a key")
	}
}
