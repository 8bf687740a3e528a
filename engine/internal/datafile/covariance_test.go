package datafile

import (
	"testing"

	"trajbench/tm"
)

func TestACovarianceOfThePositionAlone(t *testing.T) {
	set, details, _ := mustLoad(t, Options{Details: true}, result("k,id,x,vx,cov_x_x\n1,a,4,9,4")).Detailed()
	frame := tm.Frame{Truth: []tm.State{{Values: []float64{0, 1}}}, Estimate: []tm.State{{Values: set[0].States.At(0)}}}
	details.Unpack(frame.Estimate, 1)
	matcher := tm.Matcher{Space: tm.Space{C: 10, Axes: 1, Velocities: true}}
	c := matcher.Step(&frame)
	checkPrints(t, []float64{c.NEESSum, c.Degrees, c.Trace, c.VelocitySquares}, "[4 1 4 64]")
}

func TestCovariancesThatAreNotPositiveDefinite(t *testing.T) {
	const header = "k,id,x,y,vx,vy,cov_x_x,cov_x_y,cov_y_y\n1,a,0,0,0,0,4,1,4\n2,a,0,0,0,0,"
	for row, words := range map[string]string{"1,2,1": "line 3|1 of 2", "0,0,0": "1 of 2", "2,1,2": "", ",,": ""} {
		var warnings string
		tables, err := Load(Options{Details: true}, collect(&warnings), result(header+row)...)
		if err != nil {
			t.Fatal(err)
		}
		tables[0].CheckCovariances()
		checkWords(t, "warning", warnings, words)
	}
}

func TestUnitsOfACovariance(t *testing.T) {
	metres := Options{Details: true, Unit: "m"}
	check(t, []example{
		{"brackets", result("k,id,x [km],cov_x_x [m^2]\n1,a,1,9"), metres, want{holds: "1: 1000,9"}},
		{"suffix", result("k,id,x,cov_x_x_cm2\n1,a,1,20000"), metres, want{holds: "1: 1,2"}},
		{"velocity", result("k,id,x,vx,cov_x_x (m²),cov_x_vx (m²/s),cov_vx_vx (m²/s²)\n1,a,1,2,3,4,5"), metres,
			want{holds: "1: 1,2,3,4,4,5"}},
	})
	for header, words := range map[string]string{
		"x [km],cov_x_x": "cov_x_x|km^2", "x [km],cov_x_x_m2": "", "x [m],cov_x_x": "", "x,coverage": "",
		"east,cov_east_east": "left out|cov_east_east", "x,cov_x_x [m]": "left out",
	} {
		var warnings string
		tables, err := Load(metres, collect(&warnings), result("k,id,"+header+"\n1,a,1,9")...)
		if err != nil {
			t.Fatal(err)
		}
		tables[0].CheckCovariances()
		checkWords(t, "warning", warnings, words)
	}
}
