package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"trajbench/engine/internal/experiment"
)

const (
	// Folder is the store's place in a result folder.
	Folder    = "store"
	extension = ".tbs"
)

// Shard is one of Count parts of an experiment. The zero Shard is all of it.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Owner returns which of count shards does a block of a pass. Blocks are dealt
// out in turn, in an order that more runs only add to.
func Owner(pass, passes, block, count int) int {
	return (block*passes + (pass+block)%passes) % count
}

func (s Shard) prefix() string {
	if s.Count == 0 {
		return "all-"
	}
	return fmt.Sprintf("shard-%d-of-%d-", s.Index, s.Count)
}

// Damage is a file with bytes that belong to no whole record.
type Damage struct {
	Path  string
	Bytes int64
}

// Store is the records in one result folder. It is safe for concurrent use.
// Each process appends to a file of its own, so processes need no coordination.
type Store struct {
	Damaged []Damage

	dir   string
	shard Shard

	mu     sync.Mutex
	files  []*os.File
	index  map[experiment.Key]*cellIndex
	writer *writer
}

type cellIndex struct {
	whole   []location         // by block
	partial map[int][]location // of blocks that were begun
}

type location struct {
	offset     int64
	file, size uint32
	runs       int32
}

// Open indexes and checks the records in a result folder, and creates nothing.
// A shard does not read its fellow shards' files.
func Open(dir string, shard Shard) (*Store, error) {
	for {
		s := &Store{dir: filepath.Join(dir, Folder), shard: shard, index: map[experiment.Key]*cellIndex{}}
		err := s.load()
		if err == nil {
			return s, nil
		}
		_ = s.Close()
		if !errors.Is(err, errMoved) {
			return nil, err
		}
	}
}

// Empty returns a store with no records, for reading.
func Empty() *Store { return &Store{} }

var errMoved = errors.New("another process has healed a file")

func (s *Store) load() error {
	entries, err := os.ReadDir(s.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		fellow := strings.Contains(name, fmt.Sprintf("-of-%d-", s.shard.Count)) && !strings.HasPrefix(name, s.shard.prefix())
		if filepath.Ext(name) != extension || fellow {
			continue
		}
		f, err := os.Open(filepath.Join(s.dir, name))
		if errors.Is(err, fs.ErrNotExist) && entry.Type().IsRegular() {
			return errMoved
		}
		if err != nil {
			return err
		}
		s.files = append(s.files, f)
		info, err := f.Stat()
		if err != nil {
			return err
		}
		damaged, err := scan(f.Name(), f, info.Size(), func(h header, offset int64) { s.note(h, len(s.files)-1, offset) })
		if err != nil {
			return err
		}
		if damaged > 0 && !inUse(f.Name()) {
			s.Damaged = append(s.Damaged, Damage{f.Name(), damaged})
		}
	}
	return nil
}

func (s *Store) note(h header, file int, offset int64) {
	c := s.index[h.key]
	if c == nil {
		c = &cellIndex{}
		s.index[h.key] = c
	}
	at := location{offset, uint32(file), uint32(h.size), int32(h.runs)}
	if h.runs < BlockRuns(h.block, 1<<30) {
		if c.partial == nil {
			c.partial = map[int][]location{}
		}
		c.partial[h.block] = append(c.partial[h.block], at)
		return
	}
	if h.block >= len(c.whole) {
		c.whole = append(c.whole, make([]location, h.block+1-len(c.whole))...)
	}
	if c.whole[h.block].runs == 0 { // of duplicates, the first counts
		c.whole[h.block] = at
	}
}

// find returns the record with the most runs, up to the given number.
func (s *Store) find(key experiment.Key, block, most int) (best location) {
	c := s.index[key]
	if c == nil {
		return best
	}
	if block < len(c.whole) && c.whole[block].runs > 0 && int(c.whole[block].runs) <= most {
		return c.whole[block]
	}
	for _, at := range c.partial[block] {
		if at.runs > best.runs && int(at.runs) <= most {
			best = at
		}
	}
	return best
}

// Have returns how many of a cell's runs in a block are stored.
func (s *Store) Have(cell experiment.Cell, block int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return int(s.find(cell.Key, block, BlockRuns(block, cell.Runs)).runs)
}

// Keys returns the cells that have any record.
func (s *Store) Keys() (keys []experiment.Key) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for key := range s.index {
		keys = append(keys, key)
	}
	return keys
}

// Read fills r with what Have counts. With none stored, r.Runs is 0.
func (s *Store) Read(r *Record, cell experiment.Cell, block int) error {
	s.mu.Lock()
	at := s.find(cell.Key, block, BlockRuns(block, cell.Runs))
	s.mu.Unlock()
	if r.Key, r.Block, r.Runs = cell.Key, block, int(at.runs); r.Runs == 0 {
		return nil
	}
	var err error
	if r.frame, err = s.frame(r.frame, at); err != nil {
		return err
	}
	return r.parsePayload(r.frame[headerSize : len(r.frame)-sumSize])
}

func (s *Store) frame(b []byte, at location) ([]byte, error) {
	s.mu.Lock()
	f := s.files[at.file]
	s.mu.Unlock()
	b = slices.Grow(b[:0], int(at.size))[:at.size]
	if _, err := f.ReadAt(b, at.offset); err != nil {
		return b, fmt.Errorf("reading %s: %w: run the command again", f.Name(), err)
	}
	if !sealed(b[headerSize:]) {
		return b, fmt.Errorf("%s changed while it was in use: run the command again", f.Name())
	}
	return b, nil
}

// Close saves what was appended, and releases the files.
func (s *Store) Close() error {
	err := s.Sync()
	if s.writer != nil {
		_ = s.writer.lock.Close()
	}
	for _, f := range s.files {
		_ = f.Close() // the one that was written has been synced
	}
	s.files, s.writer = nil, nil
	return err
}
