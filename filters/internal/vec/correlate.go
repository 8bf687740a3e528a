package vec

// lanes is the number of outputs that one call of a block kernel computes.
const lanes = 16

// Correlator computes sliding dot products. Its zero value is ready to use.
type Correlator struct{ padded, reversed, out []float64 }

// Correlate sets dst[i] = Σ_d a[i+d]·k[d], where a is 0 past its end.
func (c *Correlator) Correlate(dst, a, k []float64) {
	c.pad(a, 0, len(dst))
	for i := 0; i < len(dst); i += lanes {
		block(c.out[i:i+lanes], c.padded[i:], k[:max(min(len(k), len(a)-i), 0)])
	}
	copy(dst, c.out)
}

// Convolve sets dst[i] = Σ_d a[i−d]·k[d], where a is 0 outside its range.
func (c *Correlator) Convolve(dst, a, k []float64) {
	c.pad(a, len(k)-1, len(dst))
	c.reversed = Resize(c.reversed, len(k))
	for i, v := range k {
		c.reversed[len(k)-1-i] = v
	}
	for i := 0; i < len(dst); i += lanes {
		skip := max(len(k)-i-lanes, 0) // terms that meet only the padding
		block(c.out[i:i+lanes], c.padded[i+skip:], c.reversed[skip:])
	}
	copy(dst, c.out)
}

func (c *Correlator) pad(a []float64, before, outputs int) {
	c.padded = Resize(c.padded, before+max(len(a), outputs)+2*lanes)
	clear(c.padded[:before])
	copy(c.padded[before:], a)
	clear(c.padded[before+len(a):])
	c.out = Resize(c.out, outputs+lanes)
}

// plainBlock sets dst[i] = Σ_d a[i+d]·k[d] for one block of outputs. The
// conversions forbid fused multiply-adds, so every machine gets the same bits.
func plainBlock(dst, a, k []float64) {
	for i := 0; i < lanes; i += 4 {
		var s0, s1, s2, s3 float64
		for d, v := range k {
			w := a[i+d : i+d+4]
			s0, s1, s2, s3 = s0+float64(w[0]*v), s1+float64(w[1]*v), s2+float64(w[2]*v), s3+float64(w[3]*v)
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
	}
}
