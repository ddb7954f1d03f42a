package prevention

import "slices"

// Span is an inclusive range of ages or years.
type Span struct {
	First int `json:"first"`
	Last  int `json:"last"`
}

// Spans are ranges in rising order that do not overlap.
type Spans []Span

// index returns the position of the range that holds n, or -1.
func (s Spans) index(n int) int {
	return slices.IndexFunc(s, func(r Span) bool { return r.First <= n && n <= r.Last })
}

// Point is a value in a year.
type Point struct {
	Year  int     `json:"year,omitempty"`
	Value float64 `json:"value"`
}

// Series is a value by year: linear between its points, and level outside them.
// It has at least one point, and its years rise.
type Series []Point

func (s Series) at(year int) float64 {
	if year <= s[0].Year {
		return s[0].Value
	}
	for i, to := range s[1:] {
		if from := s[i]; year < to.Year {
			// Dividing last keeps a processor from fusing the sum with a product, which would change its rounding.
			return from.Value + (to.Value-from.Value)*float64(year-from.Year)/float64(to.Year-from.Year)
		}
	}
	return s[len(s)-1].Value
}

// Schedule says at what ages, in what years and at what coverage an entry makes its offers.
type Schedule struct {
	Ages     Spans  `json:"ages,omitempty"`
	From     int    `json:"from"`
	To       int    `json:"to,omitempty"` // 0 means for ever
	Pause    Spans  `json:"pause,omitempty"`
	Coverage Series `json:"coverage"`
	// TopUp brings cohorts that are still within Ages up to a coverage that has risen since their offer.
	TopUp bool `json:"top_up,omitempty"`
	// HIV is positive, negative, or empty for everyone.
	HIV string `json:"hiv,omitempty"`
	// Countries, where set, names those of the study that have the entry.
	Countries []string `json:"countries,omitempty"`
	EntryCosts
}

func (s Schedule) whole() bool {
	return s.hasPeriod() && len(s.Ages) > 0 && !slices.ContainsFunc(s.Ages, func(r Span) bool { return r.First < entryAge || r.Last > oldestAge })
}

func (s Schedule) hasPeriod() bool {
	return (s.isFor(hivPositive) || s.isFor(hivNegative)) && len(s.Coverage) > 0
}

// lasts says whether a year lies between the entry's first and last.
func (s Schedule) lasts(year int) bool { return year >= s.From && (s.To == 0 || year <= s.To) }

// coverage is 0 in a year when the entry does not run. Such a year uses up nobody's offer.
func (s Schedule) coverage(year int) float64 {
	if !s.lasts(year) || s.Pause.index(year) >= 0 {
		return 0
	}
	return s.Coverage.at(year)
}

// eachAge lists the single ages of the schedule, youngest first.
func (s Schedule) eachAge() []int {
	var ages []int
	for _, r := range s.Ages {
		for age := r.First; age <= r.Last; age++ {
			ages = append(ages, age)
		}
	}
	return ages
}
