package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
)

var recorded = cell.Cell{Key: record(0).Key, Runs: 1000}

// openWith opens a store until the test ends, and appends some blocks.
func openWith(t *testing.T, dir string, shard Shard, blocks ...int) *Store {
	t.Helper()
	s, err := Open(dir, shard)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	for _, block := range blocks {
		if err := s.Append(record(block)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func blocksOf(s *Store) (blocks []int) {
	for block := range 5 {
		if s.Have(recorded, block) > 0 {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

func TestAShardReadsAllButItsFellowsFiles(t *testing.T) {
	dir := t.TempDir()
	for block, shard := range []Shard{{}, {0, 2}, {1, 2}, {1, 3}} {
		openWith(t, dir, shard, block)
	}
	for shard, want := range map[Shard][]int{{}: {0, 1, 2, 3}, {0, 2}: {0, 1, 3}, {0, 3}: {0, 1, 2}} {
		if got := blocksOf(openWith(t, dir, shard)); !slices.Equal(got, want) {
			t.Errorf("shard %v has the blocks %v, want %v", shard, got, want)
		}
	}
}

func TestImportCopiesOnlyWhatIsLacking(t *testing.T) {
	s, other := openWith(t, t.TempDir(), Shard{}, 1), openWith(t, t.TempDir(), Shard{}, 0, 1, 3)
	if err := s.Import(other, []cell.Key{recorded.Key, {99}}); err != nil {
		t.Fatal(err)
	}
	if got := blocksOf(s); !slices.Equal(got, []int{0, 1, 3}) || s.writer.size != other.writer.size {
		t.Errorf("it has the blocks %v in %d bytes, against %d", got, s.writer.size, other.writer.size)
	}
}

func TestARecordThatChangesAfterOpeningIsRefused(t *testing.T) {
	s := openWith(t, t.TempDir(), Shard{}, 0)
	if _, err := s.writer.file.WriteAt([]byte{0xff}, s.writer.size-sumSize-1); err != nil {
		t.Fatal(err)
	}
	if err := s.Read(new(Record), recorded, 0); err == nil || !strings.Contains(err.Error(), "was changed") {
		t.Errorf("got the error %v", err)
	}
}

func TestAHeaderMustNameAPossibleBlockAndItsRuns(t *testing.T) {
	for _, c := range []struct {
		block, runs int
		ok          bool
	}{{0, 1, true}, {0, 4, true}, {0, 0, false}, {0, 5, false}, {mostBlocks, 1, false}} {
		if _, ok := parseHeader(appendFrame(nil, &Record{Block: c.block, Runs: c.runs})); ok != c.ok {
			t.Errorf("block %d with %d runs: accepted is %v", c.block, c.runs, ok)
		}
	}
}

func TestAFailedWriteLeavesTheFileAsItWas(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "table"), errors.New("failure")
	if err := WriteText(path, "old"); err != nil {
		t.Fatal(err)
	}
	err := WriteFile(path, 0o666, func(w io.Writer) error {
		_, _ = io.WriteString(w, "new")
		return failure
	})
	text, _ := os.ReadFile(path)
	files, _ := os.ReadDir(dir)
	if !errors.Is(err, failure) || string(text) != "old" || len(files) != 1 {
		t.Errorf("got the error %v, the text %q and the files %v", err, text, files)
	}
}
