package plots

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), Handler: measurer}
}

// shorten keeps a label on one line and of a length that a figure can hold.
func shorten(s string) string { return clip(s, 48) }

func tickName(s string) string { return clip(s, 24) }

func clip(s string, most int) string {
	s = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !unicode.IsSpace(r) || r == 0xfffe || r == 0xffff { // XML cannot hold these.
			return unicode.ReplacementChar
		}
		return r
	}, s)
	letters := []rune(strings.Join(strings.Fields(s), " "))
	if len(letters) > most {
		return string(letters[:most/2]) + "…" + string(letters[len(letters)-most/2+1:])
	}
	return string(letters)
}

// within shortens a text until it fits a width.
func within(s string, size, width vg.Length) string {
	for most := len(s); most > 4 && textStyle(size).Width(s) > width; most-- {
		s = clip(s, most)
	}
	return s
}

// wrap breaks a text after its semicolons, or between words if it must.
func wrap(title string, size, width vg.Length) string {
	const mostLines, longestPart = 4, 100
	style, lines := textStyle(size), []string{""}
	for _, part := range strings.SplitAfter(title, "; ") {
		pieces := []string{clip(part, longestPart)}
		if style.Width(pieces[0]) > width {
			pieces = strings.Fields(pieces[0])
		}
		for _, piece := range pieces {
			piece = within(piece, size, width)
			if last := &lines[len(lines)-1]; *last == "" || style.Width(*last+" "+piece) <= width {
				*last = strings.TrimSpace(*last + " " + piece)
			} else {
				lines = append(lines, piece)
			}
		}
	}
	if len(lines) > mostLines {
		lines = append(lines[:mostLines-1], within(lines[mostLines-1]+"…", size, width))
	}
	return strings.Join(lines, "\n")
}

// rememberer measures each text once. Laying out a figure asks for the size of every label many times.
type rememberer struct {
	text.Handler
	boxes sync.Map
}

var measurer = &rememberer{Handler: plot.DefaultTextHandler}

func (r *rememberer) Box(words string, face font.Font) (width, height, depth vg.Length) {
	type key struct {
		words string
		face  font.Font
	}
	known, ok := r.boxes.Load(key{words, face})
	if !ok {
		width, height, depth = r.Handler.Box(words, face)
		known, _ = r.boxes.LoadOrStore(key{words, face}, [3]vg.Length{width, height, depth})
	}
	box := known.([3]vg.Length)
	return box[0], box[1], box[2]
}
