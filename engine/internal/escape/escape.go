// Package escape keeps users' text as text in the formats that we write.
package escape

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var shellSafe = regexp.MustCompile(`^[A-Za-z0-9_./,:@+-][A-Za-z0-9_./,:@+=-]*$`)

// Shell returns a command line that a POSIX shell splits back into the words.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		if quoted[i] = w; !shellSafe.MatchString(w) {
			quoted[i] = "'" + strings.ReplaceAll(w, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// CSV puts an apostrophe before text that a spreadsheet would run as a formula.
func CSV(s string) string {
	trimmed := strings.TrimLeft(s, " \t\r")
	if _, err := strconv.ParseFloat(s, 64); err != nil && trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + s
	}
	return s
}

// FileName returns one path element that stands for s.
func FileName(s string) string {
	name := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, s))
	if len(name) == 0 || name[0] == '.' || name[0] == '-' {
		name = append([]rune{'_'}, name...)
	}
	return string(name[:min(len(name), 60)])
}

// Markdown escapes text for a table cell.
var Markdown = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "\n", " ",
).Replace

var latex = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
	'|': `\textbar{}`, '"': `\texttt{"}`, '[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`,
	'–': `--`, '—': `---`, '−': `$-$`, '±': `$\pm$`, '×': `$\times$`, '…': `\dots{}`, 'µ': `$\mu$`, '²': `$^2$`, '°': `$^\circ$`,
}

// greek names the letters from α on.
var greek = strings.Fields(`\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega`)

// LaTeX escapes text so that pdflatex sets it with no extra package. A
// character outside its fonts is written as its code point.
func LaTeX(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case latex[r] != "":
			b.WriteString(latex[r])
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case r >= 'α' && r <= 'ω':
			b.WriteString("$" + greek[r-'α'] + "$")
		case r >= ' ' && r <= '~', r >= 'À' && r <= 'ÿ' && !strings.ContainsRune("ÐÞðþ÷", r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "(U+%04X)", r)
		}
	}
	return b.String()
}
