package configs

import (
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

const (
	mixingColumns = "woman_age man_age stable casual"
	mixingComment = `The weight with which a woman picks a man, by the lowest age of their five-year bands. A pair that is left out has weight 0.
stable is for women of activity levels 0 and 1, casual for levels 2 and 3. These replace the age-gap parameters.`
)

func (c *Country) mixingRecords() [][]string {
	if c.AgeMixing == nil {
		return nil
	}
	records := [][]string{header(mixingColumns)}
	for woman := range engine.Bands {
		for man := range engine.Bands {
			if stable, casual := c.AgeMixing.Stable[woman][man], c.AgeMixing.Casual[woman][man]; stable > 0 || casual > 0 {
				records = append(records, []string{formatAge(entryAge + woman*groupYears), formatAge(entryAge + man*groupYears),
					formatNumber(stable), formatNumber(casual)})
			}
		}
	}
	return records
}

func (c *Country) readMixing(file *table.File) error {
	t, err := file.Table(columns(mixingColumns)...)
	if err != nil {
		return err
	}
	mixing := &engine.AgeMixing{}
	var seen [engine.Bands][engine.Bands]bool
	for _, row := range t.Rows {
		r := cells{row: row}
		woman, man := r.group("woman_age", entryAge)-childGroups, r.group("man_age", entryAge)-childGroups
		stable, casual := r.number("stable"), r.number("casual")
		switch {
		case r.err != nil:
			return r.err
		case stable < 0 || casual < 0:
			return row.Errorf("the weight %g is negative", min(stable, casual))
		case seen[woman][man]:
			return row.Errorf("this pair of ages is given twice")
		}
		mixing.Stable[woman][man], mixing.Casual[woman][man], seen[woman][man] = stable, casual, true
	}
	for woman := range engine.Bands {
		if slices.Max(mixing.Stable[woman][:]) == 0 || slices.Max(mixing.Casual[woman][:]) == 0 {
			return usererr.New("%s: women of age %d need a stable and a casual weight above 0 for men of some age", t.Name, entryAge+woman*groupYears)
		}
	}
	c.AgeMixing = mixing
	return nil
}
