package clitest

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"
)

// Record is a CSV row by column name.
type Record map[string]string

// Number panics if the column does not hold one.
func (r Record) Number(column string) float64 { return Must(strconv.ParseFloat(r[column], 64)) }

// ParseCSV returns the rows below the header.
func ParseCSV(text string) (records []Record) {
	rows := Must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for _, row := range rows[1:] {
		r := Record{}
		for i, name := range rows[0] {
			r[name] = row[i]
		}
		records = append(records, r)
	}
	return records
}

// SameTables checks that two result folders have the same bytes.
func SameTables(t *testing.T, a, b string) {
	t.Helper()
	for _, name := range []string{"summary.csv", "curves.csv", "paired.csv"} {
		if Read(a, name) != Read(b, name) {
			t.Errorf("%s differs between %s and %s", name, a, b)
		}
	}
}
