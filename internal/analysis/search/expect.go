package search

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// expected is what is worked out of a plan without a run.
type expected struct {
	prevention.Use
	left float64 // see [rough.left]
	// These say that it adds to the base what [prevention.Programmes.ExpectedUse] leaves out.
	treats, dosesAtVisit bool
}

// Expect works out what each plan would come to in each country. It refuses a plan that cannot be made, and a limit that no option meets.
func Expect(ctx context.Context, s *plan.Search) ([]Expectation, error) {
	all := make([]Expectation, len(s.Studies))
	for country, study := range s.Studies {
		all[country].plans = make([]expected, len(s.Plans))
		setting, static := study.Setting(), newRough(study, s.Objective)
		base := study.Scenarios[0].Programmes
		for _, scenario := range study.Scenarios {
			p := scenario.Programmes
			level, err := expectOf(p, setting, static)
			if err != nil {
				return nil, err
			}
			level.treats = len(p.Screening)+len(p.CancerTreatment) > len(base.Screening)+len(base.CancerTreatment)
			level.dosesAtVisit = len(p.Prophylaxis(study.Catalogue).Screening) > 0
			all[country].levels = append(all[country].levels, level)
		}
	}
	// The least that can be added is among the plans from which no option can be taken, so those come first.
	var least, rest []int
	smallest := map[int]int{} // options in a plan, by its last one
	for pass := range 2 {
		for i, p := range s.Plans {
			last, size := -1, 0
			for option, level := range p {
				if level > 0 {
					last, size = option, size+1
				}
			}
			if known, has := smallest[last]; pass == 0 && (!has || size < known) {
				smallest[last] = size
			} else if pass == 1 && size == known {
				least = append(least, i)
			} else if pass == 1 {
				rest = append(rest, i)
			}
		}
	}
	if err := expect(ctx, s, least, all); err != nil {
		return nil, err
	}
	if err := checkLimit(s, least, all); err != nil {
		return nil, err
	}
	return all, expect(ctx, s, rest, all)
}

func expectOf(p prevention.Programmes, setting prevention.Setting, static *rough) (expected, error) {
	scenario, _, err := p.Plan(setting)
	if err != nil {
		return expected{}, err
	}
	return expected{Use: p.ExpectedUse(setting, &scenario), left: static.left(&scenario)}, nil
}

func expect(ctx context.Context, s *plan.Search, plans []int, into []Expectation) error {
	for country, study := range s.Studies {
		var group errgroup.Group
		group.SetLimit(runtime.GOMAXPROCS(0))
		setting, static, failures := study.Setting(), newRough(study, s.Objective), make([]error, len(plans))
		for j, i := range plans {
			group.Go(func() error {
				programmes, err := s.Programmes(country, i)
				if err == nil && ctx.Err() == nil {
					into[country].plans[i], err = expectOf(programmes, setting, static)
				}
				failures[j] = err
				return ctx.Err()
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for j, err := range failures {
			if err != nil {
				return usererr.New("%w (in the plan %s)", err, s.Name(s.Plans[plans[j]]))
			}
		}
	}
	return nil
}

func checkLimit(s *plan.Search, plans []int, all []Expectation) error {
	if s.Limit.Key == "" {
		return nil
	}
	at := func(country, i int) point {
		return point{loads: s.Limit.Loads(s.Limit.Yearly(all[country].plans[i].Use, all[country].plans[0].Use))}
	}
	var a allocation
	for country := range all {
		a = append(a, at(country, 0))
	}
	if a.peak() > s.Limit.Amount {
		return usererr.New("the limit is %s, and %q alone takes about %s", s.Limit.Describe(s.Limit.Amount), s.Name(s.Plans[0]), s.Limit.Describe(a.peak()))
	}
	least, which := math.Inf(1), ""
	for country, base := range a {
		for _, i := range plans[1:] {
			if a[country] = at(country, i); a.peak() < least {
				if least, which = a.peak(), s.Name(s.Plans[i]); len(a) > 1 {
					which += " in " + s.Studies[country].Country.Name
				}
			}
		}
		a[country] = base
	}
	if least > s.Limit.Amount {
		return usererr.New("no option meets the limit of %s: the least is %s, which takes about %s", s.Limit.Describe(s.Limit.Amount), which, s.Limit.Describe(least))
	}
	return nil
}
