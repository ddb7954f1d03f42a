package ode

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/companion/population"
)

// The stages of a person. Men have only the first two.
const (
	susceptible = iota
	infected
	cin1
	cin23
	cancer
)

const (
	unvaccinated = iota
	vaccinated
)

// A cell's compartments are women's stages, unvaccinated then vaccinated, and then men's.
const (
	womenStages, menStages = cancer + 1, infected + 1
	perCell                = 2*womenStages + 2*menStages
)

// state is the number of people in each compartment.
type state []float64

// stages returns the compartments of one cell, sex and vaccination status.
func (x state) stages(cell, sex, status int) []float64 {
	if sex == population.Women {
		return x[cell*perCell+status*womenStages:][:womenStages]
	}
	return x[cell*perCell+2*womenStages+status*menStages:][:menStages]
}

// people counts one sex in a cell: all, and those with infection or CIN.
func (x state) people(cell, sex int) (all, infectious float64) {
	for status := range 2 {
		for stage, n := range x.stages(cell, sex, status) {
			all += n
			if stage != susceptible && stage != cancer {
				infectious += n
			}
		}
	}
	return all, infectious
}

// stationary is a population that neither grows nor changes shape.
type stationary struct {
	ageing, size [population.Groups]float64 // d, N
	entrants     float64                    // B
}

// newStationary uses d = μ / (e^(μw) − 1), with which each group holds exactly
// the life table's person-years, and N_i = d_(i−1) N_(i−1) / (d_i + μ_i).
func newStationary(total float64, deathRate [population.Groups]float64) (s stationary) {
	arriving := 1.0
	for i, mu := range deathRate {
		width := float64(population.GroupWidth(i))
		if s.ageing[i] = 1 / width; mu > 0 {
			s.ageing[i] = mu / math.Expm1(mu*width)
		}
		s.size[i] = arriving / (s.ageing[i] + mu)
		arriving = s.ageing[i] * s.size[i]
	}
	s.entrants = total / floats.Sum(s.size[:])
	floats.Scale(s.entrants, s.size[:])
	return s
}

// model is the right-hand side of the equations, with its scratch space.
type model struct {
	*Parameters
	classes, cells          int
	stationary              [2]stationary
	mixing                  *population.Mixing
	size, infectious, force [2][]float64
}

func newModel(p *Parameters) *model {
	b := &p.Behaviour
	m := &model{Parameters: p, classes: b.Classes(), cells: b.Cells(), mixing: population.NewMixing(b), size: b.NewCells(), infectious: b.NewCells(), force: b.NewCells()}
	for sex := range m.stationary {
		m.stationary[sex] = newStationary(p.Demography.Total[sex], p.Demography.DeathRate[sex])
	}
	return m
}

// seeded is the stationary population with a share of it infected.
func (m *model) seeded(share float64) state {
	x := make(state, m.cells*perCell)
	for cell := range m.cells {
		for sex, s := range m.stationary {
			n, stages := s.size[cell/m.classes]*m.Behaviour.ClassShares[cell%m.classes], x.stages(cell, sex, unvaccinated)
			stages[susceptible], stages[infected] = n*(1-share), n*share
		}
	}
	return x
}

// mix balances the partnerships among the people now alive, and sets λ.
func (m *model) mix(x state) {
	for sex := range m.size {
		for cell := range m.cells {
			all, infectious := x.people(cell, sex)
			m.size[sex][cell], m.infectious[sex][cell] = all, population.Ratio(infectious, all)
		}
	}
	m.mixing.Balance(m.size)
	for sex, force := range m.force {
		m.mixing.Force(force, sex, m.Transmission[sex], m.infectious[1-sex])
	}
}

// exit is the rate of leaving an age group by ageing or by other causes of death.
func (m *model) exit(sex, group int) float64 {
	return m.stationary[sex].ageing[group] + m.Demography.DeathRate[sex][group]
}

// derivative sets dx to the rate of change of x.
func (m *model) derivative(dx, x state, scenario *Scenario) {
	m.mix(x)
	for cell := range m.cells {
		group, class := cell/m.classes, cell%m.classes
		for sex := range m.stationary {
			exit, s := m.exit(sex, group), &m.stationary[sex]
			entering := [2]float64{1 - scenario.EntryCoverage[sex], scenario.EntryCoverage[sex]}
			for status, susceptibility := range [2]float64{1, 1 - m.Efficacy} {
				n, d := x.stages(cell, sex, status), dx.stages(cell, sex, status)
				m.naturalHistory(d, n, sex, susceptibility*m.force[sex][cell])
				for stage := range d {
					d[stage] -= exit * n[stage]
				}
				if group == 0 {
					d[susceptible] += s.entrants * m.Behaviour.ClassShares[class] * entering[status]
					continue
				}
				for stage, younger := range x.stages(cell-m.classes, sex, status) {
					d[stage] += s.ageing[group-1] * younger
				}
			}
			vaccinations := scenario.Uptake[sex][group] * x.stages(cell, sex, unvaccinated)[susceptible]
			dx.stages(cell, sex, unvaccinated)[susceptible] -= vaccinations
			dx.stages(cell, sex, vaccinated)[susceptible] += vaccinations
		}
	}
}

// naturalHistory sets d to the flows between the stages n.
func (m *model) naturalHistory(d, n []float64, sex int, force float64) {
	d[infected] = force*n[susceptible] - m.Clearance[sex]*n[infected]
	d[susceptible] = -d[infected]
	if sex == population.Men {
		return
	}
	d[susceptible] += m.CIN1Regression*n[cin1] + m.CIN23Regression*n[cin23]
	d[infected] -= m.ToCIN1 * n[infected]
	d[cin1] = m.ToCIN1*n[infected] - (m.CIN1Regression+m.ToCIN23)*n[cin1]
	d[cin23] = m.ToCIN23*n[cin1] - (m.CIN23Regression+m.ToCancer)*n[cin23]
	d[cancer] = m.ToCancer*n[cin23] - m.CancerDeath*n[cancer]
}

// r0 is the reproduction number without vaccination.
func (m *model) r0() (float64, error) {
	m.mix(m.seeded(0))
	return m.mixing.ReproductionNumber(m.Transmission, func(infectious []float64, sex int, force []float64) {
		s := &m.stationary[sex]
		for class := range m.classes {
			var i, c1, c2, ageing float64 // the steady numbers in the group before, and its d
			for group, n := range s.size {
				cell, exit := group*m.classes+class, m.exit(sex, group)
				if sex == population.Men {
					i = (force[cell]*n + ageing*i) / (exit + m.Clearance[sex])
				} else {
					i = (force[cell]*n + ageing*i) / (exit + m.Clearance[sex] + m.ToCIN1)
					c1 = (m.ToCIN1*i + ageing*c1) / (exit + m.CIN1Regression + m.ToCIN23)
					c2 = (m.ToCIN23*c1 + ageing*c2) / (exit + m.CIN23Regression + m.ToCancer)
				}
				infectious[cell], ageing = (i+c1+c2)/n, s.ageing[group]
			}
		}
	})
}
