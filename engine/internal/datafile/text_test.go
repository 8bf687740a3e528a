package datafile

import "testing"

func TestTextAndRows(t *testing.T) {
	check(t, []example{
		{"title", truth("My run\nstep track x follow\n\nk|id|x\n# note\n1|a|5\nk|id|x\n||\n2|a|6"), plain,
			want{holds: "1: 5 6", says: "bars"}},
		{"commented header", truth("# k id x\n1 a 5"), plain, want{holds: "1: 5", says: "spaces"}},
		{"another separator", truth(stepX + "1\ta\t5"), plain, want{holds: "1: 5", says: "tabs"}},
		{"line after header rows", truth("title\n" + stepX + "a,b,c\n1,a,5\n2,a,b"), plain,
			want{fails: "line 5|number"}},
		{"unknown header", truth("a,b,c\n1,2,3"), plain, want{fails: "line 1|step=NAME"}},
		{"no header", truth("hello"), plain, want{fails: "no header|x=NAME"}},
		{"counting row", truth("0,1,2\n1,1,3"), naming("step=1,track=2,x=3"), want{holds: "1: 2 3", warns: "as data"}},
		{"counting header", truth("0,1,2\n1,1,3.5"), naming("step=1,track=2,x=3"),
			want{holds: "1: 3.5", warns: "skipped"}},
		{"bare selection", scans("9,9\n1,5,7"), Options{Columns: keyed("step=1,x=2"), Select: keyed("1=1")},
			want{holds: "1: 5", warns: "one dimension"}},
		{"short row", truth(stepXY + "1,a,5,6\n2,a,5"), plain, want{fails: "line 3|3 fields|has 4"}},
		{"long row", truth(stepX + "1,a,5\n2,a,5,6"), plain, want{fails: "line 3|4 fields"}},
		{"open quotation", truth(stepX + "1,a,5\n2,\"a,5"), plain, want{fails: "line 3|quotation"}},
		{"spreadsheet error", truth(stepX + "1,a,5\n#REF!,a,5"), plain, want{fails: "line 3"}},
		{"id with a hash", truth("id,k,x\n#1,1,5"), plain, want{holds: "1: 5"}},
		{"holes", truth(stepX + "1,a,5\n2,a,\n3,a,-inf\n4,a,6"), plain,
			want{holds: "1: 5 - - 6", says: "2 that have no"}},
		{"no ids", truth(stepX + "1,a,5\n1,,1\n1,nan,1\n1,NaN,1\n1,None,1\n1,null,1"), plain,
			want{warns: "no id|5 in all"}},
		{"numeric ids", truth(stepX + "1,7,1\n2,7.0,2\n3,7.0e+00,3\n1,7.5,4"), plain, want{holds: "1: 1 2 3; 1: 4"}},
		{"two states", truth(stepX + "1,b,1\n2,a,1\n1,a,1\n1,a,2"), plain, want{fails: "line 5|line 4|-select"}},
		{"two reports", truth(timeX + "1,a,1\n1,a,2"), bySecond, want{fails: "already|-resample"}},
		{"declared comma", truth("k;id;x\n1;a;1.234,5"), Options{Decimal: "comma"}, want{holds: "1: 1234.5"}},
		{"declared point", truth("k;id;x\n1;a;1,234.5"), Options{Decimal: "point"}, want{holds: "1: 1234.5"}},
		{"both marks", truth("k;id;x\n1;a;1,234.5"), plain, want{fails: "thousands"}},
		{"changing mark", truth("k;id;x\n1;a;1,5\n2;a;1.5"), plain, want{fails: "line 3|line 2|mark"}},
		{"empty result", pair(stepX+"1,a,5", ""), plain, want{holds: "1: 5 & ", says: "empty", warns: "missed"}},
		{"JSON", truth(`{"a": 1}`), plain, want{fails: "JSON|step,track,x,y"}},
		{"XML", scans("<a>"), plain, want{fails: "XML|step,x,y"}},
	})
}

func TestTitlesAreToldFromRowsWithNoHeader(t *testing.T) {
	o := naming("step=1,track=2,x=3,y=4")
	check(t, []example{
		{"one number", truth("run,number,3\n1,a,5,6"), o, want{holds: "1: 5,6"}},
		{"numbers elsewhere", truth("run,of,day,1,2\n1,a,5,6"), o, want{holds: "1: 5,6"}},
		{"mostly words", truth("1,a,5,6,b,c,d"), o, want{holds: "1: 5,6"}},
		{"bad position", truth("1,a,b,6"), o, want{fails: "line 1|not a number"}},
	})
}
