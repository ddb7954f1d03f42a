package agents

import "math/bits"

// Genotypes is the number of HPV types simulated, and HighRiskGenotypes of the first ones, which cause cancer.
const (
	Genotypes         = 18
	HighRiskGenotypes = 16
)

// Genotype is an index into GenotypeNumbers.
type Genotype uint8

// GenotypeNumbers returns the HPV type at each index.
func GenotypeNumbers() [Genotypes]int {
	return [Genotypes]int{16, 18, 31, 33, 45, 52, 58, 35, 39, 51, 56, 59, 66, 68, 73, 82, 6, 11}
}

// Group is a set of genotypes that share rates, but never state.
type Group uint8

// The groups.
const (
	HPV16   Group = iota
	HPV18         //
	HRC           // high risk, cross-protective: 31, 33, 45, 52, 58
	HRNC          // other high risk
	LowRisk       // 6, 11

	Groups = 5
)

// Group returns the genotype's group.
func (g Genotype) Group() Group {
	switch {
	case g < 2:
		return Group(g)
	case g < 7:
		return HRC
	case g < HighRiskGenotypes:
		return HRNC
	}
	return LowRisk
}

// Mask is a set of genotypes.
type Mask uint32

// Common sets of genotypes.
const (
	AllTypes Mask = 1<<Genotypes - 1
	HighRisk Mask = 1<<HighRiskGenotypes - 1
)

// Mask returns the set that holds only g.
func (g Genotype) Mask() Mask { return 1 << (g & 31) }

// Has reports whether g is in the set.
func (m Mask) Has(g Genotype) bool { return m&g.Mask() != 0 }

// First returns the lowest genotype of a set that is not empty.
func (m Mask) First() Genotype { return Genotype(bits.TrailingZeros32(uint32(m))) }

// Rest returns the set without its lowest genotype.
func (m Mask) Rest() Mask { return m & (m - 1) }

// ByGroup is a value for HPV16, with the other groups' ratios to it.
type ByGroup struct {
	HPV16 float64
	Ratio [Groups]float64 // that of HPV16 is not read
}

// Of returns a genotype's value.
func (b *ByGroup) Of(g Genotype) float64 {
	if g.Group() == HPV16 {
		return b.HPV16
	}
	return float64(b.HPV16 * b.Ratio[g.Group()])
}
