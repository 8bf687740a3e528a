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
