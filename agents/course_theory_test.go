package agents

import (
	"math"
	"testing"

	"hpvmicro/events"
	"hpvmicro/internal/testkit/theorytest"
)

// ageingLesions has every later rule of the natural history switched on.
func ageingLesions() Biology {
	b := briskBiology()
	b.InvasionDelay, b.CIN3RegressionDecline, b.InvasionFactor, b.Progression[hpv31] = 5, 0.3, 1.4, 0.8
	return b
}

// A new CIN3 at 45 and a half has a birthday in the middle of each of its years, so the chain takes half-years.
func TestOldCIN3InvadesAndYoungCIN3Regresses(t *testing.T) {
	const years, cin3, regressed, cancer = 15, 0, 1, 2
	biology := ageingLesions()
	history := NewNaturalHistory(&biology)
	observed := follow(400_000, 3, cin3, years, func(state int, _ events.Week, d events.Draw) (events.Week, int) {
		if state != cin3 {
			return events.Never, state
		}
		wait, step := history.FromLesion(3, hpv31, 45*events.Year+26, d)
		return wait, map[Step]int{ToCIN2: regressed, ToCancer: cancer}[step]
	})
	var b Biology
	for name, rate := range map[string]*float64{
		"invasion_delay": &b.InvasionDelay, "cin3_regression_decline": &b.CIN3RegressionDecline, "cin3_regression": &b.CIN3Regression,
		"invasion_factor": &b.InvasionFactor, "the genotype's factor": &b.Progression[hpv31],
	} {
		theorytest.Match(t, name, observed, func(scale float64) (shares []float64) {
			b = biology
			*rate *= scale
			halves := occupancy(3, cin3, 2*years, func(half int, transition func(from, to int, rate float64)) {
				lasted, age := float64(half/2)+0.5, float64(45+(half+1)/2)+0.5
				full := 0.3 * 0.5 * b.Progression[hpv31] * b.InvasionFactor * math.Pow(1.8, (age-40)/10)
				transition(cin3, cancer, full/(1+b.InvasionDelay*b.InvasionDelay/(lasted*lasted))/2)
				transition(cin3, regressed, b.CIN3Regression*math.Pow(b.CIN3RegressionDecline, lasted/10)/2)
			})
			for year := range years {
				shares = append(shares, halves[3*(2*year+1):][:3]...)
			}
			return shares
		})
	}
}

func TestAGenotypesFactorActsOnEachStepBeyondCIN1(t *testing.T) {
	b := ageingLesions()
	if got, want := [2]float64{b.LesionRates(1, hpv31)[ToCIN2], b.LesionRates(2, hpv31)[ToCIN3]}, [2]float64{0.9 * 0.7 * 0.8, 0.8 * 0.6 * 0.8}; math.Abs(got[0]-want[0])+math.Abs(got[1]-want[1]) > 1e-12 {
		t.Errorf("HPV31 progresses at %v, want %v", got, want)
	}
	if plain := briskBiology(); b.LesionRates(1, hpv31+1) != plain.LesionRates(1, hpv31+1) {
		t.Error("the factor of HPV31 changed HPV33")
	}
}

func TestSomeInfectionsReappearAfterAnExponentialTime(t *testing.T) {
	const years = 30
	b := Biology{ReappearanceShare: 0.3, ReappearanceYears: 12}
	observed := follow(100_000, 2, 0, years, func(state int, _ events.Week, d events.Draw) (events.Week, int) {
		if state == 1 {
			return events.Never, 1
		}
		return b.Reappearance(d), 1
	})
	back := func(share, mean float64) (shares []float64) {
		for year := 1.0; year <= years; year++ {
			p := share * (1 - math.Exp(-year/mean))
			shares = append(shares, 1-p, p)
		}
		return shares
	}
	theorytest.Match(t, "reappearance_share", observed, func(scale float64) []float64 { return back(scale*0.3, 12) })
	theorytest.Match(t, "reappearance_years", observed, func(scale float64) []float64 { return back(0.3, scale*12) })
}

// The simulated people take the draws that a run takes, in whole weeks.
func TestCourseIsTheMeanOfASimulatedCohort(t *testing.T) {
	const people, age, years = 300_000, 30, 25
	biology := ageingLesions()
	history := NewNaturalHistory(&biology)
	for start := range Grade(4) {
		// By year: those who have cleared, who have reached CIN3, and who have cancer.
		observed, draws := make([]theorytest.Share, 3*years), events.NewKey(2, 1, int(start)).Stream(events.Course, 0)
		for person := range uint32(people) {
			reached := [3]events.Week{events.Never, events.Never, events.Never}
			for step, since, n := ToInfected+Step(start), events.Week(0), uint32(0); since <= years*events.Year; n++ {
				if i, counted := map[Step]int{Cleared: 0, ClearedImmune: 0, ToCIN3: 1, ToCancer: 2}[step]; counted {
					if reached[i] = min(reached[i], since); i != 1 {
						break
					}
				}
				var wait events.Week
				if now := age*events.Year + since; step == ToInfected {
					wait, step = history.FromInfected(Female, hpv31, now, min(since, Persistent), draws.Draw(person, n))
				} else {
					wait, step = history.FromLesion(Grade(step-ToInfected), hpv31, now, draws.Draw(person, n))
				}
				since += wait
			}
			for i := range observed {
				observed[i].Add(reached[i%3] <= events.Week(i/3+1)*events.Year)
			}
		}
		theorytest.Match(t, "invasion", observed, func(scale float64) (shares []float64) {
			b := biology
			b.InvasionFactor *= scale * scale // few of a cohort get that far
			whole, toCIN3 := NewNaturalHistory(&b).NewCourse(Female, hpv31, age, 1, 0), history.NewCourse(Female, hpv31, age, 1, 3)
			whole.Add(start, 1)
			toCIN3.Add(start, 1)
			for week := events.Week(1); week <= years*events.Year; week++ {
				whole.Advance()
				if toCIN3.Advance(); week%events.Year == 0 {
					shares = append(shares, whole.Cleared, toCIN3.In(3), whole.Invaded)
				}
			}
			if total := whole.Cleared + whole.Invaded + whole.In(0) + whole.In(1) + whole.In(2) + whole.In(3); math.Abs(total-1) > 1e-9 {
				t.Errorf("the states sum to %v", total)
			}
			return shares
		})
	}
}
