package assortativity

import (
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/parameter"
)

// Parameters are the model's inputs. An assortativity of 1 is choice within
// one's own group only, and 0 is random choice.
type Parameters struct {
	HighShare                 float64
	PartnersLow, PartnersHigh float64 // n₁, n₂
	Transmission              float64 // π
	Clearance                 float64 // σ
	Immunity                  float64 // ω
	Exit                      float64 // μ
	SmokersLow, SmokersHigh   float64
	BySmoking, ByActivity     float64 // ε₁, ε₂
	Dependence                float64 // c
}

// Defaults are borrowed or assumed; the paper's own values are not known.
func Defaults() Parameters {
	return Parameters{
		HighShare: 0.07, PartnersLow: 0.8, PartnersHigh: 5,
		Transmission: 0.79, Clearance: 1 / 1.4, Immunity: 0.6, Exit: 0.1,
		SmokersLow: 0.25, SmokersHigh: 0.5, BySmoking: 0.8, ByActivity: 0.4, Dependence: 1,
	}
}

// Fields declares the parameters.
func (p *Parameters) Fields() parameter.Set {
	const borrowed, assumed = "Am J Epidemiol 2016;184:873, Table 1", parameter.Assumption
	some := parameter.Range{Max: 1, Open: true, Percent: true}
	rate := parameter.Range{Max: 1000, Open: true}
	return parameter.Set{
		{Name: "high_activity_share", Meaning: "share of people in the high-activity class", Source: borrowed, Range: some, Value: &p.HighShare},
		{Name: "partners_low", Meaning: "n₁, new partners a year at low activity", Source: borrowed, Range: rate, Value: &p.PartnersLow},
		{Name: "partners_high", Meaning: "n₂, new partners a year at high activity", Source: borrowed, Range: rate, Value: &p.PartnersHigh},
		{Name: "transmission", Meaning: "π, chance of infection per infected partner", Source: borrowed, Range: parameter.Share, Value: &p.Transmission},
		{Name: "clearance", Meaning: "σ, clearance per year", Source: borrowed, Range: parameter.Range{Max: 1000}, Value: &p.Clearance},
		{Name: "immunity", Meaning: "ω, chance of lifelong immunity after clearance", Source: borrowed, Range: parameter.Share, Value: &p.Immunity},
		{Name: "exit_rate", Meaning: "μ, exits by death or ageing per year", Source: assumed, Range: parameter.Range{Min: 1e-4, Max: 1000}, Value: &p.Exit},
		{Name: "smokers_low", Meaning: "share who smoke at low activity", Source: assumed, Range: some, Value: &p.SmokersLow},
		{Name: "smokers_high", Meaning: "share who smoke at high activity", Source: assumed, Range: some, Value: &p.SmokersHigh},
		{Name: "smoking_assortativity", Meaning: "ε₁, chance of choosing a partner by smoking status", Source: assumed, Range: parameter.Share, Value: &p.BySmoking},
		{Name: "activity_assortativity", Meaning: "ε₂, chance of choosing a partner by activity", Source: assumed, Range: parameter.Share, Value: &p.ByActivity},
		{Name: "dependence", Meaning: "c: 1 makes the two choices independent", Source: assumed, Range: parameter.Range{Max: 1000}, Value: &p.Dependence},
	}
}

// weights are the chances of the four ways to choose a partner.
type weights struct{ both, activity, smoking, random float64 }

func (p *Parameters) weights() weights {
	e1, e2, c := p.BySmoking, p.ByActivity, p.Dependence
	return weights{c * e1 * e2, e2 * (1 - c*e1), e1 * (1 - c*e2), 1 - e1 - e2 + c*e1*e2}
}

// rounding is how far from 0 a weight that is exactly 0 may be computed.
const rounding = 1e-12

// Validate refuses values out of range, and mixing weights below 0.
func (p *Parameters) Validate() error {
	if err := p.Fields().Check(); err != nil {
		return err
	}
	w, e1, e2 := p.weights(), p.BySmoking, p.ByActivity
	names := []string{"by activity alone (w_act)", "by smoking alone (w_smk)", "at random (w_rand)"}
	for i, weight := range []float64{w.activity, w.smoking, w.random} {
		if weight < -rounding {
			return usererr.New("dependence: %g makes the mixing weight for choosing %s negative (%.4g); with smoking_assortativity %g and activity_assortativity %g it must be from %.6g to %.6g",
				p.Dependence, names[i], weight, e1, e2, max(0, (e1+e2-1)/(e1*e2)), 1/max(e1, e2))
		}
	}
	return nil
}
