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
