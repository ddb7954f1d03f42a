package prevention

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

// algorithm reads a draft's steps, and checks how they lead to each other.
func (r *reader) algorithm(d draft, c Catalogue) Algorithm {
	a := Algorithm{Steps: r.steps(d, d.steps, d.steps, c), Source: d.source}
	if len(d.withHIV) > 0 {
		a.WithHIV = r.steps(d, merge(d.steps, d.withHIV), d.withHIV, c)
	}
	a.Remarks = r.remarks(d, a.Steps)
	return a
}

// remarks names the changes of a draft that an inherited with_hiv overrides, and the inherited branches that a changed test has lost.
func (r *reader) remarks(d draft, steps []Step) (remarks []string) {
	for _, s := range steps {
		written, changed := fieldsOf(d.steps, s.Name), fieldsOf(d.withHIV, s.Name)
		for _, key := range slices.Sorted(maps.Keys(written)) {
			if was := changed[key]; d.own[written[key]] && was != nil && !d.own[was] && was.Kind == yamlfile.Scalar && !says(written[key], r.text(was, "")) {
				remarks = append(remarks, fmt.Sprintf("keeps %s: %s at the step %q for women with HIV; give it under with_hiv too, to change it or to confirm it", key, r.text(was, ""), s.Name))
			}
			if s.Kind == testStep && !d.own[written[testStep]] && slices.Contains(branchKeys(), key) && s.Next[key] == "" {
				remarks = append(remarks, fmt.Sprintf("has lost the branch %s of its step %q, which the study's %s cannot report", key, s.Name, s.Product))
			}
		}
	}
	return remarks
}

// steps reads one variant, and leaves out the inherited steps that no woman reaches. Its own among needed must be reached.
func (r *reader) steps(d draft, written, needed []draftStep, c Catalogue) []Step {
	var all []string
	for _, s := range written {
		all = append(all, s.name)
	}
	if r.err != nil {
		return nil
	}
	start := r.oneOf(d.start, all[0], all...)
	var steps []Step
	for _, s := range written {
		steps = append(steps, r.step(d, s, all, c))
	}
	if r.err != nil {
		return nil
	}
	keyOf := func(name string) *yamlfile.Node { return written[slices.Index(all, name)].key }
	used := reached(steps, start, func(Step) bool { return true })
	for _, s := range needed {
		if d.own[s.key] && indexOf(used, s.name) < 0 {
			r.fail(s.key, "no woman reaches the step %q from the first, %q; name it in a branch of another step, or leave it out", s.name, start)
		}
	}
	if len(used) > engine.MaxSteps {
		r.fail(d.at(written[len(written)-1].key), "with the steps that it starts from there are %d, above the limit of %d", len(used), engine.MaxSteps)
		return nil
	}
	if first := used[0]; first.Kind == waitStep || first.Loss != nil {
		r.fail(d.at(d.start, keyOf(start)), "the first step, %q, can have no wait and no loss, since the entry's coverage says who comes; for a recall to it, put the loss on the wait", start)
	}
	if loop := (Setting{Catalogue: c}).withSupplies().algorithmOf(used, nil).Loop(); loop != nil {
		var path []string
		var places []*yamlfile.Node
		for _, i := range loop {
			path, places = append(path, used[i].Name), append(places, keyOf(used[i].Name))
		}
		slices.Reverse(places) // the last step closes the loop
		r.fail(d.at(places...), "%s > %s is a loop without a wait, which a woman could go round for ever; put a step such as {wait: 12 months, next: %[2]s} in it", strings.Join(path, " > "), path[0])
	}
	for _, s := range used {
		if s.Kind != vaccineStep || s.Everyone {
			continue
		}
		unvaccinated := reached(used, start, func(other Step) bool {
			return other.Kind != vaccineStep || c.isTherapeutic(other.Product) != c.isTherapeutic(s.Product)
		})
		if indexOf(unvaccinated, s.Name) < 0 {
			r.fail(d.at(keyOf(s.Name)), "every woman who reaches the step %q has had a dose, and it is for the unvaccinated; give it eligible: everyone, or give the earlier step doses: 2", s.Name)
		}
	}
	return used
}

// reached lists the steps that women reach from one, which comes first, by way of those that they can pass.
func reached(steps []Step, start string, passes func(Step) bool) []Step {
	found := []Step{steps[indexOf(steps, start)]}
	for i := 0; i < len(found); i++ {
		for _, key := range branchKeys() {
			if next := found[i].Next[key]; next != "" && next != end && passes(found[i]) && indexOf(found, next) < 0 {
				found = append(found, steps[indexOf(steps, next)])
			}
		}
	}
	return found
}

func (r *reader) step(d draft, written draftStep, all []string, c Catalogue) Step {
	f, kinds := written.fields, kindsIn(written.fields)
	if len(kinds) == 0 {
		r.fail(d.at(written.key), "the step %q does nothing; give it one of test, treatment, vaccine and wait", written.name)
		return Step{}
	}
	s := Step{Name: written.name, Kind: kinds[0], Next: map[string]string{}}
	allowed := []string{s.Kind, "loss"}
	if f["loss"] != nil && !says(f["loss"], "none") {
		s.Loss = new(r.share(f["loss"], 0))
	}
	if s.Kind == waitStep {
		const longest = 50
		s.Weeks = int(math.Round(r.years(f[waitStep], 0, longest) * weeksPerYear))
	} else {
		if len(c.productsOf(s.Kind)) == 0 {
			r.fail(f[s.Kind], "edition 1 has no treatments by name; define one under treatments")
		}
		s.Product = r.oneOf(f[s.Kind], "", c.productsOf(s.Kind)...)
		s.Visit = r.oneOf(f["visit"], map[bool]string{true: "new", false: "same"}[s.Loss != nil], "new", "same") == "new"
		allowed = append(allowed, "visit")
	}
	if s.Kind == vaccineStep {
		s.Course, allowed = r.course(f, c.isTherapeutic(s.Product), 1, c.isTherapeutic(s.Product)), append(allowed, courseKeys()...)
		if slices.ContainsFunc(s.LaterDoses, func(dose LaterDose) bool { return len(dose.Coverage) > 1 }) {
			r.fail(d.at(written.key), "in a step, a later dose has one coverage for all years")
		}
	}
	if f["hpv_16_18"] != nil {
		s.Next["hpv_16_18"] = end // asks for genotyping
	}
	branches := c.branches(s)
	clear(s.Next)
	for _, b := range branches {
		if allowed = append(allowed, b.key); f[b.key] != nil {
			s.Next[b.key] = r.nextStep(f[b.key], all)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(f)) {
		if d.own[f[key]] && !slices.Contains(allowed, key) {
			r.fail(f[key], "%s", whyNoKey(s, key, slices.Compact(allowed)))
		}
	}
	if s.Kind == waitStep && s.Next["next"] == "" {
		r.fail(d.at(written.key), "the wait %q leads nowhere; say with next what she comes back for", written.name)
	}
	return s
}

func (r *reader) nextStep(n *yamlfile.Node, all []string) string {
	if r.err != nil {
		return end
	}
	next, err := n.OneOf(append(slices.Clone(all), end)...)
	if err != nil && n.Kind == yamlfile.Scalar {
		text, _ := n.Text()
		r.fail(n, "there is no step %q; the steps are %s, and %q ends the pathway%s", text, list(all), end, usererr.Suggest(text, all))
	}
	r.check(err)
	return next
}

func whyNoKey(s Step, key string, allowed []string) string {
	switch {
	case s.Kind == testStep && key == "hpv_16_18":
		return s.Product + " does not look for HPV 16 or 18"
	case s.Kind == testStep && (key == "ascus" || key == "lsil"):
		return "only cytology of the published accuracy grades its results, and " + s.Product + " is positive or negative"
	case s.Kind == treatmentStep && key == "unfit":
		return "every woman is fit for " + s.Product + "; say who is not with unfit under treatments"
	}
	return "this step is a " + s.Kind + ", whose keys are " + list(allowed)
}
