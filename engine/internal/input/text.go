package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Warn receives a message that does not stop the work.
type Warn func(format string, args ...any)

// Read returns a file's bytes, refusing more than limit of them.
func Read(path string, limit int64) ([]byte, error) {
	tooLarge := Errorf("%s is larger than the limit of %d MB: split it, or check that it is the right file", path, limit>>20)
	var data []byte
	f, err := os.Open(path)
	if err == nil {
		defer func() { _ = f.Close() }()
		var content bytes.Buffer
		if info, err := f.Stat(); err == nil && info.Size() > limit {
			return nil, tooLarge
		} else if err == nil {
			content.Grow(int(info.Size()) + bytes.MinRead)
		}
		_, err = content.ReadFrom(io.LimitReader(f, limit+1))
		data = content.Bytes()
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, Errorf("cannot read %s: %w", path, cause.Err)
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

// ReadData is Read for a data file, which may be "-" for standard input, and compressed with gzip.
func ReadData(path string, limit int64) (data []byte, err error) {
	if path == "-" {
		data, err = io.ReadAll(io.LimitReader(os.Stdin, limit+1))
	} else {
		data, err = Read(path, limit)
	}
	if err == nil && bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		var r *gzip.Reader
		if r, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(r, limit+1))
		}
		if err != nil {
			return nil, Errorf("%s is a damaged or unfinished gzip file (%w): fetch or compress it again", path, err)
		}
	}
	if int64(len(data)) > limit {
		return nil, Errorf("%s holds more than the limit of %d MB: split it", path, limit>>20)
	}
	return data, err
}

// Decode returns a file's text as UTF-8 with "\n" line ends, whatever it was saved as.
func Decode(name string, data []byte, warn Warn) (string, error) {
	for magic, kind := range map[string]string{
		"PK\x03\x04": "a spreadsheet or zip archive", "\xd0\xcf\x11\xe0": "a spreadsheet",
		"\x1f\x8b": "compressed with gzip", "BZh9": "compressed with bzip2", "\xfd7zXZ": "compressed with xz", "\x28\xb5\x2f\xfd": "compressed with zstd",
		"PAR1": "Parquet", "\x89HDF": "HDF5", "\x93NUMPY": "a NumPy array", "SQLite format": "an SQLite database", "ARROW1": "Arrow",
		"MATLAB 5.0": "a MAT-file", "MATLAB 7.3": "a MAT-file", `{\rtf`: "rich text",
	} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return "", Errorf("%s is %s: save it as plain text", name, kind)
		}
	}
	codec := unicodeForm(data)
	if codec == nil && !utf8.Valid(data) {
		codec = charmap.Windows1252
		warn("%s is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8", name)
	}
	if codec != nil {
		var err error
		if data, err = codec.NewDecoder().Bytes(data); err != nil {
			return "", Errorf("%s: %w; save it as UTF-8", name, err)
		}
	}
	text := strings.TrimSuffix(string(data), "\x1a")
	if strings.Contains(text, "\r") || strings.Contains(text, "\ufeff") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text)
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", Errorf("%s: line %d holds a NUL byte, so this is not a text file: save it as UTF-8 text", name, 1+strings.Count(text[:at], "\n"))
	}
	return text, nil
}

// unicodeForm recognises UTF-16 and UTF-32 by their mark, or by where the zero bytes fall.
func unicodeForm(data []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xff\xfe"), zeros[1] > len(head)/4 && zeros[0] < zeros[1]/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xfe\xff"), zeros[0] > len(head)/4 && zeros[1] < zeros[0]/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
