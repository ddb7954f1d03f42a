package output

import (
	"fmt"
	"slices"

	"hpvmicro/internal/companion/binomial"
	"hpvmicro/internal/store/arrowfile"
)

// Interval writes an estimate's interval, with a star on an end that is a bound of the search.
func Interval(e binomial.Estimate) string {
	star := map[bool]string{true: "*"}
	return fmt.Sprintf("%.4g%s to %.4g%s", e.Low, star[e.LowOpen], e.High, star[e.HighOpen])
}

// IntervalNote explains Interval.
const IntervalNote = "95% profile-likelihood intervals; * marks an end that is a bound of the search"

// EstimateColumns declares a table of estimates, after the leading columns.
func EstimateColumns(leading ...arrowfile.Column) []arrowfile.Column {
	const unit = "that of the parameter"
	return slices.Concat(leading, []arrowfile.Column{
		Text("parameter", "the fitted parameter"),
		Real("estimate", unit, "maximum-likelihood estimate"),
		Real("low", unit, "lower end of the 95% profile-likelihood interval"),
		Real("high", unit, "upper end of that interval"),
		Whole("low_is_bound", "0 or 1", "1 if low is only the bound of the search"),
		Whole("high_is_bound", "0 or 1", "1 if high is only the bound of the search"),
		Whole("on_bound", "0 or 1", "1 if the estimate is on a bound"),
	})
}

// EstimateRow is an estimate's values for EstimateColumns.
func EstimateRow(e binomial.Estimate, leading ...any) []any {
	return slices.Concat(leading, []any{e.Name, e.Value, e.Low, e.High, Bit(e.LowOpen), Bit(e.HighOpen), Bit(e.OnBound)})
}

// Bit is 1 for true and 0 for false.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
