package analysis

import (
	"encoding/json"
	"io"
	"math"

	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// jsonVersion changes when a key of the summary's JSON changes its meaning.
const jsonVersion = 1

// nullable is a number that is null in JSON where it does not exist.
type nullable float64

func (n nullable) MarshalJSON() ([]byte, error) {
	if math.IsNaN(finiteOrNaN(float64(n))) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

type jsonInterval struct {
	Mean nullable `json:"mean"`
	Low  nullable `json:"low"`
	High nullable `json:"high"`
}

type jsonUncertainty struct {
	MonteCarloSE  nullable `json:"monte_carlo_se"`
	BetweenSetsSD nullable `json:"between_sets_sd"`
}

type jsonPrecision struct {
	Wanted        float64  `json:"wanted"`
	Error         nullable `json:"error"`
	Reached       bool     `json:"reached"`
	Replicates    int      `json:"replicates"`
	MaxReplicates int      `json:"max_replicates"`
}

type jsonDoubts struct {
	Settled     bool    `json:"settled"`
	UnsettledBy []Cause `json:"unsettled_by"`
	Reason      *string `json:"reason"`
}

func (d Doubts) json() jsonDoubts {
	j := jsonDoubts{Settled: d.Settled(), UnsettledBy: []Cause{}}
	for _, doubt := range d {
		j.UnsettledBy, j.Reason = append(j.UnsettledBy, doubt.Cause), new(d.Reason())
	}
	return j
}

type jsonScenario struct {
	Name            string                     `json:"name"`
	Varied          *plan.Varied               `json:"varied,omitempty"`
	Outcomes        map[string]jsonInterval    `json:"outcomes"`
	Uncertainty     map[string]jsonUncertainty `json:"uncertainty"`
	SetsEliminating int                        `json:"sets_eliminating"`
	Frontier        struct {
		Status  Status   `json:"status"`
		Against *string  `json:"against"`
		ICER    nullable `json:"icer"`
		jsonDoubts
		AgainstSettled bool `json:"against_settled"`
	} `json:"frontier"`
	ICER        jsonDoubts `json:"icer_verdict"`
	Elimination struct {
		jsonDoubts
		Earliest     nullable `json:"earliest"`
		Latest       nullable `json:"latest"`
		SetsTooClose int      `json:"sets_too_close"`
	} `json:"elimination_verdict"`
	BenefitSeen nullable              `json:"benefit_within_horizon"`
	Coverage    []prevention.Coverage `json:"coverage"`
	Pathways    []Pathway             `json:"pathways"`

	jsonWorth

	CountriesEliminating *int `json:"countries_eliminating,omitempty"`
}

// jsonWorth holds a scenario's economics beyond its outcomes, and its cohorts.
type jsonWorth struct {
	ShareOfGDP    nullable             `json:"icer_share_of_gdp"`
	Acceptability []float64            `json:"acceptability"`
	AtThreshold   nullable             `json:"acceptability_at_threshold"`
	Tornado       []jsonSwing          `json:"tornado"`
	BreakEven     []jsonBreakEven      `json:"break_even"`
	Drivers       []Driver             `json:"drivers"`
	Budget        map[string][]float64 `json:"budget"`
	LifetimeRisk  []jsonCohort         `json:"lifetime_risk"`
}

type jsonBestBuy struct {
	Name string `json:"name"`
	jsonDoubts
}

type jsonSwing struct {
	Input  string   `json:"input"`
	AtLow  nullable `json:"icer_at_low"`
	AtHigh nullable `json:"icer_at_high"`
}

type jsonBreakEven struct {
	Vaccine     string   `json:"vaccine"`
	Price       nullable `json:"price"`
	Saving      nullable `json:"to_save_money"`
	AtThreshold nullable `json:"at_threshold"`
}

type jsonCohort struct {
	Born int `json:"born"`
	jsonInterval
}

func (s *Summary) worthOf(r *Scenario) jsonWorth {
	w := &r.Worth
	j := jsonWorth{nullable(r.Outcomes["icer"].Mean / s.Decision.GDPPerHead), append([]float64{}, w.Acceptability...), nullable(w.AtThreshold),
		[]jsonSwing{}, []jsonBreakEven{}, append([]Driver{}, w.Drivers...), map[string][]float64{}, []jsonCohort{}}
	for _, swing := range w.Tornado {
		j.Tornado = append(j.Tornado, jsonSwing{swing.Input, nullable(swing.AtLow), nullable(swing.AtHigh)})
	}
	for _, p := range w.BreakEven {
		j.BreakEven = append(j.BreakEven, jsonBreakEven{p.Vaccine, nullable(p.Price), nullable(p.Saving), nullable(p.AtThreshold)})
	}
	for _, m := range budgetSeries() {
		j.Budget[m.Name] = r.Budget(m.Name)
	}
	for i, born := range Cohorts(s.Study) {
		e := r.LifetimeRisk[i]
		j.LifetimeRisk = append(j.LifetimeRisk, jsonCohort{born, jsonInterval{nullable(e.Mean), nullable(e.Low), nullable(e.High)}})
	}
	return j
}

type jsonSummary struct {
	FormatVersion int    `json:"format_version"`
	Edition       int    `json:"edition"`
	Country       string `json:"country"`
	*jsonCountry
	Start          int               `json:"start"`
	End            int               `json:"end"`
	Sets           int               `json:"sets"`
	Runs           int               `json:"runs"`
	RunsMissing    int               `json:"runs_missing"`
	Standard       string            `json:"standard"`
	Discount       float64           `json:"discount"`
	DiscountHealth float64           `json:"discount_health"`
	Comparator     string            `json:"comparator"`
	Changes        string            `json:"analysed_with,omitempty"`
	GDPPerHead     nullable          `json:"gdp_per_head"`
	Threshold      nullable          `json:"threshold"`
	BestBuy        *jsonBestBuy      `json:"best_buy"`
	Thresholds     []float64         `json:"acceptability_thresholds"`
	Draws          int               `json:"acceptability_draws"`
	MonteCarlo     string            `json:"monte_carlo_method"`
	Estimated      bool              `json:"estimated"`
	Precision      *jsonPrecision    `json:"precision,omitempty"`
	HistoryNote    string            `json:"history_note,omitempty"`
	Warnings       []string          `json:"warnings"`
	Cautions       []string          `json:"cautions"`
	Units          map[string]string `json:"units"`
	Scenarios      []jsonScenario    `json:"scenarios"`

	Countries map[string]*jsonSummary `json:"countries,omitempty"`
}

// jsonCountry is what totals do not have.
type jsonCountry struct {
	ISO      string                `json:"iso3"`
	Grade    string                `json:"grade"`
	Borrowed []string              `json:"borrowed"`
	History  []prevention.Coverage `json:"history"`
}

// WriteJSON writes the outcomes as one JSON object.
func (s *Summary) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(s.json())
}

func (s *Summary) json() *jsonSummary {
	out := &jsonSummary{
		FormatVersion: jsonVersion, Edition: s.Study.Edition.Number(), Country: s.Study.Country.Name, Start: s.Study.Start, End: s.Study.End, Sets: s.Sets,
		Standard: s.Standard.Name, Discount: s.Study.Catalogue.Discount, MonteCarlo: s.monteCarloMethod(), Estimated: s.Estimated, HistoryNote: s.HistoryNote(),
		Warnings: append([]string{}, s.Warnings...), Cautions: append([]string{}, s.Cautions...), Units: map[string]string{}, Countries: map[string]*jsonSummary{},
	}
	d := &s.Decision
	out.DiscountHealth, out.Comparator, out.Changes = s.Study.Catalogue.HealthDiscount(), s.Scenarios[0].Name, s.Changes
	out.GDPPerHead, out.Threshold, out.Thresholds, out.Draws = nullable(d.GDPPerHead), nullable(d.Threshold), append([]float64{}, d.Thresholds...), d.Draws
	if d.Best >= 0 {
		out.BestBuy = &jsonBestBuy{s.Scenarios[d.Best].Name, d.Doubts.json()}
	}
	out.Runs, out.RunsMissing = s.runCounts()
	for _, country := range s.Countries {
		out.Countries[country.Code()] = country.json()
	}
	if c := s.Study.Country; !s.IsTotal() {
		out.jsonCountry = &jsonCountry{c.ISO, c.Grade(), c.Borrowings(), append([]prevention.Coverage{}, s.Study.Setting().PastCoverage()...)}
	}
	if p := s.Study.Precision; s.judgesPrecision() {
		share, _ := s.relativeError()
		out.Precision = &jsonPrecision{p.Share, nullable(share), s.Precise(), s.Study.Replicates, p.MaxReplicates}
	}
	for _, m := range s.outcomes {
		out.Units[m.Name] = s.unit(m)
	}
	for i, scenario := range s.Scenarios {
		j := jsonScenario{
			Name: scenario.Name, SetsEliminating: scenario.SetsEliminating, Coverage: append([]prevention.Coverage{}, scenario.Coverage...),
			Pathways: append([]Pathway{}, scenario.Pathways...), Outcomes: map[string]jsonInterval{}, Uncertainty: map[string]jsonUncertainty{},
		}
		j.Varied, j.jsonWorth = s.Study.Scenarios[i].Varied, s.worthOf(&scenario)
		for name, e := range scenario.Outcomes {
			j.Outcomes[name] = jsonInterval{nullable(e.Mean), nullable(e.Low), nullable(e.High)}
			j.Uncertainty[name] = jsonUncertainty{nullable(e.MonteCarloSE), nullable(e.BetweenSetsSD)}
		}
		j.Frontier.Status, j.Frontier.ICER = scenario.Efficiency.Status, nullable(scenario.Efficiency.ICER)
		if scenario.Efficiency.Against != "" {
			j.Frontier.Against = &scenario.Efficiency.Against
		}
		v := &scenario.Verdicts
		j.Frontier.jsonDoubts, j.Frontier.AgainstSettled = v.Frontier.json(), v.AgainstSettled
		j.ICER, j.BenefitSeen = v.ICER.json(), nullable(v.BenefitSeen)
		j.Elimination.jsonDoubts, j.Elimination.SetsTooClose = v.Elimination.json(), v.SetsTooClose
		j.Elimination.Earliest, j.Elimination.Latest = nullable(v.Earliest), nullable(v.Latest)
		if s.IsTotal() {
			reach, _ := s.Eliminating(i)
			j.CountriesEliminating = &reach
		}
		out.Scenarios = append(out.Scenarios, j)
	}
	return out
}
