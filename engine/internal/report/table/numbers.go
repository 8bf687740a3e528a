package table

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"

	"trajbench/internal/escape"
)

// Digits writes v with the decimals that suit scale: 1234, 12.34, 1.234, 0.123.
func Digits(v, scale float64) string {
	size, decimals := math.Abs(scale), 3
	switch {
	case math.IsNaN(v):
		return "–"
	case size >= 1e9 || size < 1e-5 && size > 0:
		return strconv.FormatFloat(v, 'e', 3, 64)
	case size >= 1:
		decimals = max(3-int(math.Log10(size)), 0)
	case size > 0:
		decimals = 3 - int(math.Log10(size))
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// PlusOrMinus writes a value with its margin, if that is known.
func PlusOrMinus(value, margin float64) string {
	if math.IsNaN(margin) {
		return Digits(value, value)
	}
	return Digits(value, value) + " ± " + Digits(margin, value)
}

// Limits writes an interval with the decimals that suit scale.
func Limits(low, high, scale float64) string {
	if math.IsNaN(low) {
		return "–"
	}
	return Digits(low, scale) + " to " + Digits(high, scale)
}

// Fields returns text as the start of a CSV row.
func Fields(text ...string) []byte {
	safe := make([]string, len(text))
	for i, t := range text {
		safe[i] = escape.CSV(t)
	}
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll([][]string{safe}) // a buffer cannot fail
	return bytes.TrimSuffix(b.Bytes(), []byte("\n"))
}

// AppendRow adds a row of numbers after its start. An unknown one is left empty.
func AppendRow(b, start []byte, values ...float64) []byte {
	b = append(b, start...)
	for _, v := range values {
		b = append(b, ',')
		if !math.IsNaN(v) {
			b = strconv.AppendFloat(b, v, 'g', 10, 64)
		}
	}
	return append(b, '\n')
}

// EndWith adds a field of text to the row that AppendRow has just added.
func EndWith(b []byte, text string) []byte {
	b[len(b)-1] = ','
	return AppendRow(b, Fields(text))
}

// OneIf returns a flag as a CSV file has it.
func OneIf(flag bool) float64 {
	if flag {
		return 1
	}
	return 0
}
