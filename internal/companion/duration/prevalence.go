package duration

import (
	"fmt"

	"hpvmicro/internal/companion/population"
)

// lookBack is the years between the two tests of the paper's validation.
const lookBack = 3

// AgeRow describes one sex between two completed ages, inclusive.
type AgeRow struct {
	Sex        string  `json:"sex"`
	From       int     `json:"age_from"`
	To         int     `json:"age_to"`
	Prevalence float64 `json:"prevalence"`
	Incidence  float64 `json:"incidence"` // λS/N, per person-year
	Immune     float64 `json:"immune"`
	// AfterNegative is the prevalence among those uninfected three years
	// earlier. Nobody under 17 was in the model then.
	AfterNegative *float64 `json:"prevalence_if_negative_3_years_ago"`
}

// DurationRow is the share of the infected whose infection is of a given age.
type DurationRow struct {
	From  float64  `json:"years_from"`
	To    *float64 `json:"years_to"`
	Women float64  `json:"share_women"`
	Men   float64  `json:"share_men"`
}

// Result is the steady state.
type Result struct {
	R0              float64       `json:"r0"`
	Endemic         bool          `json:"endemic"`
	PrevalenceWomen float64       `json:"prevalence_women"` // at ages 14-84
	PrevalenceMen   float64       `json:"prevalence_men"`
	MeanDuration    *float64      `json:"mean_duration"`
	Groups          []AgeRow      `json:"age_groups"`
	Ages            []AgeRow      `json:"ages"`
	Durations       []DurationRow `json:"time_since_infection"`
	Fit             *Fit          `json:"fit,omitempty"`
	Warnings        []string      `json:"warnings"`
}

// tally sums people over the steps of a span of ages.
type tally struct{ alive, infected, infections, immune, wereNegative, nowPositive float64 }

// byAge holds a tally for each completed age from EntryAge.
type byAge [population.ExitAge - population.EntryAge]tally

func (ages *byAge) row(sex, from, to int) AgeRow {
	var sum tally
	for _, t := range ages[from-population.EntryAge : to+1-population.EntryAge] {
		sum = tally{sum.alive + t.alive, sum.infected + t.infected, sum.infections + t.infections, sum.immune + t.immune, sum.wereNegative + t.wereNegative, sum.nowPositive + t.nowPositive}
	}
	row := AgeRow{Sex: population.SexNames[sex], From: from, To: to, Prevalence: sum.infected / sum.alive, Incidence: sum.infections / sum.alive, Immune: sum.immune / sum.alive}
	if sum.wereNegative > 0 {
		row.AfterNegative = new(sum.nowPositive / sum.wereNegative)
	}
	return row
}

func (m *model) cellAt(class, step int) int {
	return population.GroupOf(population.EntryAge+step/m.perYear)*m.classes + class
}

// census tallies one sex. also, if any, sees each step with the people that it stands for.
func (m *model) census(sex int, force []float64, immunity float64, also func(class, step int, people float64, c *cohort)) *byAge {
	var ages byAge
	m.follow(make([]float64, len(force)), sex, force, endemic, immunity, func(class, step int, c *cohort) {
		people, t := m.alive[sex][step]*m.Behaviour.ClassShares[class], &ages[step/m.perYear]
		t.alive += people
		t.infected += people * c.infected
		t.immune += people * c.immune
		t.infections += people * c.susceptible * force[m.cellAt(class, step)]
		if also != nil {
			also(class, step, people, c)
		}
	})
	return &ages
}

// fullCensus adds the follow-up of the uninfected, and the infected in each band.
func (m *model) fullCensus(sex int, force []float64, immunity float64) (ages *byAge, bands []float64) {
	bands = make([]float64, len(m.Clearance))
	risk := make([]float64, len(force))
	for cell := range risk {
		risk[cell] = m.risk(force[cell])
	}
	var later byAge
	negatives := m.newCohort()
	ages = m.census(sex, force, immunity, func(class, step int, people float64, c *cohort) {
		for i, b := range c.bands {
			bands[i] += people * max(0, b.infected)
		}
		end, uninfected := step+lookBack*m.perYear, c.susceptible+c.immune
		if end >= len(m.alive[sex]) || uninfected <= 0 {
			return
		}
		negatives.restart(immunity, c.immune/uninfected)
		for s := step; s < end; s++ {
			negatives.step(negatives.susceptible * risk[m.cellAt(class, s)])
		}
		survivors := m.alive[sex][end] * m.Behaviour.ClassShares[class] * uninfected
		later[end/m.perYear].wereNegative += survivors
		later[end/m.perYear].nowPositive += survivors * negatives.infected
	})
	for age, t := range later {
		ages[age].wereNegative, ages[age].nowPositive = t.wereNegative, t.nowPositive
	}
	return ages, bands
}

// Solve finds the steady state.
func Solve(p Parameters) (Result, error) {
	if err := p.Validate(); err != nil {
		return Result{}, err
	}
	m, err := newModel(&p)
	if err != nil {
		return Result{}, err
	}
	b := biology{p.Transmission, p.Immunity}
	force, err := m.steadyForce(b)
	if err != nil {
		return Result{}, err
	}
	r := Result{R0: m.r0(b), Endemic: m.r0(b) > 1, MeanDuration: p.meanDuration(), Warnings: []string{}}
	if !r.Endemic {
		r.Warnings = append(r.Warnings, fmt.Sprintf("no endemic state: R0 is %.4f, not above 1, so prevalence is 0 at every age", r.R0))
	}
	var prevalence [2]float64
	var shares [2][]float64
	for sex := range force {
		ages, bands := m.fullCensus(sex, force[sex], p.Immunity[sex])
		prevalence[sex] = ages.row(sex, population.EntryAge, population.ExitAge-1).Prevalence
		for group := range population.Groups {
			r.Groups = append(r.Groups, ages.row(sex, population.GroupStart(group), population.GroupStart(group+1)-1))
		}
		infected := 0.0
		for age := population.EntryAge; age < population.ExitAge; age++ {
			r.Ages = append(r.Ages, ages.row(sex, age, age))
			infected += ages[age-population.EntryAge].infected
		}
		for _, people := range bands {
			shares[sex] = append(shares[sex], population.Ratio(people, infected))
		}
	}
	r.PrevalenceWomen, r.PrevalenceMen = prevalence[population.Women], prevalence[population.Men]
	for i, from := range p.ClearanceFrom {
		row := DurationRow{From: from, Women: shares[population.Women][i], Men: shares[population.Men][i]}
		if i+1 < len(p.ClearanceFrom) {
			row.To = &p.ClearanceFrom[i+1]
		}
		r.Durations = append(r.Durations, row)
	}
	return r, nil
}
