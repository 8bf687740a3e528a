package vec

// MostRanked is the most keys that Ranks takes. It is a multiple of 32,
// as the vector kernel works past n to the next.
const MostRanked = 128

// Ranks sets dst[i] to how many of the first n keys exceed key i.
func Ranks(dst, keys *[MostRanked]int32, n int) { ranks(dst, keys, n) }

func plainRanks(dst, keys []int32) {
	for i, key := range keys {
		rank := 0
		for _, other := range keys {
			rank += Count(other > key)
		}
		dst[i] = int32(rank)
	}
}
