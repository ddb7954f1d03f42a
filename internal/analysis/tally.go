package analysis

import (
	"math"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// quantity indexes a tally. Where there is one for each sex or genotype, the index is added.
type quantity int

const (
	none quantity = iota

	incidence
	smoothedIncidence
	mortality
	smoothedMortality
	comparatorIncidence
	incidenceAverted
	comparatorMortality
	mortalityAverted

	cases
	smoothedCases
	deaths
	warts
	casesAverted
	deathsAverted
	wartsAverted
	casesAvertedSoFar
	deathsAvertedSoFar

	firstDoses
	doses
	extraDoses
	therapeuticDoses
	screens
	tests
	colposcopies
	visits
	treatments
	extraTreatments
	ablations
	excisions
	treatmentsWithoutCIN2
	cancersTreated
	furtherTreated

	dosesBought
	spending
	vaccineSpending
	deliverySpending
	startUpSpending
	screeningSpending
	careSpending
	donorSpending
	governmentSpending
	programmeSpending

	// These are discounted.
	startUpCost
	donorCost
	extraGovernmentCost
	vaccinationCost
	therapeuticCost
	screeningCost
	careCost
	furtherCareCost
	cost
	extraCost
	dalys
	dalysAverted

	// Variances of one run, by the noiseRule.
	incidenceVariance
	smoothedIncidenceVariance
	mortalityVariance
	casesVariance
	deathsVariance
	casesAvertedVariance
	deathsAvertedVariance
	dalysAvertedVariance

	infectionsInMen
	infectionsAvertedInMen
	hpv1618Prevalence
	vaccinatedShare

	adults
	adultsWithHIV
	womenWithHIV
	womenOnART

	highRiskPrevalence                                     // by sex
	herdAverted        = highRiskPrevalence + engine.Sexes // by sex
	herd1618Averted    = herdAverted + engine.Sexes        // by sex
	herd1618Expected   = herd1618Averted + engine.Sexes    // by sex
	genotypePrevalence = herd1618Expected + engine.Sexes   // by genotype

	// By stage.
	stageCases    = genotypePrevalence + engine.Genotypes
	stageDeaths   = stageCases + stages
	stageCareCost = stageDeaths + stages

	// By HIV group.
	groupIncidence            = stageCareCost + stages
	groupHasRate              = groupIncidence + hivGroups
	groupSmoothed             = groupHasRate + hivGroups
	groupSmoothedYears        = groupSmoothed + hivGroups
	groupCases                = groupSmoothedYears + hivGroups
	groupDeaths               = groupCases + hivGroups
	groupCasesAverted         = groupDeaths + hivGroups
	groupDeathsAverted        = groupCasesAverted + hivGroups
	groupCasesAvertedVariance = groupDeathsAverted + hivGroups

	quantities = groupCasesAvertedVariance + hivGroups
)

// tally holds one scenario's rates, and its counts of real people, for a year or a span of years.
type tally [quantities]float64

func (t *tally) add(other *tally, factor float64) {
	for q := range t {
		t[q] += factor * other[q]
	}
}

// accounts turns simulated counts into tallies. Nothing in it changes once it is made.
type accounts struct {
	study    *plan.Study
	standard configs.Standard
	hasHIV   bool
	isTotal  bool // of several countries, which have no one coverage or pathway
	// estimated takes cancers and deaths from their estimates.
	estimated bool
	rule      noiseRule
	treats    []int // by scenario, as in a mix
	// outcomes and series are the measures that the study has.
	outcomes, series []Measure
	// lifeLost is the years of life that a death in each band loses, discounted to the death.
	lifeLost  byAge
	cohorts   []int
	keepsAges bool
	// By scenario. uncounted is nil unless the folder has format 1.
	startUps  [][]prevention.StartUp
	uncounted []*uncounted
}

func newAccounts(s *plan.Study, standard configs.Standard, counted bool) *accounts {
	a := &accounts{study: s, standard: standard, hasHIV: s.HasHIV(), estimated: s.Estimator && !counted}
	a.outcomes, a.series = measuresOf(s)
	a.rule, a.treats = ruleOf(s, a.estimated), treatmentsOf(s)
	a.cohorts = Cohorts(s)
	for _, scenario := range s.Scenarios {
		if a.startUps = append(a.startUps, scenario.Programmes.StartUps()); s.FitsRelease1() {
			a.uncounted = append(a.uncounted, newUncounted(s, scenario))
		}
	}
	for band := range a.lifeLost {
		years := s.Country.LifeExpectancy(engine.Female, entryAge+(float64(band)+0.5)*bandYears)
		// ∫₀ᴸ (1 + r)^−t dt
		if force := math.Log1p(s.Catalogue.HealthDiscount()); force != 0 {
			years = -math.Expm1(-force*years) / force
		}
		a.lifeLost[band] = years
	}
	return a
}

// scenarioYear is a tally with what is needed to compare others with it.
type scenarioYear struct {
	tally                    tally
	counts                   [engine.Sexes]counts
	weights                  [engine.Sexes]byAge // real people per simulated one
	groups                   [hivGroups]groupCounts
	year                     int
	till                     *till
	discount, healthDiscount float64
	mix                      mix
	noise                    yearNoise
	given                    [services][engine.Ages]float64 // of each, in real people
}

// scale fills in all that does not depend on the comparator.
func (a *accounts) scale(y *engine.Year, till *till, s *scenarioYear) error {
	catalogue, before := &a.study.Catalogue, float64(a.study.Start-y.Year)
	*s = scenarioYear{year: y.Year, till: till, discount: math.Pow(1+catalogue.Discount, before), healthDiscount: math.Pow(1+catalogue.HealthDiscount(), before)}
	t := &s.tally
	for sex := range engine.Sexes {
		var people byAge
		for band := range people {
			people[band] = a.study.Country.PeopleInBand(y.Year, sex, band)
		}
		s.counts[sex] = countsOf(y, sex, a.estimated)
		c := &s.counts[sex]
		s.weights[sex] = weights(&people, &c.personYears, bandOf(openAge))
		t[warts] += s.weights[sex].total(&c.warts)
		a.scaleProgrammes(y, sex, s)

		share := prevalenceWeights(a.standard, &c.alive)
		t[highRiskPrevalence+quantity(sex)] = share.total(&c.highRisk)
		if sex == engine.Female {
			t[hpv1618Prevalence], t[vaccinatedShare] = share.total(&c.hpv1618), share.total(&c.vaccinated)
			for g := range c.infected {
				t[genotypePrevalence+quantity(g)] = share.total(&c.infected[g])
			}
		}
	}
	t[infectionsInMen] = s.weights[engine.Male].total(&s.counts[engine.Male].infections)

	women, w := &s.counts[engine.Female], &s.weights[engine.Female]
	standard := standardWeights(a.standard, &women.personYears)
	t[incidence], t[mortality] = standard.total(&women.cases), standard.total(&women.deaths)
	t[incidenceVariance] = standard.variance(&women.cases)
	t[cases], t[casesVariance] = w.total(&women.cases), w.variance(&women.cases)
	t[deaths], t[deathsVariance] = w.total(&women.deaths), w.variance(&women.deaths)

	if a.hasHIV {
		a.scaleHIV(y, s)
	}
	s.mix = mix{t[cases], t[groupCases+withHIV], t[deaths], a.treats[y.Scenario]}

	d := &catalogue.Disability
	t[dalys] = s.suffer(t[cases], d.OfCase()...) + s.suffer(t[deaths], d.OfDeath()...) + s.suffer(t[warts], d.Warts)
	for band := range w {
		t[dalys] += w[band] * women.deaths[band] * a.lifeLost[band]
	}
	t[dalys] *= s.healthDiscount
	scaleCare(s)
	return a.price(y, s)
}

func (a *accounts) dalysPerDeath(band int) float64 {
	return a.lifeLost[band] + prevention.YearsWithDisability(a.study.Catalogue.Disability.OfDeath()...)
}

// compare fills in the differences from the comparator's same year in the same run.
func (a *accounts) compare(s, comparator *scenarioYear) {
	t, c := &s.tally, &comparator.tally
	t[casesAverted] = c[cases] - t[cases]
	t[deathsAverted] = c[deaths] - t[deaths]
	t[wartsAverted] = c[warts] - t[warts]
	t[dalysAverted] = c[dalys] - t[dalys]
	t[infectionsAvertedInMen] = c[infectionsInMen] - t[infectionsInMen]
	t[extraDoses] = t[doses] - c[doses]
	t[extraTreatments] = t[treatments] - c[treatments]
	t[extraCost] = t[cost] - c[cost]
	t[extraGovernmentCost] = t[extraCost] - (t[donorCost] - c[donorCost])

	// Paired scenarios share most of their events. Only those that differ add noise to a difference.
	women, others := &s.counts[engine.Female], &comparator.counts[engine.Female]
	for band, w := range s.weights[engine.Female] {
		t[casesAvertedVariance] += w * w * math.Abs(women.cases[band]-others.cases[band])
		v := w * w * math.Abs(women.deaths[band]-others.deaths[band])
		t[deathsAvertedVariance] += v
		lost := a.dalysPerDeath(band) * s.healthDiscount
		t[dalysAvertedVariance] += v * lost * lost
	}
	compareHIV(s, comparator)
	for sex := range engine.Sexes {
		herdEffect(s, comparator, sex)
	}
}
