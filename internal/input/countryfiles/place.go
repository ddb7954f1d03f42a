package countryfiles

import (
	"strings"
	"sync"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"hpvmicro/internal/input/table"
)

// place is the country whose rows are wanted.
type place struct {
	name string
	iso  string // empty if the name is no known country's
}

func newPlace(name string) place { return place{name, isoCode(name)} }

// is reports whether a cell names the place, or holds its ISO or UN code.
func (p place) is(text string) bool {
	return table.Key(text) == table.Key(p.name) || p.iso != "" && isoCode(text) == p.iso
}

func isoCode(text string) string {
	if iso, ok := isoByName()[table.Key(text)]; ok {
		return iso
	}
	if strings.Trim(text, "0123456789") == "" && len(text) < 3 {
		text = strings.Repeat("0", 3-len(text)) + text
	}
	if region, err := language.ParseRegion(text); err == nil && len(text) == 3 && region.IsCountry() {
		return region.ISO3()
	}
	return ""
}

var isoByName = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	english := display.English.Regions()
	for a := 'A'; a <= 'Z'; a++ {
		for b := 'A'; b <= 'Z'; b++ {
			region, err := language.ParseRegion(string([]rune{a, b}))
			if err == nil && region.IsCountry() && region == region.Canonicalize() && region.M49() != 0 && english.Name(region) != "" {
				name := english.Name(region)
				names[table.Key(name)] = region.ISO3()
				names[table.Key(strings.NewReplacer("&", "and", "St.", "Saint").Replace(name))] = region.ISO3()
			}
		}
	}
	// What the UN, WHO, IARC and DHS call a country, where Unicode's list of names differs.
	for iso, others := range map[string]string{
		"BOL": "Bolivia (Plurinational State of)",
		"CIV": "Ivory Coast",
		"COD": "Democratic Republic of the Congo|Congo Democratic Republic|Congo, Democratic Republic of|DR Congo|DRC",
		"COG": "Congo|Republic of the Congo|Congo, Republic of",
		"CPV": "Cabo Verde",
		"GMB": "The Gambia|The Republic of the Gambia",
		"IRN": "Iran (Islamic Republic of)",
		"KGZ": "Kyrgyz Republic",
		"KOR": "Republic of Korea|Korea, Republic of",
		"LAO": "Lao People's Democratic Republic|Lao PDR",
		"MDA": "Republic of Moldova",
		"MKD": "North Macedonia",
		"MMR": "Myanmar|Burma",
		"PRK": "Democratic People's Republic of Korea|Dem. People's Republic of Korea",
		"RUS": "Russian Federation",
		"SWZ": "Eswatini|Swaziland",
		"SYR": "Syrian Arab Republic",
		"TLS": "East Timor",
		"TUR": "Türkiye|Turkey",
		"TZA": "United Republic of Tanzania|Tanzania, United Republic of",
		"USA": "United States of America",
		"VEN": "Venezuela (Bolivarian Republic of)",
	} {
		for name := range strings.SplitSeq(others, "|") {
			names[table.Key(name)] = iso
		}
	}
	return names
})
