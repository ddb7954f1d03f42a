package events

import "math"

// The standard library's Exp, Log and Pow differ in their last bits between processors, and
// compilers may fuse x*y + z. These versions use only correctly rounded operations, and
// the model wraps every product that feeds a sum in float64(), which forbids fusing.

// Exp returns e^x, with the same bits on every processor.
func Exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	k := math.Round(x / math.Ln2)
	r := x - float64(k*math.Ln2)
	sum := 1.0
	for n := 16.0; n >= 1; n-- {
		sum = 1 + sum*r/n
	}
	return math.Ldexp(sum, int(k))
}

// Log returns ln x for x > 0, with the same bits on every processor.
func Log(x float64) float64 {
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, e = m+m, e-1
	}
	// ln m = 2 (z + z³/3 + z⁵/5 + ...), where z = (m − 1) / (m + 1).
	z := (m - 1) / (m + 1)
	sum := 0.0
	for n := 25.0; n >= 1; n -= 2 {
		sum = float64(sum*z*z) + 1/n
	}
	return float64(2*z*sum) + float64(float64(e)*math.Ln2)
}

// Pow returns x^y for x ≥ 0 (and y ≥ 0 where x is 0), with the same bits on every processor.
func Pow(x, y float64) float64 {
	switch {
	case y == 0:
		return 1
	case x == 0:
		return 0
	}
	return Exp(float64(y * Log(x)))
}
