package datafile

import "testing"

func TestAnIDBesideTheTrack(t *testing.T) {
	const labelled = "k,label,uuid,x\n1,car,p,1\n2,car,p,2\n3,car,q,3"
	check(t, []example{
		{"uuid", truth(labelled), plain, want{warns: "label|track=uuid"}},
		{"answered", truth(labelled), naming("track=uuid"), want{holds: "1: 1 2; 3: 3"}},
		{"the same tracks", truth("k,label,uuid,x\n1,car,p,1\n2,car,p,2"), plain, want{holds: "1: 1 2"}},
		{"a row's key", truth("k,label,uuid,x\n1,car,p,1\n2,car,q,2"), plain, want{holds: "1: 1 2"}},
	})
}
