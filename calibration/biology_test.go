package calibration

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
)

func sharedBiology(t *testing.T) *configs.Biology {
	t.Helper()
	b, err := configs.NewestEdition().Biology()
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// easyOn is a country with two priors and its first-sex targets.
func easyOn(t *testing.T, name string) *configs.Country {
	country := loadNewest(t, name)
	maps.Copy(country.Sets[0], map[string]float64{"men_partner_decline": 0.6, "men_rate_15_19": 0.5, "men_rate_20_24": 0.9}) // so that clients can be young
	fixedBut(country, "debut_rate_15_17", "client_decline")
	country.Targets = slices.DeleteFunc(country.Targets, func(t configs.Target) bool { return t.Measure != configs.EverHadSex })
	country.Checks = nil
	return country
}

// ownEvidence asks for infections that last far longer than the shipped ones, and for young clients.
func ownEvidence(t *testing.T) *configs.Biology {
	b, path := sharedBiology(t), filepath.Join(t.TempDir(), "evidence.csv")
	text := "scope,measure,genotype,population,lower,upper\ncohort,median_duration,16,women infected at 22,14,15.5\ncountry,mean_age_of_clients,,men,28,31\n"
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil || b.ReadEvidence(path) != nil {
		t.Fatal(err)
	}
	for i, p := range b.Priors {
		if p.Name != "clearance_women_15" {
			b.Priors[i].Low, b.Priors[i].High = b.Sets[0][p.Name], b.Sets[0][p.Name]
		}
	}
	return b
}

func TestABiologyIsFittedToOwnEvidenceAndCountriesOnTopOfIt(t *testing.T) {
	if testing.Short() {
		t.Skip("fits a model")
	}
	settings, dir := Settings{Sets: 3, Seed: 2, Agents: 7_000}, t.TempDir()
	fit := func(budget, workers int) (*Record, error) {
		settings.Budget = budget
		c, err := NewBiology(ownEvidence(t), []*configs.Country{easyOn(t, "benin")}, settings, dir)
		if err != nil {
			return nil, err
		}
		return c.Run(t.Context(), "benin", workers, nil)
	}
	// The second call goes on from the journal, which it would refuse if it drew other sets.
	for i, budget := range []int{62, 200} {
		if r, err := fit(budget, 1+i); err != nil || r.Accepted != 3*i {
			t.Fatalf("record %+v, error %v", r, err)
		}
	}
	biology, err := configs.LoadBiology(dir)
	if err != nil {
		t.Fatal(err)
	}
	if ranges, err := CohortRanges(biology); err != nil || len(ranges) != 1 || ranges[0].Lower != 14 || ranges[0].Misses() > 0 {
		t.Errorf("%+v, %v", ranges, err)
	}

	country := easyOn(t, "nigeria")
	country.Biology = biology
	own := Settings{Sets: 4, Searches: 2, Seed: 3, Method: Iterative, Agents: 7_000}
	whole := t.TempDir()
	fitted := mustCalibrate(t, country, own, whole, 1)
	for k, set := range fitted.Sets {
		if want := biology.Sets[k%3]["clearance_women_15"]; set["clearance_women_15"] != want {
			t.Errorf("set %d has the clearance %v, and its biology %v", k+1, set["clearance_women_15"], want)
		}
	}
	if a, err := Open(whole); err != nil || len(a.Evidence) != 2 || a.Evidence[0].Misses()+a.Evidence[1].Misses() > 0 {
		t.Errorf("%+v, %v", a.Evidence, err)
	}
	inParts := t.TempDir()
	if c, err := New(country, own, inParts); err != nil || c.Search(t.Context(), 2, 2, 2, nil) != nil {
		t.Fatal(err)
	}
	if again := mustCalibrate(t, country, own, inParts, 3); !reflect.DeepEqual(again.Sets, fitted.Sets) {
		t.Error("slices and workers changed the sets")
	}
	country.Biology = nil
	if _, err := New(country, own, whole); !usererr.Is(err) || !strings.Contains(err.Error(), "other inputs") {
		t.Errorf("another biology into the same folder: %v", err)
	}

	biology.Sets[0]["to_cin1"] = 0.1
	if err := biology.Save(dir); err != nil {
		t.Fatal(err)
	}
	if _, err := fit(200, 1); !usererr.Is(err) || !strings.Contains(err.Error(), "would be overwritten") {
		t.Errorf("into a folder that was edited: %v", err)
	}
}

func TestTheEvidenceAppliesToEachCountryByItsOwnData(t *testing.T) {
	of := func(name, measure string, mostMultiple float64) (ranges []interval) {
		for _, b := range newBounds(sharedBiology(t), loadNewest(t, name), mostMultiple) {
			if b.Measure == measure {
				ranges = append(ranges, interval{math.Round(100*b.Lower) / 100, math.Round(100*b.Upper) / 100})
			}
		}
		return ranges
	}
	for _, c := range []struct {
		got, want []interval
	}{
		{of("uganda", configs.PrecancerAmongPositive, 0), []interval{{6, 30}}},
		{of("nigeria", configs.PrecancerAmongPositive, 0), []interval{{6, 25}}},
		{of("india", configs.SeveralTypes, 0), []interval{{15, 42}}},
		{of("india", configs.SeveralTypes, 30), []interval{{15, 30}}},
		// Kyadondo has 7.6 and 26.51, and GLOBOCAN 2018 has 30.4 and 51.5.
		{of("uganda", configs.YoungIncidence, 0), []interval{{8.53, 61.43}}},
		{of("benin", configs.PrevalenceAgainst16, 0), slices.Repeat([]interval{{0.6, 1.67}}, 12)},
	} {
		if !slices.EqualFunc(c.got, c.want, func(a, b interval) bool { return math.Abs(a.low-b.low)+math.Abs(a.high-b.high) < 0.021 }) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

// The made-up types answer to their factors with other elasticities than the steps assume, and each group's level is fitted as the search would.
func TestTheFactorsConvergeOnTheObservedTypes(t *testing.T) {
	b := sharedBiology(t)
	b.Observed = map[string]*configs.TypeFigures{configs.DefaultRegion: b.Observed[configs.DefaultRegion]}
	observed, f := b.Observed[configs.DefaultRegion], firstFactors(b.Observed)
	const first, last = 2, 6 // the cross-protective group
	var got typeCounts
	for range 8 {
		var prevalence, cancers float64
		for g := range got.prevalence {
			got.prevalence[g] = math.Pow(f.Transmission[configs.DefaultRegion][g], 1.5) * (1 + 0.2*float64(g%3))
			got.cancers[g] = got.prevalence[g] * math.Pow(f.Progression[g], 2.9) / float64(1+g%2)
			if g >= first && g <= last {
				prevalence += math.Log(got.prevalence[g]/observed.Prevalence[g]) / 5
				cancers += math.Log(got.cancers[g]*observed.Cancers[0]/observed.Cancers[g]) / 5
			}
		}
		for g := range got.prevalence {
			got.prevalence[g], got.cancers[g] = got.prevalence[g]/math.Exp(prevalence), got.cancers[g]/math.Exp(cancers)
		}
		f = nextFactors(f, b, map[string]*typeCounts{configs.DefaultRegion: &got})
	}
	for g := first; g <= last; g++ {
		if p, c := got.prevalence[g]/observed.Prevalence[g], got.cancers[g]*observed.Cancers[0]/observed.Cancers[g]; math.Abs(p-1) > 0.05 || math.Abs(c-1) > 0.08 {
			t.Errorf("type %d has %.2f of its prevalence and %.2f of its cancers", g, p, c)
		}
	}
}

func TestReplaysChangeNoOtherValueAndCountTheTrialsOwnWomen(t *testing.T) {
	country := loadNewest(t, "uganda")
	country.Sets = country.Sets[:1]
	a, err := Validate(t.Context(), country, Trial{Seed: 1, Agents: 20_000, Years: 12, Replicates: 1}, t.TempDir(), 1, nil)
	if err != nil || len(a.Replays) != 8 {
		t.Fatal(err, a.Replays)
	}
	when := newCalendar(country, sharedBiology(t))
	config, alone := configure(country, country.Edition, when, country.Sets[0], size{20_000, 100, 12}), newCounts(when)
	config.Seed, config.Set, config.Replicate = 1, -1, 1
	if err := alone.simulate(t.Context(), config); err != nil {
		t.Fatal(err)
	}
	for i, value := range alone.values(country.Targets) {
		if a.Values[i][0] != value {
			t.Errorf("%s is %v beside the trials, and %v alone", country.Targets[i].Label(), a.Values[i][0], value)
		}
	}
	// Nine in ten girls of those ages have been vaccinated, most of them before any infection.
	if fall := a.Replays[4].Values[0]; fall < 75 || fall > 100 {
		t.Errorf("%s: %v", a.Replays[4].Label, fall)
	}

	// Each year has one woman-year in every band, and events in the band 30-34 alone.
	with, without := make(arm, 6), make(arm, 6)
	for year := range with {
		for band := range with[year].years {
			with[year].years[band], without[year].years[band], without[year].cases[band] = 1, 1, 1
		}
		with[year].cases[4] = 1
	}
	// The cohort spends 4.5, 3.5, ..., 0.5 years of age in that band, of 30 in each of six years.
	if got, want := rateRatio(func(c *counts) *byBand { return &c.cases }, 30, 59)(with, without), 12.5/180; math.Abs(got-want) > 1e-12 {
		t.Errorf("the ratio is %v, want %v", got, want)
	}
}
