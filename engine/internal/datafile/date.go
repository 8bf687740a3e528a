package datafile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"trajbench/engine/internal/input"
)

// dateLayouts each have one reading: the year comes first, or the month is in letters.
var dateLayouts = func() (layouts []string) {
	for _, date := range []string{"2006-01-02", "2-Jan-2006", "2 Jan 2006", "Jan 2 2006", "2 January 2006", "January 2 2006", "2006-Jan-2", "2-January-2006"} {
		for _, clock := range []string{" 15:04:05", " 15:04:05Z07:00", " 15:04:05Z0700", " 15:04:05 Z07:00", " 15:04:05 Z0700", " 15:04", "", " 3:04:05 PM"} {
			layouts = append(layouts, date+clock)
		}
		if len(layouts) < 9 {
			layouts = append(layouts, "15:04:05", "15:04:05Z07:00", "3:04:05 PM")
		}
	}
	return layouts
}()

var monthName = regexp.MustCompile(`(?i)(^|[^a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

// parseDate returns seconds since 1970. A time with no zone is taken as UTC.
func parseDate(text string) (float64, error) {
	plain := strings.ReplaceAll(strings.ReplaceAll(strings.TrimSuffix(text, " UTC"), "/", "-"), ", ", " ")
	if len(plain) > 10 && plain[10] == 'T' {
		plain = plain[:10] + " " + plain[11:]
	}
	for i := 0; len(plain) >= len("1:00:00") && i < len(dateLayouts); i++ {
		if t, err := time.Parse(dateLayouts[i], plain); err == nil {
			if t.Year() == 0 {
				t = t.AddDate(1970, 0, 0)
			}
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9, nil
		}
	}
	return 0, fmt.Errorf("%q is not a date that has one reading: write it year first, as 2024-03-01 12:00:05.5", input.Clip(text))
}

// parseDuration returns the seconds in a number with a unit of time, such as "0.5 sec".
func parseDuration(text string) (seconds float64, ok bool) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	u := units[strings.ToLower(text[len(number):])]
	v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	return v * u.size, err == nil && u.of == duration && math.Abs(v) <= largest
}
