package input

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

func TestAFaultOfTheInputSurvivesWrapping(t *testing.T) {
	err := fmt.Errorf("outer: %w", Errorf("inner: %w", io.EOF))
	if !AtFault(err) || !errors.Is(err, io.EOF) || AtFault(io.EOF) {
		t.Error(err)
	}
}

func TestClosest(t *testing.T) {
	for _, c := range [][3]string{ // a word, the choices, the answer
		{"rat", "size rate", "rate"},
		{"l", "p L", "L"},
		{"RATE", "rate", "rate"},
		{"q", "p", ""},           // Nothing of it would be left.
		{"abxy", "abcd", "abcd"}, // Two edits are always allowed,
		{"axyz", "abcd", ""},
		{"abcdefxyz", "abcdefghi", "abcdefghi"}, // and a third of a long word.
		{"abcdewxyz", "abcdefghi", ""},
		{"abcdexyz", "abcdefgh", ""},
		{"std", "bearing_std", "bearing_std"}, // A part of three letters counts as two edits.
		{"bearing_std", "std", "std"},
		{"td", "bearing_std", ""},
		{"std", "bearing_std sad", "sad"},
		{"std", "bearing_std sxy", "bearing_std"},
		{"cat", "bat hat", "bat"},
	} {
		if got := Closest(c[0], strings.Fields(c[1])); got != c[2] {
			t.Errorf("%q: got %q", c, got)
		}
	}
}

func TestSuggestListsTheChoicesIfNoneIsClose(t *testing.T) {
	choices := []string{"rate", "size"}
	if near, far := Suggest("rat", choices), Suggest("bearing", choices); near != `did you mean "rate"?` || far != "use one of rate, size" {
		t.Error(near, far)
	}
}

func TestClipCutsBetweenCharacters(t *testing.T) {
	a := strings.Repeat("a", 119)
	for text, want := range map[string]string{a + "b": a + "b", a + "bc": a + "b…", a + "é": a + "…"} {
		if got := Clip(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnceTellsWarningsApartByNamesAndNotByNumbers(t *testing.T) {
	var said []string
	warn := Once(func(format string, args ...any) { said = append(said, fmt.Sprintf(format, args...)) })
	warn("%s has %d", "A", 1)
	warn("%s has %d", "A", 2)
	warn("%s has %d", "B", 3)
	warn("%s lacks %d", "A", 4)
	if !slices.Equal(said, []string{"A has 1", "B has 3", "A lacks 4"}) {
		t.Error(said)
	}
}
