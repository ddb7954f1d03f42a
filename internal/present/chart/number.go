package chart

import (
	"math"
	"strconv"
	"strings"
)

// None stands for a value that does not exist.
const None = "–"

// Number writes x to three significant figures, with separators, and from a million with M, bn or tn.
func Number(x float64) string {
	if !finite(x) {
		return None
	}
	if x == 0 {
		return "0"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	if math.Abs(x) < 1e-4 || math.Abs(x) >= 1e15 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	unit, suffix := magnitude(x)
	x /= unit
	return grouped(x, max(0, 2-int(math.Floor(math.Log10(math.Abs(x))+1e-9)))) + suffix
}

// Count writes a whole number in full, with separators.
func Count(n int) string { return grouped(float64(n), 0) }

// Plural writes a count of things whose plural takes an s.
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

func magnitude(x float64) (unit float64, suffix string) {
	switch x = math.Abs(x); {
	case x >= 1e12:
		return 1e12, "tn"
	case x >= 1e9:
		return 1e9, "bn"
	case x >= 1e6:
		return 1e6, "M"
	}
	return 1, ""
}

func grouped(x float64, decimals int) string {
	s := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(s, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	if x < 0 {
		return "-" + s
	}
	return s
}
