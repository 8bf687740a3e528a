package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// coarse draws values of which many are equal, and some are not.
func coarse(t *rapid.T, least, most int) []float64 {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	values := make([]float64, least+rng.IntN(most-least+1))
	for i := range values {
		values[i] = float64(rng.IntN(9)) + float64(rng.IntN(2))*rng.Float64()
	}
	return values
}

func TestKernelsGiveThePlainFormsBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, k := coarse(t, 60, 60), coarse(t, 0, 40)
		var fast, plain [lanes]float64
		block(fast[:], a, k)
		if plainBlock(plain[:], a, k); fast != plain {
			t.Errorf("block: %v, want %v", fast, plain)
		}

		blended, plainly := append(slices.Clone(k), 1), append(slices.Clone(k), 1)
		Blend(blended, blended, a[0], a[1])
		if plainBlend(plainly[:len(k)], plainly, a[0], a[1]); !slices.Equal(blended, plainly) {
			t.Errorf("blend: %v, want %v", blended, plainly)
		}

		xs, ys, sizes := coarse(t, 0, 200), coarse(t, 200, 200), coarse(t, 0, 200)
		xs, ys[3] = xs[:len(xs)/Padding*Padding], math.NaN()
		circles := []Circle{{4, 4, 9}, {0, 0, -1}, {0, 0, math.Inf(1)}}
		for i, size := range sizes {
			circles = append(circles, Circle{a[i%60], ys[i], size})
		}
		from := rapid.IntRange(0, len(circles)).Draw(t, "from")
		for _, side := range []Side{AnyPoint, Earlier, Later} {
			got := new(Searcher).Within([]Match{{7, 7}}, circles, from, xs, ys, side)
			if want := plainWithin([]Match{{7, 7}}, circles, from, xs, ys, side); !slices.Equal(got, want) {
				t.Errorf("within, side %d: %v, want %v", side, got, want)
			}
		}

		var values, got, want [MostRanked]int32
		n := copy(values[:], rapid.SliceOfN(rapid.Int32Range(-9, 99), 100*len(k)/40, MostRanked).Draw(t, "keys"))
		Ranks(&got, &values, n)
		if plainRanks(want[:n], values[:n]); !slices.Equal(got[:n], want[:n]) {
			t.Errorf("ranks: %v, want %v", got[:n], want[:n])
		}
	})
}

func TestCorrelatorAgainstDefinition(t *testing.T) {
	var c Correlator
	rapid.Check(t, func(t *rapid.T) {
		a, k, got := coarse(t, 1, 50), coarse(t, 1, 50), coarse(t, 1, 70)
		for sign, slide := range map[int]func(dst, a, k []float64){1: c.Correlate, -1: c.Convolve} {
			want := make([]float64, len(got))
			for i := range want {
				for d, v := range k {
					if j := i + sign*d; j >= 0 && j < len(a) {
						want[i] += a[j] * v
					}
				}
			}
			if slide(got, a, k); !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("direction %d: %v, want %v", sign, got, want)
			}
		}
	})
}

func TestExpAgainstLibrary(t *testing.T) {
	rng, xs := rand.New(rand.NewPCG(1, 1)), []float64{0, -1e-300, -700, -745, -1e9, math.Inf(-1)}
	for range 100_000 {
		xs = append(xs, -750*math.Pow(rng.Float64(), 3))
	}
	got := slices.Clone(xs)
	Exp(got)
	for i, x := range xs {
		if want := math.Exp(x); !(math.Abs(got[i]-want) <= 4*0x1p-52*want) {
			t.Fatalf("exp(%v) = %v, want %v", x, got[i], want)
		}
	}
}
