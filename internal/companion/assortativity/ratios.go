package assortativity

import "fmt"

// Stratum compares smokers with non-smokers at one level of activity.
// A ratio that does not exist is nil.
type Stratum struct {
	Activity        string   `json:"activity"`
	Share           float64  `json:"share"`
	NonSmokers      float64  `json:"prevalence_non_smokers"`
	Smokers         float64  `json:"prevalence_smokers"`
	PrevalenceRatio *float64 `json:"prevalence_ratio"`
	OddsRatio       *float64 `json:"odds_ratio"`
}

// Result is what a survey of the equilibrium would find. The true ratios are 1.
type Result struct {
	R0         float64    `json:"r0"`
	Endemic    bool       `json:"endemic"`
	Prevalence float64    `json:"prevalence"`
	CrudePR    *float64   `json:"crude_prevalence_ratio"`
	CrudeOR    *float64   `json:"crude_odds_ratio"`
	AdjustedPR *float64   `json:"adjusted_prevalence_ratio"`
	AdjustedOR *float64   `json:"adjusted_odds_ratio"`
	Strata     [2]Stratum `json:"strata"`
	Warnings   []string   `json:"warnings"`
}

// Solve finds the equilibrium and its ratios. An adjusted ratio is the mean of
// the two strata's ratios, weighted by the strata's sizes.
func Solve(p Parameters) (Result, error) {
	if err := p.Validate(); err != nil {
		return Result{}, err
	}
	r0, y, err := p.equilibrium()
	if err != nil {
		return Result{}, err
	}
	r, n := Result{R0: r0, Endemic: r0 > threshold, Warnings: []string{}}, p.sizes()
	for i, activity := range []string{"low", "high"} {
		r.Strata[i] = Stratum{Activity: activity, Share: n[2*i] + n[2*i+1], NonSmokers: y[2*i], Smokers: y[2*i+1]}
		r.Prevalence += n[2*i]*y[2*i] + n[2*i+1]*y[2*i+1]
	}
	if !r.Endemic {
		r.Warnings = append(r.Warnings, fmt.Sprintf("no endemic state: R0 is %.4f, not above 1, so the ratios are undefined", r0))
		return r, nil
	}
	r.CrudePR, r.CrudeOR = ratios((n[1]*y[1]+n[3]*y[3])/(n[1]+n[3]), (n[0]*y[0]+n[2]*y[2])/(n[0]+n[2]))
	for i := range r.Strata {
		s := &r.Strata[i]
		s.PrevalenceRatio, s.OddsRatio = ratios(s.Smokers, s.NonSmokers)
		switch {
		case s.PrevalenceRatio == nil:
			r.Warnings = append(r.Warnings, fmt.Sprintf("at %s activity only smokers sustain the infection, so the ratios are infinite and not shown", s.Activity))
		case s.NonSmokers == 0:
			r.Warnings = append(r.Warnings, fmt.Sprintf("nobody at %s activity is infected; that stratum counts as a ratio of 1", s.Activity))
		}
	}
	if low, high := r.Strata[0], r.Strata[1]; low.OddsRatio != nil && high.OddsRatio != nil {
		r.AdjustedPR = new(low.Share**low.PrevalenceRatio + high.Share**high.PrevalenceRatio)
		r.AdjustedOR = new(low.Share**low.OddsRatio + high.Share**high.OddsRatio)
	}
	return r, nil
}

func ratios(smokers, nonSmokers float64) (prevalence, odds *float64) {
	switch nonSmokers {
	case smokers:
		return new(1.0), new(1.0)
	case 0:
		return nil, nil
	}
	ratio := smokers / nonSmokers
	return &ratio, new(ratio * (1 - nonSmokers) / (1 - smokers))
}
