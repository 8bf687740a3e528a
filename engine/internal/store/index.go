package store

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"unique"

	"trajbench/engine/internal/cell"
)

type cellIndex struct {
	whole  []location         // by block: the first record that has all of it
	others map[int][]location // by block: those that were begun, or hold something else
}

type location struct {
	offset     int64
	file, size uint32
	runs       int32
	contents   unique.Handle[string]
}

// holds reports whether the record has each of the words.
func (at location) holds(needs string) bool {
	contents := at.contents.Value()
	if contents == needs || contents == anything {
		return true
	}
	words := strings.Fields(contents)
	return !slices.ContainsFunc(strings.Fields(needs), func(need string) bool { return !slices.Contains(words, need) })
}

func (s *Store) note(h header, frame []byte, file int, offset int64) {
	contents := unique.Make(string(contentsOf(h.version, frame[headerSize:])))
	s.insert(h.key, h.block, location{offset, uint32(file), uint32(h.size), int32(h.runs), contents})
}

func (s *Store) insert(key cell.Key, block int, at location) {
	c := s.index[key]
	if c == nil {
		c = &cellIndex{}
		s.index[key] = c
	}
	if int(at.runs) == BlockRuns(block, 1<<30) {
		c.whole = append(c.whole, make([]location, max(block+1-len(c.whole), 0))...)
		if c.whole[block].runs == 0 {
			c.whole[block] = at
		}
		if c.whole[block].contents == at.contents {
			return // Of duplicates, the first counts.
		}
	}
	if c.others == nil {
		c.others = map[int][]location{}
	}
	c.others[block] = append(c.others[block], at)
}

// all yields each record's block and location. The index may be nil.
func (c *cellIndex) all(yield func(int, location) bool) {
	if c == nil {
		return
	}
	for block, at := range c.whole {
		if at.runs > 0 && !yield(block, at) {
			return
		}
	}
	for _, block := range slices.Sorted(maps.Keys(c.others)) {
		for _, at := range c.others[block] {
			if !yield(block, at) {
				return
			}
		}
	}
}

// find returns the record that holds what is needed and has the most runs, up to the given number.
func (s *Store) find(key cell.Key, needs string, block, most int) (best location) {
	c := s.index[key]
	if c == nil {
		return best
	}
	consider := func(at location) {
		if at.runs > best.runs && int(at.runs) <= most && at.holds(needs) {
			best = at
		}
	}
	if block < len(c.whole) {
		consider(c.whole[block])
	}
	for _, at := range c.others[block] {
		consider(at)
	}
	return best
}

// Rename makes the records of each old key those of a cell. If that is nil, they
// are forgotten. No file changes.
func (s *Store) Rename(cells map[cell.Key]*cell.Cell) {
	before := s.index
	s.index = map[cell.Key]*cellIndex{}
	for _, key := range slices.SortedFunc(maps.Keys(before), func(a, b cell.Key) int { return bytes.Compare(a[:], b[:]) }) {
		c, renamed := cells[key]
		if !renamed {
			c = &cell.Cell{Key: key}
		} else if c == nil {
			continue
		}
		for block, at := range before[key].all {
			if renamed && at.contents.Value() == anything {
				at.contents = unique.Make(c.Needs + " " + c.Drawn)
			}
			s.insert(c.Key, block, at)
		}
	}
}
