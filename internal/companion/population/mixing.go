package population

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Mixing turns the sizes of the cells into partnerships between them.
//
// With W = N c the partnerships that a cell offers, and W' those of the other
// sex, a person in (i,l) chooses a partner in (j,m) with probability
//
//	ρ = [ε_a Σ_m W'(j,m) / ΣΣ W' + (1−ε_a) δ_ij] × [ε_c W'(j,m) / Σ_m W'(j,m) + (1−ε_c) δ_lm]
//
// The two sexes then ask for different flows F_k = W_k ρ_k. Both get
// F = F_women^(1−θ) F_men^θ, which is 0 if either asks for none.
type Mixing struct {
	behaviour *Behaviour
	size      [2][]float64 // N
	offers    [2][]float64 // W
	// ρ depends on the chooser only through δ_ij and δ_lm, so each cell has four
	// chances of being chosen, and F is a product of one factor from each side.
	chosen, factor [2][][4]float64
	flow           *mat.Dense // women's cells × men's cells
}

// NewMixing prepares the mixing of a valid behaviour. Call Balance next.
func NewMixing(b *Behaviour) *Mixing {
	n := b.Cells()
	m := &Mixing{behaviour: b, flow: mat.NewDense(n, n, nil), size: b.NewCells(), offers: b.NewCells()}
	for sex := range SexNames {
		m.chosen[sex], m.factor[sex] = make([][4]float64, n), make([][4]float64, n)
	}
	return m
}

// NewCells returns a zero for each sex and cell.
func (b *Behaviour) NewCells() [2][]float64 {
	return [2][]float64{make([]float64, b.Cells()), make([]float64, b.Cells())}
}

const (
	sameClass = 1 << iota
	sameAge
)

// Balance sets the flows for cells of the given sizes.
func (m *Mixing) Balance(size [2][]float64) {
	b, classes := m.behaviour, m.behaviour.Classes()
	weight := [2]float64{Women: 1 - b.Balance, Men: b.Balance}
	for sex := range SexNames {
		copy(m.size[sex], size[sex])
		m.offer(sex)
		for cell, chosen := range m.chosen[sex] {
			own := power(m.offers[sex][cell], weight[sex])
			for alike, chance := range chosen {
				m.factor[sex][cell][alike] = own * power(chance, weight[1-sex])
			}
		}
	}
	men := m.factor[Men]
	for woman, factor := range m.factor[Women] {
		row := m.flow.RawRowView(woman)
		for man := range row {
			row[man] = factor[0] * men[man][0]
		}
		class := woman % classes
		for man := class; man < len(row); man += classes {
			row[man] = factor[sameClass] * men[man][sameClass]
		}
		for man := woman - class; man < woman-class+classes; man++ {
			row[man] = factor[sameAge] * men[man][sameAge]
		}
		row[woman] = factor[sameAge|sameClass] * men[woman][sameAge|sameClass]
	}
}

// offer sets W and the chances of being chosen for one sex.
func (m *Mixing) offer(sex int) {
	b, classes, offers := m.behaviour, m.behaviour.Classes(), m.offers[sex]
	for cell, n := range m.size[sex] {
		offers[cell] = n * b.partners(sex, cell/classes, cell%classes)
	}
	total := floats.Sum(offers)
	for first := 0; first < len(offers); first += classes {
		inGroup := floats.Sum(offers[first : first+classes])
		age := b.RandomAgeMixing * Ratio(inGroup, total)
		ownAge := age + 1 - b.RandomAgeMixing
		for cell := first; cell < first+classes; cell++ {
			class := b.RandomClassMixing * Ratio(offers[cell], inGroup)
			ownClass := class + 1 - b.RandomClassMixing
			m.chosen[sex][cell] = [4]float64{0: age * class, sameClass: age * ownClass, sameAge: ownAge * class, sameAge | sameClass: ownAge * ownClass}
		}
	}
}

// power is x^p, except that nothing stays nothing at p = 0.
func power(x, p float64) float64 {
	if x <= 0 {
		return 0
	}
	return math.Pow(x, p)
}

// Ratio is part/whole, and 0 where the whole is empty.
func Ratio(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}

// Force sets the force of infection on each cell of one sex, λ = β Σ F y' / N,
// from the infectious share y' of each cell of the other sex.
func (m *Mixing) Force(force []float64, sex int, transmission float64, partnersInfectious []float64) {
	clear(force)
	for woman := range force {
		if row := m.flow.RawRowView(woman); sex == Women {
			force[woman] = floats.Dot(row, partnersInfectious)
		} else {
			floats.AddScaled(force, partnersInfectious[woman], row)
		}
	}
	for cell, n := range m.size[sex] {
		force[cell] = Ratio(transmission*force[cell], n)
	}
}

// ReproductionNumber is R₀ per generation: the square root of the spectral
// radius of the round trip from infectious men through women to men. respond
// sets the infectious shares that a force of infection sustains in one sex
// while nearly everyone is susceptible, and must be linear in that force.
func (m *Mixing) ReproductionNumber(transmission [2]float64, respond func(infectious []float64, sex int, force []float64)) (float64, error) {
	n := m.behaviour.Cells()
	trips, force := mat.NewDense(n, n, nil), make([]float64, n)
	for cell := range n {
		infectious := trips.RawRowView(cell)
		infectious[cell] = 1
		for sex := range SexNames {
			m.Force(force, sex, transmission[sex], infectious)
			respond(infectious, sex, force)
		}
	}
	radius, err := SpectralRadius(trips)
	return math.Sqrt(radius), err
}

// SpectralRadius is the largest modulus of a square matrix's eigenvalues.
func SpectralRadius(a mat.Matrix) (float64, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return 0, errors.New("R0: the eigenvalues of the next-generation matrix did not converge")
	}
	radius := 0.0
	for _, v := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(v))
	}
	return radius, nil
}
