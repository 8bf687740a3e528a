package datafile

import "regexp"

// foreign recognises, by the start of a file, formats that are not read.
var foreign = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"JSON", regexp.MustCompile(`\A\s*(\{\s*("|\})|\[\s*([\[{\]]|[-\d.]+\s*,))`)},
	{"XML", regexp.MustCompile(`\A\s*<[?!A-Za-z]`)},
	{"YAML", regexp.MustCompile(`\A(\s*#.*\n)*\s*(%YAML|---[ \t]*\n(\s*#.*\n)*\s*(- |[\w"]+:)|- [\w"]+:\s|- [\[{]|([\w"]+:([ \t].*)?\n+)*[\w"]+:[ \t]*\n+([ \t]*- |[ \t]+[\w"]+:))`)},
	{"in KITTI's tracking format", regexp.MustCompile(`\A\s*\d+ +-?\d+ +[A-Za-z_]+( +[-+.\deE]+){14,15} *(\n|\z)`)},
	{"in KITTI's object format", regexp.MustCompile(`\A\s*[A-Z][A-Za-z_]+( +[-+.\deE]+){14,15} *(\n|\z)`)},
	{"a MOTS file of masks", regexp.MustCompile(`\A\s*(\d+ ){5}\S*[A-Za-z]\S{8,}(\n|\z)`)},
	{"NMEA sentences", regexp.MustCompile(`\A\s*[!$][A-Z]{5},`)},
}

// foreignFormat names the format of a text that is not a table, or returns "".
func foreignFormat(text string) string {
	for _, f := range foreign {
		if f.pattern.MatchString(text[:min(len(text), 4096)]) {
			return f.name
		}
	}
	return ""
}
