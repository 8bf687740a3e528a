package clitest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Must panics on an error, and otherwise returns the value.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Read returns the text of the file whose path has the given elements.
func Read(elements ...string) string { return string(Must(os.ReadFile(filepath.Join(elements...)))) }

// Write makes a file, and returns its path.
func Write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// CopyOf returns a temporary copy of a folder.
func CopyOf(t *testing.T, from string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "copy")
	if err := os.CopyFS(dir, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// StoreFiles returns the files that hold a result folder's runs.
func StoreFiles(dir string) []string {
	return Must(filepath.Glob(filepath.Join(dir, "store", "*.tbs")))
}

// Contains checks that a text has each of the parts.
func Contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.2000s", part, text)
		}
	}
}
