package cli_test

import (
	"cmp"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/schema"
)

var (
	codeSpan = regexp.MustCompile("`([^`]+)`")
	keyWord  = regexp.MustCompile(`\w+`)
)

// keyRows returns the cells of each row in a page's tables of keys.
func keyRows(page string) (rows [][]string) {
	inTable := false
	for line := range strings.Lines(read("../../docs", page)) {
		if inTable = inTable && strings.HasPrefix(line, "|"); inTable {
			rows = append(rows, strings.Split(line, "|")[1:])
		}
		inTable = inTable || strings.HasPrefix(line, "| key |")
	}
	return rows
}

// keysOfRow returns the full names that a row describes. `.b` is in the table of the key before it.
// Any other name in the row's text is a key of a table that the row describes.
func keysOfRow(prefix string, cells []string) []string {
	var keys, inner []string
	table := ""
	for i, cell := range cells {
		for _, span := range codeSpan.FindAllStringSubmatch(cell, -1) {
			name := strings.ReplaceAll(span[1], "[]", "")
			switch {
			case strings.HasPrefix(name, "."):
				keys = append(keys, table+name[1:])
			case i == 0:
				key := prefix + name
				keys = append(keys, key)
				table = key[:strings.LastIndex(key, ".")+1]
			default:
				inner = append(inner, keyWord.FindAllString(name, -1)...)
			}
		}
	}
	for _, key := range slices.Clone(keys) {
		for _, name := range inner {
			keys = append(keys, key+"."+name)
		}
	}
	return keys
}

// fullNames notes the names of each key below a type. A key has several if its struct is used in several tables.
func fullNames(of reflect.Type, prefix string, names map[string][]string) {
	for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
		of = of.Elem()
	}
	if of.Kind() != reflect.Struct {
		return
	}
	for field := range of.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		switch {
		case field.Anonymous:
			fullNames(field.Type, prefix, names)
		case key != "" && key != "-":
			id := of.String() + "." + field.Name
			names[id] = append(names[id], prefix+key)
			fullNames(field.Type, prefix+key+".", names)
		}
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	var documented []string
	prefixes := map[string]string{"experiments.md": "", "filters.md": "tracking.", "trackers.md": "filter."}
	for page, prefix := range prefixes {
		for _, row := range keyRows(page) {
			documented = append(documented, keysOfRow(prefix, row)...)
		}
	}
	names := map[string][]string{}
	fullNames(reflect.TypeFor[schema.Config](), "", names)
	for _, keys := range names {
		isDocumented := func(entry string) bool {
			table, _, _ := strings.Cut(entry, ".")
			return slices.Contains(keys, entry) || slices.Contains(keys, table)
		}
		if !slices.ContainsFunc(documented, isDocumented) {
			t.Errorf("no table of keys in the docs has %s", strings.Join(keys, " or "))
		}
	}
}

// anchors returns the names by which links reach a page's headings.
func anchors(page string) (names []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(read(page), -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range append(must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		for _, link := range regexp.MustCompile(`\]\(([^)]+)`).FindAllStringSubmatch(read(page), -1) {
			file, anchor, _ := strings.Cut(link[1], "#")
			target := filepath.Join(filepath.Dir(page), cmp.Or(file, filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(target), anchor) {
				t.Errorf("%s: %s names no heading", page, link[1])
			}
		}
	}
}
