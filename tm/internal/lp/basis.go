package lp

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// basis is the explicit inverse of the simplex method's basis, which grows and
// shrinks with the set of tight rows. Its rows stand for basic columns, and its
// columns for tight rows.
type basis struct {
	size, stride int
	data         []float64
	swaps        []int
	work         []float64
}

func (b *basis) row(i int) []float64 { return b.data[i*b.stride:][:b.size] }

// addColumn adds column j to dst.
func (b *basis) addColumn(dst []float64, j int) {
	for i := range dst {
		dst[i] += b.data[i*b.stride+j]
	}
}

// grow borders the matrix with a row and column of the identity, and returns that row.
func (b *basis) grow() []float64 {
	if b.size == b.stride {
		wider := basis{size: b.size, stride: 2*b.stride + 8}
		wider.data = make([]float64, wider.stride*wider.stride)
		for i := range b.size {
			copy(wider.row(i), b.row(i))
		}
		*b = wider
	}
	last := b.size
	b.size++
	for i := range last {
		b.row(i)[last] = 0
	}
	row := b.row(last)
	clear(row)
	row[last] = 1
	return row
}

// shrink removes row i and column j, moving the last of each into its place.
func (b *basis) shrink(i, j int) {
	last := b.size - 1
	copy(b.row(i), b.row(last))
	for k := range last {
		b.row(k)[j] = b.row(k)[last]
	}
	b.size = last
}

// replace swaps basic column i for the one whose image under the inverse is
// direction, and returns the work done.
func (b *basis) replace(i int, direction []float64) (work float64) {
	pivot := b.row(i)
	floats.Scale(1/direction[i], pivot)
	for k, d := range direction {
		if d != 0 && k != i {
			floats.AddScaled(b.row(k), -d, pivot)
			work += float64(b.size)
		}
	}
	return work
}

// invert replaces the matrix with its inverse, and reports whether it has one.
func (b *basis) invert() bool {
	a := blas64.General{Rows: b.size, Cols: b.size, Stride: b.stride, Data: b.data}
	b.swaps, b.work = resize(b.swaps, b.size), resize(b.work, b.size+1)
	return lapack64.Getrf(a, b.swaps) && lapack64.Getri(a, b.swaps, b.work, len(b.work))
}
