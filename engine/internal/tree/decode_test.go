package tree

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

type part struct {
	B    int     `toml:"b,required"`
	A    int     `toml:"a,required"`
	Own  float64 `toml:"own" form:"inner"`
	seen Table
}

func (p *part) Record(t Table) { p.seen = t }

type whole struct {
	Real   float64        `toml:"real"`
	Small  int8           `toml:"small"`
	Count  *int           `toml:"count"`
	Text   string         `toml:"text"`
	Flag   bool           `toml:"flag"`
	Pair   [2]float64     `toml:"pair"`
	List   []int          `toml:"list"`
	Parts  []part         `toml:"parts" form:"outer"`
	Names  map[string]int `toml:"names"`
	Free   any            `toml:"free"`
	Odd    uint           `toml:"odd"`
	Hidden int            `toml:"-"`
	Plain  int
}

var plain = Decoder{
	Rewrite: func(_ reflect.Type, _ string, v any, _ string) (any, error) { return v, nil },
	Suggest: func(table, name string, known []string) string { return fmt.Sprintf("%s %s %v", table, name, known) },
}

func TestDecodeFillsEachKindOfFieldAndKeepsTheRest(t *testing.T) {
	got := whole{Small: 7, List: []int{1, 2, 3}}
	text := "real = 2\ncount = 3.0\ntext = 's'\nflag = true\npair = [1, 1e50]\nlist = [4]\n" +
		"parts = [{a = 1, b = 2}]\nnames = {x = 5}\nfree = [true]"
	want := whole{
		Real: 2, Small: 7, Count: new(3), Text: "s", Flag: true, Pair: [2]float64{1, 1e50}, List: []int{4},
		Parts: []part{{A: 1, B: 2, seen: parse("a = 1\nb = 2")}}, Names: map[string]int{"x": 5}, Free: []any{true},
	}
	if err := plain.Decode(&got, "", parse(text), ""); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func TestDecodeNamesTheKeyAndWhatItTakes(t *testing.T) {
	for text, want := range map[string]string{
		"real = nan":         "top.real: is nan, but must be a finite number",
		"real = -2e50":       "a finite number",
		"real = 'x'":         `top.real: is "x", but must be a finite number`,
		"count = 1.5":        "a whole number",
		"count = 1e15":       "a whole number",
		"count = true":       "a whole number",
		"small = 128":        "a whole number",
		"text = 1":           "text in quotes",
		"flag = 1":           "true or false",
		"odd = 1":            "a uint, which a file cannot hold",
		"pair = [1]":         "a list of 2 numbers",
		"list = 1":           "a list in square brackets",
		"list = [1, 'x']":    "top.list[2]: ",
		"parts = {}":         "write [[top.parts]]",
		"parts = [1]":        "top.parts[1]: is 1, but must be a table",
		"parts = [{}]":       "top.parts[1]: has no a",
		"parts = [{a = 1}]":  "has no b",
		"parts = [{c = 1}]":  "top.parts[1].c: unknown key: top.parts[1] c [a b own]",
		"names = 1":          "a table",
		"names = {x = 'y'}":  "top.names.x: ",
		"Real = 1":           "unknown key",
		"Plain = 1":          "unknown key",
		"- = 1":              "unknown key",
		"text = 1\nflag = 1": "top.flag: ",
	} {
		err := plain.Decode(new(whole), "", parse(text), "top")
		if _, ok := errors.AsType[*KeyError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestRewriteIsGivenTheNearestFormAndMayReplaceAValue(t *testing.T) {
	var forms []string
	d := Decoder{Rewrite: func(into reflect.Type, form string, v any, key string) (any, error) {
		if into.Kind() == reflect.Int || into.Kind() == reflect.Float64 {
			forms = append(forms, key+" "+form)
		}
		switch v {
		case "dozen":
			return int64(12), nil
		case "unit":
			return Final{[2]float64{0, 1}}, nil
		case "bad":
			return "", Errorf(key, "is %s", v)
		}
		return v, nil
	}}
	var got whole
	err := d.Decode(&got, "top",
		parse("count = 'dozen'\nnames.x = 1\npair = 'unit'\nparts = [{a = 1, b = 1, own = 1}]\ntext = 'bad'"), "")
	want := []string{"count top", "names.x top", "parts[1].a outer", "parts[1].b outer", "parts[1].own inner"}
	if !slices.Equal(forms, want) || *got.Count != 12 || got.Pair[1] != 1 || fmt.Sprint(err) != "text: is bad" {
		t.Errorf("got %q and %+v (%v)", forms, got, err)
	}
}

func TestTypeAt(t *testing.T) {
	for key, want := range map[string]string{
		"real": "float64", "count": "int", "names.x": "int", "list": "[]int",
		"list.1": "<nil>", "real.x": "<nil>", "free.x": "<nil>", "absent": "<nil>",
	} {
		if got := fmt.Sprint(TypeAt(reflect.TypeFor[whole](), SplitKey(key))); got != want {
			t.Errorf("%s is a %s, want %s", key, got, want)
		}
	}
	if TypeAt(nil, nil) != nil {
		t.Error("no type has a type")
	}
}

func TestEncodeLeavesOutWhatIsZeroOrHasNoKey(t *testing.T) {
	type untagged struct{ N int }
	got := Encode(whole{Real: 2, Count: new(0), List: []int{}, Parts: []part{{A: 1}, {}}, Hidden: 1, Plain: 1})
	want := Table{"real": 2.0, "count": 0, "list": []any{}, "parts": []any{Table{"a": 1}, Table{}}}
	if !reflect.DeepEqual(got, want) || Encode(nil) != nil || Encode(untagged{1}) != (untagged{1}) {
		t.Errorf("got %#v", got)
	}
}
