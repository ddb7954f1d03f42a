package events

import "math"

// logTable holds ln(1 + i/256) in units of 2^-32. It is never written after start-up.
var logTable = func() (t [257]uint32) {
	for i := range t {
		t[i] = uint32(Log(float64(256+i)/256) * 0x1p32)
	}
	return t
}()

// Exponential returns −ln(u), a waiting time at rate 1. The logarithm is interpolated
// from a table, within 2e-6.
func (d Draw) Exponential() float64 { return float64(float64(d.ExponentialFixed()) * 0x1p-32) }

// ExponentialFixed is Exponential in units of 2^-32.
func (d Draw) ExponentialFixed() int64 {
	const ln2 = 2977044472
	// The exponent and mantissa of u, which is in units of 2^-33 and never 0.
	u := math.Float64bits(float64(int64(d>>31 | 1)))
	i := uint8(u >> 44)
	low, high := uint64(logTable[i]), uint64(logTable[int(i)+1])
	return int64((1023+33-u>>52)*ln2 - low - (high-low)*(u>>28&0xffff)>>16)
}

// Normal returns a standard normal number by Marsaglia's polar method.
func (d Draw) Normal() float64 {
	for ; ; d = Draw(mix(uint64(d) + golden)) {
		x, y := d.Uniform()-0.5, d.Other().Uniform()-0.5
		if s := float64(4 * (float64(x*x) + float64(y*y))); s > 0 && s < 1 {
			return float64(2 * x * math.Sqrt(-2*Log(s)/s))
		}
	}
}

// Alias draws from fixed weights in constant time (Walker 1977).
type Alias struct{ columns []aliasColumn }

type aliasColumn struct {
	keep  uint32 // chance of staying in this column
	other uint32
}

// NewAlias prepares the weights. If all are 0, every index is equally likely.
func NewAlias(weights []float64) Alias {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	columns := make([]aliasColumn, len(weights))
	height := make([]float64, len(weights))
	var short, tall []int
	for i, w := range weights {
		columns[i].other = uint32(i)
		height[i] = w * float64(len(weights)) / total
		if height[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[0], tall[0]
		short = short[1:]
		columns[s] = aliasColumn{uint32(height[s] * 0x1p32), uint32(t)}
		if height[t] -= 1 - height[s]; height[t] < 1 {
			short, tall = append(short, t), tall[1:]
		}
	}
	return Alias{columns}
}

// Choose returns an index in proportion to its weight.
func (a Alias) Choose(d Draw) int {
	scaled := uint64(d>>32) * uint64(len(a.columns))
	i := scaled >> 32
	column := a.columns[i]
	kept := uint64(int64(uint64(uint32(scaled))-uint64(column.keep)) >> 63) // all ones or none
	return int(i&kept | uint64(column.other)&^kept)
}

// NewPoisson returns an Alias whose indices are Poisson counts, cut off at most.
func NewPoisson(mean float64, most int) Alias {
	weights := []float64{Exp(-mean)}
	for k := 1; k <= most && (float64(k) <= mean || weights[k-1] > 1e-12); k++ {
		weights = append(weights, weights[k-1]*mean/float64(k))
	}
	return NewAlias(weights)
}
