package analysis

import (
	"math"
	"reflect"

	"hpvmicro/engine"
)

const (
	// laterYears is how far past the end a study is carried on, to see whether its verdicts last.
	laterYears = 50
	// mostOfIt is the share of a scenario's benefit that a study must see to judge it.
	mostOfIt = 0.5
)

// service is something that is paid for long before it averts a death.
type service int

const (
	vaccination service = iota
	screening
	therapy
	cancerCare
	services
)

// benefitYears is the span, in years after it is given at an age, over which a service averts deaths.
// It is a rule of thumb, since a short study has none of those deaths to measure it by.
func (s service) benefitYears(age int) (first, last int) {
	switch s {
	case screening:
		return 5, 25
	case therapy:
		return 10, 30
	case cancerCare:
		return 0, 5
	}
	return max(35-age, 10), max(70-age, 30)
}

// benefit is a number of doses, tests or treated cancers, discounted to when they do good, and parted at the study's end.
type benefit struct{ within, later float64 }

// addBenefits adds a year's services.
func (a *accounts) addBenefits(b *[services]benefit, y *engine.Year, s *scenarioYear) {
	factor := 1 / (1 + a.study.Catalogue.HealthDiscount())
	for age := range engine.Ages {
		for kind := range services {
			given := s.given[kind][age]
			if given == 0 {
				continue
			}
			first, last := kind.benefitYears(age)
			share := given * s.healthDiscount * math.Pow(factor, float64(first)) / float64(last-first)
			for year := y.Year + first; year < y.Year+last; year++ {
				if year <= a.study.End {
					b[kind].within += share
				} else {
					b[kind].later += share
				}
				share *= factor
			}
		}
	}
}

// horizon says how far a study sees the benefit of what its scenarios pay for.
type horizon struct {
	// seen is, for each scenario, the share of the benefit that falls within the study, for the service
	// that waits the longest. It is NaN for a scenario that gives just what the comparator does.
	seen []float64
	// short is set where a service's greatest benefit to come exceeds its greatest so far, so any place could change.
	short bool
}

func (h horizon) cutsShort(scenario int) bool { return h.seen[scenario] < mostOfIt }

func (s *Summary) horizonOf(sets []*setTallies) (h horizon) {
	benefits := make([][services]benefit, len(s.Scenarios))
	for _, set := range sets {
		for _, run := range set.runs {
			for i := range benefits {
				for kind, b := range run[i].benefits {
					benefits[i][kind].within += b.within
					benefits[i][kind].later += b.later
				}
			}
		}
	}
	var most [services]benefit
	for i, scenario := range s.Study.Scenarios {
		own, other := scenario.Programmes.Unpriced(), s.Study.Scenarios[0].Programmes.Unpriced()
		screensAlike := reflect.DeepEqual(own.Screening, other.Screening)
		alike := [services]bool{
			vaccination: vaccinatesAlike(s.Study, i), screening: screensAlike, cancerCare: reflect.DeepEqual(own.CancerTreatment, other.CancerTreatment),
			therapy: reflect.DeepEqual(own.Therapeutic, other.Therapeutic) && (screensAlike || len(own.Therapeutic) > 0),
		}
		seen := math.Inf(1)
		for kind, b := range benefits[i] {
			// A scenario that gives less than the comparator has its loss still to come.
			if other := benefits[0][kind]; other.within+other.later > b.within+b.later {
				b = other
			}
			if alike[kind] || b.within+b.later == 0 {
				continue
			}
			seen = min(seen, b.within/(b.within+b.later))
			most[kind] = benefit{max(most[kind].within, b.within), max(most[kind].later, b.later)}
		}
		h.seen = append(h.seen, finiteOrNaN(seen))
	}
	for _, b := range most {
		h.short = h.short || b.later > b.within
	}
	return h
}

// carryOn gives what the options would come to if the costs and DALYs of the last years went on for some more.
// They are still growing while much of a benefit is to come, so they are divided by the least share of one that is seen.
func (s *Summary) carryOn(options []option, sets []*setTallies, h horizon, years int) (later []option) {
	seen := 1.0
	for _, share := range h.seen {
		if share >= mostOfIt {
			seen = min(seen, share)
		}
	}
	weight := func(rate float64) (sum float64) {
		for year := range years {
			sum += math.Pow(1+rate, -float64(year)-float64(min(WindowYears, s.Study.Years())+1)/2) / seen / float64(len(sets))
		}
		return sum
	}
	ofCost, ofHealth := weight(s.Study.Catalogue.Discount), weight(s.Study.Catalogue.HealthDiscount())
	for i, o := range options {
		for _, set := range sets {
			t := set.mean(i, lastYears)
			o.cost += ofCost * (t[extraCost] - t[startUpCost] + set.mean(0, lastYears)[startUpCost])
			o.effect += ofHealth * t[dalysAverted]
		}
		later = append(later, o)
	}
	return later
}
