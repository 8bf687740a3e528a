package datafile

import "testing"

func TestColumnsForEachObject(t *testing.T) {
	check(t, []example{
		{"numbered", truth("k,x1,y1,x2,y2\n1,1,2,3,4\n2,,,5,6"), plain,
			want{holds: "1: 1,2; 1: 3,4 5,6", says: "2 objects"}},
		{"named", truth("k,a.x,a.y,a.z,bX,bY,bZ\n1,1,2,3,4,5,6"), plain, want{holds: "1: 1,2,3; 1: 4,5,6"}},
		{"one lacks z", truth("k,x_a,y_a,z_a,2x,2y,x_d\n1,1,2,3,4,5,6"), plain, want{holds: "1: 1,2; 1: 4,5"}},
		{"one object", truth("k,a_x,a_y\n1,1,2"), plain, want{fails: "track"}},
		{"DeepLabCut", truth("scorer,n,n\nbodyparts,nose,nose\ncoords,x,y\n0,1,2"), plain,
			want{holds: "1: 1,2", says: "DeepLabCut"}},
		{"box", scans("k,x1,y1,x2,y2\n1,1,2,3,4"), plain, want{holds: "1: 2,3", warns: "corners|right="}},
		{"scored box", scans("k,x1,y1,x2,y2,conf\n1,1,2,3,4,1"), plain, want{holds: "1: 2,3"}},
		{"inside out", scans("k,x1,y1,x2,y2\n1,1,5,3,4"), plain, want{holds: "1: 1,5 3,4"}},
	})
}

func TestWhatIsAnObject(t *testing.T) {
	check(t, []example{
		{"letters", scans("k,x_a,y_a,x_b,y_b,x_c,y_c\n1,1,2,3,4,5,6"), plain, want{holds: "1: 1,2 3,4 5,6"}},
		{"centre", scans("k,x_c,y_c,x_w,y_w\n1,1,2,3,4"), plain, want{holds: "1: 1,2"}},
		{"velocity", truth("k,a.pos.x,a.pos.y,a.vel.x,a.vel.y\n1,1,2,3,4"), plain,
			want{holds: "1: 1,2"}},
		{"velocity wanted", truth("k,a.pos.x,a.pos.y,a.vel.x,a.vel.y\n1,1,2,3,4"), Options{Details: true},
			want{holds: "1: 1,2", warns: "velocities are not read|a.vel.x"}},
		{"own ship", truth("k,a.x,a.y,ownship.x,ownship.y\n1,1,2,3,4"), plain,
			want{says: "(a, ownship)", warns: "ownship.x|platform"}},
		{"prediction", truth("k,a.x,a.y,a.pred.x,a.pred.y\n1,1,2,3,4"), plain, want{warns: "a.pred.x|extends"}},
		{"a longer number", truth("k,a1.x,a1.y,a10.x,a10.y\n1,1,2,3,4"), plain, want{says: "(a1, a10)"}},
		{"orientation", truth("k,a.x,a.y,a.orientation.x,a.orientation.y,b.x,b.y\n1,1,2,0,1,3,4"), plain,
			want{holds: "1: 1,2; 1: 3,4", warns: "orientation"}},
		{"slots", truth("k,o1.id,o1.p.x,o1.p.y,o10.id,o10.p.x,o10.p.y\n1,7,1,1,8,5,5\n2,8,6,6,7,2,2"), plain,
			want{holds: "1: 1,1 2,2; 1: 5,5 6,6", says: "track from o1.id"}},
		{"numbered slots", truth("k,id1,x1,y1,id2,x2,y2\n1,7,1,1,8,5,5\n2,8,6,6,,,"), plain,
			want{holds: "1: 1,1; 1: 5,5 6,6"}},
	})
}

func TestEachObjectHasItsUnit(t *testing.T) {
	metres := Options{Unit: "m"}
	check(t, []example{
		{"feet", truth("k,a.x [m],a.y [m],b.x [ft],b.y\n1,1,2,10,20"), plain,
			want{holds: "1: 1,2; 1: 3.048,6.096", says: "m from ft"}},
		{"km first", truth("k,a.x [km],a.y [km],b.x [m],b.y [m]\n1,1,2,3,4"), plain,
			want{holds: "1: 3,4; 1: 1000,2000"}},
		{"unstated", truth("k,a.x [km],a.y [km],b.x,b.y\n1,1,2,3,4"), metres,
			want{holds: "1: 1000,2000; 1: 3000,4000", warns: "b.x|km"}},
		{"pixels", truth("k,a.x [m],a.y [m],b.x [px],b.y [px]\n1,1,2,3,4"), plain, want{fails: "b.x|px"}},
	})
}
