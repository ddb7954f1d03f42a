package prevention

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// Bounds on the years that a programme can name.
const firstYear, lastYear = 1000, 9999

// reader reads the values of a study file and keeps the first error, so that a caller checks once.
// Given a nil node, which is an absent key, its methods return the fallback.
type reader struct{ err error }

func (r *reader) check(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) fail(n *yamlfile.Node, format string, args ...any) {
	if r.err == nil {
		r.err = n.Errorf(format, args...)
	}
}

func read[T any](r *reader, n *yamlfile.Node, fallback T, get func() (T, error)) T {
	if n == nil || r.err != nil {
		return fallback
	}
	value, err := get()
	if r.check(err); err != nil {
		return fallback
	}
	return value
}

func (r *reader) pairs(n *yamlfile.Node) []yamlfile.Pair { return read(r, n, nil, n.Pairs) }

func (r *reader) fields(n *yamlfile.Node, allowed ...string) yamlfile.Fields {
	return read(r, n, nil, func() (yamlfile.Fields, error) { return n.Fields(allowed...) })
}

// anyFields is for a mapping whose other keys someone else checks.
func (r *reader) anyFields(n *yamlfile.Node) yamlfile.Fields {
	f := yamlfile.Fields{}
	for _, p := range r.pairs(n) {
		f[p.Name] = p.Value
	}
	return f
}

func (r *reader) require(n *yamlfile.Node, keys ...string) { r.check(n.Require(keys...)) }

func (r *reader) text(n *yamlfile.Node, fallback string) string { return read(r, n, fallback, n.Text) }

func (r *reader) oneOf(n *yamlfile.Node, fallback string, allowed ...string) string {
	return read(r, n, fallback, func() (string, error) { return n.OneOf(allowed...) })
}

func (r *reader) flag(n *yamlfile.Node) bool { return read(r, n, false, n.Bool) }

func (r *reader) int(n *yamlfile.Node, fallback, low, high int) int {
	return read(r, n, fallback, func() (int, error) { return n.Int(low, high) })
}

func (r *reader) float(n *yamlfile.Node, fallback, low, high float64) float64 {
	return read(r, n, fallback, func() (float64, error) { return n.Float(low, high) })
}

func (r *reader) share(n *yamlfile.Node, fallback float64) float64 {
	return read(r, n, fallback, n.Share)
}

// says reports whether a value is the given word.
func says(n *yamlfile.Node, word string) bool {
	text, err := n.Text()
	return err == nil && strings.EqualFold(text, word)
}

// dated is a value of the study file, and its year. The year of a value that stands alone is 0.
type dated struct {
	year  int
	value *yamlfile.Node
}

// byYear reads one value, or a map of values by year, in order of year.
func (r *reader) byYear(n *yamlfile.Node) (items []dated) {
	if n == nil {
		return nil
	}
	if n.Kind == yamlfile.List {
		r.fail(n, "expected one value, or values by year such as {2030: ..., 2045: ...}, found a list")
	}
	if n.Kind != yamlfile.Mapping {
		return []dated{{value: n}}
	}
	for _, p := range r.pairs(n) {
		key, value := *p.Key, *p.Value
		key.Key, value.Key = n.Key, n.Key+": "+p.Name
		if strings.Contains(p.Name, ":") {
			r.fail(&key, "put a space after the colon in %q", p.Name)
		}
		year := r.int(&key, 0, firstYear, lastYear)
		if slices.ContainsFunc(items, func(other dated) bool { return other.year == year }) {
			r.fail(&key, "the year %d is repeated", year)
		}
		items = append(items, dated{year, &value})
	}
	if len(items) == 0 {
		r.fail(n, "give a value for at least one year")
	}
	slices.SortFunc(items, func(a, b dated) int { return cmp.Compare(a.year, b.year) })
	return items
}

func (r *reader) series(n *yamlfile.Node, value func(*yamlfile.Node) float64) (s Series) {
	for _, item := range r.byYear(n) {
		s = append(s, Point{item.year, value(item.value)})
	}
	return s
}

// A word processor turns a hyphen into a dash.
var spanPattern = regexp.MustCompile(`^(\d{1,9})(?:\s*(?:-|–|—|to)\s*(\d{1,9}))?$`)

// spans reads a number, a range such as 9-14, or a list of them. The example is for its messages.
func (r *reader) spans(n *yamlfile.Node, low, high int, example string) Spans {
	var spans Spans
	for _, item := range n.Items() {
		text := r.text(item, "")
		parts := spanPattern.FindStringSubmatch(text)
		if parts == nil {
			r.fail(item, "%q is not a whole number or a range; write, for example, %s", text, example)
			return nil
		}
		first, _ := strconv.Atoi(parts[1]) // the pattern lets only digits through
		last, _ := strconv.Atoi(cmp.Or(parts[2], parts[1]))
		switch {
		case first > last:
			r.fail(item, "%s runs backwards; put the lower number first", text)
		case first < low || last > high:
			r.fail(item, "%s is outside the range %d to %d", text, low, high)
		case slices.ContainsFunc(spans, func(s Span) bool { return s.First <= last && first <= s.Last }):
			r.fail(item, "%s overlaps an earlier item of the list; ranges include both their ends", text)
		}
		spans = append(spans, Span{first, last})
	}
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.First, b.First) })
	return spans
}

var periodPattern = regexp.MustCompile(`^(\d+(?:\.\d+)?)\s*(week|month|year)s?$`)

// years reads a period with its unit, such as `6 months`.
func (r *reader) years(n *yamlfile.Node, fallback, most float64) float64 {
	if n == nil {
		return fallback
	}
	text := r.text(n, "")
	parts := periodPattern.FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		r.fail(n, "%q is not a period; write a number and its unit, such as 6 months or 5 years", text)
		return fallback
	}
	number, _ := strconv.ParseFloat(parts[1], 64) // too large a number comes back as infinity
	years := number / map[string]float64{"week": weeksPerYear, "month": 12, "year": 1}[parts[2]]
	if math.Round(years*weeksPerYear) < 1 || years > most {
		r.fail(n, "%s is outside the range 1 week to %g years", text, most)
	}
	return years
}

// genotype reads the number of a simulated HPV type.
func (r *reader) genotype(n *yamlfile.Node) int {
	numbers := engine.GenotypeNumbers()
	text := r.text(n, "")
	number, err := strconv.Atoi(text)
	if err != nil || !slices.Contains(numbers[:], number) {
		slices.Sort(numbers[:])
		r.fail(n, "%q is not a genotype of the model, which has %s", text, listNumbers(numbers[:]))
	}
	return number
}

func (r *reader) genotypes(n *yamlfile.Node, fallback []int) []int {
	if n == nil {
		return fallback
	}
	var numbers []int
	for _, item := range n.Items() {
		number := r.genotype(item)
		if slices.Contains(numbers, number) {
			r.fail(item, "genotype %d is repeated", number)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) == 0 {
		r.fail(n, "give at least one genotype, as in [16, 18]")
	}
	slices.Sort(numbers)
	return numbers
}

// sharesByGenotype reads a map such as {31: 0.77, 45: 79%}.
func (r *reader) sharesByGenotype(n *yamlfile.Node) map[int]float64 {
	var shares map[int]float64
	for _, p := range r.pairs(n) {
		if shares == nil {
			shares = map[int]float64{}
		}
		key := *p.Key
		key.Key = n.Key
		shares[r.genotype(&key)] = r.share(p.Value, 0)
	}
	return shares
}

// sourced reads a value that stands alone or as {value: ..., source: ...}, and sets source if it is there.
func (r *reader) sourced(n *yamlfile.Node, source *string) *yamlfile.Node {
	if n == nil {
		return nil
	}
	*source = studySource
	if n.Kind != yamlfile.Mapping {
		return n
	}
	f := r.fields(n, "value", "source")
	r.require(n, "value")
	*source = r.text(f["source"], studySource)
	return f["value"]
}
