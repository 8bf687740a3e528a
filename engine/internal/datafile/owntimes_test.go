package datafile

import "testing"

func TestOwnTimes(t *testing.T) {
	o := Options{OwnTimes: true}
	reports := timeX + series("#,a,0", 1, 9)
	check(t, []example{
		{"scans", scans("t,x\n7,1\n0.5,2\n7,3"), o, want{holds: "1: 2; 2: 1 3", says: "times of its rows"}},
		{"truth", pair(timeX+"1,a,0\n3,a,4", timeX+"1,a,7\n2,a,8\n3,a,9"), o, want{holds: "1: 0 2 4 & 1: 7 8 9"}},
		{"given times", truth(timeX + "0,a,0\n4,a,8"), Options{OwnTimes: true, Times: []float64{3, 1, 1, 5}},
			want{holds: "1: 2 6"}},
		{"no times", scans("step,x\n1,1"), o, want{fails: "time=NAME"}},
		{"Unix microseconds", scans("t,x\n1700000000000000,1"), o, want{fails: "time=us"}},
		{"a tenth unscored", pair(reports+"15,b,0", reports+"5,,"), o, want{says: "9 states"}},
		{"more unscored", pair(reports+"15,b,0\n-5,c,0\n14,b,0\n-4,c,0", reports+"5,,"), o, want{warns: "15%"}},
		{"seconds of the day", scans("t,x\n86399,1\n0,2"), o, want{holds: "1: 1; 2: 2", warns: "midnight"}},
		{"wrap", scans("t,x\n900,1\n901,2\n1,3\n2,4"), o, want{warns: "line 4|wrapped"}},
		{"short fall", scans("t,x\n6,1\n7,2\n1,3\n2,4"), o, want{holds: "1: 3; 2: 4; 3: 1; 4: 2"}},
		{"longer fall", scans("t,x\n7,1\n8,2\n1,3\n2,4"), o, want{warns: "wrapped"}},
		{"another track", truth(timeX + "900,a,1\n901,a,2\n1,b,3\n2,b,4"), o, want{holds: "1: 3 4; 3: 1 2"}},
	})
}

func TestTimesOfSteps(t *testing.T) {
	table := mustLoad(t, Options{OwnTimes: true}, scans("t,x\n1,0\n2,0\n5,0"))
	checkPrints(t, table.Times(), "[1 2 5]")
	checkPrints(t, []float64{table.Time(1), table.Time(3), table.Time(5)}, "[1 5 11]")
	checkPrints(t, mustLoad(t, Options{StepLength: 2}, scans("t,x\n1,0")).Time(3), "6")
}

func TestTracksWithTimesOfTheirOwn(t *testing.T) {
	own := Options{OwnTimes: true}
	check(t, []example{
		{"staggered", result(timeX + series("#,a,1\n#.5,b,2", 1, 4)), own, want{warns: "times of their own|-resample"}},
		{"together", result(timeX + series("#,a,1\n#,b,2", 1, 4)), own, want{}},
	})
}

func TestClocksThatDiffer(t *testing.T) {
	own := Options{OwnTimes: true}
	check(t, []example{
		{"no overlap", pair(timeX+"1700000001,a,1\n1700000002,a,2", timeX+"22:13:21,a,1\n22:13:22,a,2"), own,
			want{warns: "do not overlap|1700000001 to 1700000002|22:13:21 to 22:13:22"}},
		{"zone in the heading", result("time (UTC+1),id,x\n2023-11-14 23:13:21,a,1"), own, want{warns: "UTC+1|zone"}},
		{"zone in both", result("time (UTC+1),id,x\n2023-11-14T23:13:21+01:00,a,1"), own, want{holds: "1: 1"}},
		{"UTC", result("time (UTC),id,x\n2023-11-14 23:13:21,a,1"), own, want{holds: "1: 1"}},
	})
}
