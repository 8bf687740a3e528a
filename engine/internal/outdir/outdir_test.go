package outdir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"trajbench/engine/internal/input"
)

// put writes files that are given as NAME=TEXT.
func put(dir, files string) (err error) {
	for pair := range strings.FieldsSeq(files) {
		name, text, _ := strings.Cut(pair, "=")
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(text, ",", "\n")), 0o600))
	}
	return err
}

func deliver(d Dir, files string) error {
	return d.Deliver(func(stage string) error { return put(stage, files) }, nil, input.Quiet)
}

func listing(dir string) string {
	var pairs []string
	for _, name := range namesIn(dir) {
		if text, _ := os.ReadFile(filepath.Join(dir, name)); !strings.HasPrefix(name, ".written") {
			pairs = append(pairs, name+"="+string(text))
		}
	}
	return strings.Join(pairs, " ")
}

func TestWhatBecomesOfAFile(t *testing.T) {
	earlier := Dir{Earlier: []string{"a.md", "c.md"}, Then: time.Now()}
	longAgo := Dir{Earlier: earlier.Earlier, Then: time.Now().Add(-time.Hour)}
	for name, c := range map[string]struct {
		dir                    Dir
		first, users, expected string
		refused                bool
	}{
		"a user's":                  {Dir{}, "", "a.md=mine", "a.md=mine", true},
		"a user's beside ours":      {Dir{}, "b.md=1", "a.md=mine", "a.md=mine b.md=1", true},
		"a user's of another name":  {Dir{}, "", "b.md=mine", "a.md=2 b.md=mine", false},
		"ours":                      {Dir{}, "a.md=1", "", "a.md=2", false},
		"ours and outdated":         {Dir{}, "b.md=1", "", "a.md=2", false},
		"edited":                    {Dir{}, "a.md=1", "a.md=mine a.edited-1.md=old", "a.edited-1.md=old a.edited-2.md=mine a.md=2", false},
		"edited and outdated":       {Dir{}, "b.md=1", "b.md=mine", "a.md=2 b.md=mine", false},
		"edited, when strict":       {Dir{Strict: true}, "a.md=1", "a.md=mine", "a.md=mine", true},
		"with the user's word":      {Dir{Overwrite: true}, "", "a.md=mine", "a.md=2", false},
		"listed by name":            {Dir{}, "", "a.md=1 b.md=1 .written=a.md,b.md,../c,", "a.md=2", false},
		"another command's":         {Dir{Command: "tune"}, "", "a.md=1 .written=a.md,", "a.md=1", true},
		"an earlier release's":      {earlier, "", "a.md=1 c.md=1", "a.md=2", false},
		"edited since that release": {longAgo, "", "a.md=mine c.md=mine", "a.edited-1.md=mine a.md=2 c.md=mine", false},
	} {
		d := c.dir
		d.Path = t.TempDir()
		var err error
		if c.first != "" {
			err = deliver(d, c.first)
		}
		if err := errors.Join(err, put(d.Path, c.users)); err != nil {
			t.Fatal(err)
		}
		before, after := d.Check("a.*"), deliver(d, "a.md=2")
		if name == "edited" {
			before = d.Check("a.md")
		}
		if got := listing(d.Path); got != c.expected || input.AtFault(before) != c.refused || input.AtFault(after) != c.refused {
			t.Errorf("%s: the folder has %q, after %v and %v", name, got, before, after)
		}
	}
}

func TestANameAloneVouchesOnlyOnce(t *testing.T) {
	d := Dir{Path: t.TempDir()}
	err := errors.Join(put(d.Path, ".written=b.md,"), deliver(d, "a.md=1"), put(d.Path, "b.md=mine"), deliver(d, "a.md=2"))
	if got := listing(d.Path); err != nil || got != "a.md=2 b.md=mine" {
		t.Errorf("the folder has %q, after %v", got, err)
	}
}

func TestAFolderOrALinkIsNeverOurs(t *testing.T) {
	d := Dir{Path: t.TempDir()}
	if err := errors.Join(os.Mkdir(filepath.Join(d.Path, "a.md"), 0o700), os.Symlink("nowhere", filepath.Join(d.Path, "b.md"))); err != nil {
		t.Skip(err)
	}
	if err := d.Check("a.md", "b.md", "c.md"); err == nil || !strings.Contains(err.Error(), "a.md, b.md, which") {
		t.Errorf("got %v", err)
	}
}

func TestProcessesThatWriteAtOnceKnowEachOthersFiles(t *testing.T) {
	d := Dir{Path: t.TempDir(), Strict: true}
	var group sync.WaitGroup
	for i := range 16 {
		group.Go(func() {
			if err := deliver(d, fmt.Sprintf("a.md=%d b.md=%d", i, i)); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
}

func TestWithdrawnFilesAreNotMovedIn(t *testing.T) {
	d := Dir{Path: t.TempDir()}
	err := d.Deliver(func(stage string) error { return put(stage, "a.md=1") }, func() bool { return false }, input.Quiet)
	if !errors.Is(err, ErrWithdrawn) || listing(d.Path) != "" {
		t.Errorf("the folder has %q, after %v", listing(d.Path), err)
	}
}

func TestMoveToTakesOnlyTheListedFiles(t *testing.T) {
	d, to := Dir{Path: t.TempDir()}, Dir{Path: t.TempDir()}
	err := errors.Join(deliver(d, "a.md=1"), put(d.Path, "b.md=mine"), d.MoveTo(to.Path), to.Check("a.md"))
	if err != nil || listing(d.Path) != "b.md=mine" || listing(to.Path) != "a.md=1" {
		t.Errorf("the folders have %q and %q, after %v", listing(d.Path), listing(to.Path), err)
	}
}
