package results

import (
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/arrowfile"
)

// FormatVersion is the newest version of the manifest and tables that this program reads.
// In version 2 a study can have keys that a reader of version 1 would pass over, and so simulate wrongly.
const FormatVersion = 2

// The names of the tables, which are also those of their folders.
const (
	Population = "population"
	Genotypes  = "genotypes"
	Programme  = "programme"
	HIV        = "hiv"       // only where it is simulated
	Pathways   = "pathways"  // only where a scenario adds screening
	Estimates  = "estimates" // only with the estimator
	Supplies   = "supplies"  // from format version 2
	Ages       = "ages"      // only with keep: outcomes, and in place of the first two and HIV
)

// Tables returns the names of the tables that a folder can have.
func Tables() []string {
	return []string{Population, Genotypes, Programme, HIV, Pathways, Estimates, Ages, Supplies}
}

// Tables returns those that this one has.
func (f *Folder) Tables() (names []string) {
	for _, t := range f.manifest.tables() {
		names = append(names, t.name())
	}
	return names
}

func (m *Manifest) tables() []table {
	return slices.DeleteFunc(newTables(m.FormatVersion), func(t table) bool { return WhyNo(t.name(), m.Study) != "" })
}

// WhyNo says why a study's folder lacks a table, and is otherwise empty.
func WhyNo(table string, s *plan.Study) string {
	switch {
	case s.Condensed && (table == Population || table == Genotypes || table == HIV):
		return "its study has keep: outcomes"
	case !s.Condensed && table == Ages:
		return "its study keeps the full tables"
	case table == HIV && !s.HasHIV():
		return "its study does not simulate HIV"
	case table == Estimates && !s.Estimator:
		return "its study has the estimator off"
	case table == Pathways && !s.Screens():
		return "no scenario adds screening"
	case (table == Pathways || table == Supplies) && formatOf(s) == 1:
		return "it has format version 1"
	}
	return ""
}

// Columns returns the columns of one of the folder's tables.
func (f *Folder) Columns(name string) []arrowfile.Column { return f.table(name).columns() }

func (f *Folder) table(name string) table {
	return newTables(f.manifest.FormatVersion)[slices.Index(Tables(), name)]
}

// newTables returns all the tables, as a folder of some format version has them.
func newTables(format int) []table {
	return []table{populationTable().of(format), genotypeTable().of(format), programmeTable().of(format), hivTable().of(format), pathwayTable{}, estimateTable().of(format), newAgeTable(), supplyTable{}}
}

const (
	entryAge     = 10
	bandYears    = 5
	firstOfferAt = 9
)

func key(name, unit, meaning string) arrowfile.Column {
	return arrowfile.Column{Name: name, Type: arrowfile.Int32, Unit: unit, Meaning: meaning}
}

// The places of the columns that every table starts with.
const (
	scenarioColumn = iota
	setColumn
	replicateColumn
	yearColumn
	sexColumn
	ageColumn
	furtherKeyColumn
)

func leadingColumns() []arrowfile.Column {
	return []arrowfile.Column{
		{Name: "scenario", Type: arrowfile.String, Unit: "name", Meaning: "The scenario, as the study names it"},
		key("param_set", "number", "The parameter set, from 1"),
		key("replicate", "number", "The replicate of that set, from 1"),
		key("year", "year", "The calendar year"),
		{Name: "sex", Type: arrowfile.String, Unit: "name", Meaning: "female or male"},
	}
}

func sexName(sex int) string { return [...]string{engine.Female: "female", engine.Male: "male"}[sex] }

// Counts have 64 bits although 32 would hold them: NumPy wraps round in silence,
// and 100,000 times a summed count of cancers soon passes 2³¹.
func count[C any](name, unit, meaning string, field func(*C) *int64) measure[C] {
	return measure[C]{Column: arrowfile.Column{Name: name, Type: arrowfile.Int64, Unit: unit, Meaning: meaning}, count: field}
}

func stock[C any](name, meaning string, field func(*C) *int64) measure[C] {
	return count(name, "people at mid-year", meaning, field)
}

func flow[C any](name, meaning string, field func(*C) *int64) measure[C] {
	return count(name, "events in the year", meaning, field)
}

func amount[C any](name, unit, meaning string, field func(*C) *float64) measure[C] {
	return measure[C]{Column: arrowfile.Column{Name: name, Type: arrowfile.Float64, Unit: unit, Meaning: meaning}, amount: field}
}

func bandColumn() arrowfile.Column {
	return key("age", "years", "The lower end of a five-year band, from 10 to 100; the last is open")
}

// bandCells lists the rows of a table by sex, band and a further key that takes the given values.
func bandCells(values []int) []cell {
	var cells []cell
	for sex := range engine.Sexes {
		for band := range engine.Bands {
			for i, value := range values {
				cells = append(cells, cell{sex: sex, row: band, index: i, age: int32(entryAge + band*bandYears), key: int32(value)})
			}
		}
	}
	return cells
}

func populationTable() *layout[engine.PopulationCounts] {
	type c = engine.PopulationCounts
	levels := make([]int, engine.Levels)
	for level := range levels {
		levels[level] = level
	}
	return &layout[c]{
		title: Population,
		keys:  []arrowfile.Column{bandColumn(), key("level", "number", "The level of sexual activity, from 0 (lowest) to 3")},
		cells: bandCells(levels),
		at:    func(y *engine.Year, k *cell) *c { return &y.Population[k.sex][k.row][k.index] },
		measures: []measure[c]{
			stock("alive", "Alive", func(c *c) *int64 { return &c.Alive }),
			stock("ever_had_sex", "Have ever had sex", func(c *c) *int64 { return &c.EverHadSex }),
			stock("in_stable_partnership", "In a stable partnership", func(c *c) *int64 { return &c.InStablePartnership }),
			stock("in_sex_work", "Women who sell sex", func(c *c) *int64 { return &c.InSexWork }),
			stock("hpv_hr", "Infected with any high-risk genotype", func(c *c) *int64 { return &c.HPVHighRisk }),
			stock("hpv_16_18", "Infected with HPV 16 or 18", func(c *c) *int64 { return &c.HPV1618 }),
			stock("cin1", "Women whose worst lesion is CIN1", func(c *c) *int64 { return &c.CIN1 }),
			stock("cin2", "Women whose worst lesion is CIN2", func(c *c) *int64 { return &c.CIN2 }),
			stock("cin3", "Women whose worst lesion is CIN3", func(c *c) *int64 { return &c.CIN3 }),
			stock("vaccinated", "Have had one dose or more", func(c *c) *int64 { return &c.Vaccinated }),
			amount("person_years", "person-years", "Time lived in the year", func(c *c) *float64 { return &c.PersonYears }),
			flow("entries", "Entries to the model, at the tenth birthday", func(c *c) *int64 { return &c.Entries }),
			flow("other_deaths", "Deaths from causes other than cervical cancer", func(c *c) *int64 { return &c.OtherDeaths }),
			flow("stable_partnerships", "New stable partnerships, counted for both partners", func(c *c) *int64 { return &c.StablePartnerships }),
			flow("casual_partnerships", "New casual partnerships, counted for both partners", func(c *c) *int64 { return &c.CasualPartnerships }),
			flow("paid_partnerships", "New paid partnerships, counted for both partners", func(c *c) *int64 { return &c.PaidPartnerships }),
			flow("cancer_cases", "Cervical cancers diagnosed", func(c *c) *int64 { return &c.CancerCases }),
			flow("cancer_deaths", "Deaths from cervical cancer", func(c *c) *int64 { return &c.CancerDeaths }),
			flow("wart_cases", "New episodes of genital warts", func(c *c) *int64 { return &c.WartCases }),
			stock("hpv_hr_multiple", "Infected with two or more high-risk genotypes", func(c *c) *int64 { return &c.HPVHighRiskMultiple }).from(2),
			flow("cancer_cases_local", "The part of cancer_cases that are local at diagnosis", func(c *c) *int64 { return &c.CancerCasesLocal }).from(2),
			flow("cancer_cases_regional", "The part that are regional", func(c *c) *int64 { return &c.CancerCasesRegional }).from(2),
			flow("cancer_cases_distant", "The part that are distant", func(c *c) *int64 { return &c.CancerCasesDistant }).from(2),
			flow("cancer_deaths_local", "The part of cancer_deaths from cancers that were local at diagnosis", func(c *c) *int64 { return &c.CancerDeathsLocal }).from(2),
			flow("cancer_deaths_regional", "The part from regional ones", func(c *c) *int64 { return &c.CancerDeathsRegional }).from(2),
			flow("cancer_deaths_distant", "The part from distant ones", func(c *c) *int64 { return &c.CancerDeathsDistant }).from(2),
			flow("cancer_cases_treated", "The part of cancer_cases that are treated", func(c *c) *int64 { return &c.CancerCasesTreated }).from(2),
			amount("person_years_gained", "person-years", "The part of person_years that women live only because a programme treated their cancer", func(c *c) *float64 { return &c.PersonYearsGained }).from(2),
		},
	}
}

func genotypeTable() *layout[engine.GenotypeCounts] {
	type c = engine.GenotypeCounts
	numbers := engine.GenotypeNumbers()
	return &layout[c]{
		title: Genotypes,
		keys:  []arrowfile.Column{bandColumn(), key("genotype", "number", "The HPV type, such as 16")},
		cells: bandCells(numbers[:]),
		at:    func(y *engine.Year, k *cell) *c { return &y.Genotypes[k.sex][k.row][k.index] },
		measures: []measure[c]{
			stock("infected", "Infected with the genotype", func(c *c) *int64 { return &c.Infected }),
			stock("immune", "Naturally immune to the genotype", func(c *c) *int64 { return &c.Immune }),
			flow("infections", "New infections", func(c *c) *int64 { return &c.Infections }),
			flow("cancer_cases", "Cervical cancers diagnosed that the genotype caused", func(c *c) *int64 { return &c.CancerCases }),
			flow("vaccinated_infections", "The part of infections in people who have had a dose", func(c *c) *int64 { return &c.VaccinatedInfections }),
		},
	}
}

func programmeTable() *layout[engine.ProgrammeCounts] {
	type c = engine.ProgrammeCounts
	var cells []cell
	for sex := range engine.Sexes {
		for age := firstOfferAt; age < engine.Ages; age++ {
			cells = append(cells, cell{sex: sex, row: age, age: int32(age)})
		}
	}
	return &layout[c]{
		title:  Programme,
		keys:   []arrowfile.Column{key("age", "years", "The cohort's age in single years, from 9; the year's entrants are 9")},
		cells:  cells,
		sparse: true,
		at:     func(y *engine.Year, k *cell) *c { return &y.Programme[k.sex][k.row] },
		measures: []measure[c]{
			flow("first_doses", "First doses of vaccine", func(c *c) *int64 { return &c.FirstDoses }),
			flow("doses", "All doses of vaccine, first ones included", func(c *c) *int64 { return &c.Doses }),
			flow("screens", "Screening tests, with today's screening and those at a recall, but without triage", func(c *c) *int64 { return &c.Screens }),
			flow("colposcopies", "Colposcopies", func(c *c) *int64 { return &c.Colposcopies }),
			flow("treatments", "Treatments for precancer", func(c *c) *int64 { return &c.Treatments }),
			flow("triage_tests", "Second tests of women who screened positive", func(c *c) *int64 { return &c.TriageTests }),
			amount("vaccine_cost", "US dollars", "The cost of the doses with their delivery, undiscounted", func(c *c) *float64 { return &c.VaccineCost }),
			amount("test_cost", "US dollars", "The cost of the screens and triage tests, undiscounted", func(c *c) *float64 { return &c.TestCost }),
			flow("visits", "Visits for screening and all that follows it", func(c *c) *int64 { return &c.Visits }).from(2),
			flow("ablations", "The part of treatments that are ablations", func(c *c) *int64 { return &c.Ablations }).from(2),
			flow("excisions", "The part that are excisions, as those of today's screening are", func(c *c) *int64 { return &c.Excisions }).from(2),
			flow("treatments_without_cin2", "The part that go to women without CIN2 or worse", func(c *c) *int64 { return &c.TreatmentsWithoutCIN2 }).from(2),
			flow("therapeutic_doses", "Doses of therapeutic vaccine, which are no part of doses", func(c *c) *int64 { return &c.TherapeuticDoses }).from(2),
			amount("therapeutic_cost", "US dollars", "The cost of those with their delivery, undiscounted", func(c *c) *float64 { return &c.TherapeuticCost }).from(2),
			flow("cancers_treated_local", "Local cancers that are treated and with today's care would not be, by the woman's own age", func(c *c) *int64 { return &c.CancersTreatedLocal }).from(2),
			flow("cancers_treated_regional", "The same, regional", func(c *c) *int64 { return &c.CancersTreatedRegional }).from(2),
			flow("cancers_treated_distant", "The same, distant", func(c *c) *int64 { return &c.CancersTreatedDistant }).from(2),
		},
	}
}

func statusColumn() arrowfile.Column {
	return arrowfile.Column{Name: "hiv", Type: arrowfile.String, Unit: "name", Meaning: "negative, untreated, or treated with ART"}
}

func statusNames() []string {
	return []string{engine.HIVNegative: "negative", engine.HIVUntreated: "untreated", engine.HIVTreated: "treated"}
}

func statusCells() []cell {
	return bandCells([]int{engine.HIVNegative, engine.HIVUntreated, engine.HIVTreated})
}

func hivTable() *layout[engine.HIVCounts] {
	type c = engine.HIVCounts
	return &layout[c]{
		title: HIV,
		keys:  []arrowfile.Column{bandColumn(), statusColumn()},
		names: statusNames(),
		cells: statusCells(),
		at:    func(y *engine.Year, k *cell) *c { return &y.HIV[k.sex][k.row][k.index] },
		measures: []measure[c]{
			stock("alive", "Alive", func(c *c) *int64 { return &c.Alive }),
			amount("person_years", "person-years", "Time lived in the year with the status", func(c *c) *float64 { return &c.PersonYears }),
			stock("hpv_hr", "Infected with any high-risk genotype", func(c *c) *int64 { return &c.HPVHighRisk }),
			stock("cin2", "Women whose worst lesion is CIN2", func(c *c) *int64 { return &c.CIN2 }),
			stock("cin3", "Women whose worst lesion is CIN3", func(c *c) *int64 { return &c.CIN3 }),
			flow("cancer_cases", "Cervical cancers diagnosed, by the status then", func(c *c) *int64 { return &c.CancerCases }),
			flow("cancer_deaths", "Deaths from cervical cancer, by the status then", func(c *c) *int64 { return &c.CancerDeaths }),
			amount("person_years_gained", "person-years", "As in population", func(c *c) *float64 { return &c.PersonYearsGained }),
		},
	}
}
