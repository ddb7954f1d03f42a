package study

import (
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

// View holds the reader's choices, which need no new simulation and change no stored run. The zero value gives the study's own.
type View struct {
	// Standard names the standard population for rates: one of configs.Standards.
	Standard string
	// Counted uses the cancers and deaths that were counted, also where the study has estimates of them.
	Counted bool
	// Comparator names the scenario with which the others are compared. It then comes first.
	Comparator string
	// Economics is the path of a file with other prices, costs, weights or rates, under the keys of a study file.
	Economics string
	// Discount and DiscountHealth replace the keys discount and discount_health, and are written as those are: "5%" or "0.05".
	Discount, DiscountHealth string
}

func (v View) options() (o analysis.Options, err error) {
	o = analysis.Options{Standard: v.Standard, Counted: v.Counted, Comparator: v.Comparator}
	if v.Economics != "" {
		if o.Economics, err = yamlfile.Load(v.Economics); err != nil {
			return o, err
		}
		if _, err := o.Economics.Pairs(); err != nil {
			return o, err
		}
		if o.Economics.Kind != yamlfile.Mapping {
			return o, usererr.New("%s is empty; write the prices to change, such as costs: {delivery: 2}", v.Economics)
		}
	}
	for _, rate := range [][3]string{{"discount", "--discount", v.Discount}, {"discount_health", "--discount-health", v.DiscountHealth}} {
		if rate[2] == "" {
			continue
		}
		if o.Economics == nil {
			o.Economics = &yamlfile.Node{}
		}
		o.Economics = o.Economics.With(rate[0], yamlfile.FromText(rate[1], rate[2]))
	}
	return o, nil
}
