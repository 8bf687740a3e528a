package datafile

import "testing"

func TestUnits(t *testing.T) {
	check(t, []example{
		{"shared", pair("k,id,x_km\n1,a,2", "k,id,x (km)\n1,a,3"), plain, want{holds: "1: 2 & 1: 3", says: "in km"}},
		{"different", pair("k,id,xKm\n1,a,2", "k,id,x_ft\n1,a,10"), plain,
			want{holds: "1: 2000 & 1: 3.048", says: "in m from km;|in m from ft;"}},
		{"one unstated", pair("k,id,x_km\n1,a,2", stepX+"1,a,3"), plain,
			want{holds: "1: 2000 & 1: 3", warns: "no unit"}},
		{"metres and unstated", pair("k,id,x_m\n1,a,2", stepX+"1,a,3"), plain, want{holds: "1: 2 & 1: 3"}},
		{"x holds for y", truth("k,id,x_m,y\n1,a,2000,3000"), Options{Unit: "km"}, want{holds: "1: 2,3"}},
		{"pixels and metres", pair("k,id,x_px\n1,a,2", "k,id,x_m\n1,a,3"), plain, want{fails: "px|convert"}},
		{"pixels as metres", truth("k,id,x_px\n1,a,2"), Options{Unit: "m"}, want{holds: "1: 2", warns: "px|-unit"}},
		{"pixels in a region", truth("k,id,x_px\n1,a,2"), Options{Unit: "m", Axes: 1}, want{warns: "length_unit"}},
		{"degrees", truth("k,id,x_deg\n1,a,2"), plain, want{warns: "lat=NAME"}},
		{"row of units", truth(stepX + "-,-,[km]\n1,a,2"), Options{Unit: "m"}, want{holds: "1: 2000"}},
		{"column of units", truth("k,id,x,unit\n1,a,2,km"), Options{Unit: "m"}, want{holds: "1: 2000"}},
		{"changing unit", truth("k,id,x,unit\n1,a,2,km\n2,a,2,m"), plain, want{fails: "line 3|one unit"}},
		{"given", truth(stepX + "1,a,2"), Options{Unit: "m", Units: keyed("x=NM")}, want{holds: "1: 3704"}},
		{"given and stated", truth("k,id,x_km\n1,a,2"), Options{Units: keyed("x=km")}, want{holds: "1: 2"}},
		{"given against stated", truth("k,id,x_km\n1,a,2"), Options{Units: keyed("x=m")}, want{fails: "no effect"}},
		{"nm alone", truth("k,id,x_nm\n1,a,2"), plain, want{holds: "1: 2"}},
		{"nm beside m", truth("k,id,x_nm\n1,a,2"), Options{Unit: "m"}, want{holds: "1: 3704", warns: "as nautical"}},
		{"nm beside um", truth("k,id,x_nm\n1,a,2"), Options{Unit: "um"},
			want{holds: "1: 0.002", warns: "as nano|x=NM"}},
		{"nm settled", truth("k,id,x_nm,y_nm\n1,a,2,3"), Options{Unit: "um", Units: keyed("x=nanometres")},
			want{holds: "1: 0.002,0.003"}},
		{"speed", truth("k,id,x,vx [km/h]\n1,a,2,36"), Options{Details: true}, want{holds: "1: 2,10"}},
		{"knots in km", truth("k,id,x,vx_kt\n1,a,2,3600"), Options{Details: true, Unit: "km"},
			want{holds: "1: 2,1.852"}},
		{"not a speed", truth("k,id,x,vx_km\n1,a,2,3"), Options{Details: true}, want{fails: "speed"}},
		{"covariance", truth("k,id,x_cm,vx,cov_x_x,cov_x_vx,cov_vx_vx\n1,a,1,2,3,4,5"),
			Options{Details: true, Unit: "mm"},
			want{holds: "1: 10,20,300,400,400,500", warns: "vx|cm/s"}},
	})
}

func TestSpeedsInWords(t *testing.T) {
	details := Options{Details: true}
	check(t, []example{
		{"per", truth("k,id,x,vx_m_per_s\n1,a,1,2"), details, want{holds: "1: 1,2"}},
		{"underscore", truth("k,id,x,vx_km_h\n1,a,1,36"), details, want{holds: "1: 1,10"}},
		{"brackets", truth("k,id,x,vx (cm per second)\n1,a,1,200"), details, want{holds: "1: 1,2"}},
		{"a time", truth("k,id,x,vx_ms\n1,a,1,2"), details, want{fails: "-units vx=m/s"}},
		{"overruled", truth("k,id,x,vx_ms\n1,a,1,2"), Options{Details: true, Units: keyed("vx=m/s")},
			want{holds: "1: 1,2"}},
	})
}
