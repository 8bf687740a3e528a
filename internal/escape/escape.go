// Package escape keeps users' text as text in the formats that we write.
package escape

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var shellSafe = regexp.MustCompile(`^[A-Za-z0-9_./,:@+-][A-Za-z0-9_./,:@+=-]*$`)

// Shell returns a command line that a POSIX shell splits back into the words.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		quoted[i] = w
		if !shellSafe.MatchString(w) {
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

// deviceName matches what Windows reserves.
var deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)[0-9¹²³])(\.|$)`)

// FileName returns one path element that stands for s.
func FileName(s string) string {
	name := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, s))
	if len(name) == 0 || name[0] == '.' || name[0] == '-' || deviceName.MatchString(string(name)) {
		name = append([]rune{'_'}, name...)
	}
	name = name[:min(len(name), 60)]
	if last := &name[len(name)-1]; *last == '.' { // which Windows would drop
		*last = '_'
	}
	return string(name)
}

// Markdown escapes text for a table cell.
func Markdown(s string) string { return Terminal(markdown(s)) }

var markdown = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "\n", " ",
).Replace

var latex = map[rune]string{
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
	'|': `\textbar{}`, '"': `\texttt{"}`, '[': `{[}`, ']': `{]}`, '*': `{*}`, '`': `\textasciigrave{}`,
	'–': `--`, '—': `---`, '−': `$-$`, '±': `$\pm$`, '×': `$\times$`, '…': `\dots{}`, 'µ': `$\mu$`, '²': `$^2$`, '°': `$^\circ$`,
	'Ł': `\L{}`, 'ł': `\l{}`, 'Œ': `\OE{}`, 'œ': `\oe{}`, 'ı': `\i{}`, '÷': `$\div$`, '≤': `$\leq$`, '≥': `$\geq$`, '≈': `$\approx$`, '→': `$\to$`,
	'∞': `$\infty$`, '³': `$^3$`, '·': `$\cdot$`, '‘': "`", '’': "'", '“': "``", '”': "''", '\u00a0': `~`,
}

// symbols are in LaTeX's kernel, for any font encoding.
var symbols = map[rune]string{
	'§': `\S`, '¶': `\P`, '†': `\dag`, '‡': `\ddag`, '£': `\pounds`, '€': `\texteuro`, '¥': `\textyen`, '¢': `\textcent`,
	'©': `\textcopyright`, '®': `\textregistered`, '™': `\texttrademark`, '•': `\textbullet`, '‰': `\textperthousand`,
	'¡': `\textexclamdown`, '¿': `\textquestiondown`, 'ª': `\textordfeminine`, 'º': `\textordmasculine`,
	'¼': `\textonequarter`, '½': `\textonehalf`, '¾': `\textthreequarters`, '¹': `\textonesuperior`, '¬': `\textlnot`,
}

// onlyInT1 are missing from the default font encoding.
var onlyInT1 = map[rune]string{
	'đ': `\dj`, 'Đ': `\DJ`, 'ð': `\dh`, 'Ð': `\DH`, 'þ': `\th`, 'Þ': `\TH`, '„': `\quotedblbase`, '‚': `\quotesinglbase`,
	'«': `\guillemotleft`, '»': `\guillemotright`, '‹': `\guilsinglleft`, '›': `\guilsinglright`,
}

// inT1 needs no package, since the kernel declares that encoding.
func inT1(text string) string { return `{\fontencoding{T1}\selectfont` + text + "}" }

// greek names the letters from α on.
var greek = strings.Fields(`\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega`)

// capitalGreek names the letters from Α on.
var capitalGreek = strings.Fields(`A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P ? \Sigma T \Upsilon \Phi X \Psi \Omega`)

// accents has the commands for combining marks that the default fonts can set.
var accents = map[rune]string{
	0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`,
	0x308: `\"`, 0x30a: `\r`, 0x30b: `\H`, 0x30c: `\v`, 0x323: `\d`, 0x326: `\c`, 0x327: `\c`, 0x328: `\k`,
}

// accented returns a Latin letter with its accents, or "".
func accented(r rune) string {
	parts := []rune(norm.NFD.String(string(r)))
	text := string(parts[0])
	for _, mark := range parts[1:] {
		if accents[mark] == "" {
			return ""
		}
		text = accents[mark] + "{" + text + "}"
		if accents[mark] == `\k` {
			text = inT1(text)
		}
	}
	if len(parts) == 1 || parts[0] > 'z' || !unicode.IsLetter(parts[0]) {
		return ""
	}
	return text
}

// LaTeX escapes text so that pdflatex sets it with no extra package. A
// character outside its fonts is written as its code point.
func LaTeX(s string) string {
	var b strings.Builder
	for _, r := range norm.NFC.String(s) {
		switch {
		case latex[r] != "":
			b.WriteString(latex[r])
		case symbols[r] != "":
			b.WriteString(symbols[r] + "{}")
		case onlyInT1[r] != "":
			b.WriteString(inT1(onlyInT1[r]))
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case r >= 'α' && r <= 'ω':
			b.WriteString("$" + greek[r-'α'] + "$")
		case r >= ' ' && r <= '~', r >= 'À' && r <= 'ÿ':
			b.WriteRune(r)
		case r >= 'Α' && r <= 'Ω':
			b.WriteString(`$\mathrm{` + capitalGreek[r-'Α'] + "}$")
		case accented(r) != "":
			b.WriteString(accented(r))
		default:
			fmt.Fprintf(&b, "(U+%04X)", r)
		}
	}
	return b.String()
}

var codePoint = regexp.MustCompile(`\(U\+([0-9A-F]{4,6})\)`)

// Unset returns the characters that LaTeX wrote as code points in some of its output, each once.
func Unset(output string) string {
	var unset []rune
	for _, match := range codePoint.FindAllStringSubmatch(output, -1) {
		if code, _ := strconv.ParseInt(match[1], 16, 32); !slices.Contains(unset, rune(code)) {
			unset = append(unset, rune(code))
		}
	}
	return string(unset)
}

// LaTeXWith is LaTeX for a text in which some names have a form of their own, which is not escaped.
// Inside a longer text, a name takes its form only if LaTeX could not set it otherwise.
func LaTeXWith(forms map[string]string, s string) string {
	if form, own := forms[s]; own {
		return form
	}
	longest := ""
	for name := range forms {
		isBetter := len(name) > len(longest) || len(name) == len(longest) && name < longest
		if isBetter && strings.Contains(s, name) && Unset(LaTeX(name)) != "" {
			longest = name
		}
	}
	if longest == "" {
		return LaTeX(s)
	}
	before, after, _ := strings.Cut(s, longest)
	return LaTeXWith(forms, before) + "{" + forms[longest] + "}" + LaTeXWith(forms, after)
}

// Terminal replaces the characters that a terminal would obey, but for tabs and line ends.
func Terminal(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}
