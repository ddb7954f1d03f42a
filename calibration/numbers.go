package calibration

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hpvmicro/internal/base/number"
)

// Numbers is a list in which NaN, or null in JSON, stands for a value that does not exist.
type Numbers []float64

// Summary returns the mean and the 10th and 90th percentiles of the values that exist,
// interpolated between the sorted values. All are NaN if there are none.
func (n Numbers) Summary() (mean, p10, p90 float64) {
	sorted := slices.DeleteFunc(slices.Clone(n), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN(), math.NaN(), math.NaN()
	}
	slices.Sort(sorted)
	return stat.Mean(sorted, nil), number.Percentile(sorted, 0.1), number.Percentile(sorted, 0.9)
}

// MarshalJSON implements json.Marshaler.
func (n Numbers) MarshalJSON() ([]byte, error) {
	values := make([]*float64, len(n))
	for i := range n {
		if !math.IsNaN(n[i]) && !math.IsInf(n[i], 0) {
			values[i] = &n[i]
		}
	}
	return json.Marshal(values)
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Numbers) UnmarshalJSON(text []byte) error {
	var values []*float64
	err := json.Unmarshal(text, &values)
	*n = unknown(len(values))
	for i, value := range values {
		if value != nil {
			(*n)[i] = *value
		}
	}
	return err
}
