package engine

import (
	"bytes"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// cancerous has so many cancers that women often have a second lesion, or a change of HIV, on the way to one.
func cancerous(agents int) Config {
	c := frozenConfig(agents)
	c.Estimate, c.Stratified, c.BurnIn, c.End = true, true, 20, 2044
	maps.Copy(c.Parameters, map[string]float64{
		"to_cin1": 0.5, "to_cin3": 0.5, "invasion": 0.25, "invasion_delay": 4, "cin3_regression": 0.15, "cin3_regression_decline": 0.3, "invasion_age_factor": 1.4,
		"reappearance_share": 0.4, "reappearance_years": 8, "cancer_treated": 0.3, "cancer_death_untreated_local": 0.25, "client_rate": 30,
		"to_cin2": 0.8, "natural_immunity": 0.1, "outside_infection": 0.01, "transmission_to_man": 0.6, "transmission_to_woman": 0.6, "men_share_l2": 0.3, "women_share_l2": 0.6, "women_partner_rate_l2": 1.5,
	})
	withHIV(&c)
	screening, care := Scenario{}, Scenario{}
	hpv := &Test{Name: "hpv", Positive: [6]float64{0.01, 0.9, 0.9, 0.9, 0.9, 1}}
	cure := &Vaccine{Therapeutic: &Therapeutic{Clears: make([][Genotypes][4]float64, 1)}}
	for g := range Genotypes {
		cure.Therapeutic.Clears[0][g] = [4]float64{0.9, 0.7, 0.5, 0.5}
	}
	for year := c.Start; year <= c.End; year++ {
		for _, age := range []int{30, 35, 45} {
			screening.Screening = append(screening.Screening, ScreeningOffer{Year: year, Age: age, Coverage: 0.7, Pathway: &Pathway{Test: hpv, Loss: 0.1}})
		}
		screening.Vaccination = append(screening.Vaccination, VaccineOffer{Year: year, Age: 40, Coverage: 0.9, Vaccine: cure})
		care.CancerTreatment = append(care.CancerTreatment, CancerTreatment{Year: year, Coverage: 0.9})
	}
	c.Scenarios = []Scenario{{}, screening, care}
	return c
}

func TestEstimatesHaveTheMeanOfTheCountsAndLessNoise(t *testing.T) {
	c := cancerous(200_000)
	c.Workers = 2
	type key struct {
		scenario int
		what     string
	}
	sums := map[key][2]float64{}
	var yearly [2][]float64
	for _, y := range yearsOf(t, c) {
		add := func(what string, counted int64, estimated float64) {
			sum := sums[key{y.Scenario, what}]
			sums[key{y.Scenario, what}] = [2]float64{sum[0] + float64(counted), sum[1] + estimated}
		}
		before := sums[key{0, "cases"}]
		for band := range Bands {
			for _, p := range y.Population[Female][band] {
				add("local", p.CancerCasesLocal, 0)
				add("distant deaths", p.CancerDeathsDistant, 0)
				add("treated", p.CancerCasesTreated, 0)
			}
			for status, e := range y.Expected[band] {
				counted := y.HIV[Female][band][status]
				for _, group := range []string{"", []string{" without HIV", " untreated", " on ART"}[status], []string{" under 35", " at 35-59", " from 60"}[min(band/5, 2)]} {
					add("cases"+group, counted.CancerCases, e.Cases)
					add("deaths"+group, counted.CancerDeaths, e.Deaths)
				}
				add("local", 0, e.CasesByStage[0])
				add("distant deaths", 0, e.DeathsByStage[2])
				add("treated", 0, e.Treated)
			}
		}
		for way := 0; way < 2 && y.Scenario == 0; way++ {
			yearly[way] = append(yearly[way], sums[key{0, "cases"}][way]-before[way])
		}
	}
	for k, sum := range sums {
		if sum[0] < 300 || math.Abs(sum[0]-sum[1]) > 4*math.Sqrt(sum[0]) {
			t.Errorf("%v: %.0f counted, and %.0f estimated", k, sum[0], sum[1])
		}
	}
	if all, screened := sums[key{0, "cases"}], sums[key{1, "cases"}]; all[0] < 20_000 || screened[0] > 0.85*all[0] || sums[key{2, "cases"}] != all {
		t.Errorf("the cases are %v, with screening %v, and with cancer treatment %v", all, screened, sums[key{2, "cases"}])
	}
	roughness := func(x []float64) float64 {
		var bends []float64
		for i := 2; i < len(x); i++ {
			bends = append(bends, x[i]-2*x[i-1]+x[i-2])
		}
		return stat.StdDev(bends, nil)
	}
	if counted, estimated := roughness(yearly[0]), roughness(yearly[1]); estimated > counted/2 {
		t.Errorf("yearly cases bend by %.1f as counted, and by %.1f as estimated", counted, estimated)
	}
}

func TestEstimatingChangesNoCountAndWorkersNoEstimate(t *testing.T) {
	c := cancerous(2 * agentsPerShard)
	c.BurnIn, c.End = 4, 2027
	want := yearsOf(t, c)
	if c.Workers = 2; !reflect.DeepEqual(yearsOf(t, c), want) {
		t.Error("two workers give other values")
	}
	c.Estimate = false
	for i, y := range yearsOf(t, c) {
		if want[i].Expected == y.Expected {
			t.Fatal("the estimates are the same without the estimator")
		}
		if y.Expected, y.ExpectedInvasions = want[i].Expected, want[i].ExpectedInvasions; y != want[i] {
			t.Fatalf("the estimator changes the counts of %d", y.Year)
		}
	}
}

type oneState struct {
	bytes.Buffer
	saves int
}

func (s *oneState) Load(read func(io.Reader) error) (bool, error) {
	if s.Len() == 0 {
		return false, nil
	}
	return true, read(bytes.NewReader(s.Bytes()))
}

func (s *oneState) Save(write func(io.Writer) error) {
	if s.Reset(); write(s) == nil {
		s.saves++
	}
}

func TestAKeptBurnInGivesTheSameRun(t *testing.T) {
	for _, c := range []Config{frozenConfig(3_000), cancerous(2 * agentsPerShard)} {
		c.BurnIn, c.End = 6, 2027
		run := func(c Config) (years []Year, outcome Outcome, steps int) {
			c.Progress = func() { steps++ }
			outcome = sumRun(t, c, func(y *Year) { years = append(years, *y) })
			return years, outcome, steps
		}
		want, wantOutcome, _ := run(c)
		store, other := &oneState{}, c
		other.Scenarios, other.End, other.BurnIns, c.BurnIns = nil, 2025, store, store
		run(other)
		for _, cut := range []bool{false, true} {
			if cut {
				store.Truncate(store.Len() / 2)
			}
			saves := store.saves
			years, outcome, steps := run(c)
			if !slices.Equal(years, want) || !reflect.DeepEqual(outcome, wantOutcome) || steps != 9 || saves == 0 || (store.saves > saves) != cut {
				t.Errorf("%d agents, cut short %v: the run differs, or took %d steps and %d saves", c.Agents, cut, steps, store.saves)
			}
		}
	}
}

// A round that reaches almost nobody must not get the credit of the others, even as noise.
func TestAThinRoundAvertsAlmostNothing(t *testing.T) {
	c := cancerous(10_000)
	usual := Scenario{Screening: c.Scenarios[1].Screening}
	thin, blind := Scenario{Screening: slices.Clone(usual.Screening)}, Scenario{Screening: slices.Clone(usual.Screening)}
	for _, offer := range usual.Screening {
		offer.Age, offer.Independent, offer.Coverage = offer.Age+2, true, 0.002
		thin.Screening = append(thin.Screening, offer)
		offer.Coverage, offer.Pathway = 0.8, &Pathway{Test: &Test{Name: "blind"}}
		blind.Screening = append(blind.Screening, offer)
	}
	c.Scenarios = []Scenario{usual, thin, blind}
	var cases [3]float64
	sumRun(t, c, func(y *Year) {
		for i := range Bands * HIVStatuses {
			cases[y.Scenario] += y.Expected[i/HIVStatuses][i%HIVStatuses].Cases
		}
	})
	if math.Abs(cases[1]/cases[0]-1) > 0.005 || cases[2] != cases[0] {
		t.Errorf("the cases are %v: with the usual rounds, with thin ones too, and with a test that finds nothing", cases)
	}
}
