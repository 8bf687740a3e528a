package datafile

import "testing"

func TestMOTRules(t *testing.T) {
	const (
		pedestrian = "1,1,0,0,2,2,1,1,1\n"
		static     = pedestrian + "1,2,10,0,4,2,0,7,1"
		vehicle    = pedestrian + "1,2,10,0,4,2,0,6,1"
		found      = "1,1,0,0,2,2,1,-1,-1,-1\n"
		both       = found + "1,2,10,0,4,2,1,-1,-1,-1"
		kept       = "1: 1,1 & 1: 1,1; 1: 12,1"
		removed    = "1: 1,1 & 1: 1,1"
	)
	byPath := pair(vehicle, both)
	byPath[0].Path = "MOT17/MOT20-01/gt.txt"
	check(t, []example{
		{"distractor", pair(static, both), plain, want{holds: removed, says: "distractor|MOT17|MOTChallenge"}},
		{"overlap above half", pair(static, found+"1,2,10,0,2.1,2,1,-1,-1,-1"), plain, want{holds: removed}},
		{"overlap below half", pair(static, found+"1,2,10,0,1.9,2,1,-1,-1,-1"), plain, want{says: "2 states"}},
		{"class 6", pair(vehicle, both), plain, want{holds: kept, warns: "MOT20"}},
		{"MOT20", pair(vehicle, both), Options{Benchmark: "mot20"}, want{holds: removed}},
		{"MOT20 by path", byPath, plain, want{holds: removed}},
		{"MOT15", pair(static, both), Options{Benchmark: "MOT15"}, want{holds: kept}},
		{"no flags", truth(pedestrian + "1,2,10,0,4,2,1,3,1"), plain, want{says: "2 states", warns: "classes"}},
		{"own classes", truth(pedestrian + "1,2,10,0,4,2,1,3,1\n1,3,20,0,4,2,0,3,1"), plain,
			want{says: "2 states", warns: "-benchmark"}},
		{"pedestrians", truth("1,2,10,0,4,2,1,3,1\n" + pedestrian), Options{Benchmark: "MOT16"},
			want{holds: "1: 1,1", says: "not pedestrians"}},
		{"all flagged", truth("1,1,0,0,2,2,0,-1,-1,-1"), plain, want{warns: "no rows|confidence="}},
		{"result with 0", result("1,1,0,0,2,2,0,-1,-1,-1"), plain, want{holds: "1: 1,1"}},
		{"detections", scans("1,-1,0,0,2,2,0"), plain, want{holds: "1: 1,1"}},
		{"confidence", scans("1,-1,0,0,2,2,0.5\n2,-1,0,0,2,2,0.4"), Options{MinConfidence: new(0.5)},
			want{holds: "1: 1,1", says: "below 0.5"}},
		{"world", truth("1,1,-1,-1,-1,-1,1,3,4,-1"), plain, want{holds: "1: 3,4", says: "world"}},
		{"world in 3D", truth("1,1,0,0,0,0,1,0,4,5"), plain, want{holds: "1: 0,4,5"}},
		{"world and boxes", pair("1,1,0,0,0,0,1,3,4,5", found), plain, want{fails: "boxes alone"}},
		{"boxes first", truth("1,1,0,0,2,2,1,3,4,0"), plain, want{holds: "1: 1,1"}},
		{"unsure", truth("1,1,0,0,2,2,1"), plain, want{holds: "1: 1,1", warns: "track=2,x=3"}},
		{"velocities", truth("1,1,1,1,2,3,1\n2,1,3,4,2,3,1\n3,1,5,7,2,3,1"), plain, want{fails: "velocities"}},
		{"slow boxes", truth(series("#,1,#,1,2,3,1", 1, 3)), plain, want{warns: "boxes"}},
		{"pandas", truth(",0,1,2,3,4,5,6,7,8\n0," + pedestrian), plain, want{holds: "1: 1,1", warns: "skipped"}},
	})
}
