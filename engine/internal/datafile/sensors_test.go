package datafile

import (
	"strings"
	"testing"

	"trajbench/model"
)

// measuring returns a planar experiment with the sensors a, b and so on, each given by its quantities.
func measuring(sensors ...string) Options {
	o := Options{Axes: 2, Unit: "m"}
	for i, names := range sensors {
		var quantities []model.Quantity
		for name := range strings.FieldsSeq(names) {
			quantities = append(quantities, quantityOf[name])
		}
		o.Sensors = append(o.Sensors, Sensor{Name: string(rune('a' + i)), Quantities: quantities})
	}
	return o
}

func bearings(convention string) Options {
	o := measuring("bearing")
	o.Bearings = convention
	return o
}

func TestSensors(t *testing.T) {
	radar, two := measuring("range bearing"), measuring("", "range")
	const both = "k,sensor,x,y,range\n"
	check(t, []example{
		{"radar", scans("k,bearing_deg,range_km\n1,90,2"), radar, want{holds: "1: 2000,1.5708", says: "anticlock"}},
		{"missing quantity", scans("k,range\n1,2"), radar, want{fails: "bearing=NAME"}},
		{"noisy radians", scans("k,range,bearing\n1,2,7.2"), radar, want{holds: "1: 2,7.2"}},
		{"too large", scans("k,range,bearing\n1,2,-7.3"), radar, want{fails: "bearing=deg"}},
		{"noisy elevation", scans("k,el\n1,2"), measuring("elevation"), want{holds: "1: 2"}},
		{"large elevation", scans("k,el\n1,2.1"), measuring("elevation"), want{fails: "elevation=deg"}},
		{"not an angle", scans("k,range,bearing_m\n1,2,1"), radar, want{fails: "degrees or rad"}},
		{"azimuth", scans("k,az\n1,1"), bearings(""), want{fails: "-bearings compass"}},
		{"degrees true", scans("k,bearing [°T]\n1,30"), bearings(""), want{holds: "1: 1.0472"}},
		{"compass", scans("k,az\n1,1"), bearings("compass"), want{holds: "1: 0.5708", says: "from north"}},
		{"relative", scans("k,az\n1,1"), bearings("relative"), want{holds: "1: -1"}},
		{"two sensors", scans(both + "1,b,,,3\n1,a,1,2,\n1,b,,,4\n2,a,,,"), two,
			want{holds: "1: 1,2; 1: 3 4; 2:", says: "sensor from sensor"}},
		{"no sensor column", scans("k,x,y,range\n1,1,2,"), two, want{fails: "sensor=NAME"}},
		{"unknown sensor", scans(both + "1,c,1,2,"), two, want{fails: "no such sensor"}},
		{"another's quantity", scans(both + "1,a,,,3"), two, want{fails: `range|"a"`}},
		{"one sensor", scans("k,sensor,x\n1,a,1\n2,b,1"), plain, want{fails: "line 3|sensor=a"}},
		{"half a pose", scans("k,bearing,sensor_x\n1,1,1"), bearings(""), want{fails: "sensor_y=NAME"}},
		{"empty file", scans(""), two, want{fails: "step,sensor,x,y,range"}},
	})
}

func TestPose(t *testing.T) {
	text := "k,bearing,sensor_x_km,sensor_y,sensor_vx,sensor_heading\n1,1,2,3,4,0.5"
	table := mustLoad(t, bearings("compass"), scans(text))
	look := table.Looks()[0]
	checkPrints(t, []any{look.Line, look.Position, look.Velocity}, "[2 [2000 3 NaN] [4 NaN NaN]]")
	checkPrints(t, float32(look.Heading), "1.0707964")
	checkPrints(t, table.BearingsAreAbsolute(), "true")
	checkWords(t, "reading", table.Reading(), "pose from sensor_x_km")
}

func TestABlankRowIsNoMeasurement(t *testing.T) {
	check(t, []example{
		{"blank", scans("k,x,y\n1,,\n2,1,2"), plain, want{says: "; 1 measurements"}},
	})
}
