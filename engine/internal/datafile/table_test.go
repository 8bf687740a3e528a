package datafile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

func quiet(string, ...any) {}

func parse(text string, role Role, o Options, warn input.Warn) (*Table, error) {
	tables, err := Load(o, warn, File{Path: "file", Role: role, Data: []byte(text)})
	if err != nil {
		return nil, err
	}
	return tables[0], nil
}

// load returns what a file holds, in the clean form.
func load(text string, role Role, o Options) (string, error) {
	t, err := parse(text, role, o, quiet)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	if role == Scans {
		w := NewScanWriter(&out, []Sensor{{}}, t.Dim)
		for _, look := range t.Looks() {
			w.Write("", look.Step, &model.Look{Scan: look.Scan})
		}
		err := w.Flush()
		return out.String(), err
	}
	set, err := t.Trajectories()
	if err == nil {
		err = WriteTrajectories(&out, set, Columns{Position: []int{0, 1, 2, 3, 4, 5}[:t.Dim]})
	}
	return out.String(), err
}

const clean = "step,track,x,y\n1,1,0.5,-2\n2,1,1.5,-3\n4,1,2.5,-4\n2,2,1000.25,7\n"

type form struct {
	text    string
	options Options
}

func forms() map[string]form {
	edit := func(pairs ...string) form { return form{text: strings.NewReplacer(pairs...).Replace(clean)} }
	encode := func(e encoding.Encoding, text string) form {
		out, _ := e.NewEncoder().String(text)
		return form{text: out}
	}
	times := func(header, a, b, c string, o Options) form {
		return form{edit("step", header, "\n1,", "\n"+a+",", "\n2,", "\n"+b+",", "\n4,", "\n"+c+",").text, o}
	}
	return map[string]form{
		"mark":           {text: "\ufeff" + clean},
		"UTF-16":         encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"bare UTF-16":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"code page":      encode(charmap.Windows1252, "Größe\n"+edit(",1,", ",Müller,").text),
		"CRLF":           edit("\n", "\r\n"),
		"CR":             edit("\n", "\r"),
		"decimal commas": edit(",", ";", ".", ","),
		"tabs":           edit(",", "\t"),
		"spaces":         edit(",", "   "),
		"header":         edit("step,track,x,y", ` Frame , "ID", X (m) ,Y [m]`),
		"title":          {text: "Trial 3, north field\n\n" + clean},
		"comments":       edit("\n", "\n# checked, twice\n"),
		"empty rows":     edit("\n", "\n,,,\n\n"),
		"other order":    {text: "y,note,id,x,time\n-4,,a,2.5,4\n-3,\"a, b\",a,1.5,2\n7,,b,1000.25,2\n-2,,a,0.5,1"},
		"named":          {edit("x,y", "u,v").text, Options{Columns: map[string]string{"x": "u", "y": "v"}}},
		"thousands":      {edit("1000.25", `"1,000.25"`).text, Options{Decimal: "point"}},
		"from 0":         times("step", "0", "1", "3", Options{}),
		"floats":         times("step", "1.0", "2.0e0", "4.00", Options{}),
		"seconds":        times("time", "10.1", "10.2", "10.4", Options{StepLength: 0.1}),
		"dates":          times("time", "2024-02-29 23:59:00", "2024-03-01T00:00:00Z", "2024-03-01T01:02:00+01:00", Options{StepLength: 60}),
	}
}

func TestEveryFormReadsAsTheCleanOne(t *testing.T) {
	for _, role := range []Role{Scans, Truth, Estimate} {
		want, err := load(clean, role, Options{})
		if err != nil || role != Scans && want != clean {
			t.Fatalf("the clean file reads as %q (%v)", want, err)
		}
		for name, f := range forms() {
			if got, err := load(f.text, role, f.options); got != want {
				t.Errorf("%s, role %d: got %q, %v", name, role, got, err)
			}
		}
	}
}

func TestMOTChallenge(t *testing.T) {
	const boxes = "1,4,10,20,4,8,1,-1,-1,-1\n2,4,30,40,2,2,0,-1,-1,-1\n"
	for role, want := range map[Role]string{Truth: "step,track,x,y\n1,1,12,24\n", Estimate: "step,track,x,y\n1,1,12,24\n2,1,31,41\n"} {
		if got, err := load(boxes, role, Options{}); got != want {
			t.Errorf("role %d: got %q, %v", role, got, err)
		}
	}
	if got, err := load(strings.ReplaceAll(boxes, ",4,", ",-1,")[24:], Scans, Options{}); got != "step,x,y\n2,31,41\n" {
		t.Errorf("a detection of confidence 0 gives %q, %v", got, err)
	}
}

func TestADeclaredMarkMustFit(t *testing.T) {
	if _, err := load(clean, Truth, Options{Decimal: "comma"}); err == nil || !strings.Contains(err.Error(), "line 2: x is") {
		t.Errorf("got %v", err)
	}
}

func TestABadFirstRowIsNotATitle(t *testing.T) {
	for _, row := range []string{"1,4,NaN,20,4,8,1,-1,-1,-1", "#N/A,4,10,20,4,8,1,-1,-1,-1", "1;4;10,5;;4;8;1"} {
		if _, err := load(row+"\n2,4,30,40,2,2,1,-1,-1,-1\n", Truth, Options{}); err == nil || !strings.Contains(err.Error(), "line 1:") {
			t.Errorf("%q gives %v", row, err)
		}
	}
}

func TestPointsThatMaySeparateThousandsWarn(t *testing.T) {
	for row, want := range map[string]bool{"1;1.005;250": true, "1;1.005;0.250": false} {
		warned := false
		if _, err := parse("step;x;y\n"+row, Scans, Options{}, func(string, ...any) { warned = true }); err != nil || warned != want {
			t.Errorf("%q: warned %v (%v)", row, warned, err)
		}
	}
}

func TestFaultsAreNamedByLine(t *testing.T) {
	for row, want := range map[string]string{
		"2,1,0,0":            `line 6: track "1" already has a state at step 2, on line 3`,
		"5,1,NaN,0":          "line 6: x is",
		"5,1,0,-Inf":         "line 6: y is",
		"#DIV/0!,1,0,0":      "line 6: step is",
		"5,1,,0":             "line 6: x is",
		"5,1,0":              "line 6: has 3 fields",
		"5,1,0,5,1,5":        "line 6: has 6 fields",
		"5.5,1,0,0":          "line 6: step is not a whole step",
		"-5,1,0,0":           "line 6: step is -5",
		"1000000000,1,0,0":   "line 6: is 999999999 steps after line 2, past the limit",
		"01/02/2024,1,0,0":   "line 6: step is",
		`5,1,"1,234",0`:      "line 6: x is",
		"5,1,\"0,0\n6,1,0,0": "line 6:",
	} {
		if _, err := load(clean+row, Truth, Options{}); !input.AtFault(err) || !strings.Contains(err.Error(), "file: "+want) {
			t.Errorf("%q gives %v, want %q", row, err, want)
		}
	}
}

func TestScansReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(1, MaxDim).Draw(t, "dim")
		scans := make([]model.Scan, 4)
		for k := range scans {
			n := dim * rapid.IntRange(0, 3).Draw(t, "points")
			scans[k] = model.Scan{Dim: dim, Data: rapid.SliceOfN(rapid.Float64Range(-1e30, 1e30), n, n).Draw(t, "values")}
		}
		var text bytes.Buffer
		w := NewScanWriter(&text, []Sensor{{}}, dim)
		for k, scan := range scans {
			w.Write("", k+1, &model.Look{Scan: scan})
		}
		_ = w.Flush()
		table, err := parse(text.String(), Scans, Options{}, quiet)
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Repeat([]model.Scan{{Dim: dim}}, len(scans))
		for _, look := range table.Looks() {
			got[look.Step-1] = look.Scan
		}
		if fmt.Sprint(got) != fmt.Sprint(scans) {
			t.Fatalf("%s is misread", &text)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("1,4,10,20,4,8,1,-1,-1,-1\n", 0.0)
	f.Add("time,mmsi,lat,lon,alt [ft]\n0,7,50,1,\n3.5,7,50.001,1,90\n30,7,51,1,9\n", -10.0)
	for _, form := range forms() {
		f.Add(form.text, form.options.StepLength)
	}
	f.Fuzz(func(t *testing.T, text string, stepLength float64) {
		for _, role := range []Role{Scans, Truth} {
			got, err := load(text, role, Options{StepLength: math.Abs(stepLength), Resample: stepLength < 0})
			if err != nil && !input.AtFault(err) || strings.Contains(got, "NaN") || strings.Contains(got, "Inf") {
				t.Fatalf("got %q, %v", got, err)
			}
		}
	})
}

func TestDoubtfulFilesWarnOrAreRefused(t *testing.T) {
	numbered := Options{Columns: map[string]string{"step": "1", "x": "2", "y": "3"}}
	for text, c := range map[string]struct {
		options Options
		want    string
	}{
		"1,NaN,3\n2,4,5":                       {numbered, "line 1: column 2"},
		"time,x\n1000,0\n2000,1\n3000,2":       {Options{StepLength: 1}, "one step in 1000"},
		"time,x\n45784.1,0\n45784.2,1":         {Options{StepLength: 2}, "fall in one step"},
		"frame,x\n1,0\n2,1":                    {Options{StepLength: 0.5}, "counts frames"},
		"step,x\n1,0\n2,1\n3,1\n1,0\n2,1\n3,2": {Options{}, "line 5: time starts again"},
		"step,lat,lon\n1,0,0\n2,0,0.1\n3,0,9":  {Options{}, "more than 500 km"},
		"step,lat,lon\n1,120,40":               {Options{}, "swap the columns"},
		`[{"step": 1, "x": 2}]`:                {Options{}, "is JSON"},
	} {
		var said string
		if _, err := parse(text, Scans, c.options, func(format string, args ...any) { said += fmt.Sprintf(format, args...) }); !strings.Contains(fmt.Sprint(said, err), c.want) {
			t.Errorf("%q gives %q and %v, want %q", text, said, err, c.want)
		}
	}
}
