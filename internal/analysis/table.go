package analysis

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"hpvmicro/internal/base/number"
)

// tableWidth is the width within which scenarios stand side by side. More go in a further block.
const tableWidth = 120

// tableRow is one line of the table. A comparison is left out where there is only one scenario.
type tableRow struct {
	label, measure    string
	comparison, noise bool
	// optional leaves the row out where it is 0 in every scenario.
	optional bool
}

func (s *Summary) tableRows() []tableRow {
	rows := []tableRow{
		{label: "High-risk HPV, " + s.FirstYears(), measure: "hr_prevalence_start"},
		{label: "High-risk HPV, " + s.LastYears(), measure: "hr_prevalence_end"},
		{label: "Incidence, " + s.FirstYears(), measure: "incidence_start"},
		{label: "Incidence, " + s.LastYears(), measure: "incidence_end"},
		{label: "  Monte Carlo error", measure: "incidence_end", noise: true},
		{label: "Incidence reduction", measure: "incidence_reduction", comparison: true},
		{label: "Elimination year", measure: eliminationName},
		{label: "Cancer cases", measure: "cases"},
		{label: "Cancer deaths", measure: "deaths"},
		{label: "Cases averted", measure: "cases_averted", comparison: true},
		{label: "  Monte Carlo error", measure: "cases_averted", comparison: true, noise: true},
		{label: "Deaths averted", measure: "deaths_averted", comparison: true},
		{label: "Further cancers treated", measure: "further_cancers_treated", optional: true},
		{label: "Doses", measure: "doses"},
		{label: "NNV, doses per case", measure: "nnv", comparison: true},
		{label: "Therapeutic doses", measure: "therapeutic_doses", optional: true},
		{label: "Screens", measure: "screens"},
		{label: "Treatments of precancer", measure: "treatments", optional: true},
		{label: "  without CIN2 or worse", measure: "treatments_without_cin2", optional: true},
		{label: "  extra, per death averted", measure: "treatments_per_death_averted", comparison: true, optional: true},
		{label: "Herd effect, women", measure: "herd_reduction_women", comparison: true},
		{label: "Herd effect, men", measure: "herd_reduction_men", comparison: true},
		{label: "DALYs averted", measure: "dalys_averted", comparison: true},
		{label: "Cost, US$", measure: "cost"},
		{label: "Extra cost, US$", measure: "extra_cost", comparison: true},
		{label: "ICER, US$ per DALY", measure: "icer", comparison: true},
		{label: "  without what donors pay", measure: "icer_government", comparison: true},
	}
	if s.Study.HasHIV() {
		for _, add := range []struct {
			after string
			rows  []tableRow
		}{
			{"incidence_start", []tableRow{{label: "  with HIV", measure: "incidence_start_with_hiv"}, {label: "  without HIV", measure: "incidence_start_without_hiv"}}},
			{"incidence_end", []tableRow{{label: "  with HIV", measure: "incidence_end_with_hiv"}, {label: "  without HIV", measure: "incidence_end_without_hiv"}}},
			{"cases", []tableRow{{label: "  in women with HIV", measure: "hiv_share_of_cases"}}},
			{"cases_averted", []tableRow{{label: "  with HIV", measure: "cases_averted_with_hiv", comparison: true}, {label: "  without HIV", measure: "cases_averted_without_hiv", comparison: true}}},
		} {
			at := slices.IndexFunc(rows, func(row tableRow) bool { return row.measure == add.after }) + 1
			if rows[at].noise {
				at++
			}
			rows = slices.Insert(rows, at, add.rows...)
		}
	}
	return slices.DeleteFunc(rows, func(row tableRow) bool {
		return row.optional && !s.Any(row.measure) || row.measure == "icer_government" && !s.Any("donor_cost") || strings.HasPrefix(row.measure, "treatments") && !s.Study.Screens() ||
			strings.HasPrefix(row.measure, "herd_") && (s.Rare1618 || len(s.WithHerdEffect()) == 0)
	})
}

// WriteTable writes the main outcomes for a terminal, with a column for each scenario.
func (s *Summary) WriteTable(w io.Writer) error {
	compared := len(s.Scenarios) > 1
	labels, columns := []string{""}, make([][]string, len(s.Scenarios))
	for i, scenario := range s.Scenarios {
		columns[i] = []string{scenario.Name}
	}
	for _, row := range s.tableRows() {
		// In a short study the first and last windows are one.
		if row.comparison && !compared || strings.Contains(row.measure, "_start") && s.FirstYears() == s.LastYears() {
			continue
		}
		labels = append(labels, row.label)
		for i := range columns {
			columns[i] = append(columns[i], s.cell(row, i))
		}
	}

	var b strings.Builder
	fmt.Fprintf(&b, "%s, %s: %s\n", s.Study.Country.Name, s.Years(), s.Size())
	for len(columns) > 0 {
		n, used := 1, width(labels)+width(columns[0])
		for ; n < len(columns) && used+width(columns[n]) <= tableWidth; n++ {
			used += width(columns[n])
		}
		b.WriteString("\n")
		aligned := tabwriter.NewWriter(&b, 0, 0, columnGap, ' ', 0)
		for row, label := range labels {
			for _, column := range columns[:n] {
				label += "\t" + column[row]
			}
			fmt.Fprintln(aligned, label)
		}
		if err := aligned.Flush(); err != nil {
			return err
		}
		columns = columns[n:]
	}
	s.writeCoverage(&b)
	if compared {
		b.WriteString("\nCost-effectiveness\n")
		for _, scenario := range s.Scenarios {
			writeVerdict(&b, scenario.Name+" is "+scenario.DescribePlace(), ", but that is not settled:", scenario.Verdicts.Frontier)
		}
		if best := s.DescribeBestBuy(); best != "" {
			fmt.Fprintf(&b, "  %s\n", best)
		}
		s.writeBreakEven(&b)
	}
	s.writeMarked(&b)
	if s.IsTotal() {
		if err := s.writeCountries(&b); err != nil {
			return err
		}
	}
	b.WriteString("\n" + strings.Join(s.tableNotes(), "\n") + "\n")
	_, err := io.WriteString(w, b.String())
	return err
}

func (s *Summary) writeBreakEven(b *strings.Builder) {
	heading := "\nBreak-even price of a dose against the comparator, US$\n"
	for _, scenario := range s.Scenarios {
		for _, p := range scenario.Worth.BreakEven {
			fmt.Fprintf(b, "%s  %s, %s at %s: to save money, %s", heading, scenario.Name, p.Vaccine, DescribePrice(p.Price), DescribePrice(p.Saving))
			if heading = ""; !math.IsNaN(p.AtThreshold) {
				fmt.Fprintf(b, "; at the threshold, %s", DescribePrice(p.AtThreshold))
			}
			fmt.Fprintln(b, scenario.Verdicts.ICER.Mark())
		}
	}
}

func (s *Summary) writeCoverage(b *strings.Builder) {
	heading := "\nCoverage that each cohort gets\n"
	for _, scenario := range s.Scenarios {
		for _, c := range scenario.Coverage {
			remark := ""
			if !c.AsStated() {
				remark = "; that is not as stated: see the warnings"
			}
			fmt.Fprintf(b, "%s  %s %s%s\n", heading, scenario.Name, c.Describe(), remark)
			heading = ""
		}
	}
}

// writeMarked gives the reasons for the marks in the table.
func (s *Summary) writeMarked(b *strings.Builder) {
	heading := "\n" + Mark + " Not settled\n"
	for _, row := range s.tableRows() {
		for _, scenario := range s.Scenarios {
			if doubts := scenario.DoubtsOf(row.measure); !doubts.Settled() {
				b.WriteString(heading)
				label, _, _ := strings.Cut(row.label, ",")
				writeVerdict(b, label+" of "+scenario.Name, ":", doubts)
				heading = ""
			}
		}
	}
}

func writeVerdict(b *strings.Builder, verdict, beforeDoubts string, doubts Doubts) {
	if !doubts.Settled() {
		verdict += beforeDoubts
	}
	fmt.Fprintf(b, "  %s\n", verdict)
	for _, doubt := range doubts {
		fmt.Fprintf(b, "    - %s\n", doubt.Reason)
	}
}

func (s *Summary) cell(row tableRow, scenario int) string {
	switch {
	case row.comparison && scenario == 0:
		return number.None
	case row.noise:
		return "±" + number.Format(s.Scenarios[scenario].Outcomes[row.measure].MonteCarloSE)
	}
	mean, interval := s.Describe(&s.Scenarios[scenario], row.measure)
	mean += s.Scenarios[scenario].DoubtsOf(row.measure).Mark()
	if interval == "" {
		return mean
	}
	return mean + " (" + interval + ")"
}

func (s *Summary) tableNotes() []string {
	notes := []string{
		fmt.Sprintf("Incidence is per 100,000 woman-years, and HPV is in women aged 15-64, on the %s standard.", s.Standard.Label),
		"Counts are for the real, projected population. " + s.Discounting(),
		fmt.Sprintf("The built-in data are those of edition %d.", s.Study.Edition.Number()),
		s.DataNote(),
	}
	for _, note := range []string{s.ChangesNote(), s.HistoryNote()} {
		if note != "" {
			notes = append(notes, note)
		}
	}
	if s.IsTotal() {
		notes = append(notes, TotalsNote, "Each country's folder has its own summary, with what it borrows and why any "+Mark+" verdict is not settled.")
	}
	if len(s.WithHerdEffect()) > 0 {
		if !s.Rare1618 {
			notes = append(notes, fmt.Sprintf("The herd effect is the fall in HPV 16 and 18 infection among the unvaccinated in %s.", s.LastYears()))
		}
		if note := s.HerdNote(); note != "" {
			notes = append(notes, note)
		}
	}
	if s.Study.HasHIV() {
		notes = append(notes, s.HIVFuture(), HIVNote)
	}
	if s.Sets > 1 {
		notes = append(notes, "Brackets hold the 10th to 90th percentiles over parameter sets.")
	}
	notes = append(notes, s.MonteCarloNote())
	if s.judgesPrecision() && s.Precise() {
		notes = append(notes, s.PrecisionNote()+".")
	}
	for _, caution := range s.Cautions {
		notes = append(notes, "Caution: "+caution)
	}
	return notes
}

const columnGap = 3

func width(column []string) (w int) {
	for _, cell := range column {
		w = max(w, utf8.RuneCountInString(cell))
	}
	return w + columnGap
}
