package datafile

import "testing"

func TestPlaces(t *testing.T) {
	check(t, []example{
		{"sized box", truth("k,id,left,top,w,h\n1,a,1,2,4,6"), plain, want{holds: "1: 3,5", says: "centres"}},
		{"corners", truth("k,id,x1,y1,x2,y2\n1,a,1,2,5,8"), Options{Details: true}, want{holds: "1: 3,5,4,6"}},
		{"negative size", truth("k,id,x1,y1,x2,y2\n1,a,6,2,5,8"), plain, want{fails: "negative"}},
		{"x as a corner", truth("k,id,x,y,w,h\n1,a,1,2,4,6"), plain, want{holds: "1: 3,5", warns: "top-left|x=x,y=y"}},
		{"x as a centre", truth("k,id,x,y,w,h\n1,a,1,2,4,6"), naming("x=x,y=y"), want{holds: "1: 1,2"}},
		{"a body", truth("k,id,x,y,w,h,length\n1,a,1,2,4,6,3"), plain, want{holds: "1: 1,2"}},
		{"more axes", pair("k,id,x,y,z\n1,a,1,2,3", stepXY+"1,a,1,2"), plain, want{fails: "3 dim|-truth-columns z="}},
		{"fewer axes", truth(stepXY + "1,a,1,2"), Options{Axes: 3}, want{fails: "region|z=NAME"}},
		{"named plane", pair("k,id,x,y,z\n1,a,1,2,3", stepXY+"1,a,1,2"), naming("y=y"), want{holds: "1: 1,2 & 1: 1,2"}},
		{"up", scans("k,east,north,up\n1,1,2,3"), Options{Axes: 2}, want{holds: "1: 1,2", warns: "up|axis"}},
		{"one named axis", truth("k,id,u,v\n1,a,1,2"), naming("x=u"), want{warns: "one dimension|y=NAME"}},
		{"unlike bare files", pair("1,1,2,3", "1,1,2,3,4,5,6,7,8"), naming("step=1,track=2,x=3,y=4"),
			want{fails: "-truth-columns"}},
		{"short bare files", pair("1,1,2,3", "1,1,2,3,4,5,6,7"), naming("step=1,track=2,x=3,y=4"),
			want{holds: "1: 2,3 & 1: 2,3"}},
		// On the equator, 0.001° is 111.3195 m east or 110.5743 m north.
		{"median origin", truth("k,id,lat,lon\n1,a,0,9.999\n2,a,0,10.001"), plain,
			want{holds: "1: -111.3195,0 111.3195,0", says: "east and north of 0,10"}},
		{"origin and unit", truth("k,id,lat,lon\n1,a,0.001,0"), Options{Origin: &[2]float64{}, Unit: "km"},
			want{holds: "1: 0,0.1106"}},
		{"altitude in feet", truth("k,id,lat,lon,alt_ft\n1,a,50,1,1000"), plain, want{holds: "1: 0,0,304.8"}},
		{"height", truth("k,id,lat,lon,height\n1,a,50,1,7"), plain, want{holds: "1: 0,0,7", says: "and up"}},
		{"degrees as axes", truth("k,id,lat,lon,z\n1,a,50,1,7"), naming("x=lon,y=lat"), want{holds: "1: 0,0,7"}},
		{"radians", truth("k,id,lat_rad,lon_rad\n1,a,0,1"), plain, want{says: "0,57.296"}},
		{"metres first", truth("k,id,x,y,lat,lon\n1,a,3,4,50,1"), plain, want{holds: "1: 3,4"}},
		{"one altitude", pair("k,id,lat,lon,alt\n1,a,0,0,7", "k,id,lat,lon\n1,a,0,0.001"), plain,
			want{holds: "1: 0,0 & 1: 111.3195,0", warns: "no altitude"}},
		{"no origin", pair("k,id,lat,lon\n1,a,0,0", stepXY+"1,a,1,2"), plain, want{fails: "-origin"}},
		{"not a latitude", truth("k,id,lat,lon\n1,a,90.5,0"), plain, want{fails: "line 2|90.5"}},
		{"AIS marks", truth("k,id,lat,lon\n1,a,0,0\n2,a,91,0\n3,a,0,181\n4,a,,0\n5,a,,"), plain,
			want{holds: "1: 0,0", warns: "line 3|no position|4 in all"}},
		{"missing altitude", truth("k,id,lat,lon,alt\n1,a,0,0,1\n2,a,0,0,"), plain, want{warns: "no altitude|alt="}},
		{"within 500 km", scans("k,lat,lon\n1,0,4.4"), Options{Origin: &[2]float64{}}, want{says: "1 measurements"}},
		{"past 500 km", scans("k,lat,lon\n1,0,4.6\n2,0,5\n3,0,4.7"), Options{Origin: &[2]float64{}},
			want{warns: "3 rows|500 km|line 3|556 km"}},
		{"wild point", truth("k,id,lat,lon\n" + series("#,a,0,0.00#", 1, 8) + "9,a,0,20"), plain,
			want{warns: "line 10|wild|kept"}},
	})
}
