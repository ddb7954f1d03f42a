package search

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/table"
)

// Noun is the objective as a reader has it.
func (r *Result) Noun() string { return strings.Replace(r.Objective, "dalys", "DALYs", 1) }

// Place names the country, or counts them.
func (r *Result) Place() string {
	if len(r.Countries) == 1 {
		return r.Countries[0]
	}
	return fmt.Sprint(len(r.Countries), " countries")
}

// Question says what was sought.
func (r *Result) Question() string {
	text := fmt.Sprintf("The most %s averted in %s over %d-%d, beyond “%s”", r.Noun(), r.Place(), r.Start, r.End, r.Base)
	if l := r.Limit; l != nil {
		return fmt.Sprintf("%s, within %s, up to %d.", text, l.Describe(l.Amount), l.Until)
	}
	return text + ", with no limit."
}

// Effort says how much was simulated.
func (r *Result) Effort() string {
	text := fmt.Sprintf("%s of the %s were simulated, on %s of %s agents, and %d again on a fresh seed.", number.Count(r.Simulated), number.Plural(r.Plans, "plan"),
		number.Plural(r.Sets, "parameter set"), number.Count(r.Agents), r.Confirmed)
	if len(r.Idle) > 0 {
		text = "In no step, since they gained nothing beside the others: " + strings.Join(r.Idle, "; ") + ". " + text
	}
	if r.Simulated < r.Plans {
		text += " The rest were judged from those, so a step can join several that --all would part."
	}
	return text
}

// OnMoney reports whether the order goes by spending, and not by doses.
func (r *Result) OnMoney() bool { return r.Limit != nil && r.Limit.OnMoney() }

// OrderTitle says what the order goes by.
func (r *Result) OrderTitle() string {
	return fmt.Sprintf("The order in which to add the options, by %s averted for each %s", r.Noun(), map[bool]string{false: "dose", true: "dollar"}[r.OnMoney()])
}

// StepsNote says how to read the steps.
const StepsNote = "Each step is against the one before it, over all the years. Doses include wastage. Spending is the government's on programmes, " +
	"not discounted and without care that is saved. The cost per DALY is everyone's, with that care, and is discounted."

func format(x *float64) string {
	if x == nil {
		return number.None
	}
	return number.Format(*x)
}

// StepTable returns a header, and then a row for each step.
func (r *Result) StepTable() [][]string {
	rows := [][]string{{"", "Step", "Extra doses", "Extra US$", strings.ToUpper(r.Noun()[:1]) + r.Noun()[1:] + " averted", "Doses per case", "US$ per case", "US$ per DALY"}}
	if r.Limit != nil {
		rows[0] = append(rows[0], "Within the limit")
	}
	for i, s := range r.Steps {
		change, averted := s.Change, number.Format(s.Averted)
		if len(r.Countries) > 1 {
			change = s.Country + ": " + change
		}
		if r.Sets > 1 {
			averted += fmt.Sprintf(" (%s to %s)", number.Format(s.Low), number.Format(s.High))
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), change, number.Format(s.Doses), number.Format(s.Spending), averted,
			format(s.DosesPerCase), format(s.CostPerCase), format(s.ICER), map[bool]string{true: "yes", false: "no"}[s.Within]}[:len(rows[0])])
	}
	return rows
}

// BestPlans lists the best plan, with a line for each country where there are several.
func (r *Result) BestPlans() []string { return r.differing(r.Best, Choice{}) }

func (r *Result) differing(c, other Choice) (lines []string) {
	for _, code := range slices.Sorted(maps.Keys(c.Plans)) {
		if plan := c.Plans[code]; plan != other.Plans[code] {
			lines = append(lines, map[bool]string{true: code + ": "}[len(r.Countries) > 1]+plan)
		}
	}
	return lines
}

// Verdict says in some sentences what the best plan does, and how sure its place is.
func (r *Result) Verdict() []string {
	b := &r.Best
	sentences := []string{fmt.Sprintf("It averts %s %s, for %s more doses and US$ %s more spending. On the fresh seed it averts %s.",
		number.Format(b.Averted), r.Noun(), number.Format(b.Doses), number.Format(b.Spending), number.Format(b.Fresh.Averted))}
	if l := r.Limit; l != nil {
		text := fmt.Sprintf("It takes %s%s.", map[bool]string{true: "at most "}[l.AveragedOver > 0], l.Describe(b.Load))
		if b.Load > l.Amount {
			text += " That is over the limit, which no simulated plan meets."
		} else if b.Fresh.Load > l.Amount {
			text += fmt.Sprintf(" On the fresh seed it is %.2g%% over the limit, so it leaves no room.", 100*(b.Fresh.Load/math.Max(l.Amount, 1)-1))
		}
		sentences = append(sentences, text)
	}
	if r.Overturned {
		sentences = append(sentences, "The search had another plan first, and the fresh seed put this one clearly ahead.")
	}
	for _, c := range r.Rivals {
		name := strings.Join(r.differing(c, *b), "; ")
		switch {
		case c.Fresh == nil:
			sentences = append(sentences, fmt.Sprintf("It cannot be told apart from %s, which was as near in the search and was not run again.", name))
		case c.Apart:
			sentences = append(sentences, fmt.Sprintf("It is ahead of %s, by %s ± %s on the fresh seed.", name, number.Format(c.Fresh.Behind), number.Format(c.Fresh.Error)))
		default:
			sentences = append(sentences, fmt.Sprintf("It cannot be told apart from %s: its lead on the fresh seed is %s ± %s.", name, number.Format(c.Fresh.Behind), number.Format(c.Fresh.Error)))
		}
	}
	return sentences
}

// WriteTable writes the result for a terminal.
func (r *Result) WriteTable(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\nThe best plan\n  %s\n\n%s\n\n%s\n", r.Question(), strings.Join(r.BestPlans(), "\n  "), strings.Join(r.Verdict(), "\n"), r.OrderTitle())
	aligned := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range r.StepTable() {
		fmt.Fprintln(aligned, strings.Join(slices.Concat(row[:1], row[2:], row[1:2]), "\t")) // the longest comes last
	}
	if err := aligned.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n%s\n", &b, StepsNote, r.Effort())
	return err
}

// WriteJSON writes the result as one JSON object.
func (r *Result) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// WriteRanking writes every simulated plan as CSV.
func (r *Result) WriteRanking(w io.Writer) error {
	rows := [][]string{{"country", "plan", "on_frontier", "use_of_limit", "extra_doses", "extra_spending", "extra_cost", "cases_averted", "deaths_averted", "dalys_averted",
		"doses_per_case", "spending_per_case", "icer"}}
	for _, p := range r.Ranking {
		row := []string{p.Country, table.GuardText(p.Plan), strconv.FormatBool(p.Frontier)}
		for _, x := range []*float64{&p.Load, &p.Doses, &p.Spending, &p.Cost, &p.Cases, &p.Deaths, &p.DALYs, p.DosesPerCase, p.CostPerCase, p.ICER} {
			if row = append(row, ""); x != nil {
				row[len(row)-1] = strconv.FormatFloat(*x, 'f', -1, 64)
			}
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
