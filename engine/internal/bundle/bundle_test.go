//go:build unix

package bundle_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/engine/internal/bundle"
	"trajbench/engine/internal/clitest"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/store"
	"trajbench/filters"
	"trajbench/model"
)

// blind is a registered filter that reports nothing.
type blind struct{}

func (blind) Reset()                       {}
func (blind) Update(model.Scan) error      { return nil }
func (blind) Estimate() []model.Trajectory { return nil }

func init() {
	build := func(filters.Model, filters.Settings, any) (filters.Filter, error) { return blind{}, nil }
	clitest.Must(0, filters.Register(filters.Kind{Name: "test-blind", New: build}))
}

const (
	builtIn = `{ name = "A", kind = "gnn" }`
	own     = `{ name = "own", kind = "external", dir = "code", command = ["./run"] }`
	script  = `{ name = "script", kind = "external", dir = "code", command = ["ROOT/bin/python3.12", "ROOT/work/code/t.py"] }`
	idle    = `{ name = "idle", kind = "external", dir = "../empty", command = ["ROOT/bin/python3.12"] }`
)

// project writes a user's files in a new root, and claims root/out for an experiment with the given filters.
func project(t *testing.T, entries ...string) (f *folder.Folder, root string) {
	t.Helper()
	root = t.TempDir()
	text := `name = "study"
runs = 2
scenario = { steps = 2, truth_file = "data/truth.csv" }
birth = [{ weight = 0.1, mean = [0, 900, 5, 0], std = [5, 5, 1, 1] }]
filter = [` + strings.Join(entries, ", ") + "]"
	for name, content := range map[string]string{
		"work/e.toml":         strings.ReplaceAll(text, "ROOT", root),
		"work/data/truth.csv": "step,track,x,y\n1,1,0,900\n2,1,5,900\n",
		"work/code/t.py":      "import helper",
		"work/code/helper.py": "# used",
		"work/code/unused.py": "# not used",
		"work/code/run":       "the user's program",
		"bin/python3.12":      "the machine's program",
		"empty/.keep":         "",
	} {
		clitest.Must(0, os.MkdirAll(filepath.Join(root, filepath.Dir(name)), 0o700))
		clitest.Write(t, root, name, content)
	}
	for _, program := range []string{"work/code/run", "bin/python3.12"} {
		clitest.Must(0, os.Chmod(filepath.Join(root, program), 0o750))
	}
	e := clitest.Must(experiment.Load(filepath.Join(root, "work/e.toml"), nil, t.Logf))
	f = clitest.Must(folder.Prepare(e, folder.Claim{Dir: filepath.Join(root, "out")}, t.Logf))
	t.Cleanup(func() { _ = f.Store.Close() })
	return f, root
}

// compute fills the store. A built-in filter stands in for each cell's own, so that no program is started.
func compute(t *testing.T, f *folder.Folder) {
	t.Helper()
	var entries []string
	for _, filter := range f.Experiment.First.Filters {
		entries = append(entries, "{name='"+filter.Name+"',kind='gnn'}")
	}
	sets := []string{"filter=[" + strings.Join(entries, ",") + "]"}
	standIn := clitest.Must(experiment.Load(filepath.Join(f.Dir, "../work/e.toml"), sets, t.Logf))
	for i := range standIn.Cells {
		standIn.Cells[i].Key = f.Experiment.Cells[i].Key
	}
	clitest.Must(0, pool.Run(t.Context(), standIn, f.Store, store.Shard{}, 1, new(atomic.Int64)))
}

// finished is project with its runs, and with a table that is out of date.
func finished(t *testing.T, entries ...string) (f *folder.Folder, root string) {
	t.Helper()
	f, root = project(t, entries...)
	compute(t, f)
	clitest.Write(t, f.Dir, "summary.csv", "stale")
	return f, root
}

func pack(t *testing.T, f *folder.Folder) *zip.Reader {
	t.Helper()
	var packed bytes.Buffer
	if err := clitest.Must(bundle.New(t.Context(), f)).Write(&packed); err != nil {
		t.Fatal(err)
	}
	return clitest.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))
}

func textOf(archive fs.FS, name string) string {
	return string(clitest.Must(fs.ReadFile(archive, name)))
}

func TestABundleHoldsTheFilesThatAreUsedAndTheTables(t *testing.T) {
	for _, c := range []struct {
		entries []string
		files   string
	}{
		{[]string{builtIn}, "files/truth.csv"},
		{[]string{builtIn, own, script},
			"files/code/ files/code/helper.py files/code/run files/code/t.py files/data/truth.csv"},
		{[]string{idle}, "files/empty/ files/work/data/truth.csv"},
	} {
		f, _ := finished(t, c.entries...)
		var names []string
		for _, file := range pack(t, f).File {
			if !strings.HasPrefix(file.Name, "expected/") || strings.Contains(file.Name, "summary") {
				names = append(names, file.Name)
			}
		}
		want := "README.txt experiment.toml " + c.files + " expected/summary.csv expected/summary.md"
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestABundleKeepsContentsAndModesButNoPathOfThisMachine(t *testing.T) {
	f, root := finished(t, own, script)
	archive := pack(t, f)
	for name, want := range map[string]string{"files/code/run": "the user's program", "expected/summary.csv": "filter,runs,tm,"} {
		if got := textOf(archive, name); !strings.HasPrefix(got, want) {
			t.Errorf("%s holds %q", name, got)
		}
	}
	modes := map[string]fs.FileMode{
		"README.txt": 0o644, "experiment.toml": 0o644, "files/code/": fs.ModeDir | 0o755, "files/code/run": 0o750,
	}
	for _, file := range archive.File {
		if want, listed := modes[file.Name]; listed && file.Mode() != want {
			t.Errorf("%s has the mode %v, want %v", file.Name, file.Mode(), want)
		}
	}
	text := textOf(archive, "experiment.toml")
	clitest.Contains(t, text, `"files/data/truth.csv"`, `"files/code"`, `["./run"]`, `["python3", "./t.py"]`)
	if strings.Contains(text, root) {
		t.Errorf("the experiment names %s:\n%s", root, text)
	}
}

func TestTheReadmeNamesEachNeedOnce(t *testing.T) {
	f, _ := finished(t, builtIn, own, `{ name = "B", kind = "test-blind" }`, `{ name = "C", kind = "test-blind" }`, script)
	needs := []string{
		`the build of trajbench that has the kind "test-blind"`,
		`the program python3, or the libraries that "script" uses`,
	}
	if b := clitest.Must(bundle.New(t.Context(), f)); !slices.Equal(b.Needs, needs) || len(b.Files) != 4 {
		t.Errorf("the needs are %q, and the files %q", b.Needs, b.Files)
	}
	clitest.Contains(t, textOf(pack(t, f), "README.txt"), `the experiment "study"`, "trajbench -exp experiment.toml",
		"trajbench "+folder.ProgramVersion()+" made on "+runtime.GOOS+"/"+runtime.GOARCH,
		"does not hold "+needs[0]+".\n", "does not hold "+needs[1]+".\n")
}

func TestAFolderThatCannotBeRepeatedIsRefused(t *testing.T) {
	refused := func(f *folder.Folder, want ...string) error {
		t.Helper()
		_, err := bundle.New(t.Context(), f)
		if err == nil {
			t.Fatalf("no refusal, want %q", want)
		}
		clitest.Contains(t, err.Error(), want...)
		return err
	}
	f, _ := project(t, builtIn)
	_ = refused(f, "2 runs are missing")
	f, _ = finished(t, `{ name = "A", kind = "external", command = ["ROOT/bin/python3.12"], options.w = "ROOT/work/code/run" }`)
	_ = refused(f, "code/run by a full path")

	f, root := finished(t, script)
	edited := clitest.Write(t, root, "work/code/helper.py", "# edited")
	changed := refused(f, edited+" has changed", f.Dir)
	if !input.AtFault(changed) {
		t.Error("a refusal does not blame the input")
	}
	clitest.Must(0, os.Remove(edited))
	_ = refused(f, edited+" is gone")
	clitest.Must(0, os.Remove(filepath.Join(root, "work/data/truth.csv")))
	_ = refused(f, "truth.csv")
}

type fullDisk struct{}

var errFull = errors.New("no space")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteReportsWhatFails(t *testing.T) {
	f, root := finished(t, builtIn)
	b := clitest.Must(bundle.New(t.Context(), f))
	if err := b.Write(fullDisk{}); !errors.Is(err, errFull) {
		t.Errorf("a full disk gives %v", err)
	}
	for _, name := range []string{"work/data/truth.csv"} {
		path := filepath.Join(root, name)
		clitest.Must(0, os.Remove(path))
		if err := b.Write(new(bytes.Buffer)); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("without %s: got %v", name, err)
		}
		clitest.Must(0, os.Mkdir(path, 0o700))
		if err := b.Write(new(bytes.Buffer)); err == nil {
			t.Errorf("%s cannot be read, but there is no error", name)
		}
		clitest.Must(0, os.Remove(path))
		clitest.Write(t, root, name, "")
	}
}
