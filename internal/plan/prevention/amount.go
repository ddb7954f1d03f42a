package prevention

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/yamlfile"
)

// Amount is a price, a cost or a disability weight. In JSON it is a plain number unless it changes by year or has a range.
type Amount struct {
	Value  float64 `json:"value"` // with ByYear, its first
	ByYear Series  `json:"by_year,omitempty"`
	Range  *Range  `json:"range,omitempty"`
}

// Range holds the ends of an amount that is unsure. Amounts whose ranges have one name are high or low together.
type Range struct {
	Name string `json:"name"`
	Low  Series `json:"low"`
	High Series `json:"high"`
}

// amountFields has the fields of an Amount without its methods.
type amountFields Amount

func (a Amount) isPlain() bool { return a.ByYear == nil && a.Range == nil }

// MarshalJSON implements [json.Marshaler].
func (a Amount) MarshalJSON() ([]byte, error) {
	if a.isPlain() {
		return json.Marshal(a.Value)
	}
	return json.Marshal(amountFields(a))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (a *Amount) UnmarshalJSON(text []byte) error {
	if text[0] == '{' {
		return json.Unmarshal(text, (*amountFields)(a))
	}
	return json.Unmarshal(text, &a.Value)
}

// At returns the value in a year.
func (a Amount) At(year int) float64 { return a.ByYear.or(a.Value, year) }

// Ends returns the lowest and the highest value in a year.
func (a Amount) Ends(year int) (low, high float64) {
	value := a.At(year)
	if a.Range == nil {
		return value, value
	}
	return a.Range.Low.or(value, year), a.Range.High.or(value, year)
}

// or is the value in a year, or a fallback for a series that is not given.
func (s Series) or(fallback float64, year int) float64 {
	if len(s) == 0 {
		return fallback
	}
	return s.at(year)
}

func (a Amount) describe(format func(float64) string) string {
	text := format(a.Value)
	if a.ByYear != nil {
		text = a.ByYear.describe(format)
	}
	if r := a.Range; r != nil {
		text += " (at least " + r.Low.describe(format) + "; at most " + r.High.describe(format) + ")"
	}
	return text
}

func inDollars(amount float64) string { return "US$ " + number.Grouped(amount, 2) }

// A word processor turns a hyphen into a dash.
var rangePattern = regexp.MustCompile(`^([\d_.]+(?:[eE]\d+)?(?:\s*%)?)\s*(?:-|–|—|to)\s*([\d_.]+(?:[eE]\d+)?(?:\s*%)?)$`)

// ends reads a range such as 2-6 or [2, 6], or one number for both ends.
func (r *reader) ends(n *yamlfile.Node, read func(*yamlfile.Node) float64) (low, high float64) {
	items := n.Items()
	if text, _ := n.Text(); rangePattern.MatchString(text) {
		parts := rangePattern.FindStringSubmatch(text)
		if strings.HasSuffix(parts[2], "%") && !strings.HasSuffix(parts[1], "%") {
			parts[1] += "%"
		}
		items = []*yamlfile.Node{n.WithText(parts[1]), n.WithText(parts[2])}
	} else if n.Kind != yamlfile.List {
		value := read(n)
		return value, value
	}
	if len(items) != 2 {
		r.fail(n, "a range has two ends, as in [2, 6], and this has %d; with a value between them write {value: 4, low: 2, high: 6}", len(items))
		return 0, 0
	}
	if low, high = read(items[0]), read(items[1]); low > high {
		r.fail(n, "the range from %s to %s runs backwards; put the lower number first", inFull(low), inFull(high))
	}
	return low, high
}

func inFull(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// amount reads a number or a range, either of them by year, or any of those as {value, low, high, source}.
// A range without a value has its middle for one.
func (r *reader) amount(n *yamlfile.Node, fallback Amount, name string, source *string, read func(*yamlfile.Node) float64) Amount {
	if n == nil || r.err != nil {
		return fallback
	}
	f := yamlfile.Fields{"value": n}
	if n.Kind == yamlfile.Mapping && !slices.ContainsFunc(r.pairs(n), func(p yamlfile.Pair) bool { return strings.IndexAny(p.Name, "0123456789") == 0 }) {
		if f = r.fields(n, "value", "low", "high", "source"); f["low"] != nil || f["high"] != nil {
			r.require(n, "low", "high")
		} else {
			r.require(n, "value")
		}
	}
	*source = r.text(f["source"], studySource)
	var values, lows, highs Series
	put := func(year int, low, high float64) {
		values, lows, highs = append(values, Point{year, (low + high) / 2}), append(lows, Point{year, low}), append(highs, Point{year, high})
	}
	items := []dated{{value: f["value"]}}
	if f["value"] == nil || f["value"].Kind != yamlfile.List {
		items = r.byYear(f["value"])
	}
	for _, item := range items {
		low, high := r.ends(item.value, read)
		put(item.year, low, high)
	}
	if f["low"] != nil && r.err == nil {
		if !slices.Equal(lows, highs) {
			r.fail(f["value"], "it is a range, and low and high give another; leave one of the two out")
		}
		low, high := r.series(f["low"], read), r.series(f["high"], read)
		for _, year := range yearsOf(low, high, values) {
			if r.err != nil {
				break
			}
			from, to := low.at(year), high.at(year)
			if f["value"] == nil {
				put(year, from, to)
			}
			when := map[bool]string{true: " in " + strconv.Itoa(year)}[year > 0]
			if value := values.at(year); from > to {
				r.fail(n, "low is %s and high is %s%s, so the range runs backwards", inFull(from), inFull(to), when)
			} else if value < from || value > to {
				r.fail(n, "the value %s is outside its range%s, %s to %s", inFull(value), when, inFull(from), inFull(to))
			}
		}
		lows, highs = low, high
	}
	if r.err != nil {
		return fallback
	}
	a := Amount{Value: values[0].Value}
	if len(values) > 1 {
		a.ByYear = values
	}
	if !slices.Equal(lows, highs) {
		a.Range = &Range{name, lows, highs}
	}
	return a
}

// yearsOf lists the years of some series' points, or 0 alone if none goes by year.
func yearsOf(all ...Series) (years []int) {
	for _, p := range slices.Concat(all...) {
		years = append(years, p.Year)
	}
	slices.Sort(years)
	if years = slices.Compact(years); len(years) > 1 && years[0] == 0 {
		return years[1:]
	}
	return years
}

func (r *reader) dollars(n *yamlfile.Node, fallback Amount, name string, source *string) Amount {
	return r.dollarsUpTo(1e7, n, fallback, name, source)
}

func (r *reader) dollarsUpTo(most float64, n *yamlfile.Node, fallback Amount, name string, source *string) Amount {
	return r.amount(n, fallback, name, source, func(n *yamlfile.Node) float64 { return r.float(n, 0, 0, most) })
}
