package store

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"trajbench/engine/internal/cell"

	"pgregory.net/rapid"
)

func record(block int) *Record {
	runs := BlockRuns(block, math.MaxInt32)
	return &Record{
		Key: cell.Key{7}, Block: block, Runs: runs, Contents: "tm tm.runs", Steps: 2, Nanos: 99, Processor: true,
		Sums:   Series[float64]{[]string{"tm", magic}, []float64{0, math.Pi, 1e-300, float64(block)}},
		Errors: Series[float32]{[]string{"tm"}, slices.Repeat([]float32{0.1, 2}, runs)},
		Totals: Series[float64]{[]string{"a", "b", "c"}, slices.Repeat([]float64{1, 0.3, 0}, runs)},
	}
}

func TestRecordsSurviveReopening(t *testing.T) {
	dir, want := t.TempDir(), record(9)
	for range 2 { // the second is a duplicate
		s, err := Open(dir, Shard{})
		if err != nil || s.Append(want) != nil || s.Close() != nil {
			t.Fatal("cannot store a record", err)
		}
	}
	s, err := Open(dir, Shard{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = s.Close() }()
	var got Record
	err = s.Read(&got, cell.Cell{Key: want.Key, Runs: 1000}, 9)
	if got.frame = want.frame; err != nil || !reflect.DeepEqual(&got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// One store stops in the middle of a record, as another starts and as its folder is emptied.
func TestALiveWriterLosesNothing(t *testing.T) {
	dir := t.TempDir()
	live, _ := Open(dir, Shard{})
	_ = live.Append(record(0))
	_, _ = live.writer.file.WriteAt(appendFrame(nil, record(1))[:50], live.writer.size)
	other, _ := Open(dir, Shard{})
	other.Acknowledge()
	if _, err := os.Stat(live.paths[0]); err != nil || len(other.Damaged) != 1 {
		t.Fatal(err, other.Damaged)
	}
	if err := errors.Join(other.Close(), os.RemoveAll(filepath.Join(dir, Folder)), live.Append(record(1)), live.Close()); err != nil {
		t.Fatal(err)
	}
	after, _ := Open(dir, Shard{})
	if c := (cell.Cell{Key: record(0).Key, Runs: 8}); after.Have(c, 0)+after.Have(c, 1) != 8 || after.Damaged != nil {
		t.Error("a run was lost")
	}
}

func TestDamageCostsOnlyItsFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var data []byte
		var want, got []int
		hit := rapid.IntRange(0, 4).Draw(t, "frame")
		for block := range 5 {
			frame := appendFrame(nil, record(block))
			switch at := rapid.IntRange(1, len(frame)-1).Draw(t, "byte"); {
			case block != hit:
				want = append(want, block)
			case rapid.Bool().Draw(t, "cut"):
				frame = frame[:min(at, len(frame)-sumSize)]
			default:
				frame[at] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
			}
			data = append(data, frame...)
		}
		damaged, err := scan("file", bytes.NewReader(data), int64(len(data)), func(h header, _ []byte, _ int64) { got = append(got, h.block) })
		if err != nil || damaged == 0 || !slices.Equal(got, want) {
			t.Fatalf("read blocks %v with %d bytes damaged, want %v (%v)", got, damaged, want, err)
		}
	})
}

func TestShardsAreBalanced(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		passes, blocks := rapid.IntRange(1, 40).Draw(t, "passes"), rapid.IntRange(1, 40).Draw(t, "blocks")
		load := make([]int, rapid.IntRange(1, 50).Draw(t, "shards"))
		for unit := range passes * blocks {
			load[Owner(unit%passes, passes, unit/passes, len(load))]++
		}
		if slices.Max(load)-slices.Min(load) > 1 {
			t.Fatalf("blocks for each shard: %v", load)
		}
	})
}

func FuzzOpen(f *testing.F) {
	f.Add(appendFrame(nil, record(0)))
	f.Add(record(0).appendPayload(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		whole := 0
		damaged, err := scan("file", bytes.NewReader(data), int64(len(data)), func(h header, _ []byte, _ int64) { whole += h.size })
		if err == nil && whole+int(damaged) != len(data) {
			t.Fatalf("%d whole and %d damaged bytes of %d", whole, damaged, len(data))
		}
		for version := 1; version <= Version; version++ {
			r := Record{Runs: 4}
			if r.parsePayload(version, data) == nil && (len(r.Sums.Values) != r.Steps*len(r.Sums.Names) ||
				len(r.Errors.Values) != r.Steps*r.Runs*len(r.Errors.Names) || len(r.Totals.Values) != r.Runs*len(r.Totals.Names)) {
				t.Fatalf("accepted %+v", r)
			}
		}
	})
}

func TestARecordServesWhoeverNeedsNoMoreThanItHolds(t *testing.T) {
	s, _ := Open(t.TempDir(), Shard{})
	defer func() { _ = s.Close() }()
	richer := record(0)
	richer.Contents = "tm ospa2=10 tm.runs"
	if err := errors.Join(s.Append(record(0)), s.Append(richer)); err != nil {
		t.Fatal(err)
	}
	for needs, want := range map[string]int{"tm": 4, "tm.runs tm": 4, "tm ospa2=10": 4, "tm ospa2=1": 0, "pd": 0} {
		if got := s.Have(cell.Cell{Key: richer.Key, Runs: 9, Contents: cell.Contents{Needs: needs}}, 0); got != want {
			t.Errorf("%q has %d runs, want %d", needs, got, want)
		}
	}
}
