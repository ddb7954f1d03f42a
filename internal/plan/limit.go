package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// Limit is what all the countries of a search may use together. The zero value is none.
type Limit struct {
	// Key is doses, for all that are bought, or budget, for what the government spends on programmes beyond the base's. Either can end in _per_year.
	Key    string  `json:"key"`
	Amount float64 `json:"amount"`
	From   int     `json:"from"`
	Until  int     `json:"until"`
	// AveragedOver is the length of the periods in whose mean a yearly limit holds.
	AveragedOver int `json:"averaged_over,omitempty"`
}

func limitKeys() []string { return []string{"doses_per_year", "doses", "budget_per_year", "budget"} }

func readLimit(node *yamlfile.Node, start, end int) (l Limit, err error) {
	if node == nil {
		return l, nil
	}
	fields, err := node.Fields(append(limitKeys(), "until", "averaged_over")...)
	if err != nil {
		return l, err
	}
	given := slices.DeleteFunc(limitKeys(), func(key string) bool { return fields[key] == nil })
	if len(given) != 1 {
		return l, node.Errorf("give one of %s", strings.Join(limitKeys(), ", "))
	}
	l = Limit{Key: given[0], From: start, Until: end}
	if l.Amount, err = fields[l.Key].Float(0, 1e15); err == nil && fields["until"] != nil {
		l.Until, err = fields["until"].Int(start, end)
	}
	if strings.HasSuffix(l.Key, "_per_year") {
		l.AveragedOver = 1
	}
	if n := fields["averaged_over"]; n != nil && err == nil {
		if l.AveragedOver == 0 {
			return l, n.Errorf("it is for a yearly limit, and %s is a total", l.Key)
		}
		text, _ := n.Text()
		l.AveragedOver, err = n.WithText(strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(text, "s"), "year"))).Int(1, l.Until-start+1)
	}
	return l, err
}

// OnMoney reports whether the limit is a budget. Without a limit, doses are what is counted.
func (l Limit) OnMoney() bool { return strings.HasPrefix(l.Key, "budget") }

// Yearly returns the part of a plan's use that counts, given its country's base.
func (l Limit) Yearly(use, base prevention.Use) []float64 {
	if l.OnMoney() {
		return floats.SubTo(make([]float64, len(use.Dollars)), use.Dollars, base.Dollars)
	}
	return use.Doses
}

// Loads turns a yearly use into the figures that must each be within the amount. They add up over countries.
func (l Limit) Loads(yearly []float64) (loads []float64) {
	if l.Key == "" {
		return nil
	}
	if yearly = yearly[:l.Until-l.From+1]; l.AveragedOver == 0 {
		return []float64{floats.Sum(yearly)}
	}
	for period := range slices.Chunk(yearly, l.AveragedOver) {
		loads = append(loads, floats.Sum(period)/float64(len(period)))
	}
	return loads
}

// Describe writes an amount of what is limited.
func (l Limit) Describe(amount float64) string {
	text := number.Grouped(math.Round(amount), 0)
	if l.OnMoney() {
		text = "US$ " + text
	} else {
		text += " doses"
	}
	switch {
	case l.AveragedOver == 1:
		return text + " a year"
	case l.AveragedOver > 1:
		return fmt.Sprintf("%s a year, as the mean of each %d years", text, l.AveragedOver)
	}
	return text + " in all"
}
