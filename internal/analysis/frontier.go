package analysis

import (
	"cmp"
	"math"
	"slices"
)

// Status is a scenario's place in relation to the efficiency frontier.
type Status string

// The places of a scenario.
const (
	OnFrontier Status = "frontier"
	// Dominated: another scenario costs no more and averts no fewer DALYs.
	Dominated Status = "dominated"
	// ExtendedlyDominated: a mixture of two others would do so.
	ExtendedlyDominated Status = "extendedly dominated"
	// Equivalent: an earlier scenario has the very same cost and DALYs.
	Equivalent Status = "equivalent"
)

// Efficiency places a scenario among all the others, by mean cost and mean DALYs averted.
type Efficiency struct {
	Status Status
	// Against names the next cheaper scenario on the frontier, or the one that dominates or equals this one.
	Against string
	// ICER is against that next cheaper scenario. It is NaN for the cheapest, and off the frontier.
	ICER float64
}

type option struct {
	name         string
	cost, effect float64
}

func (o option) icer(against option) float64 {
	return (o.cost - against.cost) / (o.effect - against.effect)
}

// frontier walks the options from the cheapest, keeping those whose ICERs rise.
func frontier(options []option) []Efficiency {
	order := make([]int, len(options))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(options[a].cost, options[b].cost), cmp.Compare(options[b].effect, options[a].effect))
	})
	places := make([]Efficiency, len(options))
	kept := []int{order[0]}
	places[order[0]] = Efficiency{OnFrontier, "", math.NaN()}
	for _, i := range order[1:] {
		o, best := options[i], options[kept[len(kept)-1]]
		if o.effect <= best.effect {
			places[i] = Efficiency{Dominated, best.name, math.NaN()}
			if o.effect == best.effect && o.cost == best.cost {
				places[i].Status = Equivalent
			}
			continue
		}
		for len(kept) > 1 && o.icer(best) < places[kept[len(kept)-1]].ICER {
			places[kept[len(kept)-1]] = Efficiency{ExtendedlyDominated, "", math.NaN()}
			kept = kept[:len(kept)-1]
			best = options[kept[len(kept)-1]]
		}
		places[i] = Efficiency{OnFrontier, best.name, o.icer(best)}
		kept = append(kept, i)
	}
	return places
}
