package countryfiles

import (
	"cmp"
	"slices"
	"strconv"

	"hpvmicro/configs"
	"hpvmicro/internal/input/table"
)

// sample is the observations that set one target's range.
type sample struct {
	group  string
	ages   table.Ages
	values []float64
}

// rule says how one measure's targets follow from the observations.
type rule struct {
	measure, label string
	margin         float64 // f in deriveTargets
	ceiling        float64
	samples        func(*configs.Country) []sample
}

func rules() []rule {
	const none = perHundredThousand
	return []rule{
		{configs.EverHadSex, "first sex", 0.10, 100, firstSexSamples},
		{configs.InStablePartnership, "marriage", 0.15, 100, marriageSamples},
		{configs.HRPrevalence, "high-risk HPV prevalence", 0.30, 100, highRiskSamples},
		{configs.HPV1618Prevalence, "HPV 16/18 prevalence", 0.30, 100, samples1618},
		{configs.CancerTypeShare, "cancer type", 0.10, 100, typeSamples},
		{configs.CancerIncidence, "cancer incidence by age", 0.15, none, incidenceSamples},
		{configs.CancerIncidenceSegi, "standardised cancer incidence", 0.10, none, func(c *configs.Country) []sample {
			return []sample{{ages: allAges(), values: values(standardisedRates(c, configs.CancerIncidence))}}
		}},
		{configs.MortalityToIncidence, "cancer mortality", 0.10, none, func(c *configs.Country) []sample {
			return []sample{{ages: allAges(), values: mortalityRatios(c)}}
		}},
	}
}

// deriveTargets applies the rule of the HPV-ADVISE LMIC appendix to the observations O of each target:
//
//	lower = min(O) − ξ,  upper = max(O) + ξ,  ξ = f × the largest observation in any target of the measure
func deriveTargets(c *configs.Country) (targets []configs.Target) {
	for _, r := range rules() {
		samples := slices.DeleteFunc(r.samples(c), func(s sample) bool { return len(s.values) == 0 })
		margin := 0.0
		for _, s := range samples {
			margin = max(margin, r.margin*slices.Max(s.values))
		}
		for _, s := range samples {
			slices.Sort(s.values)
			n := len(s.values)
			t := configs.Target{Measure: r.measure, Group: s.group, AgeMin: s.ages.Min, AgeMax: s.ages.Max, Observations: n,
				Lower:   round(max(s.values[0]-margin, 0)),
				Central: round((s.values[(n-1)/2] + s.values[n/2]) / 2),
				Upper:   round(min(s.values[n-1]+margin, r.ceiling)),
			}
			if t.Lower < t.Upper { // observations that are all 0 give no range
				targets = append(targets, t)
			}
		}
	}
	return targets
}

// round keeps two decimals.
func round(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'f', 2, 64), 64)
	return v
}

func allAges() table.Ages { return table.Ages{Min: configs.NoAge, Max: configs.NoAge} }

func agesOf(o configs.Observation) table.Ages { return table.Ages{Min: o.AgeMin, Max: o.AgeMax} }

func band(lowest int) table.Ages { return table.Ages{Min: lowest, Max: lowest + groupYears - 1} }

func values(observations []configs.Observation) []float64 {
	list := make([]float64, len(observations))
	for i, o := range observations {
		list[i] = *o.Value
	}
	return list
}

func filter(observations []configs.Observation, keep func(configs.Observation) bool) []configs.Observation {
	return slices.DeleteFunc(slices.Clone(observations), func(o configs.Observation) bool { return !keep(o) })
}

// inBand returns the observations whose ages hold the middle of a band, or are not stated.
func inBand(observations []configs.Observation, lowest int) []float64 {
	return values(filter(observations, func(o configs.Observation) bool { return covers(agesOf(o), lowest+groupYears/2) }))
}

func firstSexSamples(c *configs.Country) (samples []sample) {
	for _, o := range c.Observed(configs.EverHadSex) {
		i := slices.IndexFunc(samples, func(s sample) bool { return s.ages == agesOf(o) })
		if i < 0 {
			i, samples = len(samples), append(samples, sample{ages: agesOf(o)})
		}
		samples[i].values = append(samples[i].values, *o.Value)
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Or(a.ages.Max-b.ages.Max, a.ages.Min-b.ages.Min) })
	return samples
}

func marriageSamples(c *configs.Country) (samples []sample) {
	for age := 20; age < 50; age += groupYears {
		samples = append(samples, sample{ages: band(age), values: inBand(c.Observed(configs.InStablePartnership), age)})
	}
	return samples
}

// highRiskSamples gives a band with fewer than two different values those of the bands on each side, and so on outwards.
func highRiskSamples(c *configs.Country) (samples []sample) {
	const youngest, oldest = 15, 60
	observed := c.Observed(configs.HRPrevalence)
	for age := 20; age < 55; age += groupYears {
		found := inBand(observed, age)
		for reach := groupYears; reach <= oldest-youngest && (len(found) == 0 || slices.Min(found) == slices.Max(found)); reach += groupYears {
			for _, neighbour := range []int{age - reach, age + reach} {
				if neighbour >= youngest && neighbour <= oldest {
					found = append(found, inBand(observed, neighbour)...)
				}
			}
		}
		if len(observed) == 1 {
			found = values(observed) // one observation, however many bands it covers
		}
		samples = append(samples, sample{ages: band(age), values: found})
	}
	return samples
}

// samples1618 pools the ages, since few studies give these types by age.
func samples1618(c *configs.Country) []sample {
	pooled := table.Ages{Min: 20, Max: 54}
	return []sample{{ages: pooled, values: values(filter(c.Observed(configs.HPV1618Prevalence), func(o configs.Observation) bool {
		return o.AgeMin <= pooled.Max && (o.AgeMax == configs.NoAge || o.AgeMax >= pooled.Min)
	}))}}
}

func typeSamples(c *configs.Country) (samples []sample) {
	for _, group := range configs.CancerTypeGroups() {
		shares := filter(c.Observed(configs.CancerTypeShare), func(o configs.Observation) bool { return o.Group == group })
		samples = append(samples, sample{group: group, ages: allAges(), values: values(shares)})
	}
	return samples
}

// incidenceSamples takes each edition's mean over the five-year bands of a target.
func incidenceSamples(c *configs.Country) (samples []sample) {
	observed := c.Observed(configs.CancerIncidence)
	for _, ages := range []table.Ages{band(40), band(45), band(50), band(55), band(60), {Min: 65, Max: 74}} {
		s := sample{ages: ages}
		for _, edition := range c.Standardised(configs.CancerIncidence, configs.Segi()) {
			rates := filter(observed, edition.SameStudy)
			sum, bands := 0.0, 0.0
			for age := ages.Min; age < ages.Max; age += groupYears {
				for _, rate := range inBand(rates, age) {
					sum, bands = sum+rate, bands+1
				}
			}
			if bands > 0 {
				s.values = append(s.values, sum/bands)
			}
		}
		samples = append(samples, s)
	}
	return samples
}

// standardisedRates returns each edition's rate on the Segi standard. One that is published
// already standardised counts only if that edition is not also there by age.
func standardisedRates(c *configs.Country, measure string) []configs.Observation {
	byAge := c.Standardised(measure, configs.Segi())
	return slices.Concat(byAge, filter(c.Observed(standardisedMeasure(measure)), func(o configs.Observation) bool {
		return o.Study == "" || !slices.ContainsFunc(byAge, func(p configs.Observation) bool { return p.Study == o.Study && p.Area == o.Area })
	}))
}

// mortalityRatios pairs each edition's mortality with the incidence from its own source, or else of the same year.
func mortalityRatios(c *configs.Country) (ratios []float64) {
	incidence := standardisedRates(c, configs.CancerIncidence)
	for _, deaths := range standardisedRates(c, configs.CancerMortality) {
		i := slices.IndexFunc(incidence, deaths.SameStudy)
		if i < 0 {
			i = slices.IndexFunc(incidence, func(o configs.Observation) bool { return o.Study == deaths.Study && o.Area == deaths.Area })
		}
		if i >= 0 {
			ratios = append(ratios, *deaths.Value / *incidence[i].Value)
		}
	}
	return ratios
}
