package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"trajbench/engine/internal/experiment"
)

// writer is the file that this process appends to.
type writer struct {
	file  *os.File
	index int
	size  int64
	lock  *flock.Flock // tells others that the file is still growing
}

func (s *Store) saveError(err error) error {
	return fmt.Errorf("cannot save results: %w\nWhat was saved in %s is kept. If the disk is full, free some space; then run the same command again", err, filepath.Dir(s.dir))
}

func (s *Store) startWriter() error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	path := filepath.Join(s.dir, s.shard.prefix()+strings.ToLower(rand.Text()[:10])+extension)
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	s.writer, s.files = &writer{file: f, index: len(s.files), lock: flock.New(path, flock.SetFlag(os.O_RDWR))}, append(s.files, f)
	if runtime.GOOS != "windows" { // there a lock would bar our own writes, and an open file cannot be removed anyway
		_ = s.writer.lock.Lock() // on a file system with no locks, inUse says so of every file
	}
	return nil
}

// Append adds a record. Once it returns, killing the process cannot lose it.
func (s *Store) Append(r *Record) error {
	r.frame = appendFrame(r.frame, r)
	return s.appendFrame(r.frame)
}

func (s *Store) appendFrame(frame []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.writer == nil {
		if err := s.startWriter(); err != nil {
			return s.saveError(err)
		}
	}
	w := s.writer
	if _, err := w.file.WriteAt(frame, w.size); err != nil {
		_ = w.file.Truncate(w.size) // if this fails too, the checksum rejects the part
		return s.saveError(err)
	}
	h, _ := parseHeader(frame)
	s.note(h, w.index, w.size)
	w.size += int64(len(frame))
	return nil
}

// Sync makes what was appended survive a crash of the machine.
func (s *Store) Sync() error {
	s.mu.Lock()
	w := s.writer
	s.mu.Unlock()
	if w == nil {
		return nil
	}
	if err := w.file.Sync(); err != nil {
		return s.saveError(err)
	}
	return nil
}

// Import copies the records of the given cells that other has and s lacks.
func (s *Store) Import(other *Store, keys []experiment.Key) (err error) {
	var frame []byte
	take := func(key experiment.Key, block int, at location) {
		if err == nil && s.find(key, block, int(at.runs)).runs < at.runs {
			if frame, err = other.frame(frame, at); err == nil {
				err = s.appendFrame(frame)
			}
		}
	}
	for _, key := range keys {
		c := other.index[key]
		if c == nil {
			continue
		}
		for block, at := range c.whole {
			take(key, block, at)
		}
		for _, block := range slices.Sorted(maps.Keys(c.partial)) {
			for _, at := range c.partial[block] {
				take(key, block, at)
			}
		}
	}
	return err
}

// inUse reports whether a process may still be appending to a file.
func inUse(path string) bool {
	lock := flock.New(path, flock.SetFlag(os.O_RDONLY))
	defer func() { _ = lock.Close() }()
	free, _ := lock.TryRLock()
	return !free
}

// Heal moves the whole records of each damaged file to a sound one, and
// removes it. They stay readable here through the open file.
func (s *Store) Heal() error {
	var frame []byte
	for _, d := range s.Damaged {
		file := slices.IndexFunc(s.files, func(f *os.File) bool { return f.Name() == d.Path })
		info, err := s.files[file].Stat()
		if err != nil {
			return err
		}
		_, scanErr := scan(d.Path, s.files[file], info.Size(), func(h header, offset int64) {
			if err == nil {
				if frame, err = s.frame(frame, location{offset: offset, file: uint32(file), size: uint32(h.size)}); err == nil {
					err = s.appendFrame(frame)
				}
			}
		})
		if err := errors.Join(err, scanErr, s.Sync()); err != nil {
			return err
		}
		_ = os.Remove(d.Path) // if it stays, it is only named again
	}
	s.Damaged = nil
	return nil
}
