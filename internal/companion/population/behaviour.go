package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/parameter"
)

const (
	maxClasses = 8
	// MaxPartners is the most new partners a year that any cell may have.
	MaxPartners = 200
)

// Behaviour is how often people take new partners, and whom they choose.
// A mixing parameter of 1 is random choice and 0 is fully assortative.
type Behaviour struct {
	ClassShares       []float64    // q
	ClassPartners     [2][]float64 // k, by sex
	AgeFactors        [2][]float64 // f, by sex
	ActivityScale     float64
	RandomAgeMixing   float64 // ε_a
	RandomClassMixing float64 // ε_c
	Balance           float64 // θ
}

// DefaultBehaviour is an assumption throughout, apart from θ.
func DefaultBehaviour() Behaviour {
	k := []float64{0.1, 0.4, 1.2, 3.5}
	f := []float64{1, 1.5, 1, 0.7, 0.55, 0.45, 0.35, 0.25, 0.2, 0.1, 0.05, 0.05, 0.05, 0.05}
	return Behaviour{
		ClassShares:   []float64{0.55, 0.28, 0.12, 0.05},
		ClassPartners: [2][]float64{k, slices.Clone(k)},
		AgeFactors:    [2][]float64{f, slices.Clone(f)},
		ActivityScale: 1, RandomAgeMixing: 0.3, RandomClassMixing: 0.7, Balance: 0.5,
	}
}

// Fields declares the parameters.
func (b *Behaviour) Fields() parameter.Set {
	const assumed = parameter.Assumption
	return slices.Concat(
		parameter.Set{{Name: "class_shares", Meaning: "q, share of people in each activity class", Source: assumed, Range: parameter.Share, List: &b.ClassShares}},
		parameter.ListsBySex(parameter.Field{Name: "class_partners", Meaning: "k, new partners a year in each class", Source: assumed, Range: parameter.Range{Max: MaxPartners}}, &b.ClassPartners),
		parameter.ListsBySex(parameter.Field{Name: "age_factors", Meaning: "f, multiplies k at ages 14-19, 20-24, …, 80-84", Source: assumed, Range: parameter.Range{Max: 100}}, &b.AgeFactors),
		parameter.Set{
			{Name: "activity_scale", Meaning: "multiplies every rate of new partners", Source: assumed, Range: parameter.Range{Max: 100}, Value: &b.ActivityScale},
			{Name: "random_age_mixing", Meaning: "ε_a: 1 is random by age, 0 is own age group only", Source: assumed, Range: parameter.Share, Value: &b.RandomAgeMixing},
			{Name: "random_class_mixing", Meaning: "ε_c: 1 is random by activity, 0 is own class only", Source: assumed, Range: parameter.Share, Value: &b.RandomClassMixing},
			{Name: "balance", Meaning: "θ: at 0 women's demand sets the number of partnerships, at 1 men's", Source: "Baussano 2013, supplement", Range: parameter.Share, Value: &b.Balance},
		})
}

// Validate checks that the lists agree with each other.
func (b *Behaviour) Validate() error {
	if n := b.Classes(); n < 1 || n > maxClasses {
		return usererr.New("class_shares: %d classes; give 1 to %d", n, maxClasses)
	}
	if sum := floats.Sum(b.ClassShares); math.Abs(sum-1) > 1e-6 {
		return usererr.New("class_shares: the shares add up to %.7g; they must add up to 1", sum)
	}
	if floats.Min(b.ClassShares) <= 0 {
		return usererr.New("class_shares: a class with a share of 0 is empty; leave it out")
	}
	for sex, name := range SexNames {
		if n := len(b.ClassPartners[sex]); n != b.Classes() {
			return usererr.New("class_partners.%s: %d rates for the %d classes of class_shares; give one for each", name, n, b.Classes())
		}
		if n := len(b.AgeFactors[sex]); n != Groups {
			return usererr.New("age_factors.%s: %d factors; give %d, for ages 14-19, 20-24, …, 80-84", name, n, Groups)
		}
	}
	if most := b.MostPartners(); most > MaxPartners {
		return usererr.New("class_partners × age_factors × activity_scale reaches %g new partners a year; the limit is %d", most, MaxPartners)
	}
	return nil
}

// Classes is the number of activity classes.
func (b *Behaviour) Classes() int { return len(b.ClassShares) }

// Cells is the number of cells of one sex.
func (b *Behaviour) Cells() int { return Groups * b.Classes() }

// MostPartners is the highest rate of new partners in any cell.
func (b *Behaviour) MostPartners() float64 {
	most := 0.0
	for sex := range SexNames {
		most = max(most, floats.Max(b.ClassPartners[sex])*floats.Max(b.AgeFactors[sex])*b.ActivityScale)
	}
	return most
}

// partners is c(i,l) = k_l f_i.
func (b *Behaviour) partners(sex, group, class int) float64 {
	return b.ClassPartners[sex][class] * b.AgeFactors[sex][group] * b.ActivityScale
}
