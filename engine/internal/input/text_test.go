package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestReadDataUnpacksAndKeepsToItsLimit(t *testing.T) {
	const limit = 100
	full := strings.Repeat("a", limit)
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	for _, c := range []struct{ content, problem string }{
		{full, ""},
		{zipped(full), ""},
		{full + "a", "than the limit"},
		{zipped(full + "a"), "holds more than the limit"},
		{zipped(full)[:15], "damaged or unfinished gzip"},
		{"\x1f\x8b", "damaged or unfinished gzip"},
	} {
		path := save(t, c.content)
		os.Stdin, _ = os.Open(path)
		for _, name := range []string{path, "-"} {
			data, err := ReadData(name, limit)
			if c.problem == "" && (err != nil || string(data) != full) || c.problem != "" && !blames(err, c.problem) {
				t.Errorf("%q from %s: got %q (%v)", c.content, name, data, err)
			}
		}
		_ = os.Stdin.Close()
	}
}

func blames(err error, problem string) bool {
	return AtFault(err) && strings.Contains(err.Error(), problem)
}

func TestReadSaysWhyItCannot(t *testing.T) {
	dir := t.TempDir()
	if _, err := Read(filepath.Join(dir, "absent"), 1<<20); !blames(err, "cannot read") || !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
	if _, err := Read(dir, 1<<20); !blames(err, "cannot read") {
		t.Error(err)
	}
	if _, err := Read(save(t, strings.Repeat("a", 1<<20+1)), 1<<20); !blames(err, "larger than the limit of 1 MB") {
		t.Error(err)
	}
}

func TestDecodeTidiesText(t *testing.T) {
	for data, want := range map[string]string{
		"":                     "",
		"a\r\nb\rc\r\r\nd\n":   "a\nb\nc\nd\n",
		"\ufeffa\n\ufeffb":     "a\nb",
		"a\x1a":                "a",
		"é":                    "é",
		"\xe9\x80":             "é€",
		"a\x00b\x00":           "", // too short to be told from binary data
		"a\x00b\x00c\x00d\x00": "abcd",
		"\x00a\x00b\x00c\x00d": "abcd",
	} {
		warned := false
		got, _ := Decode("f", []byte(data), func(string, ...any) { warned = true })
		if got != want || warned != (want == "é€") {
			t.Errorf("%q: got %q, and a warning is %v", data, got, warned)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04": "f is a spreadsheet or zip archive", "PAR1": "f is Parquet", "MATLAB 5.0": "f is a MAT-file",
		"\x00a\x00bcdefghijklmn\x00\x00": "NUL", "\x00aaa\x00aaa\x00aaa\x00aaa\x00aaa": "NUL", "\x00abcdefg": "line 1 holds a NUL", "one\ntwo\nthr\x00\n": "line 3 holds a NUL", "\x00\x00\x00\x00\x00\x00\x00\x00": "NUL",
	} {
		if _, err := Decode("f", []byte(data), Quiet); !blames(err, want) {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestEveryUnicodeFormWithAMarkReadsBack(t *testing.T) {
	forms := []encoding.Encoding{
		unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a1,\né雷𝛑]+`).Draw(t, "text")
		data, _ := rapid.SampledFrom(forms).Draw(t, "form").NewEncoder().Bytes([]byte(text))
		if got, err := Decode("f", data, t.Fatalf); got != text {
			t.Fatalf("%q: got %q (%v)", data, got, err)
		}
	})
}
