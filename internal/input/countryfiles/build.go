package countryfiles

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

// Request names a new country's files, and settles what they leave open.
// The units apply only to files that do not state their own.
type Request struct {
	Name   string
	RowsOf string // the country's name or ISO code in the files, if not Name
	Like   *configs.Country
	// Itself says that Like is the built-in form of this very country, so that what comes from it is not borrowed.
	Itself bool

	Mortality, Population, Cancer, FirstSex, Marriage, Prevalence, CancerTypes, HIV []string
	// Columns are the headings that the user named, by the flag of their files.
	Columns map[string][]string

	Year           int     // of the life table, and of files that name none; 0 if not given
	MortalityPer   float64 // 1, 1000 or 100000 person-years
	PopulationUnit float64 // persons in one unit: 1 or 1000
	CancerPer      float64 // woman-years, or [Counts]
	CancerMeasure  string  // configs.CancerIncidence or configs.CancerMortality
	ShareUnit      float64 // percentage points in one unit: 1 or 100
}

// Counts is the [Request.CancerPer] of numbers of cases or deaths.
const Counts = -1

type builder struct {
	Request
	place    place
	country  *configs.Country
	readings []*Reading

	deathRates [2]*lifeTable // by sex
	people     map[int]*census
	hiv        []*hivSeries
}

// Build returns the country, and what was understood of each file.
func Build(request Request) (*configs.Country, []*Reading, error) {
	b := &builder{Request: request, place: newPlace(cmp.Or(request.RowsOf, request.Name)), people: map[int]*census{}}
	b.country = &configs.Country{Name: b.Name, ISO: b.place.iso, Like: b.Like.Name, Edition: b.Like.Edition, Sources: map[string]string{}}
	if b.Itself {
		b.country.ISO, b.country.Newest = b.Like.ISO, b.Like.Newest
	}
	// The population comes before cancer, whose counts it turns into rates.
	for _, input := range []struct {
		flag   string
		files  []string
		read   func(*sheet) error
		finish func() error
	}{
		{"mortality", b.Mortality, b.readMortality, b.finishMortality},
		{"population", b.Population, b.readPopulation, b.finishPopulation},
		{"cancer", b.Cancer, b.readCancer, b.finishCancer},
		{"first-sex", b.FirstSex, b.readFirstSex, nil},
		{"marriage", b.Marriage, b.readMarriage, nil},
		{"prevalence", b.Prevalence, b.readPrevalence, nil},
		{"cancer-types", b.CancerTypes, b.readCancerTypes, nil},
		{"hiv", b.HIV, b.readHIV, b.finishHIV},
	} {
		if err := b.readFiles(input.flag, input.files, input.read); err != nil {
			return nil, nil, err
		}
		if input.finish == nil {
			continue
		}
		if err := input.finish(); err != nil {
			return nil, nil, fmt.Errorf("--%s: %w", input.flag, err)
		}
	}
	derived := DeriveTargets(b.country)
	b.completeTargets(derived)
	err := b.borrowSettings()
	if b.addOwnRecord(); b.Itself {
		b.keepRest(derived)
	}
	return b.country, b.readings, err
}

func (b *builder) readFiles(flag string, paths []string, read func(*sheet) error) error {
	named := map[string]bool{}
	for _, name := range b.Columns[flag] {
		named[table.Key(name)] = false
	}
	for i, path := range paths {
		if slices.ContainsFunc(paths[:i], func(p string) bool { return filepath.Clean(p) == filepath.Clean(path) }) {
			return usererr.New("--%s: %s is given twice", flag, path)
		}
		s, err := b.open(flag, path, named)
		if err == nil {
			err = read(s)
		}
		if err != nil {
			return fmt.Errorf("--%s: %w", flag, err)
		}
		s.sayColumns()
	}
	if i := slices.IndexFunc(b.Columns[flag], func(name string) bool { return !named[table.Key(name)] }); i >= 0 {
		return usererr.New("--%s-column: no file of --%[1]s has a column of values named %q", flag, b.Columns[flag][i])
	}
	return nil
}

func (b *builder) borrow(input string) {
	if !b.Itself {
		b.country.Borrowed = append(b.country.Borrowed, input)
	}
}

func (b *builder) borrowedSource(key string) string {
	if b.Itself {
		return b.Like.Sources[key]
	}
	return strings.TrimSuffix("borrowed from "+b.Like.Name+": "+b.Like.Sources[key], ": ")
}

func fileNames(paths []string) string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return strings.Join(names, ", ")
}

// completeTargets takes the targets from the country's own observations, and borrows those of each measure that has none.
func (b *builder) completeTargets(own []configs.Target) {
	of := func(targets []configs.Target, measure string) []configs.Target {
		return slices.DeleteFunc(slices.Clone(targets), func(t configs.Target) bool { return t.Measure != measure })
	}
	for _, rule := range rules() {
		targets := of(own, rule.measure)
		if len(targets) == 0 {
			targets = of(b.Like.Targets, rule.measure)
			label := rule.label + " targets"
			// Another country's rates by age would contradict this one's standardised rate, so only their shape is taken.
			ours, theirs := of(own, configs.CancerIncidenceSegi), of(b.Like.Targets, configs.CancerIncidenceSegi)
			if rule.measure == configs.CancerIncidence && len(ours) > 0 && len(theirs) > 0 && theirs[0].Central > 0 {
				label = "the shape of cancer incidence by age"
				scale := ours[0].Central / theirs[0].Central
				for i, t := range targets {
					targets[i].Lower, targets[i].Central, targets[i].Upper = round(t.Lower*scale), round(t.Central*scale), round(t.Upper*scale)
				}
			}
			for i := 0; i < len(targets) && !b.Itself; i++ {
				targets[i].Observations = 0 // none of them is this country's
			}
			if len(targets) > 0 {
				b.borrow(label)
			}
		}
		b.country.Targets = append(b.country.Targets, targets...)
	}
}

// borrowSettings takes over what no file gives.
func (b *builder) borrowSettings() error {
	c := b.country
	c.Parameters, c.AgeMixing, c.Costs, c.Sets = maps.Clone(b.Like.Parameters), b.Like.AgeMixing, b.Like.Costs, b.Like.Sets
	names := slices.Sorted(maps.Keys(c.Parameters))
	if len(names) > 0 {
		b.borrow("fixed parameters (" + strings.Join(names, ", ") + ")")
	}
	if c.AgeMixing != nil {
		b.borrow("age mixing")
	}
	b.borrow("costs")
	if c.Region = b.Like.Region; c.Region != "" {
		b.borrow("region")
	}
	for _, key := range append(names, "delivery_per_dose", "cancer_episode") {
		c.Sources[key] = b.borrowedSource(key)
	}
	defaults, err := c.Edition.DefaultPriors()
	if err != nil {
		return err
	}
	c.Priors, err = b.Like.OwnPriors()
	if b.freeDebut(defaults); len(c.Priors) > 0 {
		b.borrow("the priors in priors.csv")
	}
	return err
}
