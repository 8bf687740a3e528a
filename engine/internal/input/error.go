// Package input has what every reader of users' files shares: decoding text,
// suggesting a spelling, and marking an error as the input's fault.
package input

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

type fault struct{ error }

func (f fault) Unwrap() error { return f.error }

// Errorf returns an error that the user can mend by changing a flag or a file.
func Errorf(format string, args ...any) error { return fault{fmt.Errorf(format, args...)} }

// AtFault reports whether err came from Errorf.
func AtFault(err error) bool { return errors.As(err, new(fault)) }

// Closest returns the choice that word most likely misspells, or "".
func Closest(word string, choices []string) (best string) {
	word, least := strings.ToLower(Clip(word)), 0
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		d := levenshtein.ComputeDistance(word, lower)
		if min(len(word), len(lower)) >= 3 && (strings.Contains(lower, word) || strings.Contains(word, lower)) {
			d = min(d, 2)
		}
		if d <= max(2, len(lower)/3) && d < max(len(word), len(lower)) && (best == "" || d < least) {
			best, least = choice, d
		}
	}
	return best
}

// Suggest returns the mend for a word that is not among the choices.
func Suggest(word string, choices []string) string {
	if best := Closest(word, choices); best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use one of " + strings.Join(choices, ", ")
}

// Clip shortens text for a message.
func Clip(s string) string {
	const most = 120
	if len(s) > most {
		return strings.ToValidUTF8(s[:most], "") + "…"
	}
	return s
}

// Once drops repeats, as a sweep meets the same warning at every point. Two
// warnings are one if they differ only in their numbers, and not in a name or a key.
func Once(warn Warn) Warn {
	seen := map[string]bool{}
	return func(format string, args ...any) {
		subject := format
		for _, arg := range args {
			if name, ok := arg.(string); ok {
				subject += "\n" + name
			}
		}
		if !seen[subject] {
			seen[subject] = true
			warn(format, args...)
		}
	}
}

// Quiet drops every warning.
func Quiet(string, ...any) {}
