package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// unmetDemandLimit is the share of sought partners that may go unfound without a warning.
const unmetDemandLimit = 0.05

// Gaps returns those of the folder's warnings that name its missing runs.
func (f *Folder) Gaps() (warnings []string) {
	if len(f.harmed) > 0 {
		warnings = append(warnings, "files were deleted or changed after they were written, for "+f.Study.Describe(f.harmed))
	}
	if len(f.Missing) > 0 {
		warnings = append(warnings, fmt.Sprintf("the ensemble is unfinished: %d of %d runs are missing (%s); run the study into this folder again to add them",
			len(f.Missing), len(f.Missing)+len(f.Complete), f.Study.Describe(f.Missing)))
	}
	return warnings
}

func runWarnings(records []Record) []string {
	losses := map[int]int{}
	withLosses, withShortage, worst := 0, 0, 0.0
	for _, r := range records {
		for _, genotype := range r.LostGenotypes {
			losses[genotype]++
		}
		withLosses += min(1, len(r.LostGenotypes))
		if unmet := float64(r.UnmetDemand) / float64(max(1, r.Demand)); unmet > unmetDemandLimit {
			withShortage, worst = withShortage+1, max(worst, unmet)
		}
	}
	var warnings []string
	if withLosses > 0 {
		var counts []string
		for _, genotype := range slices.Sorted(maps.Keys(losses)) {
			counts = append(counts, fmt.Sprintf("%d in %d", genotype, losses[genotype]))
		}
		warnings = append(warnings, fmt.Sprintf("genotypes died out with no programme in %d of %d runs (HPV %s), so their disease is understated; use more agents",
			withLosses, len(records), strings.Join(counts, ", ")))
	}
	if withShortage > 0 {
		warnings = append(warnings, fmt.Sprintf("in %d of %d runs over %.0f%% of the partners that women sought were not found (at worst %.0f%%), so there are fewer partnerships than the parameters ask for; use more agents, or check the behaviour parameters",
			withShortage, len(records), 100*unmetDemandLimit, 100*worst))
	}
	return warnings
}
