package duration

import "math"

// stepsTo is the first cell of time since infection whose left edge is at or after τ.
func (p *Parameters) stepsTo(tau float64) int { return int(math.Ceil(tau*p.StepsPerYear - 1e-9)) }

// Persistence is the share of infections that last τ years, exp(−∫χ).
func (p *Parameters) Persistence(tau float64) float64 {
	hazard := 0.0
	for i, from := range p.ClearanceFrom {
		to := tau
		if i+1 < len(p.ClearanceFrom) {
			to = min(tau, p.ClearanceFrom[i+1])
		}
		hazard += p.Clearance[i] * max(0, to-from)
	}
	return math.Exp(-hazard)
}

// meanDuration is ∫ Persistence, ignoring death. It is nil if some never clear.
func (p *Parameters) meanDuration() *float64 {
	mean := 0.0
	for i, from := range p.ClearanceFrom {
		years := math.Inf(1)
		if i+1 < len(p.ClearanceFrom) {
			years = p.ClearanceFrom[i+1] - from
		}
		if rate := p.Clearance[i]; rate > 0 {
			years = -math.Expm1(-rate*years) / rate
		}
		mean += p.Persistence(from) * years
	}
	if math.IsInf(mean, 0) || math.IsNaN(mean) {
		return nil
	}
	return &mean
}

// band is a run of cells of time since infection that share one clearance rate.
// Only its total matters, so a step costs one sum a band instead of one a cell.
type band struct {
	first    int     // its first cell
	reach    float64 // the share of infections that get there
	keep     float64 // e^(−χh)
	infected float64
}

// cohort follows people of one sex and class as they age, as shares of those
// alive. Death takes all states alike, so it does not appear.
type cohort struct {
	immunity                      float64 // α
	susceptible, infected, immune float64
	bands                         []band
	infections                    []float64 // in each step so far
}

func (p *Parameters) newCohort() *cohort {
	c := &cohort{}
	for i, from := range p.ClearanceFrom {
		b := band{first: p.stepsTo(from), reach: 1, keep: math.Exp(-p.Clearance[i] / p.StepsPerYear)}
		if i > 0 {
			before := c.bands[i-1]
			b.reach = before.reach * math.Pow(before.keep, float64(b.first-before.first))
		}
		c.bands = append(c.bands, b)
	}
	return c
}

// restart begins again with nobody infected.
func (c *cohort) restart(immunity, immune float64) {
	c.immunity, c.susceptible, c.infected, c.immune = immunity, 1-immune, 0, immune
	c.infections = c.infections[:0]
	for i := range c.bands {
		c.bands[i].infected = 0
	}
}

// step ages the cohort by h, during which a share `infections` is newly infected.
func (c *cohort) step(infections float64) {
	c.infections = append(c.infections, infections)
	now := len(c.infections) - 1
	cleared, infected, leaving := 0.0, 0.0, 0.0
	for i := len(c.bands) - 1; i >= 0; i-- {
		b := &c.bands[i]
		if b.first > now {
			continue
		}
		arriving, kept := c.infections[now-b.first]*b.reach, b.infected*b.keep
		cleared += b.infected - kept
		b.infected = kept + arriving - leaving
		infected += b.infected
		leaving = arriving
	}
	c.susceptible += (1-c.immunity)*cleared - infections
	c.immune += c.immunity * cleared
	c.infected = max(0, infected)
}
