package datafile

import "testing"

func TestDoubts(t *testing.T) {
	check(t, []example{
		{"comma or thousands", truth("k\tid\tx\n1\ta\t1,234"), plain, want{fails: "1,234|-decimal"}},
		{"comma with semicolons", truth("k;id;x\n1;a;1,234"), plain, want{holds: "1: 1.234", says: "semicolons"}},
		{"stacked runs", truth("run,k,id,x\n1,1,a,5\n1,2,a,5\n2,2,b,6\n2,3,b,6"), plain, want{fails: "-select run=1"}},
		{"runs in turn", truth("run,k,id,x\n2,1,a,5\n1,2,a,6"), plain, want{holds: "1: 5 6"}},
		{"selected run", truth("run,k,id,x\n1,1,a,5\n2.0,1,a,6"), Options{Select: keyed("run=2")},
			want{holds: "1: 6", says: "1 that are not selected"}},
		{"nothing selected", truth("run,k,id,x\n1,1,a,5"), Options{Select: keyed("run=2")}, want{fails: "no row"}},
		{"three keys", truth(stepX + series("#,#,5", 1, 3)), plain, want{warns: "track of its own"}},
		{"two keys", truth(stepX + series("#,#,5", 1, 2)), plain, want{holds: "1: 5; 2: 5"}},
		{"keys at one step", truth(stepX + series("1,#,#", 1, 3)), plain, want{holds: "1: 1; 1: 2; 1: 3"}},
		{"passes", scans("k,x\n" + series("#,1", 1, 3) + series("#,2", 1, 3)), plain, want{warns: "line 5|2 passes"}},
		{"short passes", scans("k,x\n1,1\n2,1\n1,2\n2,2"), plain, want{holds: "1: 1 2; 2: 1 2"}},
		{"unsorted", scans("k,x\n" + series("#,1", 1, 4) + series("#,2", 2, 4)), plain, want{says: "7 measurements"}},
		{"a repeat in 49", scans("k,x\n1,1\n" + series("1,#", 1, 48)), plain, want{warns: "line 3|as 1 row"}},
		{"a repeat in 50", scans("k,x\n1,1\n" + series("1,#", 1, 49)), plain, want{says: "50 measurements"}},
		{"case", truth(stepX + "1,A,1\n1,a,2"), plain, want{warns: `"A"|case`}},
		{"reserved id", truth(stepX + "1,65535,1"), plain, want{warns: "65535"}},
		{"only detections", truth(stepX + "1,-1,1"), plain, want{fails: "detections"}},
	})
}

func TestIDsThatDifferInCase(t *testing.T) {
	check(t, []example{
		{"neither is lower case", truth(stepX + "1,Ab,1\n2,AB,2"), plain, want{warns: "only in case"}},
	})
}

func TestIDsThatLookAlike(t *testing.T) {
	check(t, []example{
		{"a full stop", truth(stepX + "1,ab.,1\n2,ab,2"), plain, want{warns: "spell them alike"}},
		{"an accent", truth(stepX + "1,\u00e9,1\n2,e\u0301,2"), plain, want{warns: "spell them alike"}},
	})
}
