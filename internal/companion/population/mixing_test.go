package population

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	check "hpvmicro/internal/testkit/companiontest"
)

// rho is the mixing probability exactly as it is written.
func rho(b *Behaviour, theirOffers []float64, from, to int) float64 {
	n := b.Classes()
	delta := func(same bool) float64 { return map[bool]float64{true: 1}[same] }
	inGroup := floats.Sum(theirOffers[to/n*n:][:n])
	return (b.RandomAgeMixing*inGroup/floats.Sum(theirOffers) + (1-b.RandomAgeMixing)*delta(from/n == to/n)) *
		(b.RandomClassMixing*theirOffers[to]/inGroup + (1-b.RandomClassMixing)*delta(from%n == to%n))
}

func TestFlowsAreTheBalancedRatesOfBothSexes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10 {
		b := DefaultBehaviour()
		b.RandomAgeMixing, b.RandomClassMixing, b.Balance = random.Float64(), random.Float64(), random.Float64()
		size, offers := b.NewCells(), b.NewCells()
		for sex := range size {
			b.ClassPartners[sex][3] = 10 * random.Float64()
			for cell := range size[sex] {
				size[sex][cell] = 0.1 + random.Float64()
				offers[sex][cell] = size[sex][cell] * b.partners(sex, cell/4, cell%4)
			}
		}
		m := NewMixing(&b)
		m.Balance(size)
		for woman := range b.Cells() {
			var sums [2]float64
			for man := range b.Cells() {
				hers, his := rho(&b, offers[Men], woman, man), rho(&b, offers[Women], man, woman)
				sums[Women] += hers
				sums[Men] += rho(&b, offers[Women], woman, man)
				imbalance := offers[Men][man] * his / (offers[Women][woman] * hers)
				flow := m.flow.At(woman, man)
				check.Near(t, "flow seen from women", offers[Women][woman]*math.Pow(imbalance, b.Balance)*hers, flow, 1e-14*flow)
				check.Near(t, "flow seen from men", offers[Men][man]*math.Pow(imbalance, b.Balance-1)*his, flow, 1e-14*flow)
			}
			check.Near(t, "row of women's ρ", sums[Women], 1, 1e-15)
			check.Near(t, "row of men's ρ", sums[Men], 1, 1e-15)
		}
	}
}

func TestLikeSexesNeedNoBalancing(t *testing.T) {
	b := DefaultBehaviour()
	size, force, everyone := b.NewCells(), make([]float64, b.Cells()), make([]float64, b.Cells())
	for cell := range force {
		size[Women][cell], everyone[cell] = b.ClassShares[cell%4]*float64(30-cell/4), 1
	}
	size[Men] = size[Women]
	m := NewMixing(&b)
	m.Balance(size)
	for sex := range size {
		m.Force(force, sex, 1, everyone)
		for cell, partners := range force {
			check.Near(t, "partners a year", partners, b.partners(sex, cell/4, cell%4), 1e-14)
		}
	}
}

func TestNoFlowWhereOneSideAsksForNone(t *testing.T) {
	for _, balance := range []float64{0, 0.5, 1} {
		b := DefaultBehaviour()
		b.Balance, b.AgeFactors[Men][0] = balance, 0
		size := b.NewCells()
		floats.AddConst(1, size[Women])
		floats.AddConst(1, size[Men])
		m := NewMixing(&b)
		m.Balance(size)
		for woman := range b.Cells() {
			check.Near(t, "flow to inactive men", m.flow.At(woman, 0), 0, 0)
		}
	}
}

func TestGroupsCoverEveryAge(t *testing.T) {
	for age := EntryAge; age < ExitAge; age++ {
		if g := GroupOf(age); age < GroupStart(g) || age >= GroupStart(g+1) {
			t.Errorf("age %d is put in %s", age, GroupName(g))
		}
	}
}
