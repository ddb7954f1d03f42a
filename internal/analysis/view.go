package analysis

import (
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Options are the reader's choices, which need no new run. The zero value gives the study's own.
type Options struct {
	Standard   string // a name from [configs.Standards]
	Counted    bool   // passes over the estimates
	Comparator string // a scenario's name
	// Economics holds other prices, weights and rates: see [plan.Study.View].
	Economics *yamlfile.Node
	// KeepSets holds one country's sets in memory for [Summary.SetRows]. Those of several countries would not fit.
	KeepSets bool
}

// StandardNames lists what [Options] accepts, with the default first.
func StandardNames() (names []string) {
	for _, s := range configs.Standards() {
		names = append(names, s.Name)
	}
	return names
}

func (o Options) standard() (configs.Standard, error) {
	names := StandardNames()
	i := slices.Index(names, strings.ReplaceAll(strings.ToLower(o.Standard), "_", "-"))
	if i < 0 && o.Standard != "" {
		return configs.Standard{}, usererr.New("--standard: %q is not one of %s%s", o.Standard, strings.Join(names, ", "), usererr.Suggest(o.Standard, names))
	}
	return configs.Standards()[max(i, 0)], nil
}

// changes says in words how the options depart from the stored study, or is empty.
func (o Options) changes(view *plan.Study) string {
	var parts []string
	if first := view.Scenarios[0].Name; first != view.Stored().Scenarios[0].Name {
		parts = append(parts, "the comparator "+first)
	}
	if o.Economics != nil {
		parts = append(parts, o.Economics.String())
	}
	return strings.Join(parts, ", and ")
}

// viewed is a folder as a reader has chosen to see it.
type viewed struct {
	*accounts
	folder   *results.Folder
	warnings []string // the folder's, and those about the options
}

func (o Options) view(folder *results.Folder) (*viewed, error) {
	standard, err := o.standard()
	if err != nil {
		return nil, err
	}
	study, warnings, err := folder.Study.View(o.Comparator, o.Economics)
	if err != nil {
		return nil, err
	}
	return &viewed{newAccounts(study, standard, o.Counted), folder, slices.Concat(folder.Warnings, warnings)}, nil
}

// readYears gives a run's years with the comparator first, and so holds back the scenarios that are stored before it.
func (v *viewed) readYears(run plan.Run, visit func(*engine.Year) error) error {
	held := make([]engine.Year, slices.Index(v.folder.Study.Names(), v.study.Scenarios[0].Name))
	return v.folder.ReadYears(run, func(y *engine.Year) error {
		if y.Scenario < len(held) {
			held[y.Scenario] = *y
			held[y.Scenario].Scenario++
			return nil
		}
		if y.Scenario > len(held) {
			return visit(y)
		}
		y.Scenario = 0
		err := visit(y)
		for i := 0; i < len(held) && err == nil; i++ {
			err = visit(&held[i])
		}
		return err
	})
}
