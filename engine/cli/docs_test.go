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

func TestEveryKeyIsDocumented(t *testing.T) {
	docs := read("../../docs/experiments.md") + read("../../docs/filters.md") + read("../../docs/trackers.md")
	var visit func(reflect.Type)
	visit = func(of reflect.Type) {
		for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
			of = of.Elem()
		}
		if of.Kind() != reflect.Struct {
			return
		}
		for field := range of.Fields() {
			key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			if key != "" && key != "-" && !regexp.MustCompile("[`.]"+key+"[`.[]").MatchString(docs) {
				t.Errorf("%s.%s is not in the docs", of.Name(), key)
			}
			visit(field.Type)
		}
	}
	visit(reflect.TypeFor[schema.Config]())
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
