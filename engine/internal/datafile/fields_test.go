package datafile

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func checkFields(t interface{ Fatalf(string, ...any) }, text string, separator rune) {
	ours, library := newReader(text, separator), newCSVReader(text, separator)
	for {
		got, err := ours.read()
		want, wantErr := library.Read()
		trim(want)
		if !slices.Equal(got, want) || !errors.Is(wantErr, err) {
			t.Fatalf("%q split at %q: got %q, %v; want %q, %v", text, separator, got, err, want, wantErr)
		}
		if err != nil {
			return
		}
		if line, _ := library.FieldPos(0); line != ours.line {
			t.Fatalf("%q split at %q: %q is on line %d, not %d", text, separator, got, line, ours.line)
		}
	}
}

func TestFieldsAreThoseOfTheLibrary(t *testing.T) {
	piece := rapid.SampledFrom([]string{"1.5", "x", "é", ",", ",", ";", "|", " ", " ", "\t", "\u00a0", "\n", "\n", `"a,b"`, `"`})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(piece, 5, 40).Draw(t, "pieces"), "")
		for _, separator := range separators {
			checkFields(t, text, separator)
		}
	})
}

func FuzzFields(f *testing.F) {
	f.Add("a, b,\n\n 1  2 \n\"c\nd\",3")
	f.Fuzz(func(t *testing.T, text string) {
		for _, separator := range separators {
			checkFields(t, strings.ReplaceAll(text, "\r", "\n"), separator)
		}
	})
}
