package agents

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hpvmicro/events"
	"hpvmicro/internal/testkit/theorytest"
)

func stratified(seed int64, places int) Cohorts {
	d := &Demography{Stratified: true, LevelShares: [Sexes][Levels]float64{{6, 2.5, 1.2, 0.3}, {1, 0, 1, 2}}}
	return newCohorts(d, places, events.NewKey(seed, 1, 1))
}

func TestEveryStretchOfEntrantsHasItsShareOfEachLevel(t *testing.T) {
	c := stratified(1, 20_000)
	for range cycle / 2 { // so that the ring wraps among the living
		c.Tick()
	}
	for sex, shares := range [Sexes][Levels]float64{{0.6, 0.25, 0.12, 0.03}, {0.25, 0, 0.25, 0.5}} {
		var counts, next [Levels]uint32
		entrants := 0.0
		for _, span := range c.Aged(entryAge, MaxAge*events.Year) {
			for id := span.From + ID(sex); id < span.To; id += 2 {
				level, rank := c.Level(id), c.RankInLevel(id)
				if counts[level] > 0 && rank != next[level] {
					t.Fatalf("L%d's rank goes from %d to %d", level, next[level]-1, rank)
				}
				counts[level], next[level], entrants = counts[level]+1, rank+1, entrants+1
				if math.Abs(float64(counts[level])-shares[level]*entrants) > 3 {
					t.Fatalf("%d of %v entrants are in L%d", counts[level], entrants, level)
				}
			}
		}
	}
}

func TestOnePersonsChancesAreThoseOfIndependentDraws(t *testing.T) {
	observed := make([]theorytest.Share, 3)
	for seed := range int64(40_000) {
		c := Cohorts{key: events.NewKey(seed, 1, 1)}
		d := newDealing([Levels]float64{0.5, 0, 0.2, 0.3}, c.key.Stream(events.Dealing, 0), Female)[L3]
		observed[0].Add((7*d.share+d.first)>>32 < (8*d.share+d.first)>>32)
		first, second := c.EvenDraw(events.Course, 77, 0, 1), c.EvenDraw(events.Course, 77, 0, 2)
		observed[1].Add(first.Uniform() < 0.6 && first.Other().Uniform() < 0.5)
		observed[2].Add(first.Uniform() < 0.6 && second.Uniform() < 0.5)
	}
	theorytest.Match(t, "even draws", observed, func(scale float64) []float64 { return []float64{0.3 * scale, 0.3 * scale, 0.3 * scale} })
}

func TestEvenDrawsMakeUpForEachOther(t *testing.T) {
	const women = 200
	var means []float64
	for seed := range int64(200) {
		c, sum := Cohorts{key: events.NewKey(seed, 1, 1)}, 0.0
		for rank := range uint32(women) {
			sum += c.EvenDraw(events.SexWorkSpell, rank, 0, 0).Uniform() * c.EvenDraw(events.Course, rank, 0, 1).Uniform()
		}
		means = append(means, sum/women)
	}
	if variance, independent := stat.Variance(means, nil), 7.0/144/women; variance > independent/10 {
		t.Errorf("the mean of a product has the variance %g, and of independent draws %g", variance, independent)
	}
}
