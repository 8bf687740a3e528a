package vec

// Blend sets dst[i] = a·x[i] + b·x[i+1] for each i below len(x) − 1. dst may be x.
func Blend(dst, x []float64, a, b float64) {
	whole := (len(x) - 1) &^ 3
	if whole > 0 {
		blend(dst[:whole], x, a, b)
	}
	plainBlend(dst[whole:len(x)-1], x[whole:], a, b)
}

func plainBlend(dst, x []float64, a, b float64) {
	for i := range dst {
		dst[i] = float64(a*x[i]) + float64(b*x[i+1])
	}
}
