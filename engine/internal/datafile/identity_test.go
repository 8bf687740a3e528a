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

func TestATrackersOwnNumber(t *testing.T) {
	const broken, whole = ",x\n1,p,1,1\n2,p,1,2\n3,p,2,3", ",x\n1,p,1,1\n2,p,1,2"
	check(t, []example{
		{"TrackNo", result("k,icao24,TrackNo" + broken), plain, want{holds: "1: 1 2 3", warns: "icao24|track=TrackNo"}},
		{"trk", result("k,mmsi,trk" + broken), plain, want{warns: "mmsi|track=trk"}},
		{"TN", result("k,object_id,TN" + broken), plain, want{warns: "object_id|track=TN"}},
		{"the same tracks", result("k,mmsi,trk" + whole), plain, want{holds: "1: 1 2"}},
	})
}

func TestACourseNamedTrack(t *testing.T) {
	const rows = ",track,x\n1,p,27.5,1\n2,p,27.5,2\n3,p,28.5,3"
	check(t, []example{
		{"id", result("k,id" + rows), plain, want{warns: "course|track=id"}},
		{"callsign", result("k,callsign" + rows), plain, want{warns: "course|track=callsign"}},
		{"icao24", result("k,icao24" + rows), plain, want{holds: "1: 1 2 3"}},
		{"alone", result(stepX + "1,1.1,1\n2,1.1,2"), plain, want{holds: "1: 1 2"}},
	})
}
