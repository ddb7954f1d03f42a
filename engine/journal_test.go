package engine

import (
	"slices"
	"testing"

	"hpvmicro/engine/internal/journal"
)

func TestHowFarTheNetworkRunsAheadChangesNothing(t *testing.T) {
	run := func(prepare func(*simulation)) ([]Year, Survey) {
		c := frozenConfig(100_000)
		c.BurnIn, c.End, c.Scenarios, c.Survey = 15, 2029, frozenScenarios(), true
		s, err := newSimulation(c)
		if err != nil {
			t.Fatal(err)
		}
		prepare(s)
		var years []Year
		outcome, err := s.run(t.Context(), func(y *Year) error { years = append(years, *y); return nil })
		if err != nil {
			t.Fatal(err)
		}
		if len(s.layers[1].shards[0].ghosts) == 0 {
			t.Error("nobody has died of cancer, so the test is too weak")
		}
		return years, *outcome.Survey
	}
	years, survey := run(func(s *simulation) { s.afterWeek = func() {} })
	for _, room := range []int{5_000, 1 << 30} {
		if gotYears, gotSurvey := run(func(s *simulation) { s.journal = journal.New(s.config.Shards(), room) }); !slices.Equal(gotYears, years) || gotSurvey != survey {
			t.Errorf("room for %d contacts gives other values than going week by week", room)
		}
	}
}

func TestManyContactsDoNotSwellTheJournal(t *testing.T) {
	c := frozenConfig(10_000)
	c.BurnIn, c.End = 1, c.Start
	c.Parameters = map[string]float64{"women_share_l3": 0.5, "men_share_l3": 0.5, "client_rate": 1000}
	s, err := newSimulation(c)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := s.run(t.Context(), func(*Year) error { return nil })
	_, contacts := s.journal.Read(0, 0)
	if held := cap(contacts); err != nil || outcome.Demand < 10*int64(c.Agents) || held > 3*c.Agents {
		t.Errorf("the journal held %d of a year's %d contacts: %v", held, outcome.Demand, err)
	}
}
