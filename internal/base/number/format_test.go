package number

import (
	"math"
	"testing"
)

func TestFormat(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 0.012345: "0.0123", 4: "4.00", 9.996: "10.0", -12345: "-12,300", 999_999: "1.00M", 2.5e9: "2.50bn", math.Inf(1): None,
	} {
		if got := Format(x); got != want {
			t.Errorf("Format(%v) = %s, want %s", x, got, want)
		}
	}
}
