package serve

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"hpvmicro/configs"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/study"
)

// studyName is that of the file, in errors and as a download.
const studyName = "study.yaml"

// draft is a form written out as a study file. The prices come last, so that the text before them says what must be simulated.
type draft struct {
	country   configs.Listing
	hasHIV    bool
	lines     []string
	fields    []string     // for each line, the name of its input on the page
	simulated int          // lines
	fault     *fault       // the first
	study     *study.Study // the whole file
}

// fault is what is wrong with a form. Field names the input, where one is to blame.
type fault struct {
	Message string `json:"error"`
	Field   string `json:"field,omitempty"`
}

func (f *fault) Error() string { return f.Message }

func (d *draft) fail(name, format string, args ...any) {
	d.fault = cmp.Or(d.fault, &fault{fmt.Sprintf(format, args...), name})
}

func (d *draft) line(name string, depth int, text string) {
	d.lines, d.fields = append(d.lines, strings.Repeat("  ", depth)+text), append(d.fields, name)
}

// newDraft refuses a form that does not make a sound study.
func newDraft(f form) (*draft, error) {
	edition := configs.NewestEdition()
	country, err := builtIn(f.Country)
	if err != nil {
		return nil, err
	}
	d := &draft{hasHIV: country.HasHIV()}
	d.country, _ = edition.Find(f.Country)
	d.line("", 0, "# To run it: hpvmicro run "+d.country.ID+"-"+studyName+" --out results --report")
	d.line("", 0, fmt.Sprintf("edition: %d", edition.Number()))
	d.line("country", 0, "country: "+d.country.ID)
	d.line("country", 0, "history: reported")
	d.line("", 0, "keep: outcomes # or tables, for all the raw counts")
	for _, field := range studyFields(0) {
		name := "study." + field.Key
		if d.add(name, 0, field, f.Study); strings.TrimSpace(f.Study[field.Key]) == "" {
			d.fail(name, "Give a number.")
		}
	}
	if d.line("", 0, "scenarios:"); len(f.Scenarios) < 1 || len(f.Scenarios) > mostScenarios {
		return nil, &fault{Message: fmt.Sprintf("The page takes from 1 to %d scenarios. For more, run a study file on the command line.", mostScenarios)}
	}
	for i, s := range f.Scenarios {
		d.scenario(fmt.Sprintf("scenarios.%d", i), s, f.Study["start"])
	}
	d.simulated = len(d.lines)
	prices, err := priceFields(country)
	if err != nil {
		return nil, err
	}
	if d.prices(prices, f.Prices); d.fault != nil {
		return nil, d.fault
	}
	d.study, err = d.parse(d.file())
	return d, err
}

// builtIn takes a country's name or code, and never a folder.
func builtIn(name string) (*configs.Country, error) {
	listing, known := configs.NewestEdition().Find(name)
	if !known {
		return nil, &fault{"Choose one of the countries in the list.", "country"}
	}
	return configs.NewestEdition().BuiltIn(listing.ID)
}

// quote makes one value of any text, which can then be nothing else in the file.
func (d *draft) quote(name, text string) string {
	if utf8.RuneCountInString(text) > mostLetters {
		d.fail(name, "This is longer than %d characters.", mostLetters)
	}
	return yamlfile.FromText("", text).String()
}

var (
	plainNumber   = regexp.MustCompile(`^[-+]?[0-9.,]+$`)
	betweenAges   = regexp.MustCompile(`\s*(?:,|;|\band\b)\s*`)
	typedAsADash  = strings.NewReplacer("–", "-", "—", "-", "−", "-", " to ", "-")
	whereInAStudy = regexp.MustCompile(`^` + regexp.QuoteMeta(studyName) + `:([0-9]+): (?:[a-z_0-9]+: )?`)
)

// value gives a field as YAML, or "" where it is empty.
func (d *draft) value(name string, f field, v values) string {
	text := strings.TrimSpace(typedAsADash.Replace(v[f.Key]))
	switch n, err := strconv.Atoi(text); {
	case text == "":
		return ""
	case f.most > 0 && (err != nil || n < f.least || n > f.most):
		d.fail(name, "The page takes a whole number from %d to %d, in digits alone.", f.least, f.most)
	case f.percent && plainNumber.MatchString(text):
		text += "%"
	case f.Key == "ages" && len(text) <= mostLetters && betweenAges.MatchString(text):
		ages := betweenAges.Split(text, -1)
		for i := range ages {
			ages[i] = d.quote(name, ages[i])
		}
		return "[" + strings.Join(ages, ", ") + "]"
	}
	return d.quote(name, text)
}

func (d *draft) add(name string, depth int, f field, v values) {
	if value := d.value(name, f, v); value != "" {
		d.line(name, depth, f.Key+": "+value)
	}
}

func (d *draft) scenario(name string, s scenario, start string) {
	d.line(name+".name", 1, "- name: "+d.quote(name+".name", s.Name))
	if s.Current {
		d.line(name+".current", 2, "continue_current: true")
	}
	if len(s.Entries) > mostEntries {
		d.fail(name+".name", "The page takes up to %s in a scenario.", number.Plural(mostEntries, "programme"))
		return
	}
	written := 0
	for _, k := range kinds() {
		before := written
		for i, e := range s.Entries {
			if e.Kind == k.Key {
				if written++; written == before+1 {
					d.line(name+".name", 2, k.Key+":")
				}
				d.entry(fmt.Sprintf("%s.%d.", name, i), k, e.Values, start)
			}
		}
	}
	if written < len(s.Entries) {
		d.fail(name+".name", "The scenario has a programme of an unknown kind.")
	}
}

func (d *draft) entry(prefix string, k kind, v values, start string) {
	first := len(d.lines)
	for _, f := range k.Fields {
		name := prefix + f.Key
		switch required := f.Value != ""; {
		case required && strings.TrimSpace(v[f.Key]) == "":
			d.fail(name, "This needs a value, such as %s.", f.Value)
		case f.Key == "hiv" && v[f.Key] != "" && !d.hasHIV:
			d.fail(name, "HIV is not simulated in %s, so choose all women.", d.country.Name)
		case f.Key == "coverage":
			ramp := k.Fields[slices.IndexFunc(k.Fields, func(f field) bool { return f.Key == rampKey })]
			d.line(name, 4, "coverage: "+d.ramp(prefix, d.value(name, f, v), d.value(prefix+rampKey, ramp, v), cmp.Or(strings.TrimSpace(v["from"]), start)))
		case f.Key != rampKey:
			d.add(name, 4, f, v)
		}
	}
	if k.Key == "vaccination" { // so that the coverage is of the whole cohort, whoever else has vaccinated it
		d.line(prefix+"coverage", 4, "top_up: true")
	}
	if first < len(d.lines) {
		d.lines[first] = "      - " + strings.TrimSpace(d.lines[first])
	}
}

// ramp rises in equal steps from nothing in the year before the entry's first.
func (d *draft) ramp(prefix, coverage, by, from string) string {
	first, err := strconv.Atoi(strings.TrimSpace(from))
	last, _ := strconv.Atoi(by)
	switch {
	case by == "" || err != nil || last == first: // the input with that year has its own message
		return coverage
	case last < first:
		d.fail(prefix+rampKey, "This is before the programme's first year, %d.", first)
	}
	return fmt.Sprintf("{%d: 0%%, %d: %s}", first-1, last, coverage)
}

// prices writes each field under its keys. Those that share any are sorted together.
func (d *draft) prices(fields []field, v values) {
	slices.SortFunc(fields, func(a, b field) int { return strings.Compare(a.Key, b.Key) })
	var open []string
	for _, f := range fields {
		name, keys := "prices."+f.Key, strings.Split(f.Key, ".")
		value := d.value(name, f, v)
		if value == "" {
			continue
		}
		last := len(keys) - 1
		for depth, key := range keys[:last] {
			if depth >= len(open) || open[depth] != key {
				open = append(open[:depth], key)
				d.line(name, depth, key+":")
			}
		}
		open = open[:last]
		d.line(name, last, keys[last]+": "+value)
	}
}

func document(lines []string) []byte { return []byte(strings.Join(lines, "\n") + "\n") }

// file is the whole study.
func (d *draft) file() []byte { return document(d.lines) }

// simulation is the study at the default prices.
func (d *draft) simulation() []byte { return document(d.lines[:d.simulated]) }

// economics is the rest of it, or nil.
func (d *draft) economics() []byte {
	if d.simulated == len(d.lines) {
		return nil
	}
	return document(d.lines[d.simulated:])
}

// parse reads the file or the simulation, and traces an error's line back to its input.
func (d *draft) parse(text []byte) (*study.Study, error) {
	s, err := study.ParseBuiltIn(studyName, text, nil)
	if !study.IsBadInput(err) {
		return s, err
	}
	f := &fault{Message: err.Error()}
	if where := whereInAStudy.FindStringSubmatch(f.Message); where != nil {
		line, _ := strconv.Atoi(where[1])
		f.Message, f.Field = f.Message[len(where[0]):], d.fields[min(max(line, 1), len(d.fields))-1]
	}
	f.Message, _, _ = strings.Cut(f.Message, "; it is on line") // the page has no lines
	return nil, f
}

// unpriced returns the study to simulate.
func (d *draft) unpriced() (*study.Study, error) {
	if d.economics() == nil {
		return d.study, nil
	}
	return d.parse(d.simulation())
}
