package datafile

import (
	"strings"
	"testing"
)

func TestClocks(t *testing.T) {
	check(t, []example{
		{"frames first", truth("k,t,id,x\n3,0.5,a,5"), plain, want{holds: "3: 5", says: "step from k"}},
		{"times with a length", truth("k,t,id,x\n3,0.5,a,5"), bySecond, want{holds: "1: 5", says: "step from t"}},
		{"the common clock", pair("k,t,id,x\n3,1,a,5", timeX+"1,a,6"), plain, want{holds: "1: 5 & 1: 6"}},
		{"named step", truth("n,t,id,x\n3,0.5,a,5"), naming("step=n"), want{holds: "3: 5"}},
		{"time named as the step", truth(timeX + "2,a,5\n4,a,6"), naming("step=time"), want{fails: "strides"}},
		{"date and time", truth("date,t,id,x\n2024-03-01,23:59:59,a,5\n2024-03-02,00:00:00,a,6"), bySecond,
			want{holds: "1: 5 6", says: "date and t|2024-03-01T23:59:59Z"}},
		{"one doubtful date", truth("date,t,id,x\n1/3/24,10:00:00,a,5"), bySecond, want{says: "from t;|from 10:00:00"}},
		{"two doubtful dates", truth("date,t,id,x\n1/3/24,10:00:00,a,5\n2/3/24,10:00:00,a,5"), bySecond,
			want{fails: "line 3|year first"}},
		{"date beside seconds", truth("date,t,id,x\n2024-03-01,1,a,5\n2024-03-02,2,a,6\n2024-03-02,3,a,7"), bySecond,
			want{warns: "line 3|not joined"}},
		{"dates alone", truth("date,id,x\n1 Mar 2024,a,5\n2-Mar-2024,a,6\n2024/03/03,a,7"), Options{StepLength: day},
			want{holds: "1: 5 6 7"}},
		{"zones", truth(timeX + "2024-03-01T13:00:00.5+01:00,a,5\n2024-03-01 12:00:01.5 UTC,a,6"), bySecond,
			want{holds: "1: 5 6", says: "12:00:00.5Z"}},
		{"mixed forms", truth(timeX + "1,a,5\n10:00:00,a,6"), bySecond, want{fails: "line 3|mixes"}},
		{"mixed dates", truth(timeX + "2024-03-01,a,5\n10:00:00,a,6"), bySecond, want{fails: "line 3|mixes"}},
		{"durations", truth(timeX + "1 min,a,5\n61 sec,a,6"), bySecond, want{holds: "1: 5 6"}},
		{"not a duration", truth(timeX + "1 km,a,5"), bySecond, want{fails: "1 km|not a number"}},
		{"exponent", truth(timeX + "-1e-1,a,5"), bySecond, want{says: "from -0.1"}},
		{"nanoseconds", truth("sec,nsec,id,x\n1,500000000,a,5"), bySecond, want{says: "from 1.5;"}},
		{"microseconds", truth("t_ms,usec,id,x\n1,500,a,5"), bySecond, want{says: "from 1.5;"}},
		{"milliseconds", truth("sec,millis,id,x\n1700000000,250,a,5"), bySecond, want{says: "from 1700000000.25;"}},
	})
}

func TestFirstStepOfOneFile(t *testing.T) {
	files := pair(stepX+"0,a,5\n1,a,6", "step,track,x,frame\n1,1,7,10\n2,1,8,11")
	files[0].FirstStep = new(0)
	files[1].FirstStep = new(1)
	check(t, []example{{"steps of our output", files, plain, want{holds: "1: 5 6 & 1: 7 8"}}})
	var out strings.Builder
	columns := Columns{Position: []int{0}, Source: mustLoad(t, plain, files)}
	checkPrints(t, NewTrackWriter(&out, columns, 1).Flush(), "<nil>")
	checkPrints(t, out.String(), stepX)
}
