package plan

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// MaxCountries bounds the entries of the key countries.
const MaxCountries = 300

var (
	isoCode    = regexp.MustCompile(`^[A-Za-z]{3}$`)
	notInACode = regexp.MustCompile(`[^A-Z0-9]`)
)

// Code names a country among a study's others: its ISO code, or else the letters and digits of its name. In lower case it is its folder's name.
func Code(c *configs.Country) string {
	if isoCode.MatchString(c.ISO) {
		return strings.ToUpper(c.ISO)
	}
	const longest = 40
	code := "X-" + notInACode.ReplaceAllString(strings.ToUpper(table.Key(c.Name)), "") // no ISO code, and no name that Windows keeps, begins so
	return code[:min(len(code), longest)]
}

// ReadCountry loads the country that a key or flag names.
func ReadCountry(edition configs.Edition, node *yamlfile.Node) (*configs.Country, error) {
	name, err := locate(node)
	if err != nil {
		return nil, err
	}
	country, err := edition.LoadCountry(name)
	if err != nil {
		return nil, node.Errorf("%w", err)
	}
	return country, nil
}

// locate seeks a folder that a file names beside that file first, so that the two can move together.
func locate(node *yamlfile.Node) (string, error) {
	name, err := node.Text()
	if err != nil || node.Line == 0 || filepath.IsAbs(name) || configs.Reserved(name) {
		return name, err
	}
	beside := filepath.Join(filepath.Dir(node.File), name)
	// A folder of results often has its country's name.
	if _, builtIn := configs.NewestEdition().Find(name); !configs.IsCountry(beside) && (builtIn || len(configs.NewestEdition().Group(name)) > 0) {
		return name, nil
	}
	if _, err := os.Stat(beside); err != nil {
		return name, nil
	}
	if filepath.IsAbs(beside) {
		return beside, nil
	}
	return "." + string(filepath.Separator) + beside, nil
}

// countriesNode returns what names a study's countries. The keys country and countries are one, and a flag replaces either.
func countriesNode(root *yamlfile.Node, fields yamlfile.Fields, overrides Overrides) (*yamlfile.Node, error) {
	_, one := overrides["country"]
	_, several := overrides["countries"]
	switch {
	case one && !several:
		return fields["country"], nil
	case several && !one:
		return fields["countries"], nil
	case fields["country"] != nil && fields["countries"] != nil:
		return nil, fields["countries"].Errorf("give this or country, and not both")
	case fields["country"] != nil || fields["countries"] != nil:
		return cmp.Or(fields["country"], fields["countries"]), nil
	case root.File == "":
		return nil, usererr.New("name a study file, or a country with --country, such as india or uganda; hpvmicro country list has them all")
	}
	return nil, root.Errorf(`the key "country" is missing: give a name such as india or uganda, a group, or a folder; hpvmicro country list has the names`)
}

// items splits a flag at its commas, unless it is one country's name or folder.
func items(edition configs.Edition, node *yamlfile.Node) []*yamlfile.Node {
	text, _ := node.Text()
	if _, err := os.Stat(text); err == nil || !strings.Contains(text, ",") {
		return node.Items()
	}
	if name, _ := locate(node); name != text {
		return node.Items()
	}
	if _, known := edition.Find(text); known {
		return node.Items()
	}
	var parts []*yamlfile.Node
	for part := range strings.SplitSeq(text, ",") {
		item := yamlfile.FromText(node.File, part)
		item.Line, item.Key, parts = node.Line, node.Key, append(parts, item)
	}
	return parts
}

// readCountries loads the countries of names, folders and groups, in the order of their codes. One that is named takes the place of a group's.
func readCountries(edition configs.Edition, node *yamlfile.Node) ([]*configs.Country, error) {
	listed := items(edition, node)
	if len(listed) == 0 || len(listed) > MaxCountries {
		return nil, node.Errorf("there are %d; list from 1 to %d countries or groups", len(listed), MaxCountries)
	}
	var countries []*configs.Country
	var members []configs.Listing
	has := func(code string) int {
		return slices.IndexFunc(countries, func(c *configs.Country) bool { return Code(c) == code })
	}
	for _, item := range listed {
		name, _ := locate(item)
		if group := edition.Group(name); len(group) > 0 && !configs.IsCountry(name) {
			members = append(members, group...)
			continue
		}
		country, err := ReadCountry(edition, item)
		if err != nil {
			return nil, err
		}
		if i := has(Code(country)); i >= 0 {
			return nil, item.Errorf("%s is listed twice, as %s has its code %s; give each country once, or a folder another iso3", country.Name, countries[i].Name, Code(country))
		}
		countries = append(countries, country)
	}
	for _, member := range members {
		if has(member.ISO) < 0 {
			country, err := edition.BuiltIn(member.ID)
			if err != nil {
				return nil, err
			}
			countries = append(countries, country)
		}
	}
	slices.SortFunc(countries, func(a, b *configs.Country) int { return strings.Compare(Code(a), Code(b)) })
	return countries, nil
}

// readBuiltIn loads one built-in country.
func readBuiltIn(edition configs.Edition, node *yamlfile.Node) ([]*configs.Country, error) {
	name, err := node.Text()
	if err != nil {
		return nil, err
	}
	listing, known := edition.Find(name)
	if !known {
		return nil, node.Errorf("%q is not a built-in country", name)
	}
	country, err := edition.BuiltIn(listing.ID)
	return []*configs.Country{country}, err
}

// ownEntries leaves out the entries that are only for other countries. An error is told of the node that holds them.
func (s *Study) ownEntries(p prevention.Programmes, holder *yamlfile.Node) (_ prevention.Programmes, err error) {
	return p.Filter(func(entry *prevention.Schedule) (keep bool) {
		for _, name := range entry.Countries {
			_, builtIn := s.Edition.Find(name)
			if !builtIn && len(s.Edition.Group(name)) == 0 && !slices.ContainsFunc(s.company.countries, func(c *configs.Country) bool { return s.isNamed(c, name) }) {
				err = holder.Errorf("an entry's countries has %q, which is no country or group; hpvmicro country list has the names", name)
			}
			keep = keep || s.isNamed(s.Country, name)
		}
		if !keep && entry.Countries != nil && !slices.ContainsFunc(s.company.countries, func(c *configs.Country) bool {
			return slices.ContainsFunc(entry.Countries, func(name string) bool { return s.isNamed(c, name) })
		}) {
			remark := "an entry for " + strings.Join(entry.Countries, ", ") + " is left out, since the study has none of those countries"
			if !slices.Contains(s.Unused, remark) {
				s.Unused = append(s.Unused, remark)
			}
		}
		return keep || entry.Countries == nil
	}), err
}

// isNamed reports whether a name, a code or a group stands for a country.
func (s *Study) isNamed(c *configs.Country, name string) bool {
	if strings.EqualFold(name, Code(c)) || table.Key(name) == table.Key(c.Name) {
		return true
	}
	listing, _ := s.Edition.Find(name)
	return listing.ISO == Code(c) || listing.ISO == "" && slices.ContainsFunc(s.Edition.Group(name), func(l configs.Listing) bool { return l.ISO == Code(c) })
}
