package analysis

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// uncounted stands in for the table of supplies, which a folder of format 1 lacks. Its programme table has each cohort's doses and tests, with their
// cost. The scenario's offers say which products those can be, and the cost how many there are of each, as far as two prices go.
type uncounted struct {
	scenario string
	items    []engine.Item       // with the costs that were simulated
	tariffs  []prevention.Tariff // of each, as it is priced now
	doses    map[[2]int][]chance // by sex and year of birth, as tests is
	tests    map[[2]int][]chance
	triage   []int // the scenario's triage tests
	smears   []int // today's, where there are any
}

// chance is the years in which a cohort can get an item.
type chance struct{ item, from, to int }

func newUncounted(view *plan.Study, scenario plan.Scenario) *uncounted {
	stored := view.Stored()
	offers, _, _ := stored.Scenarios[slices.Index(stored.Names(), scenario.Name)].Programmes.Plan(stored.Setting()) // a study that has runs was planned without error
	u := &uncounted{scenario: scenario.Name, items: offers.Items, doses: map[[2]int][]chance{}, tests: map[[2]int][]chance{}}
	for _, item := range u.items {
		u.tariffs = append(u.tariffs, view.Catalogue.Tariff(scenario.Programmes, item.ItemName))
	}
	if slices.ContainsFunc(view.ParameterSets, func(set map[string]float64) bool { return set["screening_ever"] > 0 }) {
		u.smears = []int{offers.SmearItem - 1}
	}
	for _, o := range offers.Vaccination {
		weeks, cohort := 0, [2]int{o.Sex, o.Year - o.Age}
		if o.Age < entryAge { // they enter all through the year
			weeks = 51
		}
		for _, dose := range o.LaterDoses {
			weeks += dose.DelayWeeks
		}
		u.doses[cohort] = append(u.doses[cohort], chance{o.Item - 1, o.Year, o.Year + weeks/52})
	}
	for _, o := range offers.Screening {
		last, cohort := o.Year, [2]int{engine.Female, o.Year - o.Age}
		if o.Pathway.Management == engine.CytologyGuideline { // it repeats smears
			last = math.MaxInt
		}
		u.tests[cohort] = append(u.tests[cohort], chance{o.Pathway.Test.Item - 1, o.Year, last})
		if t := o.Pathway.Triage; t != nil && !slices.Contains(u.triage, t.Item-1) {
			u.triage = append(u.triage, t.Item-1)
		}
	}
	return u
}

func possible(chances []chance, year int) (items []int) {
	for _, c := range chances {
		if c.from <= year && year <= c.to {
			items = append(items, c.item)
		}
	}
	return items
}

func (u *uncounted) infer(y *engine.Year) (supplies []supply, err error) {
	for sex := range engine.Sexes {
		for age, p := range &y.Programme[sex] {
			cohort := [2]int{sex, y.Year - age}
			share := func(items []int, count int64, cost float64) {
				if count > 0 && err == nil {
					supplies, err = u.share(supplies, supply{sex: sex, age: age, count: float64(count)}, items, cost, y.Year)
				}
			}
			share(possible(u.doses[cohort], y.Year), p.Doses, p.VaccineCost)
			tests := append(possible(u.tests[cohort], y.Year), u.smears...)
			if len(u.triage) > 1 && p.TriageTests > 0 {
				share(append(tests, u.triage...), p.Screens+p.TriageTests, p.TestCost)
				continue
			}
			if share(u.triage, p.TriageTests, 0); p.TriageTests > 0 && err == nil {
				p.TestCost -= float64(p.TriageTests) * u.items[u.triage[0]].Costs[0]
			}
			share(tests, p.Screens, p.TestCost)
		}
	}
	return supplies, err
}

// share parts a cell between the cheapest and the dearest of the items that it can be, so that it has its stored cost.
// That gives the right new cost if items of one old price have one new price, and any between them change by as much as both.
func (u *uncounted) share(supplies []supply, cell supply, items []int, cost float64, year int) ([]supply, error) {
	if len(items) == 0 {
		return nil, usererr.New("the programme table has doses or tests in %d that the scenario %q does not offer", year, u.scenario)
	}
	const rounding = 2e-4 // of two stored costs
	was := func(item int) float64 { return u.items[item].Costs[0] }
	slices.SortFunc(items, func(a, b int) int { return cmp.Or(cmp.Compare(was(a), was(b)), a-b) })
	items = slices.Compact(items)
	cheap, dear := items[0], items[len(items)-1]
	for _, item := range items {
		movesAlike := func(other int) bool {
			own, others := u.tariffs[item], u.tariffs[other]
			gap := own.Price.Value - others.Price.Value - (was(item) - was(other))
			own.Price.Value, others.Price.Value = 0, 0
			return reflect.DeepEqual(own, others) && math.Abs(gap) < rounding
		}
		if (was(item) == was(cheap) || was(item) < was(dear)) && !movesAlike(cheap) || was(item) > was(cheap) && !movesAlike(dear) {
			return nil, u.mixed(items, cell.age, year)
		}
	}
	if len(items) > 2 || len(items) == 2 && was(cheap) == was(dear) {
		for _, item := range items {
			if u.items[item].Product != u.items[cheap].Product {
				supplies = append(supplies, supply{ItemName: u.items[item].ItemName, blurred: true}, supply{ItemName: u.items[cheap].ItemName, blurred: true})
			}
		}
	}
	dearer := 0.0
	if gap := was(dear) - was(cheap); gap > 0 {
		if dearer = (cost - cell.count*was(cheap)) / gap; math.Abs(dearer-math.Round(dearer)) < 1e-6 {
			dearer = math.Round(dearer)
		}
	}
	return append(supplies, supply{u.items[cheap].ItemName, cell.sex, cell.age, cell.count - dearer, false}, supply{u.items[dear].ItemName, cell.sex, cell.age, dearer, false}), nil
}

func (u *uncounted) mixed(items []int, age, year int) error {
	var names []string
	for _, item := range items {
		if name := u.items[item]; name.Entry == "" {
			names = append(names, name.Product)
		} else {
			names = append(names, name.Product+" ("+name.Entry+")")
		}
	}
	return usererr.New("the folder has format version 1, whose tables do not say how many of those aged %d in %d got %s in the scenario %q; change those prices alike, or run the study again with them",
		age, year, strings.Join(names, " or "), u.scenario)
}
