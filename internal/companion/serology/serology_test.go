package serology

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/internal/companion/binomial"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/survey"
	check "hpvmicro/internal/testkit/companiontest"
)

type flags = map[string]string

func compared(t *testing.T, path string, options flags) (byName map[string]Fitted, r Result) {
	t.Helper()
	s, err := Load(path, parameter.Sources{Flags: options})
	check.OK(t, err)
	r, err = Compare(t.Context(), s)
	check.OK(t, err)
	byName = map[string]Fitted{}
	for _, m := range r.Models {
		byName[m.Name] = m
		for _, nested := range r.Models {
			if m.model.contains(nested.model) && m.NLL > nested.NLL+1e-9 {
				t.Errorf("%s fits worse than %s, which is nested in it", m.Name, nested.Name)
			}
		}
		for _, e := range m.Estimates {
			if !m.Converged || e.Low > e.Value || e.High < e.Value {
				t.Errorf("%s: converged %v, %+v", m.Name, m.Converged, e)
			}
		}
	}
	return byName, r
}

func (s *Settings) at(m model, v []float64, rows ...survey.Ages) []float64 {
	p := make([]float64, len(rows))
	s.newPredictor(m, rows).predict(p, v)
	return p
}

func TestAConstantRateHasAClosedForm(t *testing.T) {
	const lambda, w = 0.05, 0.02
	m, v := model{shape: constant(false), waning: true}, []float64{lambda, w}
	steps, continuous := Settings{StartAge: 10}, Settings{StartAge: 10, Continuous: true}
	stepped := func(x float64) float64 { return lambda / (lambda + w) * (1 - math.Pow(1-lambda-w, x-10)) }
	for _, x := range []float64{10, 11, 25, 80} {
		check.Near(t, "steps", steps.at(m, v, survey.At(x))[0], stepped(x), 1e-14)
		check.Near(t, "continuous", continuous.at(m, v, survey.At(x+0.3))[0], lambda/(lambda+w)*(1-math.Exp(-(lambda+w)*(x+0.3-10))), 1e-14)
	}
	check.Near(t, "a group", steps.at(m, v, survey.Group(20, 21))[0], (stepped(20)+2*stepped(21)+stepped(22))/4, 1e-14)
	check.Near(t, "a group across the start", steps.at(m, v, survey.Group(6, 10))[0], stepped(11)/10, 1e-14)
}

func TestThePeakedRateHasAClosedForm(t *testing.T) {
	const a, b = 0.003, 0.25
	total := func(x float64) float64 { return a * (2 - math.Exp(-b*x)*(b*b*x*x+2*b*x+2)) / (b * b * b) }
	s := Settings{StartAge: 10, Continuous: true}
	for _, x := range []float64{10.1, 17, 60} {
		check.Near(t, "I", s.at(model{shape: peaked()}, []float64{a, b}, survey.At(x))[0], 1-math.Exp(total(10)-total(x)), 1e-8)
	}
	// With waning there is none, so compare with very small Euler steps.
	positive, h := 0.0, 1e-4
	for i := range 300_000 {
		positive += h * (peaked().rate([]float64{a, b}, 10+h*(float64(i)+0.5))*(1-positive) - 0.1*positive)
	}
	check.Near(t, "I with waning", s.at(model{shape: peaked(), waning: true}, []float64{a, b, 0.1}, survey.At(40))[0], positive, 1e-5)
}

func fiveYearGroups() (rows []survey.Ages) {
	for age := 15; age < 65; age += 5 {
		rows = append(rows, survey.Group(age, age+4))
	}
	return rows
}

func withCohorts(medians ...float64) *Settings {
	s := &Settings{StartAge: 10, Survey: &survey.Survey{Rows: []survey.Row{{Ages: survey.Group(15, 19)}}}}
	for i, median := range medians {
		s.Cohorts = append(s.Cohorts, survey.Cohort{Ages: survey.Group(20+5*i, 24+5*i), FirstSex: median})
	}
	return s
}

func TestWithoutACohortEffectTheModelIsThePlainOne(t *testing.T) {
	rows, cohort := fiveYearGroups(), model{shape: peaked(), cohort: true}
	for _, additive := range []bool{false, true} {
		varied, equal := withCohorts(16, 17, 19), withCohorts(17, 17, 17)
		varied.Additive, equal.Additive = additive, additive
		plain := varied.at(model{shape: peaked()}, []float64{1e-3, 0.2}, rows...)
		if !slices.Equal(plain, varied.at(cohort, []float64{1e-3, 0.2, 0}, rows...)) || !slices.Equal(plain, equal.at(cohort, []float64{1e-3, 0.2, 0.3}, rows...)) {
			t.Error("the cohort model differs from the plain one")
		}
		if !slices.IsSorted(plain) {
			t.Errorf("prevalence falls with age: %v", plain)
		}
	}
}

func TestCohortRulesAndForms(t *testing.T) {
	s, old := withCohorts(16, 17, 18), survey.Group(40, 44)
	check.Near(t, "nearest", s.earlier(41, old), 16-18, 0)
	m, at := model{shape: constant(false), cohort: true}, survey.At(40)
	check.Near(t, "multiplicative", s.at(m, []float64{0.05, 0.1}, at)[0], 1-math.Pow(1-0.05*0.8, 30), 1e-14)
	s.Additive = true
	check.Near(t, "additive", s.at(m, []float64{0.05, 0.01}, at)[0], 1-math.Pow(1-0.03, 30), 1e-14)
	s.Trend = true
	check.Near(t, "trend", s.earlier(41, old), 15-20, 1e-12)
}

func TestFitsRecoverSimulatedParameters(t *testing.T) {
	s, rows, source := withCohorts(16, 17.5, 16.5, 18, 17, 19), fiveYearGroups(), rand.NewPCG(7, 8)
	firstSex := "ages,median_age_first_sex\n"
	for _, c := range s.Cohorts {
		firstSex += fmt.Sprintf("%s,%g\n", c.Label(), c.FirstSex)
	}
	for _, m := range catalogue(false)[:papersModels] {
		truth := m.join(map[string][]float64{"constant": {0.02}, "age": {0.001, 0.15}}[m.name], 0.05, 0.15)
		table := "ages,positive,tested\n"
		for i, p := range s.at(m, truth, rows...) {
			table += fmt.Sprintf("%s,%.0f,1000000\n", rows[i].Label(), distuv.Binomial{N: 1e6, P: p, Src: source}.Rand())
		}
		fits, _ := compared(t, check.File(t, "s.csv", table), flags{"first_sex": check.File(t, "f.csv", firstSex), "models": m.label()})
		for j, e := range fits[m.label()].Estimates {
			check.Near(t, m.label()+" "+e.Name, e.Value, truth[j], min(e.High-e.Low, 0.15*truth[j]))
		}
	}
}

func TestPublishedHepatitisAFit(t *testing.T) {
	fits, _ := compared(t, check.Published(t, "hav_bulgaria_1964.csv"), flags{"continuous": "true", "start_age": "0", "models": "constant,linear"})
	m := fits["constant"]
	check.Rounds(t, "λ", m.Parameters["lambda"], 0.0505004, 7)
	check.Rounds(t, "deviance", m.Deviance, 97.275, 3)
	check.Rounds(t, "AIC", m.AIC, 773.43, 2)
	check.Rounds(t, "AIC with the binomial coefficients", m.FullAIC, 219.19, 2)
	check.Near(t, "b₁", fits["linear"].Parameters["b1"]/0.0442616, 1, 1e-3)
	check.Near(t, "b₂", fits["linear"].Parameters["b2"]/0.00018888, 1, 1e-3)
	steps, _ := compared(t, check.Published(t, "hav_bulgaria_1964.csv"), flags{"start_age": "0", "models": "constant"})
	check.Rounds(t, "λ in yearly steps", steps["constant"].Parameters["lambda"], 0.0492, 4)
}

func TestPublishedRubellaFit(t *testing.T) {
	path, options := check.Published(t, "rubella_uk_1986_87.csv"), flags{"continuous": "true", "start_age": "0", "models": "farrington"}
	fits, _ := compared(t, path, options)
	m, published := fits["farrington"], []float64{0.070349, 0.202440, 0.036656}
	check.Rounds(t, "NLL", m.NLL, 1946.9395, 4)
	for j, e := range m.Estimates {
		check.Near(t, e.Name+" over the published value", e.Value/published[j], 1, 0.01)
		check.Near(t, e.Name+" against an independent refit", e.Value, []float64{0.070302, 0.202097, 0.036482}[j], 1e-6)
	}
	s, err := Load(path, parameter.Sources{Flags: options})
	check.OK(t, err)
	var p []float64
	for _, row := range s.Survey.Rows {
		p = append(p, s.at(m.model, published, row.Ages)...)
	}
	check.Rounds(t, "NLL at the published point", binomial.NLL(s.Survey.Counts(), p), 1946.9396, 4)
}

// The values are from an independent implementation, and are not published.
func TestReferenceFitsToUSSerology(t *testing.T) {
	type fit struct {
		name               string
		nll, deviance, aic float64
		estimates          []float64
	}
	for sex, wants := range map[string][]fit{
		"female": {
			{"age+waning", 1570.276, 4.360, 3146.55, []float64{0.0003908, 0.09928, 0.06638}},
			{"constant", 1652.176, 168.160, 3306.35, []float64{0.006992}},
			{"constant+waning", 1580.873, 25.553, 3165.75, []float64{0.02629, 0.1261}},
			{"constant+cohort", 1597.464, 58.735, 3198.93, []float64{0.008800, 0.433}},
			{"constant+waning+cohort", 1571.195, 6.196, 3148.39, []float64{0.02139, 0.08524, 0.3034}},
			{"age", 1580.408, 24.624, 3164.82, []float64{0.002754, 0.2545}},
			{"age+cohort", 1570.771, 5.349, 3147.54, []float64{0.001318, 0.2031, 0.2828}},
			{"age+waning+cohort", 1569.610, 3.028, 3147.22, []float64{0.0003507, 0.09541, 0.06275, 0.1282}},
		},
		"male": {
			{"age+cohort", 588.344, 4.160, 1182.69, []float64{9.858e-6, 0.03208, 0.5127}},
			{"constant", 592.159, 11.790, 1186.32, []float64{0.001878}},
			{"constant+waning+cohort", 591.070, 9.611, 1188.14, []float64{0.002112, 0, 0.2331}},
		},
	} {
		fits, r := compared(t, check.Published(t, "hpv_serology_us_2003_06.csv"), flags{"sex": sex, "type": "16", "first_sex": check.Published(t, "first_sex_us_2003_06.csv")})
		if len(fits) != 8 || r.Models[0].Name != wants[0].name {
			t.Errorf("%s: the best of %d models is %s", sex, len(fits), r.Models[0].Name)
		}
		for _, want := range wants {
			got, what := fits[want.name], sex+" "+want.name
			check.Rounds(t, what+" NLL", got.NLL, want.nll, 3)
			check.Rounds(t, what+" deviance", got.Deviance, want.deviance, 3)
			check.Rounds(t, what+" AIC", got.AIC, want.aic, 2)
			for j, e := range got.Estimates {
				check.Near(t, what+" "+e.Name, e.Value, want.estimates[j], 0.002*want.estimates[j])
			}
		}
		if sex == "male" && !slices.Contains(r.Warnings, "constant+waning+cohort: w ended on its bound, 0") {
			t.Error(r.Warnings)
		}
	}
}

func TestSurveysThatSayLittle(t *testing.T) {
	for table, want := range map[string]string{
		"20,0,50\n30,0,50\n40,0,50\n":    "constant: lambda ended on its bound, 1e-08",
		"11,50,50\n30,50,50\n40,50,50\n": "constant: lambda ended on its bound, 1",
		"20,5,50\n":                      "age: not fitted, since it has 2 parameters and the survey only 1 rows",
	} {
		if _, r := compared(t, check.File(t, "s.csv", "age,positive,tested\n"+table), nil); !slices.Contains(r.Warnings, want) {
			t.Errorf("%q is not in %q", want, r.Warnings)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	path := check.File(t, "s.csv", "age,positive,tested\n5,1,10\n20,4,10\n")
	for want, options := range map[string]flags{
		"s.csv:2: 1 are positive at age 5": nil,
		"not a whole age":                  {"start_age": "0.5"},
		"needs ages at first sex":          {"models": "age+cohort"},
		`did you mean "constant"`:          {"models": "konstant"},
		"need --first-sex":                 {"cohort_rule": "trend"},
	} {
		_, err := Load(path, parameter.Sources{Flags: options})
		check.Refused(t, err, want)
	}
}

// With little waning the data allow a larger cohort effect than they do near the
// best fit, where the profile of g ends at 0.326.
func TestIntervalsReachIntoASecondValley(t *testing.T) {
	fits, _ := compared(t, check.Published(t, "hpv_serology_us_2003_06.csv"), flags{"sex": "female", "type": "16", "first_sex": check.Published(t, "first_sex_us_2003_06.csv")})
	larger, nested := fits["age+waning+cohort"], fits["age+cohort"]
	if g := larger.Estimates[3]; g.High < 0.335 || g.High > nested.Estimates[2].High {
		t.Errorf("%+v", g)
	}
}
