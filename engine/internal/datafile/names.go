package datafile

import (
	"slices"
	"strings"

	"trajbench/model"
)

// axisNames are the position columns that we write, and read first.
var axisNames = []string{"x", "y", "z", "x4", "x5", "x6"}

func axisAliases(axis, number, compass string) []string {
	return strings.Fields(strings.NewReplacer("@", axis, "#", number).Replace("@ p@ pos@ @pos position@ @position @m " + compass + " c@ @c @center @centre center@ centre@ position# pos#"))
}

// aliases lists each column's usual names, simplified, in order of preference.
// A column needs no entry to be found by our own name for it.
var aliases = map[string][]string{
	"step":           strings.Fields("step frame k scan timestep frameid framenumber frameno frameindex frameidx stepid"),
	"time":           strings.Fields("time t timestamp times ts timesec seconds sec secs stampsec datetime basedatetime timeutc utc unixtime epoch timeofday"),
	"date":           strings.Fields("date day"),
	"track":          strings.Fields("icao24 icao hex mmsi track trackid id target targetid trajectory trajectoryid object objectid trackno tracknumber objid trackerid vehicleid flightid"),
	"x":              axisAliases("x", "1", "east easting"),
	"y":              axisAliases("y", "2", "north northing"),
	"z":              axisAliases("z", "3", "up"),
	"lat":            strings.Fields("lat latitude gpslat latdd"),
	"lon":            strings.Fields("lon longitude lng long gpslon londd"),
	"alt":            strings.Fields("geoaltitude altgeom geoalt hae alt altitude baroaltitude altbaro baroalt elevation ele"),
	"range":          strings.Fields("range r rho distance"),
	"bearing":        strings.Fields("bearing azimuth az truebearing compassbearing brg theta angle"),
	"left":           strings.Fields("bbleft left bboxleft xmin x1 xtl"),
	"top":            strings.Fields("bbtop top bboxtop ymin y1 ytl"),
	"width":          strings.Fields("bbwidth width bboxwidth w"),
	"height":         strings.Fields("bbheight height bboxheight h"),
	"right":          strings.Fields("bbright right bboxright xmax x2 xbr"),
	"bottom":         strings.Fields("bbbottom bottom bboxbottom ymax y2 ybr"),
	"confidence":     strings.Fields("conf confidence score flag"),
	"class":          strings.Fields("class classid"),
	"elevation":      strings.Fields("elevation elev el elevationangle"),
	"range_rate":     strings.Fields("rangerate doppler radialvelocity radialspeed rdot vr dopplervelocity"),
	"vx":             strings.Fields("vx velx xvel velocityx xdot veast"),
	"vy":             strings.Fields("vy vely yvel velocityy ydot vnorth"),
	"vz":             strings.Fields("vz velz zvel velocityz zdot vup"),
	"sensor":         strings.Fields("sensor sensorid sensorname sensorindex radarid cameraid"),
	"sensor_x":       poseAliases("x east easting posx"),
	"sensor_y":       poseAliases("y north northing posy"),
	"sensor_z":       poseAliases("z up alt altitude height posz"),
	"sensor_vx":      poseAliases("vx veast"),
	"sensor_vy":      poseAliases("vy vnorth"),
	"sensor_vz":      poseAliases("vz vup"),
	"sensor_heading": poseAliases("heading yaw hdg"),
	"subsecond":      strings.Fields("nanosec nanosecs nsec nsecs nanoseconds nanos usec usecs microsec microseconds msec milliseconds millis"),
	"unit":           strings.Fields("unit units"),
	"run":            strings.Fields("run runid runno runindex trial mc mcrun montecarlo replication replicate realization realisation seed sim simulation sequence scene video"),
}

// weakTracks may also be a class or a caption, and count only if there is no other name.
var weakTracks = strings.Fields("label name callsign")

// poseAliases returns the usual names for a part of a sensor's pose.
func poseAliases(parts string) (names []string) {
	for _, owner := range strings.Fields("sensor platform ownship own ego ship radar observer") {
		for part := range strings.FieldsSeq(parts) {
			names = append(names, owner+part, part+owner)
		}
	}
	return names
}

// columnNames are the roles that a column can have, which Options.Columns may name.
var columnNames = slices.Concat(
	strings.Fields("step time date subsecond track"), axisNames, strings.Fields("lat lon alt"),
	namesOf(relativeQuantities), namesOf(model.Quantities()[model.VX:model.Range]),
	strings.Fields("left top width height right bottom confidence class run unit sensor"), poseRoles,
)

// relativeQuantities are all that a sensor can measure, but for the components of a state.
var relativeQuantities = model.Quantities()[model.Range:]

// quantityOf has the quantity of each role that is one.
var quantityOf = func() map[string]model.Quantity {
	byName := map[string]model.Quantity{}
	for _, q := range model.Quantities() {
		byName[q.String()] = q
	}
	return byName
}()

func isRelative(role string) bool { return slices.Contains(relativeQuantities, quantityOf[role]) }

func namesOf(quantities []model.Quantity) (names []string) {
	for _, q := range quantities {
		names = append(names, q.String())
	}
	return names
}
