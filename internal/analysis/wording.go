package analysis

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
)

// Describe writes an outcome for a reader: its mean, and its interval where the sets differ.
func (s *Summary) Describe(scenario *Scenario, measure string) (mean, interval string) {
	e := scenario.Outcomes[measure]
	format, absent := number.Format, number.None
	for _, m := range Measures() {
		switch {
		case m.Name != measure:
		case m.Name == eliminationName:
			format, absent = func(year float64) string { return fmt.Sprintf("%.0f", year) }, fmt.Sprintf("not by %d", s.Study.End)
		case m.Unit == shareUnit:
			format = percent
		case m.price && e.Exists():
			absent = "no gain"
		}
	}
	text := func(x float64) string {
		if math.IsNaN(x) {
			return absent
		}
		return format(x)
	}
	mean = text(e.Mean)
	if low, high := text(e.Low), text(e.High); low != mean || high != mean {
		interval = low + " to " + high
		if low == high && low == absent {
			interval = low + " in some sets"
		}
	}
	if strings.HasPrefix(measure, "icer") && e.Mean < 0 {
		mean = "saves money"
	}
	if measure == eliminationName && scenario.EliminationTooClose() {
		mean = "borderline"
	}
	return mean, interval
}

// Mark follows a verdict that is not settled, where there is no room for words.
const Mark = "*"

// Mark is [Mark] if there are doubts, and otherwise empty.
func (d Doubts) Mark() string {
	if d.Settled() {
		return ""
	}
	return Mark
}

func percent(share float64) string {
	if math.Abs(share) < 0.0005 {
		return "0%"
	}
	return strconv.FormatFloat(100*share, 'f', 1, 64) + "%"
}

// DescribePlace writes a scenario's place among the others in words.
func (r *Scenario) DescribePlace() string {
	if r.Efficiency.Status == Dominated && r.Verdicts.Frontier.Settled() && !r.Verdicts.AgainstSettled {
		return "dominated, probably by " + r.Efficiency.Against
	}
	return r.Efficiency.describe()
}

func (e Efficiency) describe() string {
	switch {
	case e.Status == Dominated:
		return "dominated by " + e.Against
	case e.Status == Equivalent:
		return "the same as " + e.Against
	case e.Status == ExtendedlyDominated:
		return string(e.Status)
	case e.Against == "":
		return "on the frontier: the cheapest"
	}
	return fmt.Sprintf("on the frontier: US$ %s per DALY against %s", number.Format(e.ICER), e.Against)
}

// Years names the recorded years.
func (s *Summary) Years() string { return yearRange(s.Study.Start, s.Study.End) }

// FirstYears names the window of the measures that end in _start.
func (s *Summary) FirstYears() string {
	return yearRange(s.Study.Start, min(s.Study.Start+WindowYears-1, s.Study.End))
}

// LastYears names the window of the measures that end in _end.
func (s *Summary) LastYears() string {
	return yearRange(max(s.Study.End-WindowYears+1, s.Study.Start), s.Study.End)
}

// Size says how much was simulated.
func (s *Summary) Size() string {
	done, missing := s.runCounts()
	size := fmt.Sprintf("%s, %s of %s agents", number.Plural(s.Sets, "parameter set"), number.Plural(done, "run"), number.Count(s.Study.Agents))
	if missing > 0 {
		size += fmt.Sprintf(" (unfinished: %s missing)", number.Plural(missing, "run"))
	}
	return size
}

// Discounting says how costs and health are discounted, in a sentence.
func (s *Summary) Discounting() string {
	c := &s.Study.Catalogue
	if c.HealthDiscount() == c.Discount {
		return fmt.Sprintf("Costs and DALYs are discounted at %.4g%% a year.", 100*c.Discount)
	}
	return fmt.Sprintf("Costs are discounted at %.4g%% a year, and DALYs at %.4g%%.", 100*c.Discount, 100*c.HealthDiscount())
}

// ChangesNote says how the analysis departs from the stored study, or is empty.
func (s *Summary) ChangesNote() string {
	if s.Changes == "" {
		return ""
	}
	return "The stored runs are analysed here with " + s.Changes + "."
}

// DescribeThreshold names the most that is paid for a DALY, where that is known.
func (s *Summary) DescribeThreshold() string {
	d := &s.Decision
	text := "US$ " + number.Format(d.Threshold) + " per DALY"
	if math.IsNaN(d.GDPPerHead) {
		return text
	}
	if d.Threshold == d.GDPPerHead {
		return text + " (GDP per head)"
	}
	return text + " (" + s.AgainstGDP(d.Threshold) + " of GDP per head)"
}

// AgainstGDP writes a cost per DALY as a share of GDP per head.
func (s *Summary) AgainstGDP(icer float64) string {
	share := icer / s.Decision.GDPPerHead
	switch {
	case !(share >= 0):
		return number.None
	case share < 0.005:
		return "<1%"
	}
	return number.Grouped(100*share, 0) + "%"
}

// DescribeBestBuy names the scenario to choose at the threshold and says how sure that is, or is empty.
func (s *Summary) DescribeBestBuy() string {
	if s.Decision.Best < 0 {
		return ""
	}
	best := &s.Scenarios[s.Decision.Best]
	text := fmt.Sprintf("At %s, the best buy is “%s”.", s.DescribeThreshold(), best.Name)
	if d := &s.Decision; len(d.Ranges) > 0 {
		text += fmt.Sprintf(" It is best in %.0f%% of the draws over parameter sets and ranges.", 100*best.Worth.AtThreshold)
	} else if d.Draws > 1 {
		text += fmt.Sprintf(" It is best in %.0f of the %d parameter sets, with prices as given.", best.Worth.AtThreshold*float64(d.Draws), d.Draws)
	}
	if doubts := s.Decision.Doubts; !doubts.Settled() {
		text += " That is not settled: " + doubts.Reason() + "."
	}
	return text
}

// DescribePrice writes a break-even price.
func DescribePrice(price float64) string {
	switch {
	case math.IsNaN(price):
		return number.None
	case price < 0:
		return "not even if free"
	}
	return number.Grouped(price, 2)
}

func yearRange(first, last int) string {
	if first == last {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d-%d", first, last)
}
