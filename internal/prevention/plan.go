package prevention

import (
	"fmt"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// population returns the number of real people of one sex and single age.
type population func(year, sex, age int) float64

// cohort is the people of one sex who are of age year − born when each year's offers are made.
type cohort struct{ sex, born int }

func cohortOf(offer *engine.VaccineOffer) cohort { return cohort{offer.Sex, offer.Year - offer.Age} }

// Plan returns the offers of the years from start to end. They are the same for every parameter set.
func (p Programmes) Plan(c Catalogue, country *configs.Country, start, end int) (engine.Scenario, error) {
	if err := p.checkProducts(c); err != nil {
		return engine.Scenario{}, err
	}
	vaccination, _ := p.planVaccination(c, country.People, start, end)
	return engine.Scenario{
		Vaccination: vaccination,
		Screening:   p.planScreening(c, start, end),
		SmearCost:   c.Tests["cytology"].Cost,
	}, nil
}

// checkProducts guards against a stored study that was edited: the parser lets no such fault through.
func (p Programmes) checkProducts(c Catalogue) error {
	for _, v := range p.Vaccination {
		_, known := c.Vaccines[v.Vaccine]
		if !known || len(v.Coverage) == 0 || slices.ContainsFunc(v.LaterDoses, func(d LaterDose) bool { return len(d.Coverage) == 0 }) {
			return fmt.Errorf("the vaccination with %q lacks its vaccine or its coverage", v.Vaccine)
		}
	}
	for _, s := range p.Screening {
		_, known := c.Tests[s.Test]
		_, knownTriage := c.Tests[s.Triage]
		if !known || (s.Triage != "" && !knownTriage) || len(s.Coverage) == 0 {
			return fmt.Errorf("the screening with %q lacks its tests or its coverage", s.Test)
		}
	}
	return nil
}

// shortage lists the years in which a dose cap cuts coverage.
type shortage struct {
	laterDoses []int
	entries    [][]int // by entry
}

func (p Programmes) planVaccination(c Catalogue, people population, start, end int) ([]engine.VaccineOffer, shortage) {
	products := map[string]*engine.Vaccine{}
	offered := make([]map[cohort]bool, len(p.Vaccination))
	for i, v := range p.Vaccination {
		offered[i] = map[cohort]bool{}
		if products[v.Vaccine] == nil {
			products[v.Vaccine] = c.Vaccines[v.Vaccine].forEngine(c.Costs.Delivery)
		}
	}
	capped := len(p.DoseCap) > 0
	stock := supply{limit: p.DoseCap, people: people, byCohort: map[cohort]*cohortOffers{}}
	short := shortage{entries: make([][]int, len(p.Vaccination))}

	var made []*engine.VaccineOffer
	for year := start; year <= end; year++ {
		if capped && !stock.laterDosesFit(year) {
			short.laterDoses = append(short.laterDoses, year)
		}
		for i, v := range p.Vaccination {
			offers := v.offers(year, products[v.Vaccine], offered[i])
			if capped && len(offers) > 0 {
				share := stock.admit(year, offers)
				if share < 1 {
					short.entries[i] = append(short.entries[i], year)
				}
				if share == 0 {
					continue
				}
			}
			for _, offer := range offers {
				offered[i][cohortOf(offer)] = true
			}
			made = append(made, offers...)
		}
	}
	// A later year's cap can still cut an offer's second dose, so offers are copied only now.
	var plan []engine.VaccineOffer
	for _, offer := range made {
		plan = append(plan, *offer)
	}
	return plan, short
}

// offers returns an entry's offers of one year: to each cohort within its ages that has not yet had one.
func (v Vaccination) offers(year int, product *engine.Vaccine, offered map[cohort]bool) []*engine.VaccineOffer {
	coverage := v.coverage(year)
	if coverage == 0 {
		return nil
	}
	sexes := map[string][]int{"female": {engine.Female}, "male": {engine.Male}, "both": {engine.Female, engine.Male}}[v.Sex]
	var offers []*engine.VaccineOffer
	for _, age := range v.eachAge() {
		for _, sex := range sexes {
			if offered[cohort{sex, year - age}] {
				continue
			}
			offer := &engine.VaccineOffer{Year: year, Age: age, Sex: sex, Coverage: coverage, Vaccine: product, Everyone: v.Everyone}
			weeks := 0
			for _, dose := range v.LaterDoses {
				weeks += dose.Weeks
				offer.LaterDoses = append(offer.LaterDoses,
					engine.LaterDose{DelayWeeks: dose.Weeks, Coverage: dose.Coverage.at(year + weeks/weeksPerYear)})
			}
			offers = append(offers, offer)
		}
	}
	return offers
}

func (p Programmes) planScreening(c Catalogue, start, end int) []engine.ScreeningOffer {
	var plan []engine.ScreeningOffer
	for _, s := range p.Screening {
		pathway := s.pathway(c)
		lastAge := map[int]int{} // of each cohort's latest offer, by year − age
		for year := start; year <= end; year++ {
			coverage := s.coverage(year)
			if coverage == 0 {
				continue
			}
			for _, age := range s.eachAge() {
				if last, offered := lastAge[year-age]; offered && !s.dueAgain(last, age) {
					continue
				}
				lastAge[year-age] = age
				plan = append(plan, engine.ScreeningOffer{Year: year, Age: age, Coverage: coverage, Independent: s.Independent, Pathway: pathway})
			}
		}
	}
	slices.SortStableFunc(plan, func(a, b engine.ScreeningOffer) int { return a.Year - b.Year })
	return plan
}

// dueAgain says whether a woman whose last offer came at one age gets another at a later one.
func (s Screening) dueAgain(last, age int) bool {
	if s.Every > 0 {
		return age-last >= s.Every
	}
	return s.Ages.index(age) != s.Ages.index(last)
}

func (s Screening) pathway(c Catalogue) *engine.Pathway {
	test := c.Tests[s.Test]
	pathway := &engine.Pathway{
		Test: &engine.Test{Name: test.Draws, Cost: test.Cost, Positive: test.Positive, Detects: test.Genotypes},
		Loss: s.Loss,
		Management: map[string]engine.Management{
			treat: engine.Treat, colposcopy: engine.Colposcopy, guideline: engine.CytologyGuideline,
		}[s.Management],
	}
	if s.Triage != "" {
		triage := c.Tests[s.Triage]
		pathway.Triage = &engine.Test{Name: triage.Draws, Cost: triage.Cost, Positive: triage.Positive, Detects: triage.Genotypes}
	}
	return pathway
}
