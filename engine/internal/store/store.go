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

	"trajbench/engine/internal/cell"
)

const (
	// Folder is the store's place in a result folder.
	Folder = "store"
	// Extension ends the name of each file of records.
	Extension = ".tbs"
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

// Damage is a file with bytes that belong to no whole record. If they are at
// its end, another process may be about to complete them.
type Damage struct {
	Path  string
	Bytes int64
}

// Store is the records in one result folder. It is safe for concurrent use.
// Each process appends to a file of its own, and none ever changes or removes
// another's, so processes need no locks.
type Store struct {
	Damaged []Damage
	// Guard, if set, says whether this process may still write to the folder.
	Guard func() error

	dir   string
	shard Shard

	mu     sync.Mutex
	paths  []string
	open   []*os.File // a few of them, for reading
	index  map[cell.Key]*cellIndex
	writer *writer
}

// Open indexes and checks the records in a result folder, and creates nothing.
// A shard does not read its fellow shards' files.
func Open(dir string, shard Shard) (*Store, error) {
	s := &Store{dir: filepath.Join(dir, Folder), shard: shard, index: map[cell.Key]*cellIndex{}}
	entries, err := os.ReadDir(s.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		fellow := strings.Contains(name, fmt.Sprintf("-of-%d-", shard.Count)) && !strings.HasPrefix(name, shard.prefix())
		if filepath.Ext(name) != Extension || fellow {
			continue
		}
		// A file that has just gone was set aside, with the results that it belongs to.
		if err := s.load(filepath.Join(s.dir, name)); err != nil && (!errors.Is(err, fs.ErrNotExist) || !entry.Type().IsRegular()) {
			return nil, err
		}
	}
	return s, nil
}

// Empty returns a store with no records, for reading.
func Empty() *Store { return &Store{} }

func (s *Store) load(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	s.paths = append(s.paths, path)
	d := Damage{Path: path}
	if d.Bytes, err = scan(path, f, info.Size(), func(h header, frame []byte, offset int64) { s.note(h, frame, len(s.paths)-1, offset) }); err != nil {
		return err
	}
	if d.Bytes > 0 {
		if _, err := os.Stat(d.marker()); err != nil {
			s.Damaged = append(s.Damaged, d)
		}
	}
	return nil
}

// marker is the file whose presence says that the damage has been reported.
func (d Damage) marker() string { return fmt.Sprintf("%s.known-%d", d.Path, d.Bytes) }

// mostOpen bounds the files that are open for reading.
const mostOpen = 16

// file returns a file for reading, which stays open while the caller holds the mutex.
func (s *Store) file(index int) (*os.File, error) {
	if s.writer != nil && s.writer.index == index {
		return s.writer.file, nil
	}
	if at := slices.IndexFunc(s.open, func(f *os.File) bool { return f.Name() == s.paths[index] }); at >= 0 {
		return s.open[at], nil
	}
	if len(s.open) == mostOpen {
		_ = s.open[0].Close()
		s.open = slices.Delete(s.open, 0, 1)
	}
	f, err := os.Open(s.paths[index])
	if err == nil {
		s.open = append(s.open, f)
	}
	return f, err
}

// Have returns how many of a cell's runs in a block are stored.
func (s *Store) Have(c cell.Cell, block int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return int(s.find(c.Key, c.Needs, block, BlockRuns(block, c.Runs)).runs)
}

// Keys returns the cells that have any record.
func (s *Store) Keys() (keys []cell.Key) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for key := range s.index {
		keys = append(keys, key)
	}
	return keys
}

// Read fills r with what Have counts. With none stored, r.Runs is 0.
func (s *Store) Read(r *Record, c cell.Cell, block int) error {
	s.mu.Lock()
	at := s.find(c.Key, c.Needs, block, BlockRuns(block, c.Runs))
	s.mu.Unlock()
	return s.read(r, c.Key, block, at)
}

func (s *Store) read(r *Record, key cell.Key, block int, at location) (err error) {
	r.Key, r.Block, r.Runs = key, block, int(at.runs)
	if r.Runs == 0 {
		return nil
	}
	if r.frame, err = s.frame(r.frame, at); err != nil {
		return err
	}
	h, _ := parseHeader(r.frame)
	err = r.parsePayload(h.version, r.frame[headerSize:len(r.frame)-sumSize])
	r.Contents = at.contents.Value()
	return err
}

func (s *Store) frame(b []byte, at location) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	b = slices.Grow(b[:0], int(at.size))[:at.size]
	f, err := s.file(int(at.file))
	if err == nil {
		_, err = f.ReadAt(b, at.offset)
	}
	if err != nil || !sealed(b[headerSize:]) {
		return b, errors.Join(err, fmt.Errorf("%s was changed or moved while it was in use: run the command again", s.paths[at.file]))
	}
	return b, nil
}

// Close saves what was appended, and releases the files.
func (s *Store) Close() error {
	err := s.Sync()
	if s.writer != nil {
		_ = s.writer.file.Close() // it has been synced
	}
	for _, f := range s.open {
		_ = f.Close()
	}
	s.open, s.writer = nil, nil
	return err
}

// Shard returns the shard that the store was opened for.
func (s *Store) Shard() Shard { return s.shard }
