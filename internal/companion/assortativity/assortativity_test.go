package assortativity

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/companion/parameter"
	check "hpvmicro/internal/testkit/companiontest"
)

func solved(t *testing.T, settings ...string) Result {
	t.Helper()
	s, err := Load(parameter.Sources{Settings: settings}, nil)
	check.OK(t, err)
	r, err := Solve(s.Parameters)
	check.OK(t, err)
	return r
}

func (r Result) prevalences() []float64 {
	return []float64{r.Strata[0].NonSmokers, r.Strata[0].Smokers, r.Strata[1].NonSmokers, r.Strata[1].Smokers}
}

func (p *Parameters) force(y []float64) (lambda [classes]float64) {
	for class, row := range p.mixing() {
		lambda[class] = p.Transmission * p.partners()[class] * floats.Dot(row[:], y)
	}
	return lambda
}

func TestRandomInputsMixInBalanceAndReachAnEquilibrium(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		p, u := Defaults(), random.Float64
		p.HighShare, p.SmokersLow, p.SmokersHigh, p.BySmoking, p.ByActivity = u(), u(), u(), u(), u()
		p.PartnersLow, p.PartnersHigh = 3*u(), 20*u()
		e1, e2 := p.BySmoking, p.ByActivity
		least := max(0, (e1+e2-1)/(e1*e2))
		p.Dependence = least + u()*(1/max(e1, e2)-least)
		chance, n, partners := p.mixing(), p.sizes(), p.partners()
		for a := range classes {
			check.Near(t, "row of p", floats.Sum(chance[a][:]), 1, 1e-15)
			for b := range classes {
				check.Near(t, "partnerships", n[a]*partners[a]*chance[a][b], n[b]*partners[b]*chance[b][a], 4e-15)
			}
		}
		r, err := Solve(p)
		check.OK(t, err)
		y := r.prevalences()
		for class, l := range p.force(y) {
			check.Near(t, "y", y[class], l/(p.Clearance+p.Exit+l*(1+p.Immunity*p.Clearance/p.Exit)), 1e-13)
			if r.Endemic != (y[class] > 0) {
				t.Fatalf("R0 %g with prevalence %v", r.R0, y)
			}
		}
	}
}

func TestBiasNeedsBothConditions(t *testing.T) {
	for _, setting := range []string{"smoking_assortativity=0", "smokers_high=0.25", "activity_assortativity=1"} {
		r := solved(t, setting)
		check.Near(t, setting+": aPR", *r.AdjustedPR, 1, 1e-12)
		check.Near(t, setting+": aOR", *r.AdjustedOR, 1, 1e-12)
	}
}

func TestEqualActivityHasAClosedForm(t *testing.T) {
	p := Defaults()
	// The second rate puts R0 at 1.00006, where plain iteration would stop short.
	for _, n := range []float64{2, 1.0308} {
		p.PartnersLow, p.PartnersHigh = n, n
		r, err := Solve(p)
		check.OK(t, err)
		r0 := p.Transmission * n / (p.Clearance + p.Exit)
		check.Near(t, "R0", r.R0, r0, 1e-13)
		want := (1 - 1/r0) / (1 + p.Immunity*p.Clearance/p.Exit)
		for _, y := range r.prevalences() {
			check.Near(t, "y", y, want, 1e-8*want)
		}
	}
}

func TestRandomMixingHasAClosedFormR0(t *testing.T) {
	r := solved(t, "smoking_assortativity=0", "activity_assortativity=0")
	check.Near(t, "R0", r.R0, 0.79*(0.93*0.64+0.07*25)/((0.93*0.8+0.07*5)*(1/1.4+0.1)), 1e-13)
	check.Rounds(t, "R0", r.R0, 2.0798, 4)
}

func TestTheDifferentialEquationsReachTheSameEquilibrium(t *testing.T) {
	p := Defaults()
	x, y, z := slices.Repeat([]float64{0.9}, classes), slices.Repeat([]float64{0.1}, classes), make([]float64, classes)
	const h = 0.02
	for range 25_000 {
		for c, l := range p.force(y) {
			infected, cleared := l*x[c], p.Clearance*y[c]
			x[c] += h * (p.Exit - infected + (1-p.Immunity)*cleared - p.Exit*x[c])
			y[c] += h * (infected - cleared - p.Exit*y[c])
			z[c] += h * (p.Immunity*cleared - p.Exit*z[c])
		}
	}
	for c, want := range solved(t).prevalences() {
		check.Near(t, "y", y[c], want, 1e-10)
		check.Near(t, "N", x[c]+y[c]+z[c], 1, 1e-10)
	}
}

// The values are from an independent implementation, not from the paper.
func TestReferenceValues(t *testing.T) {
	p := Defaults()
	for c := range classes {
		check.Rounds(t, "first row of p", p.mixing()[0][c], []float64{0.806609, 0.040402, 0.133793, 0.019196}[c], 6)
		check.Rounds(t, "y", solved(t).prevalences()[c], []float64{0.029932, 0.039852, 0.130168, 0.137774}[c], 6)
	}
	for setting, want := range map[string][6]float64{
		"dependence=1":              {3.1961, 0.03952, 1.5167, 1.5455, 1.3123, 1.3257},
		"smoking_assortativity=0":   {2.9960, 0.04061, 1.2151, 1.2256, 1, 1},
		"smoking_assortativity=0.4": {3.0485, 0.04024, 1.3241, 1.3408, 1.1116, 1.1160},
		"smoking_assortativity=1":   {3.4673, 0.03885, 1.6812, 1.7211, 1.4866, 1.5089},
		"smokers_high=0.7":          {3.4282, 0.03728, 2.0758, 2.1438, 1.6163, 1.6445},
		"transmission=0.4":          {1.6183, 0.01137, 2.3015, 2.3273, 1.7924, 1.8021},
		"transmission=1":            {4.0457, 0.05513, 1.3428, 1.3678, 1.1991, 1.2111},
		"dependence=1.2":            {3.1837, 0.03973, 1.4735, 1.4994, 1.2675, 1.2788},
	} {
		r := solved(t, setting)
		for i, got := range []float64{r.R0, r.Prevalence, *r.CrudePR, *r.CrudeOR, *r.AdjustedPR, *r.AdjustedOR} {
			check.Rounds(t, setting, got, want[i], []int{4, 5, 4, 4, 4, 4}[i])
		}
	}
}

func TestUndefinedRatiosAreNotNumbers(t *testing.T) {
	for _, settings := range [][]string{
		{"transmission=0.2"},
		{"transmission=1", "partners_low=1", "partners_high=1", "clearance=0.9"}, // R0 is exactly 1
	} {
		if r := solved(t, settings...); r.Endemic || r.Prevalence != 0 || r.AdjustedOR != nil || r.CrudePR != nil || len(r.Warnings) != 1 {
			t.Errorf("%v: %+v", settings, r)
		}
	}
	// Smokers keep to themselves, and only they are above the threshold.
	if r := solved(t, "smoking_assortativity=1", "transmission=0.25"); !r.Endemic || r.Strata[1].NonSmokers != 0 || r.Strata[0].Smokers <= 0 || r.AdjustedOR != nil {
		t.Errorf("%+v", r)
	}
}

func TestNegativeWeightsAreRefusedByName(t *testing.T) {
	for setting, want := range map[string]string{"dependence=1.3": "(w_act) negative", "dependence=0.6": "(w_rand) negative (-0.008); with smoking_assortativity 0.8 and activity_assortativity 0.4 it must be from 0.625 to 1.25"} {
		_, err := Load(parameter.Sources{Settings: []string{setting}}, nil)
		check.Refused(t, err, want)
	}
	solved(t, "dependence=0.625")
	solved(t, "dependence=1.25")
}

func TestSweeps(t *testing.T) {
	for text, want := range map[string][]float64{
		"immunity=0:0.3:0.1": {0, 0.1, 0.2, 0.3},
		"immunity=10%, 0.5":  {0.1, 0.5},
		"dependence":         {0.7, 0.8, 0.9, 1, 1.1, 1.2},
	} {
		s, err := Load(parameter.Sources{}, []string{text})
		check.OK(t, err)
		if got := s.Sweeps[0].Values; !slices.Equal(got, want) {
			t.Errorf("%s: %v", text, got)
		}
	}
	p := Defaults()
	s, err := Load(parameter.Sources{}, p.Fields().Names())
	check.OK(t, err)
	_, err = s.Run(t.Context())
	check.OK(t, err)
	for text, want := range map[string]string{"imunity=1": `did you mean "immunity"`, "dependence=1:2": "at 1.3", "immunity=0:1:1e-9": "limit", "immunity=1:0": "FROM must be below TO"} {
		_, err := Load(parameter.Sources{}, []string{text})
		check.Refused(t, err, want)
	}
}
