package datafile

import "testing"

func TestColumnsLeftOut(t *testing.T) {
	check(t, []example{
		{"range rate", scans("step,x,doppler\n1,2,3"), plain,
			want{holds: "1: 2", warns: "doppler|Doppler|range_rate="}},
		{"all zero", scans("step,x,doppler\n1,2,0.0\n2,3,"), plain, want{holds: "1: 2; 2: 3"}},
		{"repeated position", scans("step,x,range,bearing\n1,2,3,1"), plain, want{holds: "1: 2"}},
		{"range beside a bearing", scans("step,bearing,range\n1,1,3"), measuring("bearing"), want{warns: "a range"}},
		{"angle beside a range", scans("step,bearing,range\n1,1,3"), measuring("range"), want{warns: "an angle"}},
		{"depth", truth("step,track,x,depth\n1,a,2,3"), plain, want{warns: "depth|axis"}},
		{"depth disowned", truth("step,track,x,depth\n1,a,2,3"), naming("z="), want{holds: "1: 2"}},
		{"depth as z", truth("step,track,x,y,depth\n1,a,2,3,4"), naming("z=depth"), want{holds: "1: 2,3,4"}},
		{"altitude", truth("step,track,x,y,alt\n1,a,2,3,4"), plain, want{warns: "alt|height"}},
		{"altitude with no z", truth("step,track,x,y,alt\n1,a,2,3,4"), naming("z="), want{holds: "1: 2,3"}},
		{"named plane", truth("step,track,x,v,alt\n1,a,2,3,4"), naming("y=v"), want{holds: "1: 2,3"}},
		{"one sensor", truth("step,track,x,sensor\n1,a,2,r\n2,a,3,r"), plain, want{holds: "1: 2 3"}},
		{"two sensors", truth("step,track,x,sensor\n1,a,2,r\n2,a,3,s"), plain, want{warns: "a sensor"}},
		{"part of a time", truth("step,track,x,nsec\n1,a,2,5"), plain, want{warns: "nsec|time"}},
	})
}
