package ode

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/companion/population"
)

// Measures describe some age groups at one moment.
type Measures struct {
	Incidence       float64 `json:"incidence"`     // cancers per 100,000 woman-years
	Cases           float64 `json:"cancer_cases"`  // per year
	Deaths          float64 `json:"cancer_deaths"` // per year
	Women           float64 `json:"women"`
	PrevalenceWomen float64 `json:"prevalence_women"` // infection or CIN
	PrevalenceMen   float64 `json:"prevalence_men"`
	CoverageWomen   float64 `json:"coverage_women"`
	CoverageMen     float64 `json:"coverage_men"`
}

// Year is ages 14-84 at a whole number of years since the start.
type Year struct {
	Year int `json:"year"`
	Measures
	Reduction *float64                    `json:"reduction"` // 1 − incidence / baseline
	ByAge     [population.Groups]Measures `json:"-"`
}

// Projection is the course of one scenario.
type Projection struct {
	Scenario
	Reduction map[string]*float64 `json:"reduction"`
	// Published is present only where every input is the default.
	Published map[string]float64 `json:"published_reduction,omitempty"`
	Years     []Year             `json:"years"`
}

// AgeGroup is one age group before vaccination.
type AgeGroup struct {
	From int `json:"age_from"`
	To   int `json:"age_to"`
	Measures
}

// Result is the baseline and each scenario.
type Result struct {
	R0                float64      `json:"r0"`
	Endemic           bool         `json:"endemic"`
	Equations         int          `json:"equations"`
	BaselineIncidence float64      `json:"baseline_incidence"`
	Baseline          Measures     `json:"baseline"`
	BaselineByAge     []AgeGroup   `json:"baseline_by_age"`
	Scenarios         []Projection `json:"scenarios"`
	Warnings          []string     `json:"warnings"`
}

// measure sums the age groups from first up to, not including, end.
func (m *model) measure(x state, first, end int) Measures {
	var all, infectious, protected [2]float64
	var cases, deaths float64
	for cell := first * m.classes; cell < end*m.classes; cell++ {
		for sex := range all {
			n, i := x.people(cell, sex)
			all[sex] += n
			infectious[sex] += i
			protected[sex] += floats.Sum(x.stages(cell, sex, vaccinated))
		}
		for status := range 2 {
			stages := x.stages(cell, population.Women, status)
			cases += m.ToCancer * stages[cin23]
			deaths += m.CancerDeath * stages[cancer]
		}
	}
	const women, men = population.Women, population.Men
	return Measures{
		Incidence: 1e5 * cases / all[women], Cases: cases, Deaths: deaths, Women: all[women],
		PrevalenceWomen: infectious[women] / all[women], PrevalenceMen: infectious[men] / all[men],
		CoverageWomen: protected[women] / all[women], CoverageMen: protected[men] / all[men],
	}
}

func (m *model) year(x state, year int, baseline float64) Year {
	y := Year{Year: year, Measures: m.measure(x, 0, population.Groups)}
	if baseline > 0 {
		y.Reduction = new(1 - y.Incidence/baseline)
	}
	for group := range y.ByAge {
		y.ByAge[group] = m.measure(x, group, group+1)
	}
	return y
}

// Project runs the burn-in, and then each scenario from its end.
func Project(ctx context.Context, p Parameters) (Result, error) {
	if err := p.Validate(); err != nil {
		return Result{}, err
	}
	m := newModel(&p)
	r0, err := m.r0()
	if err != nil {
		return Result{}, err
	}
	r := Result{R0: r0, Endemic: r0 > 1, Equations: m.cells * perCell, Warnings: []string{}}
	start := m.seeded(0)
	if r.Endemic {
		start = m.seeded(0.01)
		drift, err := m.burnIn(ctx, start)
		if err != nil {
			return Result{}, err
		}
		if drift > 1e-5 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the baseline has not converged: after %g years it still moves by %.2g%% a year, which the reductions include; raise burn_in", p.BurnIn, 100*drift))
		}
	} else {
		r.Warnings = append(r.Warnings, fmt.Sprintf("no endemic state: R0 is %.4f, not above 1, so there is no cancer for vaccination to prevent", r0))
	}
	baseline := m.year(start, 0, 0)
	r.Baseline, r.BaselineIncidence = baseline.Measures, baseline.Incidence
	for group, measures := range baseline.ByAge {
		r.BaselineByAge = append(r.BaselineByAge, AgeGroup{population.GroupStart(group), population.GroupStart(group+1) - 1, measures})
	}
	for _, scenario := range p.Scenarios {
		projection, err := m.project(ctx, slices.Clone(start), scenario, baseline.Incidence)
		if err != nil {
			return Result{}, fmt.Errorf("scenario %s: %w", scenario.Name, err)
		}
		r.Scenarios = append(r.Scenarios, projection)
	}
	return r, nil
}

// burnIn runs without vaccination, and returns the relative change of the last year.
func (m *model) burnIn(ctx context.Context, x state) (drift float64, err error) {
	before := m.measure(x, 0, population.Groups)
	change := func(from, to float64) float64 { return population.Ratio(math.Abs(to-from), to) }
	err = m.advance(ctx, x, &Scenario{}, int(m.BurnIn), func(int) {
		now := m.measure(x, 0, population.Groups)
		drift = max(change(before.Incidence, now.Incidence), change(before.PrevalenceWomen, now.PrevalenceWomen))
		before = now
	})
	return drift, err
}

func (m *model) project(ctx context.Context, x state, scenario Scenario, baseline float64) (Projection, error) {
	p := Projection{Scenario: scenario, Reduction: map[string]*float64{}, Published: map[string]float64{}, Years: []Year{m.year(x, 0, baseline)}}
	if err := m.advance(ctx, x, &scenario, int(m.Years), func(year int) { p.Years = append(p.Years, m.year(x, year, baseline)) }); err != nil {
		return p, err
	}
	for _, year := range m.reported() {
		p.Reduction[strconv.Itoa(year)] = p.Years[year].Reduction
	}
	if m.isPublishedSetting() {
		for i, fall := range scenario.published {
			p.Published[strconv.Itoa(horizons[i])] = fall
		}
	}
	return p, nil
}

// reported lists the horizons within the projection, and its last year.
func (p *Parameters) reported() []int {
	last := int(p.Years)
	return append(slices.DeleteFunc(slices.Clone(horizons[:]), func(year int) bool { return year >= last }), last)
}

// isPublishedSetting reports whether the published reductions are a fair comparison.
func (p *Parameters) isPublishedSetting() bool {
	defaults := Defaults()
	return p.Demography == defaults.Demography && reflect.DeepEqual(p.Fields().Values(), defaults.Fields().Values())
}
