package vec

// MostRanked is the most values that Ranks takes. It is a multiple of lanes,
// as the vector kernel works past n to the next.
const MostRanked = 128

// Ranks sets dst[i] to how many of the first n values exceed value i.
func Ranks(dst *[MostRanked]int64, values *[MostRanked]float64, n int) { ranks(dst, values, n) }

func plainRanks(dst []int64, values []float64) {
	for i, v := range values {
		rank := 0
		for _, other := range values {
			rank += Count(other > v)
		}
		dst[i] = int64(rank)
	}
}
