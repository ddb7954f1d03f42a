package agents

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"hpvmicro/events"
	"hpvmicro/internal/testkit/theorytest"
)

// hpv31 stands for a group whose rates are ratios to HPV16's.
const hpv31 Genotype = 2

func briskBiology() Biology {
	rate := func(hpv16, ratio float64) ByGroup { return ByGroup{hpv16, [Groups]float64{HRC: ratio}} }
	return Biology{
		Clearance15: [Sexes]float64{0.2, 0.6}, Clearance65: [Sexes]float64{0.2, 0.1}, ClearanceRatio: [Groups]float64{HRC: 1.5, LowRisk: 1.25},
		Immunity: 0.35, StageClearance: 0.7, StageProgression: 1.3,
		ToCIN1: rate(0.5, 0.8), ToCIN2: rate(0.9, 0.7), ToCIN3: rate(0.8, 0.6), Invasion: rate(0.3, 0.5),
		CIN1Regression: rate(0.4, 1.6), CIN2Regression: rate(0.4, 1.4), CIN2Clearance: rate(0.2, 1.2),
		CIN1ClearShare: 0.4, CIN3Regression: 0.25, InvasionAgeFactor: 1.8,
		Cancer: CancerRates{Advance: [Stages]float64{0.24, 0.3}, Symptoms: [Stages]float64{0.21, 0.92, 2.3}, Death: [Stages]float64{0.06, 0.15, 0.5}, DeathFactor: 1.3},
	}
}

// occupancy returns, year after year, the probability of each state of a Markov chain that
// starts in one of them: p(t+1) = p(t)·exp(Q(t)). rates gives a year's transitions to its callback.
func occupancy(states, start, years int, rates func(year int, transition func(from, to int, rate float64))) (all []float64) {
	p := mat.NewDense(1, states, nil)
	p.Set(0, start, 1)
	for year := range years {
		q := mat.NewDense(states, states, nil)
		rates(year, func(from, to int, rate float64) {
			q.Set(from, to, q.At(from, to)+rate)
			q.Set(from, from, q.At(from, from)-rate)
		})
		var step, next mat.Dense
		step.Exp(q)
		next.Mul(p, &step)
		p = &next
		all = append(all, p.RawRowView(0)...)
	}
	return all
}

// follow is occupancy for simulated people. next gives the wait in a state and the state after it.
func follow(people, states, start, years int, next func(state int, since events.Week, d events.Draw) (events.Week, int)) []theorytest.Share {
	shares, draws := make([]theorytest.Share, years*states), events.NewKey(1, 1, 1).Stream(events.Course, 0)
	for person := range uint32(people) {
		state, since, year := start, events.Week(0), 0
		for steps := uint32(1); year < years; steps++ {
			wait, after := next(state, since, draws.Draw(person, steps))
			since += wait
			// Each wait is rounded up, by half a week on average. Whole years are whole weeks, so
			// that does no harm once; for later waits it is taken off again, to a whole week.
			passed := float64(since) - 0.5*float64(steps-1)
			if steps%2 == 0 {
				passed += float64(person%2) - 0.5
			}
			for ; year < years && passed > float64(52*(year+1)); year++ {
				shares[year*states+state].Count++
			}
			state = after
		}
	}
	for i := range shares {
		shares[i].Trials = people
	}
	return shares
}

func TestCohortFollowsTheMatrixExponential(t *testing.T) {
	const age, years, states = 45, 12, int(ToCancer) + 1
	// Each state has the number of the Step that leads to it.
	const cleared, immune, infected, cin1, cin2, cin3, cancer = 0, 1, 2, 3, 4, 5, 6
	biology := briskBiology()
	history := NewNaturalHistory(&biology)
	observed := follow(1_000_000, states, infected, years, func(state int, since events.Week, d events.Draw) (events.Week, int) {
		wait, step := events.Never, Cleared
		switch now := age*events.Year + since; {
		case since == 0:
			onset := []Onset{{Draw: d, Age: now, Sex: Female, Genotype: hpv31}}
			history.Begin(onset)
			wait, step = onset[0].Wait, onset[0].Step
		case state == infected:
			wait, step = history.FromInfected(Female, hpv31, now, min(since, Persistent), d)
		case cin1 <= state && state <= cin3:
			wait, step = history.FromLesion(Grade(state-infected), hpv31, now, d)
		}
		return wait, int(step)
	})

	var b Biology
	for name, rate := range map[string]*float64{
		"clearance": &b.Clearance15[Female], "immunity": &b.Immunity, "stage clearance": &b.StageClearance, "stage progression": &b.StageProgression,
		"to CIN1": &b.ToCIN1.HPV16, "to CIN2": &b.ToCIN2.HPV16, "to CIN3": &b.ToCIN3.HPV16, "invasion": &b.Invasion.HPV16,
		"CIN1 regression": &b.CIN1Regression.HPV16, "CIN1 clearing": &b.CIN1ClearShare, "CIN2 regression": &b.CIN2Regression.HPV16,
		"CIN2 clearance": &b.CIN2Clearance.HPV16, "CIN3 regression": &b.CIN3Regression, "invasion by age": &b.InvasionAgeFactor,
	} {
		theorytest.Match(t, name, observed, func(scale float64) []float64 {
			b = biology
			*rate *= scale
			of := func(r ByGroup) float64 { return r.HPV16 * r.Ratio[HRC] }
			return occupancy(states, infected, years, func(year int, transition func(from, to int, rate float64)) {
				clears := func(from int, rate float64) {
					transition(from, immune, rate*b.Immunity)
					transition(from, cleared, rate*(1-b.Immunity))
				}
				stage := []float64{0, 1, 2, 2, 3}[min(year, 4)]
				clears(infected, b.Clearance15[Female]*b.ClearanceRatio[HRC]*math.Pow(b.StageClearance, stage))
				transition(infected, cin1, of(b.ToCIN1)*math.Pow(b.StageProgression, stage))
				clears(cin1, of(b.CIN1Regression)*b.CIN1ClearShare)
				transition(cin1, infected, of(b.CIN1Regression)*(1-b.CIN1ClearShare))
				transition(cin1, cin2, of(b.ToCIN2))
				clears(cin2, of(b.CIN2Clearance))
				transition(cin2, cin1, of(b.CIN2Regression))
				transition(cin2, cin3, of(b.ToCIN3))
				transition(cin3, cin2, b.CIN3Regression)
				transition(cin3, cancer, of(b.Invasion)*math.Pow(b.InvasionAgeFactor, (float64(age+year)+0.5-40)/10))
			})
		})
	}
}

func TestMensClearanceIsLinearInAge(t *testing.T) {
	const years, hpv6 = 10, Genotypes - 2
	biology := briskBiology()
	history := NewNaturalHistory(&biology)
	for _, age := range []float64{11.5, 35.5, 61.5, 90.5} {
		observed := follow(50_000, 2, 0, years, func(state int, _ events.Week, d events.Draw) (events.Week, int) {
			if state == 1 {
				return events.Never, 1
			}
			onset := []Onset{{Draw: d, Age: events.Week(age * 52), Sex: Male, Genotype: hpv6}}
			if history.Begin(onset); onset[0].Step != Cleared {
				t.Fatalf("a man's infection takes step %d", onset[0].Step)
			}
			return onset[0].Wait, 1
		})
		theorytest.Match(t, "clearance", observed, func(scale float64) []float64 {
			return occupancy(2, 0, years, func(year int, transition func(from, to int, rate float64)) {
				middle := min(max(age+float64(year)+0.5, 15), 65)
				transition(0, 1, scale*1.25*(0.6-0.01*(middle-15)))
			})
		})
	}
}

func TestCancerStagesFollowTheMatrixExponential(t *testing.T) {
	// The states are the three stages undiagnosed, and then diagnosed.
	const years = 8
	rates := briskBiology().Cancer
	observed := follow(700_000, 2*Stages, 0, years, func(state int, _ events.Week, d events.Draw) (events.Week, int) {
		if state >= Stages {
			return events.Never, state
		}
		wait, symptoms := rates.Undiagnosed(Stage(state), d)
		if symptoms {
			return wait, state + Stages
		}
		return wait, state + 1
	})
	var r CancerRates
	for name, rate := range map[string]*float64{
		"local advance": &r.Advance[0], "regional advance": &r.Advance[1],
		"local symptoms": &r.Symptoms[0], "regional symptoms": &r.Symptoms[1], "distant symptoms": &r.Symptoms[2],
	} {
		theorytest.Match(t, name, observed, func(scale float64) []float64 {
			r = rates
			*rate *= scale
			return occupancy(2*Stages, 0, years, func(_ int, transition func(from, to int, rate float64)) {
				for stage := range Stages {
					transition(stage, stage+1, r.Advance[stage])
					transition(stage, stage+Stages, r.Symptoms[stage])
				}
			})
		})
	}
}

func TestCancerKillsWithinTenYearsOrNever(t *testing.T) {
	const years = 14
	rates := briskBiology().Cancer
	for stage := range Stage(Stages) {
		observed := follow(50_000, 2, 0, years, func(state int, _ events.Week, d events.Draw) (events.Week, int) {
			if state == 1 {
				return events.Never, 1
			}
			return rates.Survival(stage, d), 1
		})
		theorytest.Match(t, "cancer death", observed, func(scale float64) []float64 {
			return occupancy(2, 0, years, func(year int, transition func(from, to int, rate float64)) {
				if year < 10 {
					transition(0, 1, scale*rates.Death[stage]*rates.DeathFactor)
				}
			})
		})
	}
}
