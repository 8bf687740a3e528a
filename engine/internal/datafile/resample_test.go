package datafile

import "testing"

func TestResampling(t *testing.T) {
	o := Options{StepLength: 1, Resample: true}
	gap := func(most float64) Options { return Options{StepLength: 2, Resample: true, MaxGap: most} }
	steady := timeX + series("#,a,#", 1, 4)
	long := timeX + series("#,a,#", 1, 30)
	check(t, []example{
		{"interpolation", truth(timeX + "0,a,0\n0.5,a,1\n2.5,a,9"), o, want{holds: "1: 0 3 7", says: "resampled"}},
		{"five intervals", truth(steady + "9,a,9"), o, want{holds: "1: 1 2 3 4 5 6 7 8 9"}},
		{"six intervals", truth(steady + "10,a,10"), o, want{holds: "1: 1 2 3 4 - - - - - 10"}},
		{"three steps", truth(timeX + series("0.#,a,0", 0, 3) + "3.2,a,0"), o, want{holds: "1: 0 0 0 0"}},
		{"past three steps", truth(timeX + series("0.#,a,0", 0, 3) + "3.4,a,0"), o,
			want{holds: "1: 0", says: "1 that have no step"}},
		{"slow track", truth(long + "1,b,0\n101,b,0"), o, want{says: "131 states"}},
		{"too slow a track", truth(long + "1,b,0\n102,b,0"), o, want{says: "32 states"}},
		{"at the gap", truth(timeX + "0,a,0\n4,a,8"), gap(4), want{holds: "1: 0 4 8"}},
		{"past the gap", truth(timeX + "0,a,0\n4,a,8"), gap(3.9), want{holds: "1: 0 - 8"}},
		{"repeat", truth(timeX + "0,a,1\n0,a,2\n1,a,3"), o, want{holds: "1: 1 3", warns: "line 3|repeat"}},
		{"jump of 50", truth(steady + "5,a,54"), o, want{holds: "1: 1 2 3 4 54"}},
		{"jump of 51", truth(steady + "5,a,55"), o, want{holds: "1: 1 2 3 4", warns: "line 6|wild"}},
		{"wild start", truth(steady + "0,a,-50"), o, want{holds: "2: 1 2 3 4", warns: "wild"}},
		{"slow jump", truth(steady + "6,a,64"), o, want{holds: "1: 1 2 3 4 34 64"}},
		{"three wild points", truth(steady + series("#,a,90#", 5, 7)), o, want{warns: "wild|3 in all"}},
		{"four far points", truth(long + series("3#,a,90#", 1, 4)), o, want{says: "34 states"}},
		{"equal stretches", truth(timeX + "1,a,1\n2,a,2\n3,a,900\n4,a,901"), o, want{holds: "1: 1 2 900 901"}},
		{"nearest step", scans("t,x\n0,1\n1.4,2\n1.6,3"), o, want{holds: "1: 1; 2: 2; 3: 3"}},
		{"merged scans", scans("t,x\n0,1\n0.2,2"), o, want{holds: "1: 1 2", warns: "merged"}},
		{"nearly one time", scans("t,x\n0,1\n1,2\n1.05,3"), o, want{holds: "1: 1; 2: 2 3"}},
		{"early scans", scans("t,x\n0.4,1\n0.6,2\n2,3"), Options{StepLength: 1, Resample: true, StartTime: "1"},
			want{holds: "1: 2; 2: 3", warns: "before the start"}},
	})
}
