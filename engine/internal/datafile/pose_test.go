package datafile

import (
	"testing"

	"trajbench/model"
)

func TestAPoseThatIsNotRead(t *testing.T) {
	radar := Options{Axes: 2, Sensors: []Sensor{{Quantities: []model.Quantity{model.Range, model.Bearing}}}}
	check(t, []example{
		{"own ship", scans("k,range,bearing,ego_lat,ego_lon\n1,9,1,50,2"), radar,
			want{warns: "ego_lat|ego_lon|sensor_x"}},
		{"no owner", scans("k,range,bearing,latitude,longitude\n1,9,1,50,2"), radar, want{warns: "latitude"}},
		{"heading", scans("k,range,bearing,heading\n1,9,1,2"), radar, want{warns: "sensor_heading"}},
		{"also in metres", scans("k,range,bearing,ego_lat,ego_x,ego_y\n1,9,1,50,2,3"), radar, want{holds: "1: 9,1"}},
	})
}

func TestAHeadingInDegreesTrue(t *testing.T) {
	const text = "k,range,bearing [deg],sensor_heading [deg T]\n1,9,90,90"
	radar := Options{Axes: 2, Sensors: []Sensor{{Quantities: []model.Quantity{model.Range, model.Bearing}}}}
	check(t, []example{{"asked", scans(text), radar, want{fails: "sensor_heading|-bearings relative"}}})
	for convention, bearing := range map[string]string{"math": "1.5707964", "relative": "-1.5707964", "compass": "0"} {
		radar.Bearings = convention
		look := mustLoad(t, radar, scans(text)).Looks()[0]
		checkPrints(t, []float32{float32(look.Heading), float32(look.Scan.Data[1])}, "[0 "+bearing+"]")
	}
}

func TestAPoseThatInheritsAUnit(t *testing.T) {
	radar := Options{Axes: 2, Sensors: []Sensor{{Quantities: []model.Quantity{model.Range, model.Bearing}}}}
	check(t, []example{
		{"km", scans("k,range_km,bearing,sensor_x,sensor_y\n1,9,1,2,3"), radar,
			want{warns: "km|sensor_x=m,sensor_y=m"}},
		{"metres", scans("k,range_m,bearing,sensor_x,sensor_y\n1,9,1,2,3"), radar, want{holds: "1: 9,1"}},
	})
}
