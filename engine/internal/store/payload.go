package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
)

// The bits of a payload's flags.
const (
	processorFlag = 1 << iota
	unsmoothedFlag
)

// appendPayload encodes all but the key, the block and the number of runs.
func (r *Record) appendPayload(b []byte) []byte {
	flags := 0
	if r.Processor {
		flags |= processorFlag
	}
	if r.Unsmoothed {
		flags |= unsmoothedFlag
	}
	b = appendText(b, r.Contents)
	for _, n := range []int64{int64(flags), int64(r.Steps), r.Nanos} {
		b = binary.AppendUvarint(b, uint64(n))
	}
	b = appendDoubles(appendNames(b, r.Sums.Names), r.Sums.Values)
	b = appendNames(b, r.Errors.Names)
	for _, v := range r.Errors.Values {
		b = order.AppendUint32(b, math.Float32bits(v))
	}
	b = appendDoubles(appendNames(b, r.Totals.Names), r.Totals.Values)
	return append(b, r.Snapshots...)
}

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func appendNames(b []byte, names []string) []byte {
	b = binary.AppendUvarint(b, uint64(len(names)))
	for _, name := range names {
		b = appendText(b, name)
	}
	return b
}

// appendDoubles reverses each number's bytes. A round number's zeros then come last, and take no room.
func appendDoubles(b []byte, values []float64) []byte {
	for _, v := range values {
		b = binary.AppendUvarint(b, bits.ReverseBytes64(math.Float64bits(v)))
	}
	return b
}

// payload is the bytes that are left to read. After a failure it gives zeros.
type payload struct {
	rest   []byte
	failed bool
}

func (p *payload) number() uint64 {
	v, n := binary.Uvarint(p.rest)
	if n <= 0 {
		p.failed = true
		return 0
	}
	p.rest = p.rest[n:]
	return v
}

// fits returns a count of things, each of which takes at least one of the bytes that are left.
func (p *payload) fits(count uint64) int {
	p.failed = p.failed || count > uint64(len(p.rest))
	if p.failed {
		return 0
	}
	return int(count)
}

func (p *payload) take(count uint64) []byte {
	taken := p.rest[:p.fits(count)]
	p.rest = p.rest[len(taken):]
	return taken
}

func (p *payload) names(dst []string) []string {
	dst = dst[:0]
	for range p.fits(p.number()) {
		dst = append(dst, string(p.take(p.number())))
	}
	return dst
}

func (p *payload) doubles(dst []float64, count int) []float64 {
	dst = dst[:0]
	for range p.fits(uint64(count)) {
		dst = append(dst, math.Float64frombits(bits.ReverseBytes64(p.number())))
	}
	return dst
}

func (p *payload) singles(dst []float32, count int) []float32 {
	dst = dst[:0]
	for b := p.take(4 * uint64(count)); len(b) > 0; b = b[4:] {
		dst = append(dst, math.Float32frombits(order.Uint32(b)))
	}
	return dst
}

// anything is the contents of a record of version 1, whose key settled them.
const anything = "*"

func contentsOf(version int, b []byte) []byte {
	if version == 1 {
		return []byte(anything)
	}
	p := payload{rest: b}
	return p.take(p.number())
}

var errPayload = errors.New("a record's content does not fit its length")

// parsePayload reads the payload of any version. Runs must be set.
func (r *Record) parsePayload(version int, b []byte) error {
	p, flags := payload{rest: b}, uint64(0)
	r.Contents = anything
	if version > 1 {
		r.Contents = string(p.take(p.number()))
		flags = p.number()
	}
	r.Processor, r.Unsmoothed = flags&processorFlag != 0, flags&unsmoothedFlag != 0
	r.Steps = p.fits(p.number())
	r.Nanos = int64(p.number())
	r.Sums.Names = p.names(r.Sums.Names)
	r.Sums.Values = p.doubles(r.Sums.Values, len(r.Sums.Names)*r.Steps)
	if version == 1 {
		r.parseRestOfVersion1(&p)
	} else {
		r.Errors.Names = p.names(r.Errors.Names)
		r.Errors.Values = p.singles(r.Errors.Values, r.Runs*len(r.Errors.Names)*r.Steps)
		r.Totals.Names = p.names(r.Totals.Names)
		r.Totals.Values = p.doubles(r.Totals.Values, r.Runs*len(r.Totals.Names))
	}
	if p.failed {
		return errPayload
	}
	r.Snapshots = append(r.Snapshots[:0], p.rest...)
	return nil
}

// parseRestOfVersion1 reads each run's errors, which are of the trajectory metric
// alone. That version marks an unsmoothed tracker among its snapshots.
func (r *Record) parseRestOfVersion1(p *payload) {
	r.Errors.Reset([]string{"tm"})
	r.Errors.Values = p.singles(r.Errors.Values, r.Runs*r.Steps)
	r.Totals.Reset(nil)
	r.Unsmoothed = bytes.Contains(p.rest, []byte(`"unsmoothed":true`))
}
