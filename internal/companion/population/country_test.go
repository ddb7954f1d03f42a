package population

import (
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
	check "hpvmicro/internal/testkit/companiontest"
)

func TestEveryCountryGivesItsOwnDemography(t *testing.T) {
	for _, name := range configs.Countries() {
		c, err := configs.LoadCountry(name)
		check.OK(t, err)
		d, err := ReadDemography(yamlfile.Fields{"country": yamlfile.FromText("--country", name), "year": yamlfile.FromText("--year", "2030")}, 0)
		check.OK(t, err)
		check.Near(t, "women's deaths at 14-19", d.DeathRate[Women][0], c.Mortality[engine.Female][(15-10)/5], 0)
		check.Near(t, "men's deaths at 80-84", d.DeathRate[Men][Groups-1], c.Mortality[engine.Male][(80-10)/5], 0)
		women := c.PeopleInBand(2030, engine.Female, 0) / 5
		for band := 1; band <= Groups; band++ {
			women += c.PeopleInBand(2030, engine.Female, band)
		}
		check.Near(t, "women aged 14-84", d.Total[Women], women, 1e-3)
	}
}

func TestAFileCanNameAFolderLikeABuiltInCountry(t *testing.T) {
	t.Chdir(t.TempDir())
	own, err := configs.LoadCountry("benin")
	check.OK(t, err)
	own.Name = "My Uganda"
	check.OK(t, own.Save("uganda"))
	root, err := yamlfile.Parse("p.yaml", []byte("country: ./uganda"))
	check.OK(t, err)
	options, err := root.Fields("country")
	check.OK(t, err)
	if d, err := ReadDemography(options, 0); err != nil || d.Name != "My Uganda, 2025" {
		t.Errorf("got %q, %v", d.Name, err)
	}
}
