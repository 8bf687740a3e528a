// Package table writes rows of text for a terminal, and as Markdown, LaTeX and CSV. It knows nothing of tracking.
package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"trajbench/internal/escape"
)

// Limits on a table's rows. The CSV files have them all.
const (
	MostRows        = 200
	MostPrintedRows = 60
)

// Table is plain text in rows and columns.
type Table struct {
	Name, Title string
	Header      []string
	Rows        [][]string
	Labels      int      // leading columns that are text
	Remarks     []string // sentences that follow it
	Command     string   // shown below it on the page
	Folded      bool     // on the page

	All     int    // rows, before the limit
	Source  string // the CSV file that has them all
	Printed bool   // on the terminal
	Starred bool   // Its marks are shown in Markdown and on the terminal too, as no column repeats them.

	marks map[[2]int]Mark // by row and column
}

// Mark sets a figure apart.
type Mark string

// The marks.
const (
	Best Mark = "best"
	Tied Mark = "tied"
)

// MarkAt returns the mark of a row's figure, or "".
func (t *Table) MarkAt(row, column int) string { return string(t.marks[[2]int{row, column}]) }

// Key explains the marks.
func (t *Table) Key() string {
	if len(t.marks) == 0 {
		return ""
	}
	return "The best is in bold, and those that cannot be told apart from it are underlined."
}

// Add counts a row, and keeps it if there is room.
func (t *Table) Add(row ...string) {
	t.All++
	if len(t.Rows) < MostRows {
		t.Rows = append(t.Rows, row)
	}
}

// MarkLast marks a column of the row that was just added.
func (t *Table) MarkLast(column int, m Mark) {
	if t.All > len(t.Rows) || m == "" {
		return
	}
	if t.marks == nil {
		t.marks = map[[2]int]Mark{}
	}
	t.marks[[2]int{len(t.Rows) - 1, column}] = m
}

func (t *Table) note(shown int) string {
	notes := slices.Clone(t.Remarks)
	if shown < t.All {
		notes = append(notes, fmt.Sprintf("These are the first %d of %d rows; %s has every figure.", shown, t.All, t.Source))
	}
	return strings.Join(notes, " ")
}

// Note gives the remarks, and says whether rows are left out.
func (t *Table) Note() string { return t.note(len(t.Rows)) }

// aligned escapes the rows and pads their columns.
func (t *Table) aligned(rows [][]string, escaped func(string) string) [][]string {
	out, widths := make([][]string, len(rows)), make([]int, len(t.Header))
	for i, row := range rows {
		for j, cell := range row {
			out[i] = append(out[i], escaped(cell))
			widths[j] = max(widths[j], uniseg.StringWidth(out[i][j]))
		}
	}
	for _, row := range out {
		for j, cell := range row {
			if pad := strings.Repeat(" ", widths[j]-uniseg.StringWidth(cell)); j < t.Labels {
				row[j] = cell + pad
			} else {
				row[j] = pad + cell
			}
		}
	}
	return out
}

// Text returns the table for a terminal.
func (t *Table) Text() string {
	rows := t.Rows
	if t.All > MostPrintedRows {
		rows = rows[:min(len(rows), MostPrintedRows/4)]
	}
	lines := []string{escape.Terminal(t.Title)}
	if t.Starred {
		lines[0], rows = lines[0]+" The best has a *, and its ties have a ~.", t.starred(rows)
	}
	for _, row := range t.aligned(append([][]string{t.Header}, rows...), escape.Terminal) {
		lines = append(lines, strings.TrimRight("  "+strings.Join(row, "  "), " "))
	}
	return strings.TrimSpace(strings.Join(append(lines, escape.Terminal(t.note(len(rows)))), "\n")) + "\n\n"
}

func (t *Table) starred(rows [][]string) (out [][]string) {
	for i, row := range rows {
		out = append(out, slices.Clone(row))
		for j := range row {
			out[i][j] = map[Mark]string{Best: "*", Tied: "~"}[t.marks[[2]int{i, j}]] + row[j]
		}
	}
	return out
}

// Markdown returns the table as a file.
func (t *Table) Markdown() string {
	rule := append(slices.Repeat([]string{":--"}, t.Labels), slices.Repeat([]string{"--:"}, len(t.Header)-t.Labels)...)
	lines := []string{escape.Markdown(t.Title), ""}
	rows := t.aligned(append([][]string{t.Header, rule}, t.Rows...), escape.Markdown)
	for at, m := range t.marks {
		if cell := &rows[at[0]+2][at[1]]; t.Starred {
			*cell = map[Mark]string{Best: "**", Tied: "<u>"}[m] + strings.TrimSpace(*cell) + map[Mark]string{Best: "**", Tied: "</u>"}[m]
		}
	}
	if t.Starred {
		lines[0] += " " + t.Key()
	}
	for _, row := range rows {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
	}
	return strings.TrimSpace(strings.Join(append(lines, "", escape.Markdown(t.Note())), "\n")) + "\n"
}
