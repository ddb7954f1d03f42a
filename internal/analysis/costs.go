package analysis

import (
	"math"

	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
)

// stake is a discounted sum over a run's years, by which its cost or DALYs follow an input.
type stake struct {
	name string // of a range, or of a vaccine
	part stakePart
}

type stakePart int

const (
	// What each end of a range adds to the cost and to the DALYs.
	costAtLow stakePart = iota
	costAtHigh
	dalysAtLow
	dalysAtHigh
	// The doses of a vaccine that are bought, and what is paid for them.
	dosesOfVaccine
	paidForVaccine
)

type stakes map[stake]float64

func (s *stakes) add(other stakes, factor float64) {
	for key, sum := range other {
		s.put(key, factor*sum)
	}
}

func (s *stakes) put(key stake, sum float64) {
	if *s == nil {
		*s = stakes{}
	}
	(*s)[key] += sum
}

// till prices one scenario's years in one run.
type till struct {
	tariffs map[engine.ItemName]*prevention.Tariff
	stakes  stakes
}

// times returns n of an amount in the year, and notes what its range could add once discounted.
func (s *scenarioYear) times(n float64, a prevention.Amount, atLow stakePart, discount float64) float64 {
	value := a.At(s.year)
	if a.Range != nil && n != 0 {
		low, high := a.Ends(s.year)
		s.till.stakes.put(stake{a.Range.Name, atLow}, n*discount*(low-value))
		s.till.stakes.put(stake{a.Range.Name, atLow + 1}, n*discount*(high-value))
	}
	return n * value
}

func (s *scenarioYear) pay(n float64, a prevention.Amount) float64 {
	return s.times(n, a, costAtLow, s.discount)
}

// suffer returns the years lived with disability by n people who go through some phases.
func (s *scenarioYear) suffer(n float64, phases ...prevention.Phase) (years float64) {
	for _, p := range phases {
		years += s.times(n*p.Years, p.Weight, dalysAtLow, s.healthDiscount)
	}
	return years
}

// supply is some of an item, for one sex and age. Only in a folder of format 1 can it be a fraction.
type supply struct {
	engine.ItemName
	sex, age int
	count    float64
	// blurred stands for no count, but says that the product's own is not known.
	blurred bool
}

func (a *accounts) suppliesOf(y *engine.Year) (supplies []supply, _ error) {
	if y.Supplies == nil && a.uncounted != nil {
		return a.uncounted[y.Scenario].infer(y)
	}
	if y.Supplies != nil {
		for _, c := range *y.Supplies {
			supplies = append(supplies, supply{c.ItemName, c.Sex, c.Age, float64(c.Count), false})
		}
	}
	return supplies, nil
}

// price works out a year's spending from its counts, and then its discounted costs.
func (a *accounts) price(y *engine.Year, s *scenarioYear) error {
	supplies, err := a.suppliesOf(y)
	t, costs := &s.tally, &a.study.Catalogue.Costs
	for _, c := range supplies {
		if c.blurred {
			s.till.stakes.put(stake{c.Product, dosesOfVaccine}, math.NaN())
			continue
		}
		a.buy(y.Scenario, c.ItemName, c.count*a.weightOf(c.sex, c.age, s), s)
	}
	// What is left for the general cost is all of it in a folder of format 1, which has no count by kind or stage.
	t[screeningCost] += s.pay(t[colposcopies], costs.Colposcopy) + s.pay(t[visits], costs.Visit()) +
		s.pay(t[ablations], costs.Ablation()) + s.pay(t[excisions], costs.Excision()) + s.pay(t[treatments]-t[ablations]-t[excisions], costs.Treatment)
	unstaged := t[cases]
	for stage := range stages {
		q := quantity(stage)
		further := s.pay(s.weights[engine.Female].total(&s.counts[engine.Female].furtherTreated[stage]), costs.FurtherCare(stage))
		t[stageCareCost+q] = further + s.pay(t[stageCases+q], costs.Care(stage))
		t[furtherCareCost], t[careCost], unstaged = t[furtherCareCost]+further, t[careCost]+t[stageCareCost+q], unstaged-t[stageCases+q]
	}
	t[careCost] += s.pay(unstaged, costs.CancerCare) + s.pay(t[warts], costs.Warts)
	for _, once := range a.startUps[y.Scenario] {
		if once.Year == y.Year {
			t[startUpCost] += s.pay(1, once.Cost)
		}
	}

	t[cost] = t[vaccinationCost] + t[screeningCost] + t[careCost] + t[startUpCost]
	t[spending], t[governmentSpending], t[donorSpending] = t[cost], t[cost]-t[donorCost], t[donorCost]
	t[deliverySpending], t[screeningSpending], t[startUpSpending] = t[vaccinationCost]-t[vaccineSpending], t[screeningCost], t[startUpCost]
	t[careSpending], t[programmeSpending] = t[careCost], t[governmentSpending]-t[careCost]+t[furtherCareCost]
	for _, q := range []quantity{vaccinationCost, therapeuticCost, screeningCost, careCost, furtherCareCost, stageCareCost, stageCareCost + 1, stageCareCost + 2, startUpCost, donorCost, cost} {
		t[q] *= s.discount
	}
	return err
}

// buy pays for some real doses or tests.
func (a *accounts) buy(scenario int, item engine.ItemName, given float64, s *scenarioYear) {
	t, tariff := &s.tally, s.till.tariffs[item]
	if tariff == nil {
		tariff = new(a.study.Catalogue.Tariff(a.study.Scenarios[scenario].Programmes, item))
		s.till.tariffs[item] = tariff
	}
	bought, whole := given*tariff.Bought(s.year), given*tariff.Cost(s.year)
	paid := s.pay(bought, tariff.Price)
	if item.Kind == prevention.TestItem {
		t[screeningCost] += whole
		return
	}
	s.pay(given, tariff.Delivery) // for its range; whole has it
	t[vaccinationCost], t[vaccineSpending], t[donorCost] = t[vaccinationCost]+whole, t[vaccineSpending]+paid, t[donorCost]+paid*tariff.Donor(s.year)
	if item.Kind == prevention.TherapeuticItem {
		t[therapeuticCost] += whole
	} else {
		t[dosesBought] += bought
	}
	s.till.stakes.put(stake{item.Product, dosesOfVaccine}, bought*s.discount)
	s.till.stakes.put(stake{item.Product, paidForVaccine}, paid*s.discount)
}

// BudgetYears is the length of a budget, from the study's start.
const BudgetYears = 10

// budgetSeries lists the parts of a year's spending, which are not discounted.
func budgetSeries() []Measure {
	return []Measure{
		{Name: "spending_vaccine", Unit: moneyUnit, Meaning: "the part of cost_undiscounted that buys doses", value: vaccineSpending},
		{Name: "spending_delivery", Unit: moneyUnit, Meaning: "the part that delivers them", value: deliverySpending},
		{Name: "spending_start_up", Unit: moneyUnit, Meaning: "the part that starts entries", value: startUpSpending},
		{Name: "spending_screening", Unit: moneyUnit, Meaning: "the part for screening and precancer", value: screeningSpending},
		{Name: "spending_care", Unit: moneyUnit, Meaning: "the part for cancers and warts", value: careSpending},
		{Name: "spending_donor", Unit: moneyUnit, Meaning: "the part that donors pay", value: donorSpending},
		{Name: "spending_government", Unit: moneyUnit, Meaning: "the part that all others pay", value: governmentSpending},
		{Name: "spending_government_programmes", Unit: moneyUnit, Meaning: "that, without the care that there would be anyway", value: programmeSpending},
		{Name: "doses_bought", Unit: "doses", value: dosesBought},
	}
}

// Budget returns a scenario's means of a yearly series, over the first [BudgetYears].
func (r *Scenario) Budget(series string) (means []float64) {
	for _, e := range r.Series[series][:min(len(r.Series[series]), BudgetYears)] {
		means = append(means, e.Mean)
	}
	return means
}
