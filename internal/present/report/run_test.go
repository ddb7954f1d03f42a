package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/store/results"
	"hpvmicro/internal/testkit/browser"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// summarised runs a study, and returns its folder and summary.
func summarised(t *testing.T, text string) (string, *analysis.Summary) {
	t.Helper()
	dir := t.TempDir()
	root, err := yamlfile.Parse("study.yaml", []byte(text))
	must(t, err)
	studies, err := plan.Resolve(configs.NewestEdition(), root, nil)
	must(t, err)
	if len(studies) == 1 {
		simulate(t, dir, studies[0])
		folder, err := results.Open(dir)
		must(t, err)
		summary, err := analysis.Summarise(t.Context(), folder, analysis.Options{})
		must(t, err)
		return dir, summary
	}
	group, err := results.CheckGroup(dir, studies)
	must(t, err)
	must(t, group.Claim(studies))
	for i, s := range studies {
		simulate(t, group.Path(group.Members[i]), s)
	}
	summary, err := analysis.SummariseGroup(t.Context(), group, analysis.Options{})
	must(t, err)
	return dir, summary
}

func written(dir string, summary *analysis.Summary) (string, error) {
	path := filepath.Join(dir, FileName)
	return path, WriteRun(path, summary)
}

func simulate(t *testing.T, dir string, s *plan.Study) {
	t.Helper()
	config, err := s.Configs()
	must(t, err)
	folder, err := results.Prepare(dir, s)
	must(t, err)
	for _, run := range s.Runs() {
		w, err := folder.NewWriter(run)
		must(t, err)
		outcome, err := engine.Run(t.Context(), config(run), w.Add)
		must(t, err)
		must(t, w.Commit(outcome))
	}
	must(t, folder.Gather())
}

func vaccination(name string, coverage int) string {
	return fmt.Sprintf("  - {name: %q, vaccination: [{vaccine: nonavalent, sex: female, ages: 9-20, from: 2025, coverage: %d%%, doses: 2}]}\n", name, coverage)
}

func TestRunReportInChromium(t *testing.T) {
	const markup = "<b>=1+1</b>"
	dir, summary := summarised(t, "country: uganda\nagents: 10000\nsets: 1\nreplicates: 2\nend: 2085\nscenarios:\n  - name: today\n"+vaccination(markup, 90)+vaccination("nobody", 0))
	path, err := written(dir, summary)
	must(t, err)
	b := open(t, path)
	b.ExpectText(
		"“"+markup+"” averts "+number.Format(summary.Scenarios[1].Outcomes["cases_averted"].Mean)+" cancers", "“nobody” averts no cancers",
		"Elimination: 4 per 100,000", "world female 2015", "Prevalence by genotype", "Number needed to vaccinate",
		"Efficiency frontier", "Unvaccinated men", "Discount rate", "has no coverage in any recorded year")
	if n := browser.Evaluate[int](b, `[...document.querySelectorAll("b")].filter(b => b.textContent == "=1+1").length`); n > 0 {
		t.Errorf("a scenario's name became markup %d times", n)
	}
	if charts, buttons := browser.Evaluate[int](b, `document.querySelectorAll("figure > svg").length`), browser.Evaluate[int](b, `document.querySelectorAll("svg + button").length`); charts < 10 || buttons != charts {
		t.Errorf("%d charts and %d buttons", charts, buttons)
	}
	if texts := saveFirstChart(b); !slices.Contains(texts, markup) || !slices.Contains(texts, "Cervical cancer incidence in Uganda") {
		t.Errorf("the saved chart says %q", texts)
	}
	b.ExpectText("Off the scale: ")
	first := browser.Evaluate[string](b, `document.querySelector(".overview").textContent`)
	for _, want := range []string{
		"The answer", "“" + markup + "” averts " + number.Format(summary.Scenarios[1].Outcomes["cases_averted"].Mean), "Two doses of nonavalent for girls and women at 9-20 (90%)",
		"on the world female 2015 age standard", "How sure it is", "show none of its uncertainty", "Under 50,000 agents",
		"What it rests on", "Grade A", "one dose is taken to protect fully", "doses given before 2025 are left out", "a dose of nonavalent 4.5†, delivery 2.5†", "discounted at 3%", "HIV's incidence keeps its trend",
	} {
		if !strings.Contains(first, want) {
			t.Errorf("the first page does not say %q", want)
		}
	}
	expectLayout(b)
}

func TestSeveralCountriesInChromium(t *testing.T) {
	const markup = "<b>=1+1</b>"
	path, err := written(summarised(t, "countries: [india, benin, fiji, dominica]\nagents: 5000\nsets: 1\nburn_in: 40\nend: 2075\nscenarios:\n  - name: today\n"+vaccination(markup, 90)))
	must(t, err)
	b := open(t, path)
	b.ExpectText("4 countries", "Year of elimination under “"+markup+"”", "borders imply no opinion", "What each country borrows")
	shaded := browser.Evaluate[[]string](b, `[...new Set([...document.querySelectorAll("polygon > title, circle > title")].map(t => t.textContent.split(":")[0]))].sort()`)
	if want := []string{"Benin", "Dominica", "Fiji", "India"}; !slices.Equal(shaded, want) {
		t.Errorf("the maps shade %q", shaded)
	}
	const sortByAverted = `(() => {
		const heading = [...document.querySelectorAll("th[aria-sort]")].find(h => h.textContent == "Cancers averted");
		heading.click();
		return [...heading.closest("table").tBodies[0].rows].map(row => row.cells[0].firstChild.textContent.trim());
	})()`
	for _, want := range [][]string{{"Dominica", "Fiji", "Benin", "India"}, {"India", "Benin", "Fiji", "Dominica"}} {
		if got := browser.Evaluate[[]string](b, sortByAverted); !slices.Equal(got, want) {
			t.Errorf("the table sorts as %q, want %q", got, want)
		}
	}
	expectLayout(b)
}

func TestFlowChartsInChromium(t *testing.T) {
	const markup = "<b>=1+1</b> is a step with a name as long as a name can be"
	dir, summary := summarised(t, `{country: uganda, agents: 5000, sets: 1, burn_in: 20, end: 2040,
algorithms: {own: {like: who-7, steps: {screen: {hpv_16_18: "`+markup+`"}, "`+markup+`": {vaccine: lesion-clearing, loss: 5%, next: recall}}}},
scenarios: [{name: today}, {name: all, cancer_treatment: {coverage: 1}, screening: [{algorithm: own, ages: 30-49, coverage: 1}, {test: cytology, ages: 25, coverage: 1}]}]}`)
	path, err := written(dir, summary)
	must(t, err)
	b := open(t, path)
	b.ExpectText("all: own, with HIV", "all: cytology > guideline > excision, 15% lost", "<b>=1+1</b> is a step", "Positive, HPV 16 or 18", "Unfit for it", "Still waiting at the end",
		number.Format(summary.Scenarios[1].Pathways[0].Screened), "Excisions each year", "Deaths by the stage at diagnosis", "Hypothetical. Against 16 and 18")
	expectLayout(b)
}

func TestTwentyLongNamesFitInChromium(t *testing.T) {
	text := "country: benin\nagents: 3000\nsets: 1\nend: 2060\nscenarios:\n"
	for i := range 20 {
		text += vaccination(fmt.Sprintf("girls-and-young-women-with-two-doses-of-the-nonavalent-vaccine-at-%d", 5*i), 5*i)
	}
	path, err := written(summarised(t, text))
	must(t, err)
	b := open(t, path)
	b.ExpectText("vaccine-at-95", "The leading ")
	expectLayout(b)
}

func TestNamesOfAnyCharacterFitInChromium(t *testing.T) {
	characters := []rune("éÆœđệ×—жЩ")
	for r := '!'; r <= '~'; r++ {
		characters = append(characters, r)
	}
	var charts []chart.Chart
	for _, r := range characters {
		charts = append(charts, chart.Bars{Title: "Widths", Categories: []string{strings.Repeat(string(r), 40)}})
	}
	p, path := page.New("Widths", ""), filepath.Join(t.TempDir(), "report.html")
	p.Grid("", charts...)
	must(t, p.Save(path))
	open(t, path).ExpectFit(1100)
}

func TestOneScenarioForOneYearHasNoComparisons(t *testing.T) {
	path, err := written(summarised(t, "country: benin\nagents: 1000\nsets: 1\nstart: 2025\nend: 2025\n"))
	must(t, err)
	text, err := os.ReadFile(path)
	must(t, err)
	for phrase, want := range map[string]bool{"Cervical cancer incidence in Benin": true, "are noisy": true, "averted": false, "Herd": false, "NaN": false} {
		if strings.Contains(string(text), phrase) != want {
			t.Errorf("that the page says %q is %v", phrase, !want)
		}
	}
}

// The smoothed incidence here dips under 4 in its last year.
func TestAYearOfEliminationIsNotStatedBesideAnIncidenceAboveFour(t *testing.T) {
	dir, summary := summarised(t, "country: uganda\nagents: 1000\nsets: 1\nend: 2124\nburn_in: 5\nscenarios:\n  - name: today\n"+vaccination("girls", 90)+
		"  - {name: screening, screening: [{test: hpv, ages: 35, coverage: 70%}]}\n")
	girls := &summary.Scenarios[1]
	girls.Outcomes["incidence_end"] = analysis.Estimate{Mean: 4.07, Low: 4.07, High: 4.07}
	girls.Outcomes["elimination_year"] = analysis.Estimate{Mean: 2124, Low: 2124, High: 2124}
	girls.Verdicts.Elimination = analysis.Doubts{{Cause: analysis.Horizon, Reason: "too near the end"}}
	path, err := written(dir, summary)
	must(t, err)
	page, err := os.ReadFile(path)
	must(t, err)
	text := string(page)
	for phrase, want := range map[string]int{
		"is 4.07, and whether it reaches elimination by 2124 is not settled": 2, "Too near the end.": 1,
		`borderline <small class="flag">not settled`: 2, "elimination in 2124": 0, ">2124 <": 0,
	} {
		if n := strings.Count(text, phrase); n != want {
			t.Errorf("the page says %q %d times, want %d", phrase, n, want)
		}
	}
	_, herd, _ := strings.Cut(text, ">Herd effects</h2>")
	if herd, _, _ = strings.Cut(herd, "<h2"); !strings.Contains(herd, ">girls<") || strings.Contains(herd, ">screening<") {
		t.Errorf("the herd effects are of the wrong scenarios:\n%s", herd)
	}
}

func TestEconomicsAndVariationsInChromium(t *testing.T) {
	const markup = "<b>=1+1</b>"
	dir, summary := summarised(t, `{country: uganda, agents: 2000, sets: 8, burn_in: 30, end: 2095, costs: {delivery: 1-4, donor_share: 50%},
vaccines: {"`+markup+`": {like: nonavalent, price: 2-9}}, scenarios: [{name: today},
{name: girls, vaccination: [{vaccine: "`+markup+`", ages: 9-14, coverage: 1, start_up: 1e6}], vary: {coverage: [30%, 60%, 90%], sex: [female, both]}}]}`)
	path, err := written(dir, summary)
	must(t, err)
	b := open(t, path)
	b.ExpectText("Cancers averted, by coverage", "US$ per DALY averted, by sex", "The chance that each scenario is the best buy", "vaccines."+markup+".price", "Saves money up to", "Rank correlation",
		"Spending in 2025-2034 by payer", number.Format(summary.Scenarios[6].Budget("spending_donor")[0]), "GDP per head is US$ 986", "Lifetime risk of cervical cancer")
	expectLayout(b)
}
