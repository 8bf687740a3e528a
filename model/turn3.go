package model

// Turn3 is Turn in three dimensions. A state is x, y, z, vx, vy, vz and ω. It
// turns in x and y, and z has constant velocity.
type Turn3 struct{ DT float64 }

// level lists the components of a Turn3's state that make a Turn's.
var level = [5]int{0, 1, 3, 4, 6}

// CoordinatedTurn3 is CoordinatedTurn in three dimensions.
func CoordinatedTurn3(dt, accelVariance, turnVariance float64) Motion {
	return Motion{Function: Turn3{dt}, Q: turnNoise(3, dt, accelVariance, turnVariance)}
}

// Dims implements Function.
func (Turn3) Dims() (out, in int) { return 7, 7 }

// IsAngle implements Function.
func (Turn3) IsAngle(int) bool { return false }

// Apply implements Function. y may be x.
func (t Turn3) Apply(y, x []float64) {
	p := [5]float64{x[0], x[1], x[3], x[4], x[6]}
	Turn(t).Apply(p[:], p[:])
	*(*[7]float64)(y) = [7]float64{p[0], p[1], x[2] + float64(t.DT*x[5]), p[2], p[3], x[5], p[4]}
}

// Jacobian implements Function.
func (t Turn3) Jacobian(a, x []float64) {
	var inPlane [25]float64
	Turn(t).Jacobian(inPlane[:], []float64{x[0], x[1], x[3], x[4], x[6]})
	for i, row := range level {
		for j, column := range level {
			a[7*row+column] = inPlane[5*i+j]
		}
	}
	a[7*2+2], a[7*2+5], a[7*5+5] = 1, t.DT, 1
}
