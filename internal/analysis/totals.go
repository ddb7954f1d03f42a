package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// powerOf gives the power of a country's share of the women by which each quantity enters a total: 0 for a count, 1 for a rate, and 2 for its variance.
var powerOf = func() (power [quantities]int) {
	for _, rates := range [][2]quantity{
		{incidence, mortalityAverted + 1}, {hpv1618Prevalence, vaccinatedShare + 1}, {highRiskPrevalence, herdAverted},
		{genotypePrevalence, stageCases},
	} {
		for q := rates[0]; q < rates[1]; q++ {
			power[q] = 1
		}
	}
	power[incidenceVariance], power[smoothedIncidenceVariance], power[mortalityVariance] = 2, 2, 2
	return power
}()

// addCountry adds a country's tally to a total, given its women and those of all the countries in the same years.
func (t *tally) addCountry(own tally, women, all float64) {
	// An HIV group's rate is weighted by that group's women. Where a country has none, nor has the total.
	for group, weight := range [hivGroups]float64{withoutHIV: women - own[womenWithHIV], withHIV: own[womenWithHIV]} {
		g := quantity(group)
		for _, ratio := range [][2]quantity{{groupIncidence + g, groupHasRate + g}, {groupSmoothed + g, groupSmoothedYears + g}} {
			own[ratio[0]], own[ratio[1]] = weight*own[ratio[0]]/own[ratio[1]], weight
		}
	}
	share := quotient(women, all)
	weights := [...]float64{1, share, share * share}
	for q := range t {
		t[q] += weights[powerOf[q]] * own[q]
	}
}

// womenOf returns the women of all ages in each recorded year.
func womenOf(s *plan.Study) []float64 {
	women := make([]float64, s.Years())
	for year := range women {
		for age := range configs.AgeGroups * bandYears {
			women[year] += s.Country.People(s.Start+year, engine.Female, age)
		}
	}
	return women
}

// adder sums finished countries, set by set.
type adder struct {
	women      []float64 // of them all, by year
	replicates int       // that the sum keeps apart; 1 where the countries' numbers differ
	sets       []*setTallies
}

func newAdder(studies []*plan.Study) *adder {
	first := studies[0]
	sum := &adder{women: make([]float64, first.Years()), replicates: first.Replicates}
	for _, s := range studies {
		if floats.Add(sum.women, womenOf(s)); s.Replicates != first.Replicates {
			sum.replicates = 1
		}
	}
	for range first.Sets {
		set := &setTallies{noise: newPairNoise(len(first.Scenarios))}
		for range first.Scenarios {
			set.years = append(set.years, make([]tally, first.Years()))
		}
		for range sum.replicates {
			set.runs = append(set.runs, make([]totals, len(first.Scenarios)))
		}
		sum.sets = append(sum.sets, set)
	}
	return sum
}

func (sum *adder) add(s *plan.Study, sets []*setTallies) {
	women, years := womenOf(s), s.Years()
	window := min(WindowYears, years)
	add := func(total, own *tally, from, to int) {
		total.addCountry(*own, floats.Sum(women[from:to]), floats.Sum(sum.women[from:to]))
	}
	for k, set := range sets {
		total := sum.sets[k]
		if len(set.runs) > sum.replicates {
			set = set.asOneRun()
		}
		total.noise.add(set.noise)
		for scenario := range set.years {
			for year := range years {
				add(&total.years[scenario][year], &set.years[scenario][year], year, year+1)
			}
			for replicate, run := range set.runs {
				into, own := &total.runs[replicate][scenario], &run[scenario]
				for over, ends := range [spans][2]int{allYears: {0, years}, firstYears: {0, window}, lastYears: {years - window, years}} {
					add(&into.tallies[over], &own.tallies[over], ends[0], ends[1])
				}
				into.addCounts(own, 1)
			}
		}
	}
}

// addCounts adds all but the tallies.
func (t *totals) addCounts(other *totals, factor float64) {
	t.lastCancers, t.lastWorth = t.lastCancers+other.lastCancers, t.lastWorth+other.lastWorth
	t.cancers = bothWays{t.cancers.counted + other.cancers.counted, t.cancers.estimated + other.cancers.estimated}
	if t.stakes.add(other.stakes, factor); t.cohorts == nil {
		t.cohorts = make([]lifetime, len(other.cohorts))
	}
	for i, c := range other.cohorts {
		t.cohorts[i].women, t.cohorts[i].diagnosed = t.cohorts[i].women+factor*c.women, t.cohorts[i].diagnosed+factor*c.diagnosed
	}
	for kind, b := range other.benefits {
		t.benefits[kind] = benefit{t.benefits[kind].within + factor*b.within, t.benefits[kind].later + factor*b.later}
	}
}

// asOneRun returns a set's mean as a single run, whose variances are those of that mean.
func (s *setTallies) asOneRun() *setTallies {
	n := float64(len(s.runs))
	narrow := func(t *tally) {
		floats.Scale(1/n, t[incidenceVariance:dalysAvertedVariance+1])
		floats.Scale(1/n, t[groupCasesAvertedVariance:][:hivGroups])
	}
	one := &setTallies{noise: newPairNoise(len(s.years)), runs: [][]totals{make([]totals, len(s.years))}}
	floats.AddScaled(one.noise.cost, 1/(n*n), s.noise.cost)
	floats.AddScaled(one.noise.dalys, 1/(n*n), s.noise.dalys)
	one.noise.oneDeath = s.noise.oneDeath / (n * n)
	for scenario, years := range s.years {
		one.years = append(one.years, slices.Clone(years))
		for year := range years {
			narrow(&one.years[scenario][year])
		}
		mean := &one.runs[0][scenario]
		for over := range spans {
			mean.tallies[over] = *s.mean(scenario, over)
			narrow(&mean.tallies[over])
		}
		for _, run := range s.runs {
			mean.addCounts(&run[scenario], 1/n)
		}
	}
	return one
}

// together returns a study that stands for several countries' where a summary needs one.
func together(studies []*plan.Study, replicates int) *plan.Study {
	model := studies[max(slices.IndexFunc(studies, (*plan.Study).HasHIV), 0)]
	s := *model
	s.Replicates, s.Precision, s.Scenarios = replicates, nil, slices.Clone(model.Scenarios)
	s.Country = &configs.Country{Name: fmt.Sprint(len(studies), " countries"), Population: model.Country.Population, Sets: model.Country.Sets}
	if len(studies) == 1 {
		s.Country.Name = model.Country.Name
	}
	if !slices.ContainsFunc(studies, func(s *plan.Study) bool { return !s.HasHIV() }) {
		s.Country.HIV = model.Country.HIV
	}
	for i := range s.Scenarios {
		p := &s.Scenarios[i].Programmes
		for _, country := range studies {
			p.Include(country.Scenarios[i].Programmes)
		}
	}
	var people, product float64
	for _, country := range studies {
		women := womenOf(country)[0]
		people, product = people+women, product+women*cmp.Or(country.GDPPerHead(), math.NaN())
	}
	if product > 0 {
		s.Country.Costs.GDPPerHead = product / people
	}
	return &s
}

// SummariseGroup gives the totals of a study of several countries, with each one's own summary. Only finished countries are in the totals.
func SummariseGroup(ctx context.Context, g *results.Group, options Options) (*Summary, error) {
	var folders []*viewed
	var finished []*plan.Study
	var gaps, unfinished []string
	for _, m := range g.Members {
		f, err := g.Open(m)
		switch {
		case err != nil && results.IsRun(g.Path(m)):
			gaps = append(gaps, fmt.Sprintf("%s cannot be read: %v", m.Name, err))
		case err == nil && len(f.Complete) > 0:
			v, err := options.view(f)
			if err != nil {
				return nil, err
			}
			folders = append(folders, v)
		}
		if err == nil && len(f.Missing) == 0 {
			finished = append(finished, folders[len(folders)-1].study)
		} else {
			unfinished = append(unfinished, m.Name)
		}
	}
	if len(finished) == 0 {
		return nil, usererr.New("no country in %s is finished yet; run the study again, or give one country's folder within it", g.Dir)
	}
	if len(unfinished) > 0 {
		gaps = slices.Insert(gaps, 0, fmt.Sprintf("the study is unfinished, and its totals leave out %s; the same command will do the rest", strings.Join(unfinished, ", ")))
	}
	sum := newAdder(finished)
	all := newAccounts(together(finished, sum.replicates), folders[0].standard, options.Counted)
	var countries []*Summary
	var names []string
	var warnings [][]string
	for _, v := range folders {
		s, sets, err := v.read(ctx, options)
		if err != nil {
			return nil, err
		}
		if len(v.folder.Missing) == 0 {
			sum.add(v.study, sets)
			all.outcomes, all.series = shared(all.outcomes, v.outcomes), shared(all.series, v.series)
		}
		countries, names, warnings = append(countries, s), append(names, v.study.Country.Name), append(warnings, v.warnings)
	}
	all.isTotal = true
	total := all.summarise(sum.sets)
	total.Countries, total.Gaps, total.Warnings = countries, gaps, slices.Concat(gaps, plan.Combine(names, warnings))
	total.Changes = countries[0].Changes
	total.notBegun = (len(g.Members) - len(folders)) * g.RunsEach
	return total, nil
}

// shared keeps the measures that are among the others too.
func shared(measures, others []Measure) []Measure {
	return slices.DeleteFunc(measures, func(m Measure) bool {
		return !slices.ContainsFunc(others, func(other Measure) bool { return other.Name == m.Name })
	})
}

// IsTotal reports whether the summary is that of several countries together.
func (s *Summary) IsTotal() bool { return s.isTotal }

// Code names a country's summary among the others, and is "total" for theirs together.
func (s *Summary) Code() string {
	if s.IsTotal() {
		return "total"
	}
	return plan.Code(s.Study.Country)
}
