package experiment

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"sync"

	"trajbench/filters"
)

// Numerics numbers the program's arithmetic. Raise it with any change that
// alters a run's results, so that older ones are not mixed with new.
const Numerics = 1

// mostInPass bounds the memory of cells that share a pass.
const mostInPass = 32

// Key identifies a cell's results by everything that decides them.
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

func keyOf(parts ...any) (Key, error) {
	data, err := json.Marshal(parts)
	sum := sha256.Sum256(data)
	return Key(sum[:16]), err
}

// laterSettings visits the settings that the first release lacked. At their
// defaults they are left out of a key, so that its stored runs can be resumed.
func laterSettings(s *filters.Settings, visit func(key string, v, usual reflect.Value)) {
	own := reflect.ValueOf(s).Elem()
	for key, index := range laterFields() {
		visit(key, own.Field(index), usualSettings.Field(index))
	}
}

var usualSettings = reflect.ValueOf(filters.Defaults())

var laterFields = sync.OnceValue(func() map[string]int {
	fields := map[string]int{}
	for field := range usualSettings.Type().Fields() {
		if field.Tag.Get("json") != "" {
			fields[field.Tag.Get("toml")] = field.Index[0]
		}
	}
	return fields
})

// identify checks every point, and gives each cell its key and its pass.
func (e *Experiment) identify() error {
	type pass struct{ number, cells int }
	passes, counts := map[Key]pass{}, make([]int, len(e.First.Filters))
	known := map[Key]int{} // the first cell with a key and number of runs
	twin := make([]int, len(e.Cells))
	asked, read := e.asked(), readers{}
	for point := range e.Points() {
		s, err := e.Setup(point)
		if err != nil {
			return err
		}
		truth := s.peak()
		s.advise(e, truth.most)
		read.note(asked, s.Filters)
		world, err := keyOf(Numerics, s.Config, s.recording.digest)
		if err != nil {
			return err
		}
		for i, f := range s.Filters {
			index := point*len(s.Filters) + i
			cell := &e.Cells[index]
			program, err := e.fingerprint(i, &f)
			if err != nil {
				return e.blame(err, point)
			}
			program = append(slices.Clip(program), s.corrected(i)...)
			laterSettings(&f.Settings, func(_ string, v, usual reflect.Value) {
				if v.Equal(usual) {
					v.SetZero()
				}
			})
			if cell.Key, err = keyOf(world, f, program, s.Config.Metric); err != nil {
				return e.blame(keyErrorf(filterKey(i, "options"), "cannot be sent as JSON: %v", err), point)
			}
			same, _ := keyOf(cell.Key, cell.Runs)
			if first, ok := known[same]; ok {
				twin[index] = first
				continue
			}
			known[same], twin[index] = index, index
			shared := same
			if s.SharePasses {
				if f.sharesWindows() {
					f.L = 0
				}
				shared, _ = keyOf(world, f, program, i, s.Config.Metric.Components)
			}
			p, ok := passes[shared]
			if !ok || p.cells == mostInPass {
				p = pass{number: counts[i]}
				counts[i]++
			}
			p.cells++
			e.Memory = max(e.Memory, s.memory(i, p.cells, truth))
			passes[shared], cell.Pass = p, p.number
		}
	}
	read.warn(asked, e)
	// Passes are numbered filter by filter, so that dealing them out in turn
	// gives every shard its share of the slow filters.
	for i := range e.Cells {
		c := &e.Cells[i]
		if twin[i] != i {
			c.Pass = e.Cells[twin[i]].Pass
			continue
		}
		for _, n := range counts[:c.Filter] {
			c.Pass += n
		}
	}
	return nil
}

// Passes returns the cells of each pass. Of cells that are the same in all
// but name, it lists the first that has the most runs.
func (e *Experiment) Passes() (passes [][]Cell) {
	for _, c := range e.Cells {
		for len(passes) <= c.Pass {
			passes = append(passes, nil)
		}
		if at := slices.IndexFunc(passes[c.Pass], func(o Cell) bool { return o.Key == c.Key }); at < 0 {
			passes[c.Pass] = append(passes[c.Pass], c)
		} else if c.Runs > passes[c.Pass][at].Runs {
			passes[c.Pass][at] = c
		}
	}
	return passes
}
