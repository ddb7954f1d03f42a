package duration

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
	check "hpvmicro/internal/testkit/companiontest"
)

func parameters(t *testing.T, settings ...string) Parameters {
	t.Helper()
	s, err := Load(parameter.Sources{Settings: settings})
	check.OK(t, err)
	return s.Parameters
}

func solved(t *testing.T, p Parameters) Result {
	t.Helper()
	r, err := Solve(p)
	check.OK(t, err)
	return r
}

// The values are from an independent implementation, not from the paper.
func TestReferenceValues(t *testing.T) {
	for setting, want := range map[string][6]float64{
		"steps_per_year=12": {0.01778, 0.01855, 0.0190, 0.0403, 0.0264, 0.0140},
		"steps_per_year=24": {0.01726, 0.01801, 0.0180, 0.0388, 0.0257, 0.0137},
		"steps_per_year=48": {0.01701, 0.01775, 0.0175, 0.0381, 0.0253, 0.0136},
		"immunity=0":        {0.05411, 0.05624, 0.0417, 0.0928, 0.0812, 0.0513},
		"immunity=0.5":      {0.00886, 0.00926, 0.0107, 0.0217, 0.0128, 0.0066},
		"activity_scale=2":  {0.03880, 0.04056, 0.0657, 0.0886, 0.0533, 0.0280},
		"transmission=0.4":  {},
	} {
		r := solved(t, parameters(t, setting))
		check.Rounds(t, setting+": women", r.PrevalenceWomen, want[0], 5)
		check.Rounds(t, setting+": men", r.PrevalenceMen, want[1], 5)
		for i, age := range []int{14, 20, 30, 50} {
			check.Rounds(t, fmt.Sprint(setting, ": women from ", age), r.Groups[population.GroupOf(age)].Prevalence, want[2+i], 4)
		}
		if r.Endemic != (want[0] > 0) {
			t.Errorf("%s: endemic is %v", setting, r.Endemic)
		}
	}
}

// cells is the scheme as it is written, with every cell of time since infection.
type cells struct {
	s, r float64
	i    []float64
}

func (c *cells) step(p *Parameters, force float64) {
	h, next := 1/p.StepsPerYear, make([]float64, len(c.i))
	next[0] = c.s * (1 - math.Exp(-force*h))
	c.s -= next[0]
	for cell, n := range c.i {
		band := 0
		for band+1 < len(p.ClearanceFrom) && float64(cell)*h >= p.ClearanceFrom[band+1]-1e-12 {
			band++
		}
		kept := n * math.Exp(-p.Clearance[band]*h)
		next[min(cell+1, len(next)-1)] += kept
		c.r += p.Immunity[0] * (n - kept)
		c.s += (1 - p.Immunity[0]) * (n - kept)
	}
	c.i = next
}

func TestBandsAgreeWithTheSchemeCellByCell(t *testing.T) {
	p := parameters(t, "clearance_from=0,0.3,1,2,4,6") // 0.3 is not on the grid
	m, err := newModel(&p)
	check.OK(t, err)
	force, err := m.steadyForce(biology{p.Transmission, p.Immunity})
	check.OK(t, err)
	const age = 21 // its three years before span two age groups
	var all, infected, old, incidence, immune, alive, negative, positive float64
	for class, share := range p.Behaviour.ClassShares {
		c := cells{s: 1, i: make([]float64, 73)}
		for step, n := range m.alive[0] {
			lambda := func(step int) float64 { return force[0][population.GroupOf(14+step/12)*4+class] }
			n *= share
			all, infected, old = all+n, infected+n*floats.Sum(c.i), old+n*c.i[72]
			switch 14 + step/12 {
			case age:
				alive, incidence, immune = alive+n, incidence+n*c.s*lambda(step), immune+n*c.r
			case age - 3:
				later := cells{c.s, c.r, make([]float64, 73)}
				for s := range 36 {
					later.step(&p, lambda(step+s))
				}
				survivors := share * m.alive[0][step+36]
				negative, positive = negative+survivors*(c.s+c.r), positive+survivors*floats.Sum(later.i)
			}
			c.step(&p, lambda(step))
		}
	}
	r := solved(t, p)
	check.Near(t, "prevalence", r.PrevalenceWomen, infected/all, 1e-13)
	check.Near(t, "infected for 6 years or more", r.Durations[5].Women, old/infected, 1e-12)
	check.Near(t, "incidence", r.Ages[age-14].Incidence, incidence/alive, 1e-13)
	check.Near(t, "immune", r.Ages[age-14].Immune, immune/alive, 1e-13)
	check.Near(t, "after a negative test", *r.Ages[age-14].AfterNegative, positive/negative, 1e-13)
}

func TestPeopleFollowTheLifeTableWhateverTheBiology(t *testing.T) {
	for _, setting := range []string{"transmission=1", "immunity=0.9", "clearance=3,0,1,0,2,0"} {
		p := parameters(t, setting)
		m, err := newModel(&p)
		check.OK(t, err)
		force, err := m.steadyForce(biology{p.Transmission, p.Immunity})
		check.OK(t, err)
		hazard := 0.0
		m.census(population.Men, force[1], p.Immunity[1], func(class, step int, people float64, c *cohort) {
			if class == 0 {
				check.Near(t, setting, people*(c.susceptible+c.infected+c.immune), 0.55*math.Exp(-hazard), 1e-12)
				hazard += p.Demography.DeathRate[1][population.GroupOf(14+step/12)] / 12
			}
		})
	}
	for _, row := range solved(t, parameters(t, "transmission=0")).Ages {
		check.Near(t, "incidence without transmission", row.Incidence, 0, 0)
	}
}

func TestPersistence(t *testing.T) {
	p := Defaults()
	for years, want := range map[float64]float64{0.5: 0.449329, 1: 0.246597, 2: 0.110803, 6: 0.036883} {
		check.Rounds(t, "persistence", p.Persistence(years), want, 6)
		c := p.newCohort()
		c.restart(0, 0)
		c.step(1)
		for range int(12 * years) {
			c.step(0)
		}
		check.Rounds(t, "persistence in the scheme", c.infected, want, 6)
	}
	check.Rounds(t, "mean duration", *p.meanDuration(), 1.945954, 6)
	if p.Clearance[5] = 0; p.meanDuration() != nil {
		t.Error("infections that never clear have a mean duration")
	}
}

// underConstantForce is prevalence after some years. The scheme is first order,
// so twice the value at h/2 less the value at h is second order.
func underConstantForce(p Parameters, force, immunity, years float64) float64 {
	at := func(steps float64) float64 {
		p.StepsPerYear = steps
		c := p.newCohort()
		c.restart(immunity, 0)
		for range int(years * steps) {
			c.step(c.susceptible * -math.Expm1(-force/steps))
		}
		return c.infected
	}
	return 2*at(384) - at(192)
}

func TestConstantRatesHaveAClosedForm(t *testing.T) {
	const lambda, chi = 0.3, 0.9
	p := parameters(t, "clearance_from=0", "clearance=0.9")
	for _, alpha := range []float64{0, 0.2, 1} {
		root := math.Sqrt((lambda+chi)*(lambda+chi) - 4*alpha*lambda*chi)
		r1, r2 := (-lambda-chi+root)/2, (-lambda-chi-root)/2
		for _, s := range []float64{1, 5, 30} {
			check.Near(t, "prevalence", underConstantForce(p, lambda, alpha, s), lambda*(math.Exp(r1*s)-math.Exp(r2*s))/(r1-r2), 1e-6)
		}
	}
}

func TestPrevalenceTendsToItsRenewalLimit(t *testing.T) {
	p := Defaults()
	odds := 0.3 * *p.meanDuration()
	check.Near(t, "prevalence", underConstantForce(p, 0.3, 0, 400), odds/(1+odds), 1e-6)
}

func TestLikeSexesHaveIdenticalCurves(t *testing.T) {
	p := Defaults()
	p.Demography.DeathRate[population.Men] = p.Demography.DeathRate[population.Women]
	r := solved(t, p)
	for i, women := range r.Ages[:71] {
		check.Near(t, "men", r.Ages[71+i].Prevalence, women.Prevalence, 1e-11)
	}
}

func TestR0IsTheThreshold(t *testing.T) {
	p := Defaults()
	critical := 0.8 / solved(t, p).R0
	at := func(r0 float64) float64 {
		p.Transmission = [2]float64{r0 * critical, r0 * critical}
		return solved(t, p).PrevalenceWomen
	}
	check.Near(t, "just below", at(0.9999), 0, 0)
	// Prevalence rises from 0 in proportion to R0 − 1.
	check.Near(t, "ratio just above", at(1.0002)/at(1.0001), 2, 0.01)
}

func TestTheSteadyStateIsFoundForVariedInputs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	share := func() float64 { return min(1, max(0, 1.4*random.Float64()-0.2)) }
	for range 60 {
		p := Defaults()
		b := &p.Behaviour
		p.StepsPerYear, p.Transmission, p.Immunity = 2, [2]float64{share(), share()}, [2]float64{share(), share()}
		b.ActivityScale, b.RandomAgeMixing, b.RandomClassMixing, b.Balance = math.Pow(38, random.Float64()), share(), share(), share()
		b.AgeFactors[random.IntN(2)][random.IntN(14)] = 0
		if r := solved(t, p); r.Endemic != (r.PrevalenceWomen > 1e-9) || r.PrevalenceWomen > 1 {
			t.Errorf("R0 %g with prevalence %g", r.R0, r.PrevalenceWomen)
		}
	}
}

func fitted(t *testing.T, table string, flags map[string]string, settings ...string) *Fit {
	t.Helper()
	flags["fit"] = table
	s, err := Load(parameter.Sources{Flags: flags, Settings: settings})
	check.OK(t, err)
	_, fit, err := Estimate(t.Context(), s.Parameters, s.Survey, s.Estimate)
	check.OK(t, err)
	return fit
}

func TestFitRecoversKnownParameters(t *testing.T) {
	const coarse = "steps_per_year=4"
	source, table := rand.NewPCG(5, 6), "sex,age_from,age_to,positive,tested\n"
	for _, row := range solved(t, parameters(t, coarse, "transmission=0.9", "immunity=0.35")).Groups {
		table += fmt.Sprintf("%s,%d,%d,%.0f,200000\n", row.Sex, row.From, row.To, distuv.Binomial{N: 200000, P: row.Prevalence, Src: source}.Rand())
	}
	path := check.File(t, "survey.csv", table)
	fit := fitted(t, path, map[string]string{}, coarse)
	for i, truth := range []float64{0.9, 0.35} {
		e := fit.Estimates[i]
		check.Near(t, e.Name, e.Value, truth, e.High-e.Low) // four standard errors
		check.Near(t, e.Name+": width of the interval", e.High-e.Low, 0.015, 0.015)
	}
	if !fit.Converged || len(fit.Warnings) > 0 {
		t.Errorf("%+v", fit)
	}
	scaled := fitted(t, path, map[string]string{"estimate": "activity_scale,immunity"}, coarse, "transmission=0.3")
	check.Near(t, "β × scale", 0.3*scaled.Parameters["activity_scale"], fit.Parameters["transmission"], 1e-4)
}

func TestFitOnABoundSaysSo(t *testing.T) {
	fit := fitted(t, check.File(t, "survey.csv", "ages,positive,tested\n20-24,400,1000\n25-29,350,1000\n"), map[string]string{}, "steps_per_year=2")
	if !slices.Contains(fit.Warnings, "transmission ended on its bound, 1") || !slices.Contains(fit.Warnings, "immunity ended on its bound, 0") {
		t.Error(fit.Warnings)
	}
}

func TestAnInterruptedFitGivesNoEstimates(t *testing.T) {
	s, err := Load(parameter.Sources{Flags: map[string]string{"fit": check.File(t, "survey.csv", "ages,positive,tested\n20-24,4,100\n25-29,3,100\n")}})
	check.OK(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestBadParametersAreRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"clearance=1":                  "1 rates for the 6 times",
		"clearance_from=0,2,1,3,4,6":   "the times must rise",
		"clearance_from=1,2,3,4,5,6":   "must begin with 0",
		"steps_per_year=1":             "fall within one step",
		"class_shares=0.5,0.2,0.1,0.1": "add up to 0.9",
		"class_partners.male=1,2":      "class_partners.male: 2 rates",
		"age_factors=1,2":              "2 factors; give 14",
		"activity_scale=50":            "the limit is 200",
	} {
		_, err := Load(parameter.Sources{Settings: []string{setting}})
		check.Refused(t, err, want)
	}
}
