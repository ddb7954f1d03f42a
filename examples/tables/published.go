package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/store/results"
	"hpvmicro/study"
)

// settledYears are the last of a study, by when its cohorts have been screened all their lives.
// The simulated population is stationary, so its counts in them are those of a cohort's lifetime.
const settledYears = 40

// replica is a study after the design of a published one.
type replica struct {
	name, title, setting string
	// entry gives an algorithm's ages and group.
	entry   func(algorithm int) string
	withHIV bool
}

func replicas() []replica {
	return []replica{
		{"simms-2023", "All women, India", "country: india", func(algorithm int) string {
			if algorithm == 1 || algorithm == 3 {
				return "ages: [30, 33, 36, 39, 42, 45, 48]"
			}
			return "ages: [30, 35, 40, 45, 50]"
		}, false},
		{"hall-2023", "Women with HIV, Uganda", "country: uganda\nhiv: {incidence_per_1000: 5}", func(int) string {
			return "ages: [25, 28, 31, 34, 37, 40, 43, 46, 49], hiv: positive"
		}, true},
	}
}

// variants are the ways in which each algorithm is run. The second is nearest to the published designs.
func variants() []string {
	return []string{"attendance: same", "attendance: independent", "attendance: independent, loss: 0"}
}

const algorithms = 7

func (r replica) study() []byte {
	text := fmt.Appendf(nil, "%s\nend: 2124\nparameters: {screening_ever: 0}\nscenarios:\n  - name: none\n", r.setting)
	for algorithm := 1; algorithm <= algorithms; algorithm++ {
		for i, variant := range variants() {
			text = fmt.Appendf(text, "  - {name: who-%d-%d, screening: [{algorithm: who-%[1]d, %[3]s, coverage: 70%%, %[4]s}]}\n", algorithm, i+1, r.entry(algorithm), variant)
		}
	}
	return text
}

// lifetime holds a scenario's counts in the settled years of all runs.
type lifetime struct {
	deaths, personYears           [engine.Bands]float64
	treatments, retests, positive float64
}

func (l *lifetime) add(y *engine.Year, withHIV bool) {
	for band := range engine.Bands {
		for _, c := range y.Population[engine.Female][band] {
			l.deaths[band], l.personYears[band] = l.deaths[band]+float64(c.CancerDeaths), l.personYears[band]+c.PersonYears
		}
		if c := y.HIV[engine.Female][band][engine.HIVNegative]; withHIV {
			l.deaths[band], l.personYears[band] = l.deaths[band]-float64(c.CancerDeaths), l.personYears[band]-c.PersonYears
		}
	}
	for _, c := range y.Programme[engine.Female] {
		l.treatments += float64(c.Treatments)
	}
	for i := 0; y.Steps != nil && i < len(*y.Steps); i++ {
		if c := (*y.Steps)[i]; c.Step == "test-of-cure" {
			l.retests, l.positive = l.retests+float64(c.Entered), l.positive+float64(c.Left[engine.Positive]+c.Left[engine.Positive1618])
		}
	}
}

// totals returns the deaths, and their rate on the world female 2015 standard.
func (l *lifetime) totals() (deaths, standardised float64) {
	const childBands = 2
	for band, weight := range configs.Standards()[0].Weights[childBands:] {
		if deaths += l.deaths[band]; l.personYears[band] >= 1 {
			standardised += weight * l.deaths[band] / l.personYears[band]
		}
	}
	return deaths, standardised
}

// published makes the table that docs/findings.md sets beside the WHO's modelling (Simms et al. and Hall et al., Nat Med 2023).
//
// It follows their designs: no other screening, no vaccination, and 70% of women at each round, drawn afresh. Mortality is on the world
// female 2015 standard. A summary's treatments per death averted are higher than these, since they are for a growing population and stop at the study's end.
func (s settings) published(ctx context.Context, progress io.Writer) (*table, error) {
	t := &table{headings: []string{"Study", "Women", "Algorithm"}, note: "Counts are of a cohort's lifetime, with 70% of women at each round, drawn afresh."}
	for _, r := range replicas() {
		fmt.Fprintln(progress, r.name)
		replica, err := study.Parse(r.name+".yaml", r.study(), s.overrides)
		if err != nil {
			return nil, err
		}
		dir := filepath.Join(s.out, r.name)
		if _, err := replica.Run(ctx, dir, study.Options{}); err != nil {
			return nil, err
		}
		folder, err := results.Open(dir)
		if err != nil {
			return nil, err
		}
		lives := make([]lifetime, len(folder.Study.Scenarios))
		for _, record := range folder.Complete {
			if err := folder.ReadYears(record.Run, func(y *engine.Year) error {
				if y.Year > folder.Study.End-settledYears {
					lives[y.Scenario].add(y, r.withHIV)
				}
				return nil
			}); err != nil {
				return nil, err
			}
		}
		addReplica(t, r, folder.Study.Sets, lives)
	}
	return t, nil
}

func addReplica(t *table, r replica, sets int, lives []lifetime) {
	deaths, rate := lives[0].totals()
	t.note += fmt.Sprintf(" %s has %d parameter sets, with %.0f simulated deaths under no screening.", r.name, sets, deaths)
	of := func(algorithm, variant int) *lifetime { return &lives[1+(algorithm-1)*len(variants())+variant] }
	for algorithm := 1; algorithm <= algorithms; algorithm++ {
		t.rows = append(t.rows, row{"Study": r.name, "Women": r.title, "Algorithm": fmt.Sprint("who-", algorithm)})
		fall := func(variant int) string {
			_, own := of(algorithm, variant).totals()
			return fmt.Sprintf("%.0f%%", 100*(1-own/rate))
		}
		l := of(algorithm, 1)
		left, _ := l.totals()
		t.set("Fall in mortality", fall(1))
		t.set("With the same women at each round", fall(0))
		t.set("With nobody lost", fall(2))
		t.set("Treatments per death averted", fmt.Sprintf("%.1f", l.treatments/(deaths-left)))
		t.set("Treatments against who-2", fmt.Sprintf("%.2f", l.treatments/of(2, 1).treatments))
		t.set("Positive a year after treatment", fmt.Sprintf("%.0f%%", 100*l.positive/l.retests))
	}
}
