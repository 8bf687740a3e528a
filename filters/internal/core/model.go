package core

import (
	"fmt"
	"math"

	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

// Model is what every family is told of the world.
type Model = kalman.Model

// CheckScan refuses a scan of the wrong shape for a sensor, or one that is not finite.
func CheckScan(scan model.Scan, sensor *model.Observer) error {
	dim := len(sensor.Clutter.Region)
	if len(scan.Data) > 0 && (scan.Dim != dim || len(scan.Data)%dim != 0) {
		return fmt.Errorf("filters: a scan has %d values in vectors of %d, but the sensor measures %d", len(scan.Data), scan.Dim, dim)
	}
	for _, v := range scan.Data {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("filters: a scan holds %v", v)
		}
	}
	return nil
}

// CheckLooks refuses the looks of a step unless each is of a later sensor than the last, and is well formed.
func CheckLooks(looks []model.Look, sensors []model.Observer) error {
	last := -1
	for i := range looks {
		l := &looks[i]
		if l.Sensor <= last || l.Sensor >= len(sensors) {
			return fmt.Errorf("filters: look %d is of sensor %d: give at most one for each of the %d sensors, in their order", i, l.Sensor, len(sensors))
		}
		last = l.Sensor
		if err := CheckScan(l.Scan, &sensors[last]); err != nil {
			return err
		}
		sum := l.Arc.From + l.Arc.Width
		if p := l.Pose; p != nil {
			sum += p.Heading + p.Position[0] + p.Position[1] + p.Position[2] + p.Velocity[0] + p.Velocity[1] + p.Velocity[2]
		}
		if !(math.Abs(sum) <= math.MaxFloat64) || l.Arc.Width < 0 {
			return fmt.Errorf("filters: look %d needs a finite pose, and an arc whose width is at least 0", i)
		}
		if l.Arc.Width > 0 {
			if _, size := sensors[last].Sensor.Map().Dims(); size < 2 {
				return fmt.Errorf("filters: look %d has an arc, which needs two dimensions", i)
			}
		}
	}
	return nil
}
