package datafile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// yearLast matches a date such as 21/06/2023 or 6.21.2023, and what follows it.
var yearLast = regexp.MustCompile(`^(\d\d?)[/.-](\d\d?)[/.-](\d{4})($|[ T,].*)`)

// dateOrder is what a whole column of such dates shows.
type dateOrder struct {
	dayFirst, monthFirst bool // A number above 12 stands there.
	severalDays          bool
}

// orderOf reads a column through, once.
func (p *rowParser) orderOf(column int) dateOrder {
	order, known := p.orders[column]
	if known {
		return order
	}
	r, previous := newReader(p.body, p.separator), ""
	for fields, err := r.read(); err == nil; fields, err = r.read() {
		if column >= len(fields) {
			continue
		}
		if found := yearLast.FindStringSubmatch(fields[column]); found != nil {
			first, _ := strconv.Atoi(found[1])
			second, _ := strconv.Atoi(found[2])
			date := strings.Join(found[1:4], "/")
			order.dayFirst = order.dayFirst || first > 12
			order.monthFirst = order.monthFirst || second > 12
			order.severalDays = order.severalDays || previous != "" && date != previous
			previous = date
		}
	}
	p.orders[column] = order
	return order
}

// yearFirst returns a field's date with the year first, if its column has only one order.
// Beside a column of times, a single day is not needed, and is left as it is.
func (p *rowParser) yearFirst(column int) string {
	found := yearLast.FindStringSubmatch(p.fields[column])
	if found == nil {
		return p.fields[column]
	}
	order := p.orderOf(column)
	if order.dayFirst == order.monthFirst || column == p.clock.date && !order.severalDays {
		return p.fields[column]
	}
	month, dayOfMonth := found[1], found[2]
	if order.dayFirst {
		month, dayOfMonth = dayOfMonth, month
	}
	return fmt.Sprintf("%s-%02s-%02s%s", found[3], month, dayOfMonth, found[4])
}
