package prevention

import (
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// therapeuticKey is a scenario's list of entries, and names their programme.
const therapeuticKey = "therapeutic_vaccination"

// maxTherapeuticDoses is the length of the longest course of a therapeutic vaccine.
const maxTherapeuticDoses = 2

// Therapeutic is a vaccine that ends infections which a woman already has.
type Therapeutic struct {
	Genotypes []int `json:"genotypes"`
	// Clears is the share of infections that end after two doses, in the states infection, cin1, cin2 and cin3.
	Clears  [4]Efficacy `json:"clears"`
	OneDose float64     `json:"one_dose"` // the share of that which one dose gives
	// Immunity is the share of the cured who are then immune to that genotype for life.
	Immunity     float64 `json:"immunity"`
	LostWithHIV  float64 `json:"lost_with_hiv,omitempty"`
	Hypothetical bool    `json:"hypothetical"`
	Source       string  `json:"source"`
	Price        Amount  `json:"price"` // US dollars a dose, without delivery
	PriceSource  string  `json:"price_source"`
	Purchase
}

func (c Catalogue) isTherapeutic(name string) bool {
	_, is := c.Therapeutic[name]
	return is
}

// infectionKeys are the states of an infection on which a vaccine can act.
func infectionKeys() []string { return stateKeys()[1:5] }

func (r *reader) therapeutic(n *yamlfile.Node, like *Therapeutic, origin string) Therapeutic {
	f := r.fields(n, "like", "genotypes", "clears", "one_dose", "immunity", "with_hiv", "hypothetical", "price", "wastage", "donor_share", "source")
	t := Therapeutic{OneDose: 1, Hypothetical: true}
	if like != nil {
		t = *like
	} else if f["genotypes"] == nil || f["clears"] == nil || f["price"] == nil {
		r.fail(n, "a new therapeutic vaccine needs genotypes, clears and price, or `like:` with the name of one to start from")
	}
	if t.Genotypes = r.genotypes(f["genotypes"], t.Genotypes); slices.Contains(t.Genotypes, 6) || slices.Contains(t.Genotypes, 11) {
		r.fail(f["genotypes"], "6 and 11 cause warts and not cancer; a therapeutic vaccine acts on high-risk genotypes only")
	}
	// One share stands for every state. A state's own is a share, or shares by genotype.
	for i, state := range infectionKeys() {
		value := f["clears"]
		if value != nil && value.Kind == yamlfile.Mapping {
			value = r.fields(value, infectionKeys()...)[state]
		}
		t.Clears[i] = r.efficacy(value, t.Clears[i], func(g int) bool { return slices.Contains(t.Genotypes, g) }, "genotypes")
	}
	if f["one_dose"] != nil && f["one_dose"].Kind == yamlfile.Mapping {
		r.fail(f["one_dose"], "for a therapeutic vaccine it is the share of clears that one dose gives, such as 50%%")
	}
	t.OneDose = r.share(f["one_dose"], t.OneDose)
	if efficacy := r.fields(f["with_hiv"], "efficacy")["efficacy"]; efficacy != nil {
		t.LostWithHIV = 1 - r.share(efficacy, 1)
	}
	if f["hypothetical"] != nil {
		t.Hypothetical = r.flag(f["hypothetical"])
	}
	t.Immunity = r.share(f["immunity"], t.Immunity)
	r.terms(f, "therapeutic_vaccines", n.Key, t.terms())
	t.Source = r.source(f, t.Source, origin)
	return t
}

func (t Therapeutic) forEngine() *engine.Vaccine {
	effect := &engine.Therapeutic{Clears: make([][engine.Genotypes][4]float64, maxTherapeuticDoses), Immunity: t.Immunity, LostWithHIV: t.LostWithHIV}
	for g, number := range engine.GenotypeNumbers() {
		for state := 0; state < len(t.Clears) && slices.Contains(t.Genotypes, number); state++ {
			share := t.Clears[state].of(number, 1)
			effect.Clears[0][g][state], effect.Clears[1][g][state] = t.OneDose*share, share
		}
	}
	return &engine.Vaccine{Therapeutic: effect}
}

func (t Therapeutic) describe() (text string) {
	if t.Hypothetical {
		text = "Hypothetical. "
	}
	var shares []string
	for i, e := range t.Clears {
		shares = append(shares, e.describe()+" with "+stateWords()[i+1])
	}
	text += fmt.Sprintf("Against %s. Two doses end the infection in %s, and one has %s of that effect. %s of the cured are then immune.",
		listNumbers(t.Genotypes), list(shares), percent(t.OneDose), percent(t.Immunity))
	if t.LostWithHIV > 0 {
		text += " With HIV it has " + percent(1-t.LostWithHIV) + " of its effect."
	}
	return text
}

func (r *reader) therapeutics(f yamlfile.Fields, p *Programmes, c Catalogue, start int) {
	for _, n := range r.entries(f[therapeuticKey]) {
		if len(c.Therapeutic) == 0 {
			r.fail(n, "edition 1 has no therapeutic vaccines; use edition 2, or define one under therapeutic_vaccines")
		}
		p.Therapeutic = append(p.Therapeutic, r.vaccination(n, c, start, true))
	}
}

// asVaccination returns the therapeutic entries where the planner of vaccination looks for its own. No dose cap holds for them.
func (p Programmes) asVaccination() Programmes { return Programmes{Vaccination: p.Therapeutic} }

func (p Programmes) checkTherapeutic(c Catalogue) error {
	return checkEntries(p.Therapeutic, names(c.Therapeutic))
}

func (p Programmes) offerTherapeutic(s Setting, into *engine.Scenario) ([]Coverage, error) {
	return p.asVaccination().offerAs(therapeuticKey, s, into), nil
}

func (p Programmes) describeTherapeutic() (sentences []string) {
	for _, v := range p.Therapeutic {
		sentences = append(sentences, v.describe("therapeutic vaccine", "women"))
	}
	return sentences
}

func (p Programmes) therapeuticWarnings(s Setting) []string {
	return p.asVaccination().warningsAs(therapeuticKey, s)
}
