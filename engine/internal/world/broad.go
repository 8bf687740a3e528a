package world

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// A broad birth is Gaussians that stand for anywhere. Those in this file have shares as their weights.

// broadStd returns the standard deviation of each component of a broad birth, of which a caller replaces
// the position's. It is speed_std, but an acceleration has that of gaining this speed in one step.
func (p *Physics) broadStd(b *schema.Source, dt float64) []float64 {
	std := slices.Repeat([]float64{b.SpeedStd}, p.StateSize)
	switch p.MotionKeys.Model {
	case schema.Turning:
		std[len(std)-1] = b.TurnStd
	case schema.Accelerating:
		for i := 2 * p.Axes; i < len(std); i++ {
			std[i] /= dt
		}
	}
	return std
}

// overCoverage gives an equal share to the coverage of each sensor that can locate a target.
func (p *Physics) overCoverage(std []float64) (parts []model.Gaussian) {
	var groups [][]model.Gaussian
	for i := range p.Stations {
		if s := &p.Stations[i]; s.MeasuresPosition() {
			groups = append(groups, p.centred(s.box(), std))
		} else if s.IsRadar() {
			groups = append(groups, s.tile(std))
		}
	}
	for _, group := range groups {
		for _, g := range group {
			g.Weight /= float64(len(groups))
			parts = addPart(parts, g)
		}
	}
	return parts
}

// addPart adds a Gaussian, or its weight to one that is the same.
func addPart(parts []model.Gaussian, g model.Gaussian) []model.Gaussian {
	at := slices.IndexFunc(parts, func(o model.Gaussian) bool { return slices.Equal(o.Mean, g.Mean) && mat.Equal(o.Cov, g.Cov) })
	if at < 0 {
		return append(parts, g)
	}
	parts[at].Weight += g.Weight
	return parts
}

// box returns the interval of each coordinate, for a sensor that measures the position.
func (s *Station) box() (region model.Region) {
	if s.Quantities == nil {
		return s.Region
	}
	for _, q := range model.Quantities()[:s.Axes] {
		region = append(region, s.Region[s.Axis(q)])
	}
	return region
}

// centred is one Gaussian in the middle of a region, with half its longest side as the
// deviation of each position. Equal deviations keep the axes alike, which the fastest kernel needs.
func (p *Physics) centred(region model.Region, std []float64) []model.Gaussian {
	mean, std, longest := make([]float64, p.StateSize), slices.Clone(std), 0.0
	for _, axis := range region {
		longest = max(longest, axis[1]-axis[0])
	}
	for i, axis := range region {
		at := p.Coordinates[i]
		mean[at], std[at] = (axis[0]+axis[1])/2, longest/2
	}
	return []model.Gaussian{{Weight: 1, Mean: mean, Cov: model.Diagonal(std...)}}
}

// overlap is the deviation of a tile over the spacing of tiles. With it, they sum to a fairly even density.
const overlap = 0.4

// grid covers a region with about 250 Gaussians that are nearly square.
func grid(region model.Region, std []float64) []model.Gaussian {
	const tiles = 250
	side := math.Pow(region.Volume()/tiles, 1/float64(len(region)))
	parts, std := []model.Gaussian{{Weight: 1, Mean: make([]float64, len(std))}}, slices.Clone(std)
	for axis, in := range region {
		count := min(max(math.Round((in[1]-in[0])/side), 1), 32)
		std[axis] = overlap * (in[1] - in[0]) / count
		var next []model.Gaussian
		for _, g := range parts {
			for i := range int(count) {
				mean := slices.Clone(g.Mean)
				mean[axis] = in[0] + (in[1]-in[0])*(float64(i)+0.5)/count
				next = append(next, model.Gaussian{Weight: g.Weight / count, Mean: mean})
			}
		}
		parts = next
	}
	for i := range parts {
		parts[i].Cov = model.Diagonal(std...)
	}
	return parts
}

// tile covers a radar's coverage with Gaussians, each weighted by its area or volume. A
// tile is small enough for range and angles to be nearly linear across it: its
// depth is a third of its range, and its arc bends by about three deviations of
// a range, though it is kept between 12 and 30 degrees.
func (s *Station) tile(std []float64) (tiles []model.Gaussian) {
	const deepest, mostRings = 1.5, 7
	at := s.Axis(model.Range)
	near, far, rangeStd := s.Region[at][0], s.Region[at][1], math.Sqrt(s.Sensor.R.At(at, at))
	inner := max(near, far/math.Pow(deepest, mostRings))
	rings := max(math.Ceil(math.Log(far/inner)/math.Log(deepest)-1e-9), 1)
	edge := func(i int) float64 { return inner * math.Pow(far/inner, float64(i)/rings) }
	for ring := range int(rings) {
		low, high := edge(ring), edge(ring+1)
		if ring == 0 {
			low = near
		}
		widest := min(max(math.Sqrt(24*rangeStd/((low+high)/2)), 12*schema.Degree), 30*schema.Degree)
		if s.Axes == 2 {
			tiles = append(tiles, s.sectors(low, high, widest, (high*high-low*low)/(far*far-near*near), std)...)
			continue
		}
		share := (high*high*high - low*low*low) / (far*far*far - near*near*near)
		tiles = append(tiles, s.shell(low, high, max(widest, 20*schema.Degree), share, std)...)
	}
	return tiles
}

// sectors tiles a ring in the plane, which has a share of the weight.
func (s *Station) sectors(low, high, widest, share float64, std []float64) (tiles []model.Gaussian) {
	bearings := s.Region[s.Axis(model.Bearing)]
	r, span := (low+high)/2, bearings[1]-bearings[0]
	count := math.Ceil(span/widest - 1e-9)
	along, across := overlap*(high-low), overlap*r*span/count
	along, across = along*along, across*across
	for sector := range int(count) {
		sin, cos := math.Sincos(bearings[0] + span*(float64(sector)+0.5)/count + s.Pose.Heading)
		g := model.Gaussian{Weight: share / count, Mean: make([]float64, len(std)), Cov: model.Diagonal(std...)}
		g.Mean[0], g.Mean[1] = s.Pose.Position[0]+r*cos, s.Pose.Position[1]+r*sin
		between := (along - across) * sin * cos
		g.Cov.Copy(mat.NewDense(2, 2, []float64{along*cos*cos + across*sin*sin, between, between, along*sin*sin + across*cos*cos}))
		tiles = append(tiles, g)
	}
	return tiles
}

// shell tiles a shell in space, which has a share of the weight.
func (s *Station) shell(low, high, widest, share float64, std []float64) (tiles []model.Gaussian) {
	bearings, elevations := s.Region[s.Axis(model.Bearing)], s.Region[s.Axis(model.Elevation)]
	r, span, height := (low+high)/2, bearings[1]-bearings[0], elevations[1]-elevations[0]
	layers := math.Ceil(height/widest - 1e-9)
	for layer := range int(layers) {
		from, to := elevations[0]+height*float64(layer)/layers, elevations[0]+height*float64(layer+1)/layers
		up, level := math.Sincos((from + to) / 2)
		count := math.Ceil(span*level/widest - 1e-9)
		weight := share * (math.Sin(to) - math.Sin(from)) / (math.Sin(elevations[1]) - math.Sin(elevations[0])) / count
		for sector := range int(count) {
			sin, cos := math.Sincos(bearings[0] + span*(float64(sector)+0.5)/count + s.Pose.Heading)
			// The columns are the directions of range, bearing and elevation.
			frame := mat.NewDense(3, 3, []float64{level * cos, -sin, -up * cos, level * sin, cos, -up * sin, up, 0, level})
			var root, cov mat.Dense
			root.Mul(frame, mat.NewDiagDense(3, []float64{overlap * (high - low), overlap * r * level * span / count, overlap * r * (to - from)}))
			cov.Mul(&root, root.T())
			g := model.Gaussian{Weight: weight, Mean: make([]float64, len(std)), Cov: model.Diagonal(std...)}
			g.Cov.Copy(&cov)
			for axis := range 3 {
				g.Mean[axis] = s.Pose.Position[axis] + r*frame.At(axis, 0)
			}
			tiles = append(tiles, g)
		}
	}
	return tiles
}
