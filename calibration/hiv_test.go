package calibration

import (
	"math"
	"slices"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

func TestObservationsAreComparedInTheirOwnYears(t *testing.T) {
	usual := period{2012, 2022}
	for want, studies := range map[period][]string{
		{2012, 2022}: {"no year, n=12005"},
		{2000, 2010}: {"Kampala 2003-2007"},
		{2003, 2022}: {"Kampala 2003-2007", "no year"},
		{1998, 2016}: {"2016 DHS", "1998 DHS"},
	} {
		var seen []configs.Observation
		for _, study := range studies {
			seen = append(seen, configs.Observation{Study: study})
		}
		if got := observedIn(seen, usual); got != want {
			t.Errorf("%q are compared in %v, not %v", studies, got, want)
		}
	}
}

func TestAValidationSaysHowItCounted(t *testing.T) {
	for name, want := range map[string]string{
		"india":  "3 runs each of 1000 agents, cancers counted over 60 years",
		"uganda": "9 runs each of 1000 agents, cancers counted in 2012-2022",
	} {
		a := Assessment{Country: loadNewest(t, name), Trial: Trial{Agents: 1000, Years: 60, Replicates: 3}}
		if got := a.Counting(); got != want {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestAToleranceIsNotWidenedByTheSetsSpread(t *testing.T) {
	country := loadNewest(t, "south-africa")
	checks := hivChecks(country, newCalendar(country, nil))
	share := checks[slices.IndexFunc(checks, func(c check) bool { return c.Measure == configs.CancersWithHIV })]
	for want, values := range map[string]Numbers{"too low": {40, 47, 54}, "agrees": {42, 49, 56}} {
		if share.Values = values; share.Verdict() != want {
			t.Errorf("%v against 63.4: %s", values, share.Verdict())
		}
	}
}

func TestTheCancerRatioIsStandardisedForAge(t *testing.T) {
	var h hivCounts
	h.years[engine.HIVNegative][4], h.cases[engine.HIVNegative][4] = 1000, 1
	h.years[engine.HIVNegative][9], h.cases[engine.HIVNegative][9] = 9000, 90
	h.years[engine.HIVUntreated][4], h.cases[engine.HIVUntreated][4] = 4000, 25
	h.years[engine.HIVTreated][9], h.cases[engine.HIVTreated][9] = 100, 5
	if got := h.cancerRatio(); math.Abs(got-6) > 1e-9 {
		t.Errorf("30 cancers where 5 are expected give %v", got)
	}
}
