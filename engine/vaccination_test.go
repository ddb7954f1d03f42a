package engine

import (
	"testing"

	"hpvmicro/agents"
)

func TestDosesOfAnotherProductCountOnlyWhereItProtects(t *testing.T) {
	product := func(genotypes int) *Vaccine {
		v := &Vaccine{Protection: make([]Protection, 2)}
		for g := range genotypes {
			v.Protection[0].Take[g], v.Protection[0].Degree[g] = 1, 0.5
			v.Protection[1].Take[g], v.Protection[1].Degree[g] = 1, 1
		}
		return v
	}
	c := frozenConfig(MinAgents)
	c.Scenarios = []Scenario{{Vaccination: []VaccineOffer{
		{Year: 2025, Age: 9, Vaccine: product(2)}, {Year: 2025, Age: 9, Vaccine: product(7)},
	}}}
	sim, err := newSimulation(c)
	if err != nil {
		t.Fatal(err)
	}
	sim.branch()
	s, girl := sim.layers[0].shards[0], agents.ID(len(sim.people.Traits)-2)
	s.vaccinate(girl, 0, 0)
	s.vaccinate(girl, 1, 0)
	if d := s.degrees(girl); d[0] != 1 || d[5] != 0.5 || d[7] != 0 || s.doses(girl) != 2 {
		t.Errorf("after %d doses: HPV16 %v, HPV52 %v, HPV35 %v; want 2 doses, 1, 0.5 and 0", s.doses(girl), d[0], d[5], d[7])
	}
}
