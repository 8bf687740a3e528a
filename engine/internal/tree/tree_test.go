package tree

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"pgregory.net/rapid"
)

func parse(text string) (t Table) {
	if _, err := toml.Decode(text, &t); err != nil {
		panic(err)
	}
	return Normalise(t).(Table)
}

func valueOf(text string) any { return parse("v = " + text)["v"] }

func TestNormaliseMakesOneKindOfList(t *testing.T) {
	got := Normalise(Table{"a": []Table{{"b": []Table{{}}}}, "c": []any{[]Table{{}}}})
	want := Table{"a": []any{Table{"b": []any{Table{}}}}, "c": []any{[]any{Table{}}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestTablesMergeAndAllElseReplaces(t *testing.T) {
	base := parse("a = {x = 1, y = 2}\nb = [1, 2]\nc = {x = 1}\nd = 1\ne = 1")
	before := Format(base)
	got := Format(Merge(base, parse("a = {y = 3}\nb = [3]\nc = 4\nd = {x = 5}")))
	if want := "{ a = { x = 1, y = 3 }, b = [3], c = 4, d = { x = 5 }, e = 1 }"; got != want || Format(base) != before {
		t.Errorf("got %s, and the base is now %s", got, Format(base))
	}
	if Merge(nil, nil) != nil || Format(Merge(nil, base)) != before {
		t.Error("no base must leave the other table as it is")
	}
}

func TestWithSetsOneValueInACopy(t *testing.T) {
	const text = "{ a = [{ x = 1 }, { x = 2 }], b = 3 }"
	for key, want := range map[string]string{
		"b":       "{ a = [{ x = 1 }, { x = 2 }], b = 9 }",
		"a[1].x":  "{ a = [{ x = 9 }, { x = 2 }], b = 3 }",
		"a[2]":    "{ a = [{ x = 1 }, 9], b = 3 }",
		"c.d":     "{ a = [{ x = 1 }, { x = 2 }], b = 3, c = { d = 9 } }",
		"a[0]":    "is inside a list of 2 entries",
		"a[3]":    "is inside a list of 2 entries",
		"a.x":     "is inside a list of 2 entries",
		"b.c":     `has no part "c"`,
		"a.1.x.y": `has no part "y"`,
	} {
		node := valueOf(text)
		out, err := With(node, SplitKey(key), int64(9))
		if err != nil && !strings.HasPrefix(err.Error(), want) || err == nil && Format(out) != want || Format(node) != text {
			t.Errorf("%s: got %v (%v) from %v, want %s", key, out, err, node, want)
		}
	}
}

func TestReaches(t *testing.T) {
	node := parse("a = {b = {c = 1}}\nlist = [1]")
	for key, want := range map[string]bool{"a": true, "a.b": true, "a.b.c": true, "a.c": false, "b": false, "list[7].x": true} {
		if Reaches(node, SplitKey(key)) != want {
			t.Errorf("%s: want %v", key, want)
		}
	}
}

func TestSameTakesWholeFloatsAsIntegers(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"1", "1.0"}: true, {"[1, [2]]", "[1.0, [2.0]]"}: true,
		{"1", "1.5"}: false, {"1", "'1'"}: false, {"[1, 2]", "[12]"}: false, {"[1, 2]", "[1, 3]"}: false, {"[1]", "1"}: false,
		{"0", "'a'"}: false,
	} {
		if Same(valueOf(pair[0]), valueOf(pair[1])) != want {
			t.Errorf("%v: want %v", pair, want)
		}
	}
}

func TestFlattenGoesIntoListsOfTablesAlone(t *testing.T) {
	got := map[string]string{}
	Flatten("", parse("a = [{x = 1}, {y = 's'}]\nb = {c = [1, 2], d = []}\ne = [{x = 2}]"), got)
	want := map[string]string{"a[1].x": "1", "a[2].y": `"s"`, "b.c": "[1, 2]", "b.d": "[]", "e[1].x": "2"}
	if !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func anyValue(depth int) *rapid.Generator[any] {
	choices := []*rapid.Generator[any]{
		rapid.Int64().AsAny(), rapid.Float64Range(-1e9, 1e9).AsAny(), rapid.Bool().AsAny(),
		rapid.StringMatching(`[a"\\#\[ é]*`).AsAny(),
	}
	if depth > 0 {
		keys := rapid.StringMatching(`[ab. -]{1,3}`)
		choices = append(choices, rapid.SliceOfN(anyValue(depth-1), 1, 3).AsAny(),
			rapid.MapOfN(keys, anyValue(depth-1), 1, 3).AsAny())
	}
	return rapid.OneOf(choices...)
}

func TestAFormattedValueReadsBackTheSame(t *testing.T) {
	values := anyValue(2)
	rapid.Check(t, func(t *rapid.T) {
		v := values.Draw(t, "value")
		if text := Format(v); !reflect.DeepEqual(valueOf(text), v) || TooDeep(text) {
			t.Fatalf("%#v is written as %s", v, text)
		}
	})
}

func TestTooDeepCountsBracketsAndDotsOutsideQuotes(t *testing.T) {
	open, dots := strings.Repeat("[", MaxNesting), strings.Repeat("a.", MaxNesting)
	deep := open + "{"
	shallow := []string{
		open, dots, open + "]{", open + "}[", dots + "=" + dots, dots + "," + dots, dots + "\n" + dots,
		"#" + deep, `"` + deep + `"`, "'" + deep + "'", `"\"` + deep, "'''\n" + deep, `"""a"` + deep, `"""a""""` + open,
	}
	for _, text := range slices.Concat(shallow, []string{
		deep, dots + ".", "]" + deep, "#\n" + deep, "\"\n" + deep, `""` + deep, `'\'` + deep, `"\\"` + deep,
		`"""a"""` + deep, `"""a""""` + deep, `""""""` + deep, `"a""b"` + deep, open + "]{{",
	}) {
		if want := !slices.Contains(shallow, text); TooDeep(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}
