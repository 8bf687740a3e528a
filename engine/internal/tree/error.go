package tree

import (
	"fmt"

	"trajbench/engine/internal/input"
)

// KeyError is a problem with one key. The loader adds where the key was set.
type KeyError struct{ Key, Problem string }

func (e *KeyError) Error() string { return e.Key + ": " + e.Problem }

// Errorf returns a KeyError.
func Errorf(key, format string, args ...any) error {
	return &KeyError{key, fmt.Sprintf(format, args...)}
}

// WrongType returns the error for a value that is not what its key takes.
func WrongType(key string, v any, want string) error {
	return Errorf(key, "is %s, but must be %s", input.Clip(Format(v)), want)
}
