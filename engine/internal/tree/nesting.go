package tree

import "strings"

// MaxNesting bounds the brackets and dotted keys around a value.
const MaxNesting = 32

// TooDeep spots nesting, whose cost in the TOML parser grows with its square.
func TooDeep(text string) bool {
	depth, dots := 0, 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '#', '"', '\'':
			i += skipQuoted(text[i:]) - 1
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(depth-1, 0)
		case '.':
			dots++
		case '\n', ',', '=':
			dots = 0
		}
		if depth > MaxNesting || dots > MaxNesting {
			return true
		}
	}
	return false
}

// skipQuoted returns the length of the comment or string at the start of text.
func skipQuoted(text string) int {
	end, mark := text[:1], text[0]
	if mark == '#' {
		end = "\n"
	} else if triple := strings.Repeat(end, 3); strings.HasPrefix(text, triple) {
		end = triple
	}
	for i := len(end); i < len(text); i++ {
		switch {
		case text[i] == '\n' && len(end) == 1:
			return i
		case text[i] == '\\' && mark == '"':
			i++
		case strings.HasPrefix(text[i:], end):
			for i += len(end); len(end) == 3 && i < len(text) && text[i] == mark; { // its last characters may be quotes
				i++
			}
			return i
		}
	}
	return len(text)
}
