package escape

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var awkward = rapid.StringOf(rapid.RuneFrom([]rune("ab1 \t\n'\"\\$`~*?[]{}()<>|&;#!=%./-é")))

func TestAShellReadsTheWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(awkward, 1, 5).Draw(t, "words")
		cmd := exec.Command("sh", "-c", `printf '%s\0' `+Shell(words...))
		cmd.Dir = dir
		if out, err := cmd.Output(); err != nil || string(out) != strings.Join(words, "\x00")+"\x00" {
			t.Fatalf("got %q, %v", out, err)
		}
	})
}

func TestFileNameIsOneElement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if name := FileName(awkward.Draw(t, "text")); !filepath.IsLocal(name) || strings.ContainsAny(name, `/\ `) || name[0] == '.' || name[0] == '-' {
			t.Fatalf("got %q", name)
		}
	})
}

func TestCSVDisarmsOnlyFormulas(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "@x": "'@x", "-a": "'-a", "-1.5": "-1.5", "a=b": "a=b", "": ""} {
		if got := CSV(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestLaTeXSetsWhatItCanAndNamesTheRest(t *testing.T) {
	for text, want := range map[string]string{"Đorđe «ą» þ § € ½ δ é": "", "ФФ-и 中": "Фи中"} {
		if got := Unset(LaTeX(text)); got != want {
			t.Errorf("%q lacks %q, want %q", text, got, want)
		}
	}
	if got, want := LaTeX("đ"), `{\fontencoding{T1}\selectfont\dj}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestANameThatCannotBeSetTakesItsFormInAnyText(t *testing.T) {
	forms := map[string]string{"Ф": "F", "Ф2": "$F_2$", "A": "$a$"}
	for text, want := range map[string]string{"A": "$a$", "Ф2 & Ф beat A": `{$F_2$} \& {F} beat A`} {
		if got := LaTeXWith(forms, text); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
