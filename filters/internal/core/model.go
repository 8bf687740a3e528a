package core

import (
	"fmt"
	"math"

	"trajbench/model"
)

// Model is filters.Model, which the families cannot import.
type Model struct {
	Motion  model.Motion
	Sensor  model.Sensor
	Births  []model.Gaussian
	Clutter model.Clutter
	PD      float64
	Limited bool
}

// CheckScan refuses a scan of the wrong shape, or one that is not finite.
func (m *Model) CheckScan(scan model.Scan) error {
	dim := len(m.Clutter.Region)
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
