package plan

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"hpvmicro/internal/plan/prevention"
)

// Departures says what keeps s from being an old study with more sets, replicates or scenarios. It is empty if every old run is part of one of its own.
func (s *Study) Departures(old *Study) (reasons []string) {
	if s.Edition.Number() != old.Edition.Number() || s.Country.Name != old.Country.Name {
		return s.Differences(old)
	}
	for _, n := range []struct {
		key         string
		there, here int
	}{{"sets", old.Sets, s.Sets}, {"replicates", old.Replicates, s.Replicates}} {
		if n.here < n.there {
			reasons = append(reasons, fmt.Sprintf("%s is %d there and only %d here", n.key, n.there, n.here))
		}
	}
	last := -1
	for _, scenario := range old.Scenarios {
		switch i := slices.Index(s.Names(), scenario.Name); {
		case i < 0:
			reasons = append(reasons, fmt.Sprintf("the scenario %q is missing here", scenario.Name))
		case !sameJSON(s.Scenarios[i].Programmes, scenario.Programmes):
			reasons = append(reasons, fmt.Sprintf("the scenario %q has changed, so it needs a new name beside the old one", scenario.Name))
		case i < last:
			reasons = append(reasons, fmt.Sprintf("the scenario %q has moved before another old one, and --comparator does that without a run", scenario.Name))
		default:
			last = i
		}
	}
	// What may grow is put back, and then nothing must differ.
	part := *s
	part.Sets, part.Replicates, part.Precision, part.Scenarios = old.Sets, old.Replicates, old.Precision, old.Scenarios
	part.ParameterSets = slices.Concat(s.ParameterSets[:min(old.Sets, s.Sets)], old.ParameterSets[min(old.Sets, s.Sets):])
	c, was := &part.Catalogue, &old.Catalogue
	c.Vaccines, c.Tests, c.Therapeutic = among(c.Vaccines, was.Vaccines), among(c.Tests, was.Tests), among(c.Therapeutic, was.Therapeutic)
	c.Treatments, c.Algorithms = among(c.Treatments, was.Treatments), among(c.Algorithms, was.Algorithms)
	c.Variants = slices.DeleteFunc(slices.Clone(c.Variants), func(v prevention.Variant) bool {
		return !slices.ContainsFunc(was.Variants, func(other prevention.Variant) bool { return reflect.DeepEqual(v, other) })
	})
	if reasons = append(reasons, part.Differences(old)...); len(reasons) == 0 && old.FitsRelease1() != s.FitsRelease1() {
		reasons = append(reasons, "one of the two has only the keys of release 1, and so tables of format version 1, which lack columns of the other's")
	}
	return reasons
}

// among keeps the products whose names the others have.
func among[P any](products, others map[string]P) map[string]P {
	kept := maps.Clone(products)
	maps.DeleteFunc(kept, func(name string, _ P) bool { _, has := others[name]; return !has })
	return kept
}

func sameJSON(a, b prevention.Programmes) bool {
	first, _ := json.Marshal(a) // what was read can be written
	second, _ := json.Marshal(b)
	return slices.Equal(first, second)
}
