package prevention

import (
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// An entry's hiv key names one of two groups. A programme knows of HIV only in those on ART, so the second is everyone else.
const hivPositive, hivNegative = "positive", "negative"

// youngestOnART is the first age at which an offer can find anyone on ART, since the model has no infection under 15.
const youngestOnART = 16

// groupsOf returns the groups for each of which a list is planned: "" for everyone, unless an entry names one.
// Each plan takes its group for the whole cohort, and so does not know who has come into it.
func groupsOf[E interface{ group() string }](entries []E) []string {
	if slices.ContainsFunc(entries, func(e E) bool { return e.group() != "" }) {
		return []string{hivNegative, hivPositive}
	}
	return []string{""}
}

func (s Schedule) group() string { return s.HIV }

// isFor reports whether an entry makes offers to a group.
func (s Schedule) isFor(group string) bool { return s.HIV == "" || s.HIV == group }

// warnsIn reports whether an entry's warnings come from a group's plan. Those of an entry for everyone come from the larger group's.
func (s Schedule) warnsIn(group string) bool {
	return s.isFor(group) && (group != hivPositive || s.HIV != "")
}

func engineGroup(group string) engine.HIVGroup {
	return map[string]engine.HIVGroup{hivPositive: engine.KnownHIV, hivNegative: engine.NoKnownHIV}[group]
}

// describeGroup follows a word for people.
func describeGroup(group string) string {
	return map[string]string{hivPositive: " on ART for HIV", hivNegative: " not known to have HIV"}[group]
}

// RefuseHIV returns an error for the first of a scenario's entries that has the key hiv, with the reason that it cannot.
func RefuseHIV(scenario *yamlfile.Node, reason string) error {
	var r reader
	for _, key := range ScenarioKeys() {
		for _, entry := range r.anyFields(scenario)[key].Items() {
			if entry.Kind == yamlfile.Mapping && r.anyFields(entry)["hiv"] != nil {
				return r.anyFields(entry)["hiv"].Errorf("HIV is not simulated: %s", reason)
			}
		}
	}
	return nil
}

// WithoutHIV suits programmes to a country in which HIV is not simulated. Entries for people with HIV go, and the others are for everyone.
func (p Programmes) WithoutHIV() Programmes {
	return p.Filter(func(s *Schedule) (keep bool) {
		keep, s.HIV = s.HIV != hivPositive, ""
		return keep
	})
}

// WithHIV is how HIV, treated or not, limits a protection.
type WithHIV struct {
	Lost  float64 `json:"lost,omitempty"`  // the share of responders who have no protection
	Years float64 `json:"years,omitempty"` // from the last dose or from getting HIV, whichever is later; 0 sets no limit
}

func (r *reader) withHIV(n *yamlfile.Node, w WithHIV) WithHIV {
	f := r.fields(n, "efficacy", "duration")
	if f["efficacy"] != nil {
		w.Lost = 1 - r.share(f["efficacy"], 1)
	}
	d := r.duration(f["duration"], Duration{Years: w.Years})
	if w.Years = d.Years; d != (Duration{Years: d.Years}) {
		r.fail(f["duration"], "with HIV it is a fixed time, such as 10 years")
	}
	return w
}

func (w WithHIV) describe() (text string) {
	if w.Lost > 0 {
		text = " With HIV, " + percent(1-w.Lost) + " of those stay protected."
	}
	if w.Years > 0 {
		text += " With HIV it lasts " + Duration{Years: w.Years}.describe() + " at most."
	}
	return text
}

// WeakenedByHIV names the vaccines that protect people with HIV less.
func (c Catalogue) WeakenedByHIV() []string {
	return slices.DeleteFunc(c.productsOf(vaccineStep), func(name string) bool {
		protection := c.Vaccines[name].Protection
		return c.Therapeutic[name].LostWithHIV == 0 && !slices.ContainsFunc(protection[:], func(p Protection) bool { return p.WithHIV != WithHIV{} })
	})
}
