package prevention

import (
	"math"
	"testing"

	"hpvmicro/engine"
)

func TestExpectedDoses(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       []float64 // by year, for the girls who are 9 in the first
	}{
		{"three doses, of which 9 and 26 weeks' entrants slip into the next year",
			vaccinate("ages: 9, coverage: 1, doses: 3"), []float64{1 + 43.0/52 + 0.5, 9.0/52 + 0.5, 0}},
		{"offers at one age share a draw",
			vaccinate("ages: 10, coverage: 0.5, doses: 1", "ages: 10, coverage: 0.8, doses: 1"), []float64{0, 0.8, 0}},
		{"offers at two ages do not",
			vaccinate("ages: 10, coverage: 0.5, doses: 1", "ages: 11, coverage: 0.8, doses: 1"), []float64{0, 0.5, 0.4}},
		{"a top-up needs doses only for those whom it adds",
			vaccinate("ages: 9-11, top_up: true, coverage: {2025: 0.2, 2027: 0.8}, second_dose: {after: 1 year}"), []float64{0.2, 0.3 + 0.2, 0.3 + 0.3}},
		{"a campaign's dose completes a course",
			vaccinate("ages: 9, coverage: 1, second_dose: {after: 2 years}", "ages: 10, coverage: 0.25, doses: 1, eligible: everyone"), []float64{1, 0.25, 0.75}},
		{"a campaign's second dose goes only to those who lack one",
			vaccinate("ages: 9, coverage: 0.6, doses: 1", "ages: 10, coverage: 0.5, eligible: everyone, second_dose: {after: 1 year}"), []float64{0.6, 0.5, 0.2}},
		{"a dose that is due comes before the same week's campaign",
			vaccinate("ages: 10, coverage: 1, second_dose: {after: 1 year}", "ages: 11, coverage: 1, doses: 1, eligible: everyone"), []float64{0, 1, 2}},
	} {
		var offers []*engine.VaccineOffer
		for _, offer := range plan(t, c.text, start+2).Vaccination {
			if offer.Year-offer.Age == start-entryAge {
				offers = append(offers, &offer)
			}
		}
		for i, want := range c.want {
			if got := expectedDoses(offers, start+i); math.Abs(got-want) > 1e-12 {
				t.Errorf("%s: %g doses a girl in year %d, want %g", c.name, got, i+1, want)
			}
		}
	}
}
