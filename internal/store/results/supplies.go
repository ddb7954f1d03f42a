package results

import (
	"fmt"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/arrowfile"
)

// supplyTable has a row for each cell of [engine.Year.Supplies]. With it, any price can change after the runs.
type supplyTable struct{}

// The places of its own columns.
const (
	kindColumn = furtherKeyColumn + iota
	productColumn
	entryColumn
	suppliedColumn
)

func (supplyTable) name() string { return Supplies }

func (supplyTable) mostRows() int { return engine.Bands }

func (supplyTable) columns() []arrowfile.Column {
	text := func(name, meaning string) arrowfile.Column {
		return arrowfile.Column{Name: name, Type: arrowfile.String, Unit: "name", Meaning: meaning}
	}
	return append(leadingColumns(), key("age", "years", "9 for the year's entrants, and otherwise the lower end of the five-year band of the cohort's age"),
		text("kind", "dose, therapeutic_dose or test"),
		text("product", "The vaccine or the test"),
		text("entry", "The entry that gave a dose, such as vaccination 2; empty for a test, and for a step of an algorithm"),
		arrowfile.Column{Name: "given", Type: arrowfile.Int64, Unit: "events in the year", Meaning: "Doses or tests, without wastage"})
}

func (supplyTable) appendYear(b arrowfile.Batch, scenario string, run plan.Run, y *engine.Year) {
	if y.Supplies == nil {
		return
	}
	for _, c := range *y.Supplies {
		b.Append(scenario, run.Set, run.Replicate, y.Year, sexName(c.Sex), c.Age, c.Kind, c.Product, c.Entry, c.Count)
	}
}

func (supplyTable) readRows(b arrowfile.Batch, first, end int, y *engine.Year) error {
	if y.Supplies == nil {
		y.Supplies = new([]engine.SupplyCounts)
	}
	for row := first; row < end; row++ {
		c := engine.SupplyCounts{
			ItemName: engine.ItemName{Kind: b[kindColumn].Strings[row], Product: b[productColumn].Strings[row], Entry: b[entryColumn].Strings[row]},
			Sex:      engine.Female, Age: int(b[ageColumn].Int32s[row]), Count: b[suppliedColumn].Int64s[row],
		}
		if b[sexColumn].Strings[row] == sexName(engine.Male) {
			c.Sex = engine.Male
		}
		if c.Age < firstOfferAt || c.Age >= engine.Ages {
			return fmt.Errorf("a row for %d has an unknown age", y.Year)
		}
		*y.Supplies = append(*y.Supplies, c)
	}
	return nil
}
