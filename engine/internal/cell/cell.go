// Package cell says what identifies the results of one filter at one point of a sweep.
package cell

import (
	"encoding/hex"
	"errors"
)

// Numerics numbers the program's arithmetic. Raise it only with a change that
// alters every run's results. A change to some of them is a row of corrections.
const Numerics = 1

// Cell is one filter at one point of the sweep.
type Cell struct {
	Point, Filter int
	Runs          int
	Key           Key
	Pass          int // Cells of one pass share the filter's work.

	Contents
}

// Snapshots returns the cell whose record in block 0 has c's snapshots.
func (c Cell) Snapshots() Cell {
	c.Needs = c.Drawn
	return c
}

// Key identifies a cell's runs by everything that decides their numbers, and by nothing else.
type Key [16]byte

// MarshalText implements encoding.TextMarshaler.
func (k Key) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, k[:]), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (k *Key) UnmarshalText(text []byte) error {
	if len(text) != 2*len(k) {
		return errors.New("a cell's key has the wrong length")
	}
	_, err := hex.Decode(k[:], text)
	return err
}
