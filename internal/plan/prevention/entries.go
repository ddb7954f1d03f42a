package prevention

import (
	"math"
	"slices"

	"hpvmicro/internal/input/yamlfile"
)

const (
	weeksPerYear = 52
	// entryAge is the age of a year's entrants, who get their offer as they enter.
	entryAge = 9
	// oldestAge is the last age at which an offer can be made.
	oldestAge = 99
	// maxEntries bounds each of a scenario's lists.
	maxEntries = 200
	// Under a dose cap the planner follows every record that a cohort's offers can leave. These bound
	// the vaccination entries, and those for everyone, so that it takes no more than seconds.
	maxCappedEntries, maxOpenEntries = 30, 10
)

// Vaccination is one entry of a scenario's list. It makes one offer to each person, unless it tops up.
type Vaccination struct {
	Vaccine string `json:"vaccine"`
	// ByYear is set where the study gives the vaccine by year. Vaccine is then its first.
	ByYear Products `json:"vaccine_by_year,omitempty"`
	Sex    string   `json:"sex"` // female, male or both
	Schedule
	Course
	// Current marks the country's own programme, which continue_current adds.
	Current bool `json:"current,omitempty"`
}

// Course says who can begin one, and what doses follow the first.
type Course struct {
	// Everyone makes the offer whatever a person's record, and not to the unvaccinated only.
	Everyone   bool        `json:"everyone,omitempty"`
	LaterDoses []LaterDose `json:"later_doses,omitempty"`
}

// LaterDose is a second or third dose.
type LaterDose struct {
	Weeks    int    `json:"weeks"`    // since the dose before
	Coverage Series `json:"coverage"` // of those who took the dose before, by the year when this one is due
}

func (r *reader) entries(n *yamlfile.Node) []*yamlfile.Node {
	if len(n.Items()) > maxEntries {
		r.fail(n, "%d entries are more than the limit of %d", len(n.Items()), maxEntries)
		return nil
	}
	return n.Items()
}

func (r *reader) coverage(n *yamlfile.Node) Series {
	return r.series(n, func(n *yamlfile.Node) float64 { return r.share(n, 0) })
}

func (r *reader) schedule(f yamlfile.Fields, youngest, start int, example string) Schedule {
	ages := r.ages(f["ages"], youngest, example)
	s := r.period(f, start)
	s.Ages, s.TopUp = ages, r.flag(f["top_up"])
	return s
}

func (r *reader) ages(n *yamlfile.Node, youngest int, example string) Spans {
	ages := r.spans(n, youngest, oldestAge, example)
	if len(ages) == 0 {
		r.fail(n, "give at least one age; write, for example, %s", example)
	}
	return ages
}

// period reads the keys of a schedule that are not about ages.
func (r *reader) period(f yamlfile.Fields, start int) Schedule {
	s := Schedule{
		From:       r.int(f["from"], start, firstYear, lastYear),
		To:         r.int(f["to"], 0, firstYear, lastYear),
		Pause:      r.spans(f["pause"], firstYear, lastYear, "2030, 2030-2032 or [2030, 2035-2036]"),
		Coverage:   r.coverage(f["coverage"]),
		HIV:        r.oneOf(f["hiv"], "", hivPositive, hivNegative),
		EntryCosts: r.entryCosts(f, EntryCosts{}),
	}
	for _, country := range f["countries"].Items() {
		s.Countries = append(s.Countries, r.text(country, ""))
	}
	switch {
	case r.err != nil:
	case f["countries"] != nil && s.Countries == nil:
		r.fail(f["countries"], "name at least one, or leave the key out")
	case s.From < start:
		r.fail(f["from"], "%d is before the study's start, %d; start the study earlier (start: %[1]d) to simulate the programme from its beginning", s.From, start)
	case s.To != 0 && s.To < s.From:
		r.fail(f["to"], "%d is before the programme's first year, %d", s.To, s.From)
	case slices.ContainsFunc(s.Pause, func(p Span) bool { return p.Last < s.From || (s.To != 0 && p.First > s.To) }):
		r.fail(f["pause"], "%s is not within the programme, which runs %s", s.Pause.describe(), s.describeYears())
	}
	return s
}

func (r *reader) vaccinations(f yamlfile.Fields, p *Programmes, c Catalogue, start int) {
	for _, entry := range r.entries(f["vaccination"]) {
		p.Vaccination = append(p.Vaccination, r.vaccination(entry, c, start, false))
	}
	const mostDoses = 1e10
	p.DoseCap = r.series(f["dose_cap"], func(n *yamlfile.Node) float64 {
		doses := r.float(n, 0, 0, mostDoses)
		if doses != math.Trunc(doses) {
			r.fail(n, "%g is not a whole number; the cap is in real doses a year, such as 500000", doses)
		}
		return doses
	})
	if p.Continues = r.flag(f[continueKey]); p.DoseCap != nil && len(p.Vaccination) == 0 && !p.Continues {
		r.fail(f["dose_cap"], "the scenario has no vaccination to cap")
	}
	if p.DoseCap != nil && len(groupsOf(p.Vaccination)) > 1 {
		r.fail(f["dose_cap"], "a cap cannot be planned for entries with hiv, since their doses depend on who starts ART; leave one of the two out")
	}
	open := slices.DeleteFunc(slices.Clone(p.Vaccination), func(v Vaccination) bool { return !v.Everyone })
	if p.DoseCap != nil && (len(p.Vaccination) > maxCappedEntries || len(open) > maxOpenEntries) {
		r.fail(f["dose_cap"], "there are %d vaccination entries, %d of them for everyone; under a cap the limits are %d and %d",
			len(p.Vaccination), len(open), maxCappedEntries, maxOpenEntries)
	}
}

func (r *reader) vaccination(n *yamlfile.Node, c Catalogue, start int, therapeutic bool) Vaccination {
	f := r.fields(n, "vaccine", "sex", "ages", "from", "to", "pause", "coverage", "top_up", "doses", "second_dose", "third_dose", "eligible", "hiv",
		"countries", "delivery", "start_up")
	r.require(n, "vaccine", "ages", "coverage")
	known, others, place := names(c.Vaccines), names(c.Therapeutic), therapeuticKey
	youngest, example := entryAge, "9, 10-14 or [9, 14]"
	if therapeutic {
		known, others, place, youngest, example = others, known, "vaccination", entryAge+1, "35, 30-49 or [35, 45]"
		r.onlyWomen(f["sex"], "get a therapeutic vaccine")
	}
	for _, item := range r.byYear(f["vaccine"]) {
		if name := r.text(item.value, ""); slices.Contains(others, name) {
			r.fail(item.value, "%s is another kind of vaccine; put this entry under %s", name, place)
		}
	}
	products := r.products(f["vaccine"], known)
	v := Vaccination{
		Vaccine:  products[0].Name,
		ByYear:   products.byYear(),
		Sex:      r.oneOf(f["sex"], "female", "female", "male", "both"),
		Schedule: r.schedule(f, youngest, start, example),
		Course:   r.course(f, therapeutic, 2, false),
	}
	if v.TopUp && v.Everyone {
		r.fail(f["top_up"], "it counts the vaccinated towards the coverage, and eligible: everyone ignores their record; leave one of the two out")
	}
	return v
}

func (r *reader) onlyWomen(sex *yamlfile.Node, do string) {
	if sex != nil && !says(sex, "female") {
		r.fail(sex, "only women %s; write female, or leave the key out", do)
	}
}

func courseKeys() []string { return []string{"doses", "second_dose", "third_dose", "eligible"} }

// course reads the keys of [courseKeys], given the defaults of the first and the last.
func (r *reader) course(f yamlfile.Fields, therapeutic bool, doses int, everyone bool) (v Course) {
	if v.Everyone = everyone; f["eligible"] != nil {
		v.Everyone = r.oneOf(f["eligible"], "", "unvaccinated", "everyone") == "everyone"
	}
	doses = r.int(f["doses"], doses, 1, map[bool]int{false: maxDoses, true: maxTherapeuticDoses}[therapeutic])
	// The usual schedules are 0 and 6 months, and 0, 2 and 6 months.
	months := map[int][]float64{2: {6}, 3: {2, 4}}[doses]
	for i, key := range []string{"second_dose", "third_dose"} {
		if i >= len(months) {
			if f[key] != nil {
				r.fail(f[key], "the course has no such dose; give doses: %d", i+2)
			}
			continue
		}
		const longestDelay = 50
		dose := r.fields(f[key], "after", "coverage")
		later := LaterDose{
			Weeks:    int(math.Round(r.years(dose["after"], months[i]/12, longestDelay) * weeksPerYear)),
			Coverage: r.coverage(dose["coverage"]),
		}
		if later.Coverage == nil {
			later.Coverage = Series{{Value: 1}}
		}
		v.LaterDoses = append(v.LaterDoses, later)
	}
	return v
}

func (c Course) whole() bool {
	return len(c.LaterDoses) < maxDoses && !slices.ContainsFunc(c.LaterDoses, func(d LaterDose) bool { return len(d.Coverage) == 0 })
}
