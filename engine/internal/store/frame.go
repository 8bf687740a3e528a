package store

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"trajbench/engine/internal/cell"
)

// Version is the format of the store and of the manifest.
const Version = 2

// A frame is: magic, version, key, block, runs, the payload's length, the
// checksum of all that, the payload, and the payload's checksum. Every frame
// stands alone, so damage costs only the frames that it touches.
const (
	magic      = "TBRS"
	headerSize = 4 + 4 + 16 + 4 + 4 + 4 + 4
	sumSize    = 4
	mostBlocks = 1 << 20
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	order      = binary.LittleEndian
)

func appendFrame(b []byte, r *Record) []byte {
	b = append(order.AppendUint32(append(b[:0], magic...), Version), r.Key[:]...)
	b = order.AppendUint32(order.AppendUint32(b, uint32(r.Block)), uint32(r.Runs))
	b = r.appendPayload(append(b, make([]byte, 8)...))
	order.PutUint32(b[headerSize-8:], uint32(len(b)-headerSize))
	order.PutUint32(b[headerSize-4:], crc32.Checksum(b[:headerSize-4], castagnoli))
	return order.AppendUint32(b, crc32.Checksum(b[headerSize:], castagnoli))
}

type header struct {
	key               cell.Key
	version           int
	block, runs, size int // size is of the whole frame
}

// sealed reports whether b ends with the checksum of the rest.
func sealed(b []byte) bool {
	n := len(b) - sumSize
	return n >= 0 && order.Uint32(b[n:]) == crc32.Checksum(b[:n], castagnoli)
}

func parseHeader(b []byte) (h header, ok bool) {
	if len(b) < headerSize || string(b[:4]) != magic || !sealed(b[:headerSize]) {
		return h, false
	}
	h = header{cell.Key(b[8:24]), int(order.Uint32(b[4:])), int(order.Uint32(b[24:])), int(order.Uint32(b[28:])), headerSize + int(order.Uint32(b[32:])) + sumSize}
	return h, h.version > Version || h.version >= 1 && h.block < mostBlocks && h.runs >= 1 && h.runs <= BlockRuns(h.block, 1<<30)
}

// VersionError is a file from a later version of the program.
type VersionError struct {
	Path    string
	Version int
}

func (e *VersionError) Error() string {
	return fmt.Sprintf("%s has format version %d, but this trajbench reads version %d: use the newer trajbench that wrote it, or choose another folder with -out", e.Path, e.Version, Version)
}

// scan visits each whole frame of a file, and returns how many bytes are in none.
func scan(path string, file io.ReaderAt, size int64, visit func(h header, frame []byte, offset int64)) (damaged int64, err error) {
	r := bufio.NewReaderSize(nil, 1<<16)
	var frame []byte
	seek := true
	for offset := int64(0); offset < size; {
		if seek {
			r.Reset(io.NewSectionReader(file, offset, size-offset))
		}
		head, err := r.Peek(headerSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return damaged, err
		}
		h, ok := parseHeader(head)
		if ok && h.version > Version {
			return damaged, &VersionError{path, h.version}
		}
		skip := 1
		seek = ok && int64(h.size) <= size-offset
		if seek {
			frame = append(frame[:0], make([]byte, h.size)...)
			if _, err := io.ReadFull(r, frame); err == nil && sealed(frame[headerSize:]) {
				visit(h, frame, offset)
				offset, seek = offset+int64(h.size), false
				continue
			}
		} else {
			// Look for the next frame in what is already buffered.
			window, _ := r.Peek(r.Buffered())
			skip = 1 + bytes.IndexByte(window[min(1, len(window)):], magic[0])
			if skip == 0 {
				skip = max(len(window), 1)
			}
			_, _ = r.Discard(skip)
		}
		offset, damaged = offset+int64(skip), damaged+int64(skip)
	}
	return damaged, nil
}
