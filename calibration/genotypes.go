package calibration

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// A genotype's two factors follow almost alone from its prevalence and its share of cancers. So they are no part of the
// search: all sets share them, and they are moved after each early round, by what its runs gave together. They only
// tell the types and regions within a group apart. The group's own level is a ratio that the search fits for each set.

// How many percent a type's prevalence, and its cancers per infection, change with one percent of their factors. Rough
// values will do, since the steps repeat.
const prevalenceElasticity, cancerElasticity = 2.5, 2.4

// typeCounts are what one run gave for each genotype.
type typeCounts struct {
	prevalence, cancers configs.ByType // over HPV16's
	infections, cin2    configs.ByType // percent of the new ones
}

// typeCounts leaves out the new CIN2, which take some time, unless they are asked for.
func (c *counts) typeCounts(history *engine.NaturalHistory, withCIN2 bool) typeCounts {
	t := typeCounts{prevalence: c.against16(multipleFrom, multipleTo)}
	for g := range t.cancers {
		t.cancers[g], t.infections[g] = c.causes[g]/c.causes[0], sumAges(&c.infections[g], 0, configs.NoAge)
		if withCIN2 {
			rates := history.NewCIN2(g, c.startRates(g))
			t.cin2[g] = floats.Dot(rates[:], c.allYears[:])
		}
	}
	t.infections, t.cin2 = percentages(t.infections), percentages(t.cin2)
	return t
}

// wantedPrevalence is the observed one, or for a type without a figure that of the rarest with one.
func wantedPrevalence(observed *configs.TypeFigures, g int) float64 {
	known := slices.DeleteFunc(slices.Clone(observed.Prevalence[:]), func(p float64) bool { return p == 0 })
	return cmp.Or(observed.Prevalence[g], slices.Min(append(known, 1)))
}

// wantedCancers gives the cancers that the figures leave over to the rarer types, of which surveys list only some.
func wantedCancers(observed *configs.TypeFigures) configs.ByType {
	const firstRare = 8 // after 35
	shares, all, rare := observed.Cancers, 0.0, 0.0
	for g, share := range shares {
		if all += share; g >= firstRare {
			rare += share
		}
	}
	for g := firstRare; g < len(shares); g++ {
		shares[g] *= max(1+(100-all)/rare, 0.5)
	}
	return shares
}

// firstFactors guesses from how each type differs from the rest of its group.
func firstFactors(observed map[string]*configs.TypeFigures) configs.TypeFactors {
	f, figures := configs.TypeFactors{Transmission: map[string]*configs.ByType{}}, observed[configs.DefaultRegion]
	for region, own := range observed {
		f.Transmission[region] = &configs.ByType{}
		for g := range f.Progression {
			f.Transmission[region][g] = math.Pow(wantedPrevalence(own, g), 1/prevalenceElasticity)
		}
	}
	for g := range f.Progression {
		f.Infections[g], f.CIN2[g] = wantedPrevalence(figures, g), figures.Cancers[g]
		f.Progression[g] = math.Pow(f.CIN2[g]/f.Infections[g], 1/cancerElasticity)
	}
	return centred(f)
}

// centred gives each group's factors a geometric mean of 1.
func centred(f configs.TypeFactors) configs.TypeFactors {
	var transmission []*configs.ByType
	for _, region := range slices.Sorted(maps.Keys(f.Transmission)) {
		transmission = append(transmission, f.Transmission[region])
	}
	for _, tables := range [][]*configs.ByType{{&f.Progression}, transmission} {
		var sums, members [agents.Groups]float64
		for _, factors := range tables {
			for g, factor := range factors {
				sums[agents.Genotype(g).Group()] += math.Log(factor)
				members[agents.Genotype(g).Group()]++
			}
		}
		for _, factors := range tables {
			for g := range factors {
				group := agents.Genotype(g).Group()
				factors[g] = rounded(min(max(factors[g]/math.Exp(sums[group]/members[group]), 0.1), 5))
			}
		}
	}
	return f
}

// meanTypes returns the weighted mean of some runs' counts.
func meanTypes(runs []*typeCounts, weights []float64) *typeCounts {
	mean := func(of func(*typeCounts) *configs.ByType) (means configs.ByType) {
		for g := range means {
			var sum, total float64
			for i, run := range runs {
				if value := of(run)[g]; value >= 0 && !math.IsInf(value, 0) {
					sum, total = sum+weights[i]*value, total+weights[i]
				}
			}
			means[g] = sum / total
		}
		return means
	}
	return &typeCounts{
		mean(func(t *typeCounts) *configs.ByType { return &t.prevalence }), mean(func(t *typeCounts) *configs.ByType { return &t.cancers }),
		mean(func(t *typeCounts) *configs.ByType { return &t.infections }), mean(func(t *typeCounts) *configs.ByType { return &t.cin2 }),
	}
}

// nextFactors takes one step from what each region's runs gave. A type has one factor on progression for all regions,
// so it cannot match the prevalence and the cancers of each. The step aims at the least miss of them all.
func nextFactors(f configs.TypeFactors, biology *configs.Biology, got map[string]*typeCounts) configs.TypeFactors {
	next := configs.TypeFactors{Progression: f.Progression, Infections: f.Infections, CIN2: f.CIN2, Transmission: map[string]*configs.ByType{}}
	for region, factors := range f.Transmission {
		next.Transmission[region] = new(*factors)
	}
	regions := slices.DeleteFunc(biology.Regions(), func(region string) bool { return got[region] == nil })
	for g := 1; g < agents.HighRiskGenotypes; g++ {
		// best returns the prevalence that suits a region best if cancers per infection change by a factor, and its miss.
		best := func(region string, change float64) (prevalence, miss float64) {
			observed := biology.Observed[region]
			cancers := wantedCancers(observed)
			return leastOf(wantedPrevalence(observed, g), 3, func(prevalence float64) float64 {
				share := cancers[0] * prevalence * change * got[region].cancers[g] / got[region].prevalence[g]
				return missCost(math.Log(prevalence/wantedPrevalence(observed, g))/prevalenceSlack) + missCost((share-cancers[g])/cancerSlack(g, cancers[g]))
			})
		}
		change, miss := leastOf(1, 10, func(change float64) (sum float64) {
			for _, region := range regions {
				_, miss := best(region, change)
				sum += miss
			}
			return sum
		})
		if math.IsInf(miss, 0) { // no run had the type
			continue
		}
		next.Progression[g] = f.Progression[g] * math.Pow(change, 1/cancerElasticity)
		for _, region := range regions {
			prevalence, _ := best(region, change)
			next.Transmission[region][g] = f.Transmission[region][g] * math.Pow(prevalence/got[region].prevalence[g], 1/prevalenceElasticity)
		}
	}
	return centred(next)
}

// prevalenceSlack and cancerSlack are the misses that count alike: in the logarithm of prevalence, and in points of cancers.
const prevalenceSlack = 0.45

func cancerSlack(g int, share float64) float64 {
	if agents.Genotype(g).Group() == agents.HRNC {
		return min(share, 2.5) // these matter by their sum
	}
	return 2.5
}

func missCost(miss float64) float64 { return miss * miss * (1 + miss*miss) }

// leastOf searches a grid that reaches from centre/span to centre×span.
func leastOf(centre, span float64, cost func(float64) float64) (at, least float64) {
	const steps = 60
	at, least = centre, math.Inf(1)
	for i := -steps; i <= steps; i++ {
		x := centre * math.Pow(span, float64(i)/steps)
		if c := cost(x); c < least {
			at, least = x, c
		}
	}
	return at, least
}

// moveFactors follows a round.
func (s *search) moveFactors(batch []*evaluation) {
	var closeness []float64
	runs, weights := map[string][]*typeCounts{}, map[string][]float64{}
	var first []*typeCounts
	for i, e := range batch {
		first, closeness = append(first, &e.outcomes[0].types), append(closeness, s.closeness(observe(s.responses, e)))
		for m, member := range s.members {
			region := cmp.Or(member.country.Region, configs.DefaultRegion)
			runs[region], weights[region] = append(runs[region], &e.outcomes[m].types), append(weights[region], closeness[i])
		}
	}
	got := map[string]*typeCounts{}
	for region := range runs {
		got[region] = meanTypes(runs[region], weights[region])
	}
	s.factors = nextFactors(s.factors, s.biology, got)
	if mean := meanTypes(first, closeness); !slices.ContainsFunc(slices.Concat(mean.infections[:], mean.cin2[:]), math.IsNaN) {
		for g := range mean.infections {
			s.factors.Infections[g], s.factors.CIN2[g] = rounded(percentages(mean.infections)[g]), rounded(percentages(mean.cin2)[g])
		}
	}
}

// startRates returns the yearly rates per woman at which a genotype's infections begin or reappear.
func (c *counts) startRates(g int) (rates byBand) {
	for band, years := range c.allYears {
		if years > 0 {
			rates[band] = (c.infections[g][band] + c.reappearances[g][band]) / years
		}
	}
	return rates
}
