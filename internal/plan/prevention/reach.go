package prevention

import "slices"

// negligible is a share too small to be worth an offer, and larger than the arithmetic's rounding.
const negligible = 1e-9

// takers are the people of a cohort who take an offer: those whose uniform draw of some key is below a bound.
// Offers with one key therefore reach the same people, and offers with different keys reach independent ones.
type takers struct {
	key   int
	below float64
}

// reach is the people who take any of several offers. It has one element for each key.
type reach []takers

func (r reach) below(key int) float64 {
	if i := slices.IndexFunc(r, func(t takers) bool { return t.key == key }); i >= 0 {
		return r[i].below
	}
	return 0
}

// with returns a new reach that has more takers.
func (r reach) with(t takers) reach {
	t.below = max(t.below, r.below(t.key))
	return append(slices.DeleteFunc(slices.Clone(r), func(old takers) bool { return old.key == t.key }), t)
}

// missedByOthers returns the share that the offers with other keys miss: Π (1 − below).
func (r reach) missedByOthers(key int) float64 {
	missed := 1.0
	for _, t := range r {
		if t.key != key {
			missed = float64(missed * (1 - t.below)) // the conversion forbids a fused multiply-add
		}
	}
	return missed
}

// share returns the share of the cohort that is reached.
func (r reach) share() float64 {
	if len(r) == 1 {
		return r[0].below
	}
	return 1 - r.missedByOthers(-1)
}

// needed returns the bound on one key's draw at which the share reached is target, or as near as it can be.
func (r reach) needed(key int, target float64) float64 {
	switch missed := r.missedByOthers(key); missed {
	case 0:
		return 0
	case 1:
		return min(target, 1)
	default:
		return min(1-(1-target)/missed, 1)
	}
}
