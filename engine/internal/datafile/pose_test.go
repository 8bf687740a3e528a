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
