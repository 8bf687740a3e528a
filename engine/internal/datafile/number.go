package datafile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// largest bounds a coordinate, so that its square cannot overflow.
const largest = 1e100

// numberReader reads one file's numbers, and holds it to one decimal mark.
type numberReader struct {
	declared, hint       string // hint names the option
	pointLine, commaLine int    // where each was first seen
	first                string // the first number with a mark
	sure                 bool   // some mark cannot be a thousands separator
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// grouped matches a number with thousands separators, by its decimal mark.
var grouped = map[string]*regexp.Regexp{
	"point": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`),
	"comma": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`),
}

// read returns the number, or what is wrong with it.
func (n *numberReader) read(text string, line int) (_ float64, problem string) {
	if v, point, ok := plainDecimal(text); ok && (!point || n.sure && n.commaLine == 0 && n.declared == "") {
		return v, ""
	}
	text = strings.Replace(text, "−", "-", 1)
	point, comma := strings.Contains(text, "."), strings.Contains(text, ",")
	switch {
	case (n.declared == "point" && comma || n.declared == "comma" && point) && !grouped[n.declared].MatchString(text):
		return 0, "which does not fit the decimal " + n.declared + " that was declared: " +
			"-decimal holds for every file, " +
			"so save them all with the same decimal mark, or give score -truth-decimal or -estimate-decimal"
	case n.declared == "point":
		text = strings.ReplaceAll(text, ",", "")
	case n.declared == "comma":
		text = strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), ",", ".")
	case point && comma:
		return 0, "which has a thousands separator: remove it, or give " + n.hint
	case point && n.commaLine > 0, comma && n.pointLine > 0:
		return 0, fmt.Sprintf("but line %d has the other decimal mark: use one, or if one separates thousands give %s", max(n.commaLine, n.pointLine), n.hint)
	case comma:
		n.note(&n.commaLine, text, line)
		text = strings.Replace(text, ",", ".", 1)
	case point:
		n.note(&n.pointLine, text, line)
	}
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), strings.ContainsAny(text, "xX_"):
		return 0, "which is not a number: mend it, or leave the row out"
	case !(math.Abs(v) <= largest):
		return 0, "which is not a finite number below 1e100: leave the row out, as a missing step is a hole"
	}
	return v, ""
}

// plainDecimal reads a sign, up to 15 digits and perhaps a point, which is most of a file. The digits
// and the power of ten are then both exact, so their quotient is what strconv.ParseFloat gives.
func plainDecimal(text string) (v float64, point, ok bool) {
	const mostDigits = 15
	unsigned := strings.TrimPrefix(text, "-")
	whole, digits, decimals := int64(0), 0, 0
	for i := range len(unsigned) {
		switch c := unsigned[i]; {
		case c >= '0' && c <= '9' && digits < mostDigits:
			whole, digits = 10*whole+int64(c-'0'), digits+1
		case c == '.' && !point:
			point, decimals = true, len(unsigned)-1-i
		default:
			return 0, false, false
		}
	}
	v = float64(whole)
	if decimals > 0 {
		v /= math.Pow10(decimals)
	}
	if len(unsigned) < len(text) {
		v = -v
	}
	return v, point, digits > 0
}

func (n *numberReader) note(firstLine *int, text string, line int) {
	if *firstLine == 0 {
		*firstLine, n.first = line, text
	}
	n.sure = n.sure || !thousands.MatchString(text)
}

// isMissing reports whether a field is one of the ways to write that there is no value.
func isMissing(field string) bool {
	if field == "" {
		return true
	}
	if last := field[len(field)-1]; len(field) > 9 || last >= '0' && last <= '9' {
		return false
	}
	return slices.Contains([]string{"", "nan", "na", "n/a", "null", "none", "inf", "infinity"}, strings.ToLower(strings.TrimLeft(field, "+-")))
}
