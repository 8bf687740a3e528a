package table

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"trajbench/internal/escape"
)

const rowsOnPage = 45

// The widths of IEEEtran's column and page, in points.
const columnWidth, pageWidth = 252, 516

// width estimates the table's in points, from the letters of Times at 8 points. It errs on the wide side.
func (t *Table) width(names map[string]string) (width float64) {
	const digit, capital, narrow, gap = 4.1, 5.9, 2.4, 8
	for column, heading := range t.Header {
		widest := 0.0
		for _, row := range append([][]string{slices.Repeat([]string{heading}, column+1)}, t.Rows...) {
			cell := 0.0
			for _, r := range printed(row[column], names) {
				switch {
				case strings.ContainsRune(" .,:;-()[]fijlrt", r):
					cell += narrow
				case r >= '0' && r <= '9' || r >= 'a' && r <= 'z' && r != 'm' && r != 'w':
					cell += digit
				default:
					cell += capital * float64(uniseg.StringWidth(string(r)))
				}
			}
			widest = max(widest, cell)
		}
		width += 1.05*widest + gap
	}
	return width - gap
}

var command = regexp.MustCompile(`\\[A-Za-z]+`)

// printed returns a text about as wide as a cell is in print. A command in a name's own form counts as a wide letter.
func printed(cell string, names map[string]string) string {
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(names))) { // a name before its prefixes
		if name == cell || strings.HasPrefix(cell, name+" (") || escape.Unset(escape.LaTeX(name)) != "" {
			form := strings.NewReplacer("$", "", "{", "", "}", "").Replace(command.ReplaceAllString(names[name], "M"))
			cell = strings.ReplaceAll(cell, name, form)
		}
	}
	for _, r := range escape.Unset(escape.LaTeX(cell)) {
		cell = strings.ReplaceAll(cell, string(r), escape.LaTeX(string(r)))
	}
	return cell
}

var unfitForLabel = regexp.MustCompile(`[^A-Za-z0-9]+`)

// LaTeX returns the table as a file. Its label is tab:OWNER-NAME. Some names have a form of their own, which is not escaped.
func (t *Table) LaTeX(owner string, names map[string]string) string {
	rows := t.aligned(append([][]string{t.Header}, t.Rows...), func(cell string) string {
		name, mark, marked := strings.Cut(cell, " (")
		if form, own := names[cell]; own {
			return form
		} else if form, own := names[name]; own && marked {
			return form + escape.LaTeX(" ("+mark)
		}
		return escape.LaTeXWith(names, cell)
	})
	for at, m := range t.marks {
		cell := &rows[at[0]+1][at[1]]
		*cell = map[Mark]string{Best: `\textbf{`, Tied: `\underline{`}[m] + strings.TrimSpace(*cell) + "}"
	}
	environment, needs, before, after := "table", "the booktabs package", "", ""
	width := t.width(names)
	if width > columnWidth {
		environment = "table*"
	}
	if width > pageWidth {
		needs, before, after = "the booktabs and graphicx packages", "\\resizebox{\\linewidth}{!}{%\n", "}"
	}
	line := func(row []string) string { return strings.Join(row, " & ") + ` \\` + "\n" }
	caption := escape.LaTeXWith(names, strings.TrimSpace(t.Title+" "+strings.TrimSpace(t.Key()+" "+t.Note())))
	label := "tab:" + strings.Trim(unfitForLabel.ReplaceAllString(owner+"-"+t.Name, "-"), "-")
	columns := strings.Repeat("l", t.Labels) + strings.Repeat("r", len(t.Header)-t.Labels)

	var b strings.Builder
	b.WriteString("% Needs " + needs + ".\n")
	for page, body := range slices.Collect(slices.Chunk(rows[1:], rowsOnPage)) {
		own := label
		if page > 0 {
			own += fmt.Sprint("-", page+1)
		}
		fmt.Fprintf(&b, "\\begin{%s}\n\\centering\\footnotesize\\setlength{\\tabcolsep}{4pt}\n\\caption{%s}\n\\label{%s}\n", environment, caption, own)
		fmt.Fprintf(&b, "%s\\begin{tabular}{@{}%s@{}}\n\\toprule\n%s\\midrule\n", before, columns, line(rows[0]))
		for _, row := range body {
			b.WriteString(line(row))
		}
		fmt.Fprintf(&b, "\\bottomrule\n\\end{tabular}%s\n\\end{%s}\n", after, environment)
	}
	return b.String()
}
