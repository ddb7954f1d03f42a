package prevention

import "hpvmicro/engine"

// Use is what programmes take in each recorded year, in the real population.
type Use struct {
	Doses   []float64 // of prophylactic vaccine, with wastage
	Dollars []float64 // that no donor pays
}

// ExpectedUse works out from their planned offers what a run would count. It leaves out what depends on the disease or on HIV:
// all that follows a first test, doses at a visit, further treatment of cancer, entries for people on ART, and today's screening.
func (p Programmes) ExpectedUse(s Setting, scenario *engine.Scenario) Use {
	use := Use{make([]float64, s.End-s.Start+1), make([]float64, s.End-s.Start+1)}
	tariffs := make([]Tariff, len(scenario.Items))
	for i, item := range scenario.Items {
		tariffs[i] = s.Catalogue.Tariff(p, item.ItemName)
	}
	buy := func(item, year int, given float64) {
		t := &tariffs[item-1]
		bought := given * t.Bought(year)
		if use.Dollars[year-s.Start] += given*t.Cost(year) - bought*t.Price.At(year)*t.Donor(year); scenario.Items[item-1].Kind == DoseItem {
			use.Doses[year-s.Start] += bought
		}
	}
	type key struct {
		cohort
		therapeutic bool
	}
	var order []key
	offers, past := map[key][]*engine.VaccineOffer{}, s.pastOf(hivNegative)
	for i := range scenario.Vaccination {
		o := &scenario.Vaccination[i]
		k := key{cohortOf(o), o.Vaccine.Therapeutic != nil}
		if o.HIV == engine.KnownHIV {
			continue
		}
		if offers[k] == nil {
			order = append(order, k)
			for j := 0; j < len(past[k.cohort]) && !k.therapeutic; j++ {
				earlier := past[k.cohort][j]
				earlier.LaterDoses = nil // those are not counted
				offers[k] = append(offers[k], &earlier)
			}
		}
		offers[k] = append(offers[k], o)
	}
	for _, k := range order {
		last := 0
		for _, o := range offers[k] {
			weeks := weeksPerYear - 1
			for _, dose := range o.LaterDoses {
				weeks += dose.DelayWeeks
			}
			last = max(last, o.Year+weeks/weeksPerYear)
		}
		// A year's doses are priced as the cohort's latest offer's.
		for made, year := 0, max(offers[k][0].Year, s.Start); year <= min(last, s.End); year++ {
			for made < len(offers[k]) && offers[k][made].Year <= year {
				made++
			}
			if latest := offers[k][made-1]; latest.Year >= s.Start {
				buy(latest.Item, year, expectedDoses(offers[k][:made], year)*s.Country.People(year, k.sex, year-k.born))
			}
		}
	}
	for _, o := range scenario.Screening {
		algorithm := o.Algorithm
		if algorithm == nil {
			algorithm = o.Pathway.Algorithm()
		}
		if test := algorithm.Steps[0].Test; test != nil && o.Except == nil && o.HIV != engine.KnownHIV && o.Vaccinated == engine.AnyVaccineStatus {
			buy(test.Item, o.Year, o.Coverage*s.Country.People(o.Year, engine.Female, o.Age))
		}
	}
	for _, once := range p.StartUps() {
		if once.Year <= s.End {
			use.Dollars[once.Year-s.Start] += once.Cost.At(once.Year)
		}
	}
	return use
}
