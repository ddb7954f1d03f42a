package prevention

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// The kinds of item that a scenario buys.
const (
	DoseItem        = "dose"
	TherapeuticItem = "therapeutic_dose"
	TestItem        = "test"
)

// Purchase says how a vaccine is bought. What a product leaves nil, it takes from the study's costs.
type Purchase struct {
	Wastage    Series `json:"wastage,omitempty"`     // the share of the doses bought that are never given
	DonorShare Series `json:"donor_share,omitempty"` // of the price, and of no delivery
}

func (p Purchase) isZero() bool { return p.Wastage == nil && p.DonorShare == nil }

func (r *reader) purchase(f yamlfile.Fields, p Purchase) Purchase {
	for _, in := range []input[Series]{{key: "wastage", value: &p.Wastage}, {key: "donor_share", value: &p.DonorShare}} {
		if f[in.key] != nil {
			*in.value = r.coverage(f[in.key])
		}
	}
	if slices.ContainsFunc(p.Wastage, func(p Point) bool { return p.Value >= 1 }) {
		r.fail(f["wastage"], "it is the share of the doses bought that are never given, so it is under 100%%; for a wastage factor of 1.05 write 4.76%%")
	}
	return p
}

// EntryCosts are an entry's own. They change nothing that is simulated.
type EntryCosts struct {
	Delivery *Amount `json:"delivery,omitempty"` // of one dose, in place of the study's
	StartUp  *Amount `json:"start_up,omitempty"` // paid once, in the entry's first year
}

// entryCosts names a range by its ends, so that an entry which stands in several scenarios is high or low in all of them together.
func (r *reader) entryCosts(f yamlfile.Fields, c EntryCosts) EntryCosts {
	for _, in := range []struct {
		key    string
		most   float64
		amount **Amount
	}{{"delivery", 1e7, &c.Delivery}, {"start_up", 1e12, &c.StartUp}} {
		if f[in.key] == nil {
			continue
		}
		a := r.dollarsUpTo(in.most, f[in.key], Amount{}, "", new(string))
		if *in.amount = &a; a.Range != nil {
			a.Range.Name = fmt.Sprintf("%s of %s to %s", in.key, a.Range.Low.describe(inFull), a.Range.High.describe(inFull))
		}
	}
	return c
}

func (c EntryCosts) describe() (text string) {
	if c.Delivery != nil {
		text += " Delivering a dose costs " + c.Delivery.describe(inDollars) + "."
	}
	if c.StartUp != nil {
		text += " Starting it costs " + c.StartUp.describe(inDollars) + "."
	}
	return text
}

// Tariff is what one item costs. A test has only a price.
type Tariff struct {
	Price, Delivery Amount
	Purchase
}

// Bought returns how many are bought for each that is given in a year.
func (t *Tariff) Bought(year int) float64 { return 1 / (1 - t.Wastage.or(0, year)) }

// Donor returns the share of the price that a donor pays in a year.
func (t *Tariff) Donor(year int) float64 { return t.DonorShare.or(0, year) }

// Cost returns that of one that is given in a year, to a hundredth of a cent as in the programme table.
func (t *Tariff) Cost(year int) float64 {
	return math.Round((float64(t.Price.At(year)*t.Bought(year))+t.Delivery.At(year))*1e4) / 1e4
}

// Tariff returns that of one of a scenario's items.
func (c Catalogue) Tariff(p Programmes, item engine.ItemName) Tariff {
	if item.Kind == TestItem {
		return Tariff{Price: c.Tests[item.Product].Cost}
	}
	t := Tariff{c.Vaccines[item.Product].Price, c.Costs.Delivery, c.Vaccines[item.Product].Purchase}
	if therapeutic, is := c.Therapeutic[item.Product]; is {
		t.Price, t.Purchase = therapeutic.Price, therapeutic.Purchase
	}
	if t.Wastage == nil {
		t.Wastage = c.Costs.Wastage
	}
	if t.DonorShare == nil {
		t.DonorShare = c.Costs.DonorShare
	}
	for _, e := range p.entries() {
		if e.name() == item.Entry {
			t.Delivery = *cmp.Or(e.doses().Delivery, &t.Delivery)
		}
	}
	return t
}

// StartUp is a cost that is paid once.
type StartUp struct {
	Year int
	Cost Amount
}

// StartUps lists those of the entries.
func (p Programmes) StartUps() (all []StartUp) {
	for _, e := range p.entries() {
		for _, s := range []*Schedule{e.Schedule, e.atVisit} {
			if s != nil && s.StartUp != nil {
				all = append(all, StartUp{s.From, *s.StartUp})
			}
		}
	}
	return all
}

// item returns the number by which the engine counts a product of an entry, which may be "".
func (s Setting) item(kind, product, entry string) int {
	name, items := engine.ItemName{Kind: kind, Product: product, Entry: entry}, &s.supplies.items
	if !slices.Contains(*items, name) {
		*items = append(*items, name)
	}
	return 1 + slices.Index(*items, name)
}

// doseItem is that of a vaccine of either kind.
func (s Setting) doseItem(vaccine, entry string) int {
	if s.Catalogue.isTherapeutic(vaccine) {
		return s.item(TherapeuticItem, vaccine, entry)
	}
	return s.item(DoseItem, vaccine, entry)
}

// pricedItems lists those that the scenario's offers have asked for.
func (s Setting) pricedItems(p Programmes) (items []engine.Item) {
	for _, name := range s.supplies.items {
		item, tariff := engine.Item{ItemName: name}, s.Catalogue.Tariff(p, name)
		for year := s.Start; year <= s.End; year++ {
			item.Costs = append(item.Costs, tariff.Cost(year))
		}
		items = append(items, item)
	}
	return items
}
