package countryfiles

import (
	"fmt"
	"strings"
	"testing"

	"hpvmicro/engine"
)

// typed asks for a country from one table, whose lines are parted by " / ", and names any columns.
func typed(t *testing.T, flag, text string, columns ...string) Request {
	request := Request{Columns: map[string][]string{flag: columns}}
	*request.files(flag) = write(t, "table.csv", strings.ReplaceAll(text, " / ", "\n"))
	return request
}

// alike returns rows by age that all have the same cells.
func alike(cells string) string { return byAge(0, func(float64) string { return cells }) }

func TestValuesThatAreSomethingElseAreRefused(t *testing.T) {
	const shares = " / 20-24,23.6 / 25-29,30"
	for _, c := range []struct{ flag, text, want string }{
		{"marriage", "Age,Percent single" + shares, "those who are not in a union"},
		{"marriage", "Age,Percent ever married" + shares, "those who ever married"},
		{"marriage", "Women who never married / Age,Percent" + shares, "its title"},
		{"marriage", "Age,Status,Percent / 20-24,Never married,23.6", `"Status" has only "Never married"`},
		{"marriage", "Age,Number married" + shares, "are counts"},
		{"marriage", "Age,Married,Total / 20-24,23,50 / 25-29,60,80", `numbers out of "Total"`},
		{"marriage", "Age,Married,Living together / 20-24,23.5,50", `leaves out those under "Living together"`},
		{"prevalence", "Age,HPV negative (%)" + shares, "those without HPV"},
		{"prevalence", "Age,HPV16 (%)" + shares, "not of all high-risk types"},
		{"prevalence", "Age,Seroprevalence (%)" + shares, "of antibodies"},
		{"prevalence", "Age,Prevalence per 1000" + shares, "are rates"},
		{"prevalence", "Age,Site,Percent / 20-24,Anal,40.5", "of another site"},
		{"prevalence", "Age,HIV status,Percent / 20-24,Positive,40.5", "of a special group"},
		{"prevalence", "Age,Cytology,Percent / 20-24,HSIL,80.5", "of women with lesions"},
		{"prevalence", "Age,Unit,Value / 20-24,number,30", "are counts"},
		{"prevalence", "Age,Women / 20-24,80 / 25-29,95", "could hold numbers of women"},
		{"prevalence", "Age,Women,HR-HPV (%) / 20-24,30, / 25-29,45,", "HR-HPV (%): the value is missing"},
		{"prevalence", "Age,Prevalence / 20-34,0.125 / 35-54,9.5", "beside 9.5%, 0.125 could be 0.125% or 12.5%"},
		{"prevalence", "Age,N,% / 20-24,250,31.3 / 25-29,350,43.8 / 30-34,200,25.0", "it describes the sample"},
		{"first-sex", "Age,Percent married by age / 15,10 / 18,40", "another event than first sex"},
		{"first-sex", "Age,Median age at first sex" + shares, "ages, not percentages"},
		{"first-sex", "Current age,#REF!,18,20,22,25 / 25-49,19.2,57.3,73.9,85.5,91.6", `"#REF!" is not an age or a year`},
		{"first-sex", "Current age,n/a,18,20,22,25 / 25-49,19.2,57.3,73.9,85.5,91.6", `"n/a" is not an age or a year`},
		{"cancer", "Breast cancer / Age,Incidence per 100000 / " + cancers(1), "another cancer"},
		{"cancer", "Age,ICD,Incidence per 100000 / " + alike("C50,20"), `has only "C50"`},
		{"cancer", "Age,Site,Incidence per 100000 / " + alike("Uterus,20"), `has only "Uterus"`},
		{"cancer", "Age,Cancer type,Incidence per 100000 / " + alike("Eye,20"), `has only "Eye"`},
		{"cancer", "Age,CIN3 incidence per 100000 / " + cancers(1), "of lesions"},
		{"cancer-types", "Type,Percent of anal cancers / 16,80 / 18,5", "another cancer"},
		{"cancer-types", "Type,Percent of adenocarcinomas / 16,40 / 18,35", "adenocarcinomas alone"},
		{"mortality", "Probability of dying / Age,Female,Male / " + deathRates(1), "probabilities of dying"},
		{"mortality", "Age,Female deaths,Male deaths / " + alike("2,3"), "numbers of deaths"},
		{"population", "Age,Year,Female (%),Male (%) / " + people(1e5), "shares, ratios or rates"},
		{"population", "Age,Year,Female deaths,Male deaths / " + people(1), "events, not people"},
		{"population", "Age,Year,Area,Female / " + alike("2020,Urban,500000"), "a part of the population"},
		{"population", "Age,Sex,2020,,2060 / " + alike("F,500000,600000,700000"), "column 4 has numbers"},
	} {
		if message := refusal(t, typed(t, c.flag, c.text)); !strings.Contains(message, c.want) {
			t.Errorf("--%s %.60q: got %q, want %q", c.flag, c.text, message, c.want)
		}
	}
}

func TestTwoCandidatesAreRefusedUntilOneIsNamed(t *testing.T) {
	for _, c := range []struct{ flag, text, column, want string }{
		{"marriage", "Age,Percent urban,Percent rural / 20-24,23.5,50", "Percent rural", "20-24=50"},
		{"marriage", "Age,Percent,Percent (weighted) / 20-24,23.5,25", "Percent (weighted)", "20-24=25"},
		{"prevalence", "Age,Prevalence,Adjusted prevalence / 20-24,24,20", "Adjusted prevalence", "20-24=20"},
		{"prevalence", "Age,N,%,HPV positive n,HPV positive % / 20-24,400,40,80,20 / 25-29,600,60,60,10", "HPV positive n", "20-24=20 25-29=10"},
		{"cancer", "Age,Crude rate per 100000,Rate per 100000 / 25-54,20,25 / 55+,40,50", "Rate per 100000", "25-54=25 55+=50"},
	} {
		advice := fmt.Sprintf("--%s-column %q", c.flag, c.column)
		if message := refusal(t, typed(t, c.flag, c.text)); !strings.Contains(message, advice) {
			t.Errorf("%q: got %q, want %s", c.text, message, advice)
		}
		if got, _ := build(t, typed(t, c.flag, c.text, c.column)); observed(got) != c.want {
			t.Errorf("%q with %s: got %s, want %s", c.text, advice, observed(got), c.want)
		}
	}
	const text = "Age,Never married,Percent / 20-24,23.5,70"
	for column, want := range map[string]string{"Never married": "its heading says", "Pct": `has a column of values named "Pct"`} {
		if message := refusal(t, typed(t, "marriage", text, column)); !strings.Contains(message, want) {
			t.Errorf("naming %q: got %q, want %q", column, message, want)
		}
	}
}

func TestTheRightColumnIsFoundAmongOthers(t *testing.T) {
	for _, c := range []struct{ flag, text, want string }{
		{"marriage", "Age,Status,Percent / 20-24,Never married,23.6 / 20-24,Married,70", "20-24=70"},
		{"prevalence", "Age,Any HPV (%),HR-HPV (%),HPV16 (%) / 20-24,36.4,20,4", "20-24=20"},
		{"prevalence", "Age,HIV prevalence,HPV prevalence,Lower,Upper / 20-24,4,20,15,25", "20-24=20"},
		{"prevalence", "Age,N,Positive,% / 20-24,300,70,23 / 25-29,600,60,10", "20-24=23 25-29=10"},
		{"prevalence", "Age,Prevalence / 20-34,9.5 / 35-44,0.8 / 45-54,0.125%", "20-34=9.5 35-44=0.8 45-54=0.125"},
		{"prevalence", "Age,Women / 20-24,24 / 25-29,18", "20-24=24 25-29=18"},
		{"first-sex", "Current age,1.5E+01,18,20,22 / 15-19,8.6,na,na,na / 25-49,19.2,57.3,73.9,85.5", "15=19.2 18=57.3 20=73.9 22=85.5"},
		{"cancer", "Rates per 100000 / Age,Breast,Cervix / 25-54,75,25 / 55+,150,50", "25-54=25 55+=50"},
		{"cancer", "Age,Site,Cases,Incidence per 100000 / 25-54,Ibadan,300,25 / 55+,Ibadan,200,50", "25-54=25 55+=50"},
		{"cancer-types", "Type,Normal cytology (%),HSIL (%),Cervical cancer (%) / 16,3,40,55 / 18,1,8,15", "16=55 18=15"},
		{"cancer-types", "Type,N,% / 16,110,55 / 18,30,15 / 31/33/45/52/58,40,20 / other,20,10", "16=55 18=15 other=10 31/33/45/52/58=20"},
	} {
		if got, _ := build(t, typed(t, c.flag, c.text)); observed(got) != c.want {
			t.Errorf("%q: got %s, want %s", c.text, observed(got), c.want)
		}
	}
}

func TestYearsAsHeadingsInAnySpelling(t *testing.T) {
	for _, heading := range []string{"2020", "2020*", "2020 (est.)", "X2020", "2020.0", `"2,020"`, "2 020", "2.020E+03", "２０２０"} {
		c, _ := build(t, typed(t, "population", "Age,Sex,"+heading+",2040,Total / "+alike("F,500000,600000,1100000")))
		if first := c.Population[0]; first.Year != 2020 || first.People[engine.Female][0] != 500_000 {
			t.Errorf("%s gives %v", heading, first)
		}
	}
}
