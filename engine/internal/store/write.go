package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"trajbench/engine/internal/cell"
)

// writer is the file that this process appends to.
type writer struct {
	file  *os.File
	index int
	size  int64
}

func (s *Store) saveError(err error) error {
	return fmt.Errorf("cannot save results: %w\nWhat was saved in %s is kept. If the disk is full, free some space; then run the same command again", err, filepath.Dir(s.dir))
}

func (s *Store) guard() error {
	if s.Guard == nil {
		return nil
	}
	return s.Guard()
}

// create makes a file that no other process has.
func (s *Store) create() (*os.File, error) {
	if err := s.guard(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return nil, s.saveError(err)
	}
	f, err := os.OpenFile(filepath.Join(s.dir, s.shard.prefix()+strings.ToLower(rand.Text()[:10])+Extension), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, s.saveError(err)
	}
	SyncDir(s.dir)
	return f, nil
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
		f, err := s.create()
		if err != nil {
			return err
		}
		s.writer, s.paths = &writer{file: f, index: len(s.paths)}, append(s.paths, f.Name())
	}
	w := s.writer
	if _, err := w.file.WriteAt(frame, w.size); err != nil {
		_ = w.file.Truncate(w.size) // if this fails too, the checksum rejects the part
		return s.saveError(err)
	}
	h, _ := parseHeader(frame)
	s.note(h, frame, w.index, w.size)
	w.size += int64(len(frame))
	return nil
}

// Sync makes what was appended survive a crash of the machine, and makes sure
// that it is still in the folder.
func (s *Store) Sync() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	w := s.writer
	if w == nil {
		return nil
	}
	if err := w.file.Sync(); err != nil {
		return s.saveError(err)
	}
	if err := s.guard(); err != nil {
		return err
	}
	if _, err := os.Stat(w.file.Name()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Someone has moved or removed the file, but it is still open here.
	f, err := s.create()
	if err != nil {
		return err
	}
	if _, err = io.Copy(f, io.NewSectionReader(w.file, 0, w.size)); err == nil {
		err = f.Sync()
	}
	if err != nil {
		return s.saveError(errors.Join(err, f.Close()))
	}
	_ = w.file.Close()
	w.file, s.paths[w.index] = f, f.Name()
	return nil
}

// Import copies the records of the given cells that other has and s lacks.
func (s *Store) Import(other *Store, keys []cell.Key) error {
	var r Record
	for _, key := range keys {
		for block, at := range other.index[key].all {
			if s.find(key, at.contents.Value(), block, int(at.runs)).runs == at.runs {
				continue
			}
			if err := other.read(&r, key, block, at); err != nil {
				return err
			}
			if err := s.Append(&r); err != nil {
				return err
			}
		}
	}
	return nil
}

// Acknowledge notes that the damage has been reported, and its runs are being
// computed again. The file stays, since its writer may be alive on another node.
func (s *Store) Acknowledge() {
	for _, d := range s.Damaged {
		_ = os.WriteFile(d.marker(), nil, 0o666) // if this fails, the damage is only named again
	}
}
