package datafile

import "testing"

func TestChoiceOfColumns(t *testing.T) {
	check(t, []example{
		{"usual names", truth("North,ID,Frame,East\n2,a,1,3"), plain,
			want{holds: "1: 3,2", says: "from Frame|track from ID|East, North|commas|1 states of 1 tracks|none"}},
		{"named", truth("n,Obj,u,v\n1,a,2,3"), naming("step=n,track=obj,x=u,y=v"), want{holds: "1: 2,3"}},
		{"numbered", truth("a,5,2\nb,6,2"), naming("step=3,track=1,x=2"), want{holds: "2: 5; 2: 6", says: "no header"}},
		{"number too large", truth("1,5,2"), naming("step=4,track=1,x=2"), want{fails: "3 columns|number 4"}},
		{"no header", truth("1,5,2"), plain, want{fails: "step=1,track=2,x=3,y=4"}},
		{"no step", truth("track,x,y\na,1,2"), plain, want{fails: "step=NAME"}},
		{"no track", truth("step,x,y\n1,1,2"), plain, want{fails: "track=NAME"}},
		{"no position", truth("step,id,u\n1,1,2"), plain, want{fails: "x=NAME,y=NAME"}},
		{"no longitude", truth("step,id,lat\n1,1,2"), plain, want{fails: "lon=NAME"}},
		{"no latitude", truth("step,id,lon\n1,1,2"), plain, want{fails: "lat=NAME"}},
		{"no y", truth("step,id,x,z\n1,1,2,3"), plain, want{fails: "y=NAME"}},
		{"named y is missing", truth(stepX + "1,1,2"), naming("y=v"), want{fails: `"v"|y=NAME`}},
		{"polar", scans("step,range,bearing\n1,1,2"), plain, want{fails: "range-bearing"}},
		{"weak track", truth("step,label,x\n1,a,2"), plain, want{says: "track from label"}},
		{"names as frames", truth("frame_id,t,id,x\nmap,2,a,5"), plain, want{holds: "2: 5"}},
		{"equal twins", truth("step,id,x,x\n1,a,2,2.0"), plain, want{holds: "1: 2"}},
		{"unequal twins", truth("step,id,x,x\n1,a,2,3"), plain, want{fails: "two columns"}},
		{"unused twins", truth("step,t,t,id,x\n1,4,5,a,2"), plain, want{holds: "1: 2"}},
		{"rivals", truth("step,id,px,east\n1,a,2,3"), plain, want{fails: "x=px|x=east"}},
		{"equal rivals", truth("step,id,px,east\n1,a,2,2"), plain, want{holds: "1: 2"}},
		{"our own name", truth("step,id,east,x\n1,a,2,3"), plain, want{holds: "1: 3"}},
		{"rival steps", truth("frame,k,id,x\n1,2,a,3"), plain, want{holds: "1: 3"}},
		{"a row's key", truth("k,id,target,x\n1,1,a,5\n2,2,a,6"), plain, want{says: "track from target"}},
		{"a class", truth("k,id,target,x\n1,c,a,5\n1,c,b,6\n2,c,a,7"), plain, want{says: "track from target"}},
		{"alike tracks", truth("k,id,target,x\n1,c,a,5\n2,c,a,6"), plain, want{says: "track from id"}},
		{"two tracks", truth("k,id,target,x\n1,c,a,5\n2,c,b,6\n3,d,b,7"), plain, want{fails: "track=id|track=target"}},
		{"a plain track", truth("k,track,id,x\n1,c,a,5\n2,c,b,6\n3,d,b,7"), plain, want{holds: "1: 5 6; 3: 7"}},
	})
}

func TestPolarTrajectories(t *testing.T) {
	check(t, []example{
		{"refused", result("k,id,range,bearing\n1,a,9,1"), plain, want{fails: "convert them|x=NAME"}},
	})
}
