package bundle

import (
	"path/filepath"
	"testing"
)

func TestTheRootIsTheNearestCommonFolder(t *testing.T) {
	var b Bundle
	for _, step := range [][2]string{
		{"/a/b/c", "/a/b/c"}, {"/a/b/c/d", "/a/b/c"}, {"/a/b/cd", "/a/b"}, {"/a/b", "/a/b"}, {"/a/x/y", "/a"},
		{"/z", "/"},
	} {
		b.widenRoot(filepath.FromSlash(step[0]))
		if filepath.ToSlash(b.root) != step[1] {
			t.Fatalf("after %s the root is %s, want %s", step[0], b.root, step[1])
		}
	}
}

func TestACommandsWordsHoldOnAnotherMachine(t *testing.T) {
	b := Bundle{Files: []string{filepath.FromSlash("/w/code/t.py"), filepath.FromSlash("/w/lib/a[1].bin")}}
	for _, c := range []struct {
		word  string
		first bool
		want  string
	}{
		{"/opt/env/bin/python3.12", true, "python3"},
		{"python3.12", true, "python3.12"},
		{"/opt/bin/julia", true, "julia"},
		{"mytracker", true, "mytracker"},
		{"/w/code/t.py", true, "./t.py"},
		{"/w/code/t.py", false, "./t.py"},
		{"/w/lib/*.bin", false, "./../lib/*.bin"},
		{"/w/lib/a[1].bin", false, "./../lib/a[1].bin"},
		{"/opt/bin/julia", false, "/opt/bin/julia"},
		{"/w/other.py", false, "/w/other.py"},
		{"--fast", false, "--fast"},
	} {
		got := b.word(filepath.FromSlash("/w/code"), filepath.FromSlash(c.word), c.first)
		if filepath.ToSlash(got) != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
