package configs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

// The measures that a [Target] can have.
const (
	// EverHadSex is the percentage who have had sex, by exact age AgeMin, or among AgeMin to AgeMax.
	EverHadSex = "ever_had_sex"
	// InStablePartnership is the percentage who are married or living with a partner.
	InStablePartnership = "in_stable_partnership"
	// HRPrevalence is the percentage of women who have had sex that test positive for a high-risk type.
	HRPrevalence = "hr_prevalence"
	// HPV1618Prevalence is the same for type 16 or 18.
	HPV1618Prevalence = "hpv_16_18_prevalence"
	// CancerTypeShare is the percentage of cancers caused by the types in Group, one of [CancerTypeGroups].
	CancerTypeShare = "cancer_type_share"
	// CancerIncidence is diagnoses per 100,000 woman-years.
	CancerIncidence = "cancer_incidence"
	// CancerIncidenceSegi is the same over all ages, on the [Segi] standard.
	CancerIncidenceSegi = "cancer_incidence_segi"
	// MortalityToIncidence is the ratio of the death rate to the incidence, both on the Segi standard.
	MortalityToIncidence = "mortality_to_incidence"
)

// NoAge stands for an age that is not given: the end of an open group, or both ends where age does not apply.
const NoAge = table.Open

// CancerTypeGroups returns the groups of a [CancerTypeShare].
func CancerTypeGroups() []string { return []string{"16", "18", "other", "31/33/45/52/58"} }

func targetMeasures() []string {
	return []string{EverHadSex, InStablePartnership, HRPrevalence, HPV1618Prevalence,
		CancerTypeShare, CancerIncidence, CancerIncidenceSegi, MortalityToIncidence}
}

// Target is a range in which a value of the model, among women, must lie.
type Target struct {
	Measure      string  `json:"measure"`
	Group        string  `json:"group,omitempty"`
	AgeMin       int     `json:"age_min"` // inclusive, or NoAge
	AgeMax       int     `json:"age_max"`
	Lower        float64 `json:"lower"`
	Central      float64 `json:"central"` // the median observation
	Upper        float64 `json:"upper"`
	Observations int     `json:"observations"`
}

// Label names the target, as in "hr_prevalence 20-24".
func (t Target) Label() string {
	label := strings.TrimSpace(t.Measure + " " + t.Group)
	switch {
	case t.AgeMin == NoAge:
		return label
	case t.AgeMax == NoAge:
		return fmt.Sprintf("%s by %d", label, t.AgeMin)
	}
	return fmt.Sprintf("%s %d-%d", label, t.AgeMin, t.AgeMax)
}

// TargetColumns returns the header of targets.csv.
func TargetColumns() []string {
	return []string{"country", "measure", "group", "age_min", "age_max", "lower", "central", "upper", "observations"}
}

// Record returns the target's cells under [TargetColumns].
func (t Target) Record(country string) []string {
	return []string{country, t.Measure, t.Group, formatAge(t.AgeMin), formatAge(t.AgeMax),
		formatNumber(t.Lower), formatNumber(t.Central), formatNumber(t.Upper), strconv.Itoa(t.Observations)}
}

const targetsComment = `Calibration keeps a parameter set only if every value lies between lower and upper. All are among women.
ever_had_sex: % by exact age age_min, or among age_min to age_max. in_stable_partnership: %.
hr_prevalence and hpv_16_18_prevalence: % of those who have had sex. cancer_type_share: % of cancers.
cancer_incidence: per 100000 woman-years. cancer_incidence_segi: the same on the Segi standard.
mortality_to_incidence: the ratio of the two standardised rates. central is the median observation.`

func (c *Country) targetRecords() [][]string {
	records := [][]string{TargetColumns()}
	for _, t := range c.Targets {
		records = append(records, t.Record(c.Name))
	}
	return records
}

func (c *Country) readTargets(file *table.File) error {
	t, err := file.Table(columns("country? measure group? age_min age_max lower central upper observations?")...)
	if err != nil {
		return err
	}
	lines := map[string]int{}
	for _, row := range t.Rows {
		if a, b := row.Cell("country"), t.Rows[0].Cell("country"); !a.Empty() && !b.Empty() && table.Key(a.Text) != table.Key(b.Text) {
			return a.Errorf("%q follows %q; keep the rows of one country", a.Text, b.Text)
		}
		r := cells{row: row}
		target := Target{
			Measure: r.word("measure"), Group: r.word("group"), AgeMin: r.age("age_min"), AgeMax: r.age("age_max"),
			Lower: r.number("lower"), Central: r.number("central"), Upper: r.number("upper"),
			Observations: int(r.count("observations")),
		}
		if r.err != nil {
			return r.err
		}
		if err := target.Check(); err != nil {
			return row.Errorf("%v", err)
		}
		if line, seen := lines[target.Label()]; seen {
			return row.Errorf("%s is already on line %d", target.Label(), line)
		}
		lines[target.Label()] = row.Line
		c.Targets = append(c.Targets, target)
	}
	if len(c.Targets) == 0 {
		return usererr.New("%s: there are no targets", t.Name)
	}
	return nil
}

// Check refuses a target whose measure, group or ages the model does not have, or whose range is impossible.
func (t Target) Check() error {
	if !slices.Contains(targetMeasures(), t.Measure) {
		return fmt.Errorf("unknown measure %q%s (the measures are %s)", t.Measure, usererr.Suggest(t.Measure, targetMeasures()), strings.Join(targetMeasures(), ", "))
	}
	if t.Measure == CancerTypeShare && !slices.Contains(CancerTypeGroups(), t.Group) {
		return fmt.Errorf("%s: unknown group %q; the groups are %s", t.Measure, t.Group, strings.Join(CancerTypeGroups(), ", "))
	}
	if t.Measure != CancerTypeShare && t.Group != "" {
		return fmt.Errorf("%s: unknown group %q; only %s has groups", t.Measure, t.Group, CancerTypeShare)
	}
	if err := t.checkAges(); err != nil {
		return err
	}
	most := 100.0
	switch t.Measure {
	case CancerIncidence, CancerIncidenceSegi:
		most = 100_000
	case MortalityToIncidence:
		most = 2
	}
	switch {
	case t.Lower > t.Upper:
		return fmt.Errorf("%s: the range is reversed: lower %g is above upper %g", t.Label(), t.Lower, t.Upper)
	case t.Lower == t.Upper:
		return fmt.Errorf("%s: lower and upper are both %g, which no run can hit; give a range", t.Label(), t.Lower)
	case t.Lower < 0 || t.Upper > most:
		return fmt.Errorf("%s: the range %g to %g is outside 0 to %g", t.Label(), t.Lower, t.Upper, most)
	case t.Central < t.Lower || t.Central > t.Upper:
		return fmt.Errorf("%s: central %g is outside the range %g to %g", t.Label(), t.Central, t.Lower, t.Upper)
	}
	return nil
}

func (t Target) checkAges() error {
	ages := fmt.Sprintf("age_min %q, age_max %q", formatAge(t.AgeMin), formatAge(t.AgeMax))
	switch {
	case t.Measure == CancerTypeShare || t.Measure == CancerIncidenceSegi || t.Measure == MortalityToIncidence:
		if t.AgeMin != NoAge || t.AgeMax != NoAge {
			return fmt.Errorf("%s: unknown ages (%s); it covers all ages, so leave both empty", t.Measure, ages)
		}
	case t.Measure == EverHadSex && t.AgeMax == NoAge:
		if t.AgeMin <= entryAge || t.AgeMin >= 50 {
			return fmt.Errorf("%s: unknown age (%s); an exact age is from 11 to 49", t.Measure, ages)
		}
	case t.AgeMin < entryAge || t.AgeMax < t.AgeMin || t.AgeMax >= oldestAge || t.AgeMin%groupYears != 0 || (t.AgeMax+1)%groupYears != 0:
		return fmt.Errorf("%s: unknown ages (%s); give whole five-year bands between 10 and 99, such as 20 to 24 or 65 to 74", t.Measure, ages)
	}
	return nil
}
