package agents

import (
	"math"
	"testing"

	"hpvmicro/events"
	"hpvmicro/internal/testkit/theorytest"
)

func gompertzDemography() *Demography {
	d := &Demography{LevelShares: [Sexes][Levels]float64{{4, 3, 1, 2}, {1, 2, 3, 4}}, NeverSex: 0.2}
	for band := range Bands {
		d.Mortality[Female][band] = 0.003 * math.Exp(0.26*float64(band))
		d.Mortality[Male][band] = 0.005 * math.Exp(0.25*float64(band))
	}
	return d
}

// survivingShare is the life table's mean share of entrants alive over a band's weeks.
func survivingShare(d *Demography, sex Sex, band Band, scale float64) float64 {
	from, to := band.Ages()
	alive, sum := 1.0, 0.0
	for age := EntryAge * events.Year; age < to; age++ {
		if age >= from {
			sum += alive
		}
		alive *= math.Exp(-scale * d.Mortality[sex][min((age.Years()-EntryAge)/5, Bands-1)] / 52)
	}
	return sum / float64(to-from)
}

func checkLifeTable(t *testing.T, when string, d *Demography, p *Population, size int) {
	t.Helper()
	observed := make([]theorytest.Share, Sexes*Bands)
	for id, traits := range p.Traits {
		observed[int(SexOf(ID(id)))*Bands+int(BandOf(p.Age(ID(id))))].Add(traits.Has(Alive))
	}
	theorytest.Match(t, "mortality "+when, observed, func(scale float64) []float64 {
		return theorytest.Each(len(observed), func(i int) float64 { return survivingShare(d, Sex(i/Bands), Band(i%Bands), scale) })
	})
	for i, share := range observed {
		from, to := Band(i % Bands).Ages()
		if want := float64(len(p.Traits)) / 2 * float64((to - from).Years()) / 100; math.Abs(float64(share.Trials)-want) > 1 {
			t.Errorf("%s, band %d had %d entrants of sex %d, want %.1f", when, i%Bands, share.Trials, i/Bands, want)
		}
	}
	theorytest.Match(t, "size "+when, []theorytest.Share{{Count: p.Size(), Trials: len(p.Traits)}}, func(scale float64) []float64 {
		return []float64{scale * float64(size) / float64(len(p.Traits))}
	})
}

func TestAgesFollowTheLifeTableFor500Years(t *testing.T) {
	const size = 200_000
	d := gompertzDemography()
	p := NewPopulation(d, size, events.NewKey(1, 1, 1))
	checkLifeTable(t, "at the start", d, p, size)
	for range 500 * events.Year {
		p.Advance(func(ID) {})
	}
	checkLifeTable(t, "after 500 years", d, p, size)
}

func TestDeathsPerWeekLivedFollowTheRates(t *testing.T) {
	d := gompertzDemography()
	p := NewPopulation(d, 200_000, events.NewKey(2, 1, 1))
	p.StartCensus()
	for range 30 * events.Year {
		p.Advance(func(ID) {})
	}
	flows, observed := p.TakeFlows(), make([]theorytest.Share, Sexes*Bands)
	for i := range observed {
		for level := range Levels {
			observed[i].Count += int(flows.Deaths[i/Bands][i%Bands][level])
			observed[i].Trials += int(flows.PersonWeeks[i/Bands][i%Bands][level])
		}
	}
	theorytest.Match(t, "mortality", observed, func(scale float64) []float64 {
		return theorytest.Each(len(observed), func(i int) float64 { return 1 - math.Exp(-scale*d.Mortality[i/Bands][i%Bands]/52) })
	})
}

func TestLevelsFollowTheirShares(t *testing.T) {
	p := NewPopulation(gompertzDemography(), 100_000, events.NewKey(3, 1, 1))
	observed := make([]theorytest.Share, Sexes*Levels)
	for id, traits := range p.Traits {
		for level := range Level(Levels) {
			if traits.Has(Alive) {
				observed[int(SexOf(ID(id)))*Levels+int(level)].Add(traits.Level() == level)
			}
		}
	}
	theorytest.Match(t, "share who never have sex", observed, func(scale float64) []float64 {
		never := 0.2 * scale
		return []float64{0.4 * (1 - never), 0.3 * (1 - never), never + 0.1*(1-never), 0.2 * (1 - never), 0.1, 0.2, 0.3, 0.4}
	})
}
