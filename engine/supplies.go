package engine

import "hpvmicro/agents"

// Item is something that a scenario buys, and whose use is counted apart from the others'.
type Item struct {
	ItemName
	// Costs are the US dollars of one, in each recorded year. They replace those of its vaccine or test.
	Costs []float64
}

// ItemName tells an [Item] from its scenario's others. The engine only passes it on.
type ItemName struct{ Kind, Product, Entry string }

// SupplyCounts is how many of an item one sex and age got in a year.
type SupplyCounts struct {
	ItemName
	// Age is 9 for the year's entrants, and otherwise the lower end of the band of the cohort's age.
	Sex, Age int
	Count    int64
}

// itemTally has the entrants before the bands.
type itemTally [Sexes][1 + Bands]int32

// supply counts one of the scenario's items, numbered from 1, and returns its cost. For item 0 that is the usual one.
func (s *shard) supply(id agents.ID, item int, usual float64) money {
	if item == 0 {
		return dollars(usual)
	}
	s.supplied[item-1][agents.SexOf(id)][min((s.cohortAge(id)-5)/5, Bands)]++
	return dollars(s.items[item-1].Costs[s.sim.year-s.sim.config.Start])
}

// takeSupplies adds up the year's items, and starts the next year's.
func (l *layer) takeSupplies() *[]SupplyCounts {
	if len(l.items) == 0 {
		return nil
	}
	var cells []SupplyCounts
	for i, item := range l.items {
		for sex := range Sexes {
			for row := range 1 + Bands {
				cell := SupplyCounts{item.ItemName, sex, max(5+5*row, entrantAge), 0}
				for _, s := range l.shards {
					cell.Count, s.supplied[i][sex][row] = cell.Count+int64(s.supplied[i][sex][row]), 0
				}
				if cell.Count > 0 {
					cells = append(cells, cell)
				}
			}
		}
	}
	return &cells
}

// itemProblem says what is wrong with a scenario's items, if anything.
func (s *Scenario) itemProblem(start, end int, first bool) string {
	if s.End != 0 && !first {
		end = min(end, s.End)
	}
	known := s.SmearItem >= 0 && s.SmearItem <= len(s.Items)
	check := func(course *VaccineOffer, tests ...*Test) {
		known = known && (course == nil || course.Item >= 0 && course.Item <= len(s.Items))
		for _, test := range tests {
			known = known && (test == nil || test.Item >= 0 && test.Item <= len(s.Items))
		}
	}
	for i := range s.Vaccination {
		check(&s.Vaccination[i])
	}
	for _, o := range s.Screening {
		if check(o.Course); o.Pathway != nil {
			check(nil, o.Pathway.Test, o.Pathway.Triage)
		}
	}
	for _, a := range s.algorithms() {
		for _, step := range a.Steps {
			check(step.Course, step.Test)
		}
	}
	for _, item := range s.Items {
		known = known && len(item.Costs) > end-start
	}
	if !known {
		return "an item is not among its Items, or lacks the cost of a year"
	}
	return ""
}
