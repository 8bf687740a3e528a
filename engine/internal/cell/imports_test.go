package cell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/schema"
)

func TestATrackerUsesWhatItImportsAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"tracker.py": "import os, gate as g\nfrom pkg.motion import (a,\n b)\n# import old\nplt.plot(1)\nsys.path.insert(0, 'lib')\ndef f(): import far",
		"gate.py":    "import tracker", "plot.py": "import tracker", "old.py": "", "lib/far.py": "",
		"pkg/__init__.py": "", "pkg/motion.py": "from . import turn\nfrom .noise import q", "pkg/turn.py": "", "pkg/noise.py": "", "pkg/idle.py": "", "pkg/__main__.py": "",
		"late.py": "importlib.import_module('old')",
		"main.m":  "x = predict(1); % comment\n% draw(x)\ny = util.wrap(x);", "predict.m": "hidden()", "private/hidden.m": "", "draw.m": "", "+util/wrap.m": "",
		"run.sh": "exec python3 late.py", "w.txt": "", "v.txt": "", "a.log": "",
	} {
		path := filepath.Join(dir, name)
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	for command, want := range map[string]string{
		"python3 tracker.py":                  "gate.py lib/far.py pkg/__init__.py pkg/motion.py pkg/noise.py pkg/turn.py tracker.py",
		"python3 -m pkg":                      "pkg/__init__.py pkg/__main__.py",
		"x --weights=w.txt,v.txt --log=a.log": "v.txt w.txt",
		"x -ww.txt @v.txt":                    "v.txt w.txt",
		"sh -c x\tlate.py\t<w.txt\t>v.txt":    "late.py old.py w.txt",
		"sh run.sh":                           "late.py old.py run.sh",
		"octave main.m":                       "+util/wrap.m main.m predict.m private/hidden.m",
		"matlab -batch predict;":              "predict.m private/hidden.m",
	} {
		var names []string
		for _, path := range filesUsed(&schema.Filter{Dir: dir, Command: strings.Split(command, " ")}) {
			names = append(names, filepath.ToSlash(path[len(dir)+1:]))
		}
		if slices.Sort(names); strings.Join(names, " ") != want {
			t.Errorf("%s uses %v", command, names)
		}
	}
	options := map[string]any{"model": map[string]any{"files": []any{"w.txt", 3, "absent.txt"}}}
	if got := filesUsed(&schema.Filter{Dir: dir, Command: []string{"x"}, Options: options}); len(got) != 1 || filepath.Base(got[0]) != "w.txt" {
		t.Errorf("the options name %v", got)
	}
}
