package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestSolveAgainstDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := 1 + rng.IntN(60)
		dense, matrix, x := mat.NewDense(n, n, nil), slices.Repeat([]float64{0.1}, n), make([]float64, n)
		var entries [][2]int32
		for range rng.IntN(4 * n) { // an entry may come twice
			if i, j, v := rng.IntN(n), rng.IntN(n), rng.NormFloat64(); i != j {
				entries, matrix = append(entries, [2]int32{int32(i), int32(j)}), append(matrix, v)
				matrix[i], matrix[j] = matrix[i]+math.Abs(v), matrix[j]+math.Abs(v)
				dense.Set(i, j, dense.At(i, j)+v)
				dense.Set(j, i, dense.At(i, j))
			}
		}
		for i := range x {
			x[i] = rng.NormFloat64()
			dense.Set(i, i, matrix[i])
		}
		var v mat.VecDense
		v.MulVec(dense, mat.NewVecDense(n, x))
		c := NewCholesky(n, entries, 1e9, 1e6)
		if !c.Factorise(matrix) {
			t.Fatal("a definite matrix is refused")
		}
		if c.Solve(v.RawVector().Data); !floats.EqualApprox(v.RawVector().Data, x, 1e-10) {
			t.Fatalf("got %v, want %v", v.RawVector().Data, x)
		}
		if matrix[0] = -1; c.Factorise(matrix) || NewCholesky(n, entries, 1, 1e6) != nil {
			t.Fatal("an indefinite matrix, or too much work, is accepted")
		}
	}
}
