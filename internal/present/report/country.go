package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// WriteCountry writes what is known of a country in a year, before any run, as a part of another document.
func WriteCountry(w io.Writer, c *configs.Country, year int) error {
	p := page.New(c.Name, "")
	women := 0.0
	for age := range configs.AgeGroups * 5 {
		women += c.People(year, engine.Female, age)
	}
	facts := []page.Fact{{Label: "Grade of the data", Value: c.Grade(), Detail: "from A, the best, to D"}}
	_, borrowed := c.StandIns[configs.CancerInput] // its observations are then its neighbours'
	for _, rate := range []column{{"New cancers", configs.CancerIncidence}, {"Deaths", configs.CancerMortality}} {
		if rates := c.SegiRates(rate.measure); len(rates) > 0 && !borrowed {
			newest := slices.MaxFunc(rates, byStudy)
			fact := page.Fact{Label: rate.heading + ", " + newest.Study, Value: number.Format(*newest.Value), Detail: "per 100,000 women, on GLOBOCAN's age standard"}
			world := c.Standardised(rate.measure, configs.WorldFemale2015())
			if i := slices.IndexFunc(world, newest.SameStudy); i >= 0 {
				fact.Detail += "; " + number.Format(*world[i].Value) + " on that of the results"
			}
			facts = append(facts, fact)
		}
	}
	facts = append(facts, page.Fact{Label: "Women and girls", Value: number.Format(women), Detail: fmt.Sprintf("projected for %d", year)})
	p.Facts(facts...)
	hiv := "HIV is not simulated."
	if c.HasHIV() {
		hiv = fmt.Sprintf("%g%% of adults of 15-49 have HIV, which the model simulates.", c.AdultHIV())
	}
	p.List(c.DescribeData(), c.DescribeProgramme(), fmt.Sprintf("%.0f%% of women are taken to be screened at some time today.", 100*c.Parameters["screening_ever"]), hiv)
	for _, warning := range c.Warnings() {
		p.Warning(sentence(warning))
	}
	if observed := c.Observed(configs.CancerIncidence); len(observed) > 0 && !borrowed {
		newest, series := slices.MaxFunc(observed, byStudy), observationSeries()
		for _, o := range observed {
			if o.SameStudy(newest) {
				addObservation(&series, middleAge(o.Measure, o.AgeMin, o.AgeMax), o)
			}
		}
		series.Name = strings.Replace(newest.Source, "globocan", "GLOBOCAN ", 1)
		p.Plot(chart.Plot{Title: "Cervical cancer by age, " + newest.Study, X: chart.Axis{Label: ageAxisName}, Y: chart.Axis{Label: "New cancers per 100,000 woman-years", Zero: true}, Series: []chart.Series{series}})
	}
	return p.RenderBlocks(w)
}

func byStudy(a, b configs.Observation) int { return cmp.Compare(a.Study, b.Study) }
