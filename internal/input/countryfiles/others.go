package countryfiles

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hpvmicro/internal/input/table"
)

// other is something that a table's values could be instead of what is wanted. Its patterns match [words].
type other struct {
	what         string
	says, unless *regexp.Regexp
	// wanted is set where even a title, a file's name or any column that is left out can say so. A title may
	// name several things, so there it counts only if nothing that describes the values matches wanted.
	wanted *regexp.Regexp
	// readable says that rows whose indicator says so are understood.
	readable bool
}

func newOther(what, says, unless, wanted string) other {
	compile := func(pattern string) *regexp.Regexp {
		if pattern == "" {
			return nil
		}
		return regexp.MustCompile(`\b(?:` + pattern + `)\b`)
	}
	return other{what: what, says: compile(says), unless: compile(unless), wanted: compile(wanted)}
}

func (o other) in(words string) bool {
	return o.says.MatchString(words) && (o.unless == nil || !o.unless.MatchString(words))
}

const (
	unitWords    = `percent(age)?s?|per cent|pct|shares?|proportions?|fractions?|prevalence`
	hpvSites     = `oral|anal|anus|penile|penis|oropharyn\w+|head and neck`
	cervixWords  = `cervi\w+|c 53`
	lesionWords  = `precancer\w*|(pre)?cin|[hl]sil|ascus|asc us|lesions?|(low|high) grade|intraepithelial|in situ|dysplasia|warts?|abnormal`
	livingWords  = `living (together|with( a)? partner)|cohabit\w*|consensual`
	firstSexWord = `had (sex|(sexual )?intercourse)`
)

var (
	bounds = newOther("bounds, errors or changes", `lower|upper|low|high|[lu]c[il]|[lu]b|se|sd|standard (error|deviation)|change|difference|^(95 )?(percent )?[cu]i`, "", "")
	counts = newOther("counts", `numbers?|n|no of|counts?|tested|screened|sampled|sample size|denominator|thousands?`, unitWords+`|positives?`, "")
	// notShares are what no table of percentages holds.
	notShares = []other{bounds, counts,
		newOther("counts", `^(table \d+ )?numbers? of`, unitWords+`|positives?`, unitWords+`|positives?`),
		newOther("rates", `per (1 ?000|10 ?000|100 ?000|100 k|thousand)`, "", `percent(age)?s?`),
		newOther("shares of the sample", `(percent(age)?|share|proportion) of (the )?(sample|total)$|response rate`, "", ""),
	}

	otherSites = newOther("another cancer", hpvSites+`|breasts?|sein|mama|ovar\w+|corpus|endometri\w+|uterus nos|(^|site )uterus$|laryn\w+|\w*pharyn\w+|testis|vulva\w*|vagina\w*|lung|liver|stomach|gastric|`+
		`colorect\w+|colon cancer|(site|cancer) colon|rectum|prostate|thyroid|leuka?emia|lymphoma|bladder|kidney|pancrea\w+|o?esophag\w+|brain|kaposi|melanoma|skin|`+
		`all (cancers|sites)|non cervical|c ([0-46-9]\d|5[0-24-9])`, "", cervixWords)
	lesions = newOther("of lesions, not of cancers", lesionWords, "", `cancers?|icc`)

	notDeathRates = []other{bounds,
		newOther("probabilities of dying (nqx)", `n? ?q ?x|probabilit\w+`, "", `rates?|n? ?m ?x`),
		newOther("another column of a life table", `n? ?[ldtepa] ?x|expect\w+|survivors|population|exposure`, `rates?|n? ?m ?x|per`, ""),
		newOther("deaths from one cause", `(cancer|cervical|maternal|aids|hiv|malaria|tuberculosis) (deaths?|mortality)|(deaths?|mortality)( rates?)? (from|due to) (cervi\w+|cancer|aids|hiv)`,
			`non|no|other|excluding|without|less`, `all causes?`),
	}
	notPeople = []other{bounds,
		newOther("shares, ratios or rates", unitWords+`|ratio|rates?|density|growth|median age`, "", ""),
		newOther("events, not people", `births|deaths|cases|migra\w+`, "", `population|people|persons`),
		newOther("a part of the population", `urban|rural|married|in union`, `urban (and )?rural|rural (and )?urban`, `total|national|all`),
	}
	notCancerRates = []other{bounds, otherSites, lesions,
		newOther("prevalence, survival or a risk", `prevalen\w+|surviv\w+|cumulative|dalys?|yl[ld]s?`, "", `incidence|mortality|deaths|new cases`),
		newOther("shares or ratios", `percent(age)?|share|proportion|ratio`, "", ""),
		newOther("of infections", `hpv (incidence|infections?)|infections`, "", `cancers?`),
	}
	otherStandards = newOther("on another standard than Segi's", `(europe(an)?|who|us|nordic|national) (\d+ )?(world )?standard|asr (europe(an)?|e|who|us)`, "", `segi|asr (world|w)`)

	neverHadSex = func() other {
		o := newOther("those who never had sex", `(never|not( yet)?) `+firstSexWord+`|never|virgins?`, "", firstSexWord+`|first sex\w*|debut`)
		o.readable = true
		return o
	}()
	notFirstSex = append([]other{neverHadSex,
		newOther("ages, not percentages", `median|mean|average`, "", unitWords),
		newOther("of another event than first sex", `married|marriage|union|births?|pregnan\w+|condoms?|partners|paid|forced`, "", firstSexWord+`|first sex\w*|intercourse|debut`),
		newOther("of recent sex", `(last|past) (\d+ |four |twelve )?(weeks?|months?|year)`, "", `ever|first|by`),
	}, notShares...)

	notInUnion = append([]other{
		newOther("those who are not in a union", `(never|not|no longer|formerly|previously)( currently)?( been)? (married( n?or( living)? in( a)? union)?|in( a)? union|partnered)|`+
			`unmarried|single$|single (women|men|percent)|widow\w*|divorced|separated`, "", `married|union`),
		newOther("those who ever married", `ever( been)? (married( or in( a)? union)?|in( a)? union)|(married|marriage|union) (by|before)|first (marriage|married|union)|child marriage`, "", `currently`),
		newOther("only some of those in a union", livingWords+`|poly(gyn|gam)\w+`, `married|or`, `married|union`),
		newOther("of another subject", `contracepti\w+|unmet need|family planning|violence|`+firstSexWord, "", `marital status|currently`),
	}, notShares...)

	notPrevalence = append([]other{
		newOther("those without HPV", `(hpv|hr|result|test|hpv status) neg(ative)?s?|^((percent(age)?|share|proportion|women) )*neg(ative)?s?|without( hr)? hpv|no( hr)? hpv|uninfected|not infected`,
			`hiv (uninfected|neg(ative)?)`, `positives?|positivity|with( hr)? hpv`),
		newOther("of antibodies, not of infection", `sero\w+|antibod\w+`, `hiv`, `dna`),
		newOther("of vaccination or screening", `vaccinated|coverage|uptake|(hpv|percent) vaccination|percent screened`, "", `prevalence|positives?|positivity|infect\w+`),
		newOther("of new infections", `incidence|clearance`, "", `prevalence|positives?|positivity`),
		newOther("of another infection or disease", `(hiv|hsv|hsv 2|chlamydia|cancer) prevalence|prevalence of (hiv|hsv|chlamydia|cancer)|^(percent )?hiv( percent)?$`, "", `hpv`),
		newOther("of another site", hpvSites, "", cervixWords+`|genital`),
	}, notShares...)
	// notEveryone and notHighRisk apply where no column says who was tested, and for what.
	notEveryone = []other{
		newOther(`of a special group; name it in a column "population"`, `hiv (status )?(sero)?(pos(itive)?|infected)|with hiv|[wp]lhiv|wlwh|sex workers?|fsws?`, `excluding|without`, `general|hiv neg(ative)?`),
		newOther("of women with lesions or cancer", lesionWords+`|(with|in|among)( invasive)?( cervical)? cancers?|cancer (cases|patients)`, `screen\w+|without|free`, `general|normal`),
	}
	notHighRisk = []other{
		newOther(`not of all high-risk types; name the types in a column "hpv_group" (hr, any, 16/18)`,
			`(hpv|types?|hr|prevalence|percent) (6|11|16|18|31|33|35|45|52|58)|16 18|other hr|non 16`, "", `hr|oncogenic|carcinogenic`),
		newOther(`not of the high-risk types; name the types in a column "hpv_group" (hr, any, 16/18)`, `any (hpv|types?)|(hpv|prevalence|percent) any|^any|all( hpv)? types|lr`,
			`(any|all) hr|hr hpv any|oncogenic|carcinogenic`, `hr`),
	}
	notCancerTypes = append([]other{lesions, otherSites,
		newOther("of adenocarcinomas alone", `adenocarcinomas?`, `squamous`, ""),
		newOther("of women without cancer", `normal|controls|general population`, "", `cancers?|icc`),
	}, notShares...)
)

var (
	letterAndDigit = regexp.MustCompile(`(\pL)(\d)|(\d)(\pL)`)
	testedPositive = regexp.MustCompile(`(?i)(hpv|hiv) ?\+(?:ve)?`)
	testedNegative = regexp.MustCompile(`(?i)(hpv|hiv) ?[-−–](?:ve\b|\s*$|\s+[(%]|\()`)
	compounds      = strings.NewReplacer("high risk", "hr", "highrisk", "hr", "low risk", "lr", "lowrisk", "lr", "hrhpv", "hr hpv", "lrhpv", "lr hpv", "pre cancer", "precancer", "nevermarried", "never married")
)

// words returns a text's words and numbers, in lower case and without accents, with one space between them.
func words(text string) string {
	text = testedNegative.ReplaceAllString(testedPositive.ReplaceAllString(table.Unmarked(text), "$1 positive "), "$1 negative ")
	text = letterAndDigit.ReplaceAllString(wordStart.ReplaceAllString(strings.ReplaceAll(text, "%", " % "), "$1 $2"), "$1$3 $2$4")
	list := strings.FieldsFunc(text, func(r rune) bool { return r != '%' && !unicode.In(r, unicode.L, unicode.M, unicode.Nd) })
	for i, word := range list {
		list[i] = table.Key(word)
	}
	return compounds.Replace(strings.Join(list, " "))
}

// otherIn returns what a heading says that its values are, if that is not what is wanted.
func (l layout) otherIn(heading string) string {
	text := words(heading)
	if i := slices.IndexFunc(l.others, func(o other) bool { return o.in(text) }); i >= 0 {
		return l.others[i].what
	}
	return ""
}

var (
	// A column of prose may mention anything, whereas one that names the quantity says what each value is.
	isProse       = matches(`note|comment|remark|source|reference|citation|title|author|description|method|assay|study|survey|registry|url|link`)
	namesQuantity = matches(`^(indicator|measure|series|variable|metric|statistic|quantity|unit)s?(name|label)?$|^(value|estimate)type$`)
)

// dropOthers leaves out the rows of which a cell says that they hold something else.
func (s *sheet) dropOthers() error {
	for i, name := range s.Header {
		isIndicator := i == s.Index("indicator")
		ofQuantity := isIndicator || i == s.Index("cancer") || namesQuantity(table.Key(name))
		isSite := i == s.Index("area") && table.Key(name) == "site"
		if !ofQuantity && !isSite && (s.roles[i] != "" || isProse(table.Key(name)) || s.layout.otherIn(name) != "") {
			continue
		}
		what := ""
		err := s.keepRows(i, func(cell table.Cell) bool {
			if cell.IsNumber() || cell.Empty() {
				return true
			}
			text := words(cell.Text)
			if !ofQuantity {
				text = words(name + " " + cell.Text)
			}
			at := slices.IndexFunc(s.layout.others, func(o other) bool {
				return (ofQuantity || o.wanted != nil) && (!o.readable || !isIndicator) && o.in(text)
			})
			if at >= 0 {
				what = s.layout.others[at].what
			}
			return at < 0
		}, func(values string) error {
			return s.errorf("it lacks %s: the column %q has only %s, so the values are %s", s.layout.what, name, values, what)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// refuseOtherTitle stops at a title or a file's name that says that the values are something else.
func (s *sheet) refuseOtherTitle(chosen []heading) error {
	described := map[string]bool{}
	for _, h := range chosen {
		described[h.label] = true
	}
	for _, row := range s.Rows {
		described[row.Cell("indicator").Text], described[row.Cell("cancer").Text], described[row.Cell("unit").Text] = true, true, true
	}
	titles := s.titles()
	for _, title := range titles {
		described[title] = true
	}
	for i, title := range append(titles, s.stem()) {
		for _, o := range s.layout.others {
			if o.wanted == nil || !o.in(words(title)) || o.readable && s.Has("indicator") {
				continue
			}
			isWanted := func(text string) bool { return o.wanted.MatchString(o.says.ReplaceAllString(words(text), "")) }
			excused := isWanted(title)
			for text := range described {
				excused = excused || isWanted(text)
			}
			if excused {
				continue
			}
			where := "title"
			if i == len(titles) {
				where = "name"
			}
			return s.errorf("its %s, %.100q, says that the values are %s. If the column %q does hold %s, say so with %s",
				where, title, o.what, chosen[0].label, s.layout.what, s.columnFlag(chosen[0].label))
		}
	}
	return nil
}
