package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/study"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type client struct {
	t testing.TB
	*server
	url string
}

func start(t testing.TB) client {
	s, err := newServer(t.Context(), study.Options{})
	must(t, err)
	web := httptest.NewServer(s.handler())
	t.Cleanup(func() {
		web.CloseClientConnections()
		web.Close()
		must(t, s.close())
	})
	return client{t, s, web.URL}
}

func (c client) post(path string, f form) *http.Response {
	c.t.Helper()
	body, _ := json.Marshal(f)
	response, err := http.Post(c.url+path, "application/json", bytes.NewReader(body))
	must(c.t, err)
	c.t.Cleanup(func() { _ = response.Body.Close() })
	return response
}

// until reads a run's updates up to the first that suits, or the last.
func until(t testing.TB, updates *json.Decoder, suits func(update) bool) (last update) {
	t.Helper()
	for html := ""; !suits(last) && !last.Finished && last.Error == ""; html = last.HTML {
		last = update{HTML: html}
		must(t, updates.Decode(&last))
	}
	return last
}

func hasCurves(u update) bool { return strings.Contains(u.HTML, "<svg") }
func never(update) bool       { return false }

func (c client) watch(f form) *json.Decoder { return json.NewDecoder(c.post("/run", f).Body) }

func (c client) current() *job {
	c.runner.mutex.Lock()
	defer c.runner.mutex.Unlock()
	return c.runner.current
}

// filled gives fields the values that they start with, and then some others.
func filled(fields []field, own values) values {
	all := values{}
	for _, f := range fields {
		all[f.Key] = f.Value
	}
	maps.Copy(all, own)
	return all
}

// formOf is what the page sends after a country and some presets are chosen.
func formOf(country string, size values, chosen ...preset) form {
	f := form{Country: country, Study: filled(studyFields(2027), size), Scenarios: []scenario{{Name: "As today", Current: true}}, Prices: values{}}
	for _, p := range chosen {
		s := scenario{Name: p.Name, Current: p.Current}
		for _, e := range p.Entries {
			for _, k := range kinds() {
				if k.Key == e.Kind {
					s.Entries = append(s.Entries, entry{e.Kind, filled(k.Fields, e.Values)})
				}
			}
			if p.RampYears > 0 {
				s.Entries[len(s.Entries)-1].Values[rampKey] = "2030"
			}
		}
		f.Scenarios = append(f.Scenarios, s)
	}
	return f
}

func small() form {
	return formOf("uganda", values{"agents": "1000", "sets": "2", "end": "2040"}, presets()[5])
}

func TestEveryPresetChoiceAndPriceMakesAStudy(t *testing.T) {
	for _, country := range []string{"uganda", "china", "kosovo"} { // with a programme and HIV, without either, and without data
		_, err := newDraft(formOf(country, values{"sets": "20"}, presets()...))
		must(t, err)
	}
	for _, k := range kinds() {
		for _, field := range k.Fields {
			for _, c := range field.Choices {
				_, err := newDraft(formOf("uganda", values{"sets": "1", "end": "2030"}, preset{scenario: scenario{Name: "own", Entries: []entry{{k.Key, values{field.Key: c.Value}}}}}))
				must(t, err)
			}
		}
	}
	uganda, err := builtIn("uganda")
	must(t, err)
	prices, err := priceFields(uganda)
	must(t, err)
	f := small()
	for _, field := range prices {
		f.Prices[field.Key] = field.Hint
	}
	f.Prices["costs.delivery"] = "2 to 3"
	d, err := newDraft(f)
	must(t, err)
	root, err := yamlfile.Parse("", d.economics())
	must(t, err)
	const want = `{costs: {cancer_care: 834, colposcopy: 20, delivery: 2-3, donor_share: 0%, treatment: 25, wastage: 0%}, discount: 3%, ` +
		`tests: {cytology: {cost: 7}, hpv: {cost: 10}, via-triage: {cost: 3}, via: {cost: 3}}, threshold: 986, ` +
		`vaccines: {bivalent: {price: 4.5}, nonavalent: {price: 4.5}, quadrivalent: {price: 4.5}}}`
	if root.String() != want {
		t.Errorf("the prices are %s", root)
	}
	if text := string(d.file()); !strings.Contains(text, "coverage: {2026: 0%, 2030: 70%}") || !strings.Contains(text, "ages: [35, 45]") {
		t.Errorf("the study is\n%s", text)
	}
}

func TestAMistakeNamesItsInput(t *testing.T) {
	vaccination := func(key, value string) func(*form) {
		return func(f *form) { f.Scenarios[1].Entries[0].Values[key] = value }
	}
	for _, c := range []struct {
		change      func(*form)
		field, says string
	}{
		{func(f *form) { f.Country = "atlantis" }, "country", "Choose one"},
		{func(f *form) { f.Study["agents"] = "200001" }, "study.agents", "to 200000"},
		{func(f *form) { f.Study["agents"] = "5e7" }, "study.agents", "digits alone"},
		{func(f *form) { f.Study["sets"] = "" }, "study.sets", "Give a number"},
		{func(f *form) { f.Study["end"] = "2020" }, "study.end", "before the start"},
		{func(f *form) { f.Study["end"] = "2500" }, "study.end", "to 2200"},
		{func(f *form) { f.Scenarios = make([]scenario, mostScenarios+1) }, "", "from 1 to 8 scenarios"},
		{func(f *form) { f.Scenarios[1].Entries = make([]entry, mostEntries+1) }, "scenarios.1.name", "up to 6"},
		{func(f *form) { f.Scenarios[1].Entries[0].Kind = "country" }, "scenarios.1.name", "unknown kind"},
		{func(f *form) { f.Scenarios[1].Name = "As today" }, "scenarios.1.name", "used twice"},
		{func(f *form) { f.Scenarios[1].Name = " " }, "scenarios.1.name", "from 1 to 100"},
		{func(f *form) { f.Scenarios[1].Name = "a\ncountry: /tmp" }, "scenarios.1.name", "line break"},
		{vaccination("coverage", "180"), "scenarios.1.0.coverage", "180% is outside"},
		{vaccination("coverage", ""), "scenarios.1.0.coverage", "such as 90"},
		{vaccination("ages", "9, 14], country: [x"), "scenarios.1.0.ages", "14]"},
		{vaccination("ages", strings.Repeat("9,", 60)), "scenarios.1.0.ages", "longer than 100"},
		{vaccination("from", "2020"), "scenarios.1.0.from", "2020"},
		{vaccination(rampKey, "2020"), "scenarios.1.0.by", "first year, 2027"},
		{func(f *form) { f.Country, f.Scenarios[1].Entries[1].Values["hiv"] = "china", "positive" }, "scenarios.1.1.hiv", "not simulated in China"},
		{func(f *form) { f.Prices["costs.delivery"] = "1,5" }, "prices.costs.delivery", "1,5"},
		{func(f *form) { f.Prices["discount"] = "-3" }, "prices.discount", "-3%"},
	} {
		f := small()
		c.change(&f)
		_, err := newDraft(f)
		if got, ok := errors.AsType[*fault](err); !ok || got.Field != c.field || !strings.Contains(got.Message, c.says) || strings.Contains(got.Message, studyName) {
			t.Errorf("want %q about %s, got %#v", c.says, c.field, err)
		}
	}
}

func TestAnyNameStaysAName(t *testing.T) {
	for _, name := range []string{`a: b # c`, `"}], country: x`, `*a`, `&a`, `!!null`, `~`, `null`, `no`, `1e5`, `- x`, `a\nb\`, `'`, "Côte d’Ivoire 女孩 🙂", "a\u00a0\u200bb", `{{.}} %s`} {
		f := small()
		f.Scenarios[1].Name = name
		d, err := newDraft(f)
		must(t, err)
		root, err := yamlfile.Parse("", d.file())
		must(t, err)
		if read, _ := root.Get("scenarios").Items()[1].Get("name").Text(); read != name {
			t.Errorf("%q reads as %q", name, read)
		}
	}
}

func TestNoRequestLeadsToAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	own, err := configs.LoadCountry("kenya")
	must(t, err)
	own.Name = "Private"
	must(t, own.Save("kenya"))
	absolute, _ := filepath.Abs("kenya")
	c, f := start(t), small()
	for _, f.Country = range []string{"./kenya", absolute, "../" + filepath.Base(filepath.Dir(absolute)) + "/kenya", "lmic"} {
		about, err := http.Get(c.url + "/country?name=" + f.Country)
		must(t, errors.Join(err, about.Body.Close()))
		if run := c.post("/run", f); run.StatusCode != http.StatusBadRequest || about.StatusCode != http.StatusBadRequest {
			t.Errorf("%s: %s and %s", f.Country, run.Status, about.Status)
		}
	}
	f.Country = "kenya"
	if html := until(t, c.watch(f), never).HTML; !strings.Contains(html, "incidence in Kenya") || strings.Contains(html, "Private") {
		t.Errorf("the results are not the built-in country's:\n%s", html)
	}
}

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	handler := start(t).handler()
	sound, _ := json.Marshal(small())
	huge := strings.Repeat(" ", mostRequestBytes) + string(sound)
	for _, c := range []struct {
		method, target, origin, media string
		body                          io.Reader
		want                          int
	}{
		{"GET", "http://127.0.0.1:8618/", "", "", nil, 200},
		{"GET", "http://LOCALHOST:9000/app.js", "", "", nil, 200},
		{"POST", "http://localhost:8618/study.yaml", "http://localhost:8618", "application/json", bytes.NewReader(sound), 200},
		{"GET", "http://other.invalid:8618/", "", "", nil, 403},
		{"GET", "http://localhost.other.invalid/country?name=kenya", "", "", nil, 403},
		{"POST", "http://localhost:8618/run", "http://other.invalid", "application/json", bytes.NewReader(sound), 403},
		{"POST", "http://localhost:8618/run", "http://localhost:3000", "application/json", bytes.NewReader(sound), 403},
		{"POST", "http://localhost:8618/run", "null", "application/json", bytes.NewReader(sound), 403},
		{"POST", "http://localhost:8618/run", "", "text/plain", bytes.NewReader(sound), 400},
		{"POST", "http://localhost:8618/run", "", "application/json", strings.NewReader(`{"study": 1}`), 400},
		{"POST", "http://localhost:8618/run", "", "application/json", strings.NewReader(huge), 413},
		{"POST", "http://localhost:8618/run", "", "application/json", io.MultiReader(strings.NewReader(huge)), 413}, // of no stated length
		{"GET", "http://localhost:8618/run", "", "", nil, 405},
		{"GET", "http://localhost:8618/serve.go", "", "", nil, 404},
	} {
		r, w := httptest.NewRequest(c.method, c.target, c.body), httptest.NewRecorder()
		r.Header.Set("Origin", c.origin)
		r.Header.Set("Content-Type", c.media)
		if handler.ServeHTTP(w, r); w.Code != c.want || !strings.HasPrefix(w.Header().Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s %s from %q: %d %s", c.method, c.target, c.origin, w.Code, w.Body)
		}
	}
}

func TestAPriceKeepsTheWorkAndAnyOtherChangeStopsIt(t *testing.T) {
	c, f := start(t), formOf("uganda", values{"agents": "20000", "sets": "20"}, presets()[0])
	first := c.watch(f)
	early := until(t, first, hasCurves)
	if j := c.current(); early.Done >= early.All || strings.Contains(early.HTML, "unfinished") || c.post("/report.html", f).StatusCode != http.StatusBadRequest {
		t.Fatalf("the first curves came with %d of %d sets, or passed for the whole", early.Done, early.All)
	} else if f.Prices["costs.delivery"] = "77"; !strings.Contains(until(t, c.watch(f), hasCurves).HTML, "delivery 77") || c.current() != j {
		t.Error("the price was not laid on the same runs")
	}
	if last := until(t, c.watch(small()), never); !last.Finished || last.Done != 2 {
		t.Errorf("the second study ended with %+v", last)
	}
	if last := until(t, first, never); last.Error != errReplaced.Error() {
		t.Errorf("the first study ended with %d sets and the error %q", last.Done, last.Error)
	}

	// Going back finds the runs that were done, and closing the page ends the rest.
	again := c.post("/run", f)
	if resumed := until(t, json.NewDecoder(again.Body), func(u update) bool { return u.All > 0 }); resumed.Done < early.Done {
		t.Errorf("it went on from %d sets, and had %d", resumed.Done, early.Done)
	}
	f.Study["agents"] = "200000"
	left := c.post("/run", f)
	must(t, left.Body.Close())
	j := c.current()
	if <-j.ended; !errors.Is(j.err, context.Canceled) {
		t.Errorf("a study that nobody watched ended with %v", j.err)
	}
}

func TestItKeepsFewStudiesAndLeavesNone(t *testing.T) {
	temporary := t.TempDir()
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, temporary)
	}
	listener, err := Listen(0)
	must(t, err)
	address := listener.Addr().(*net.TCPAddr)
	if _, err := Listen(address.Port); !address.IP.IsLoopback() || err == nil || !strings.Contains(err.Error(), "--port") {
		t.Errorf("it listens at %s, and a second gets %v", address, err)
	}
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- Serve(ctx, listener, study.Options{}) }()
	c, f := client{t: t, url: "http://" + address.String()}, formOf("india", values{"agents": "1000", "sets": "1", "end": "2027"})
	for range mostKept + 2 {
		f.Scenarios[0].Name += "+"
		until(t, c.watch(f), never)
	}
	if kept, _ := filepath.Glob(filepath.Join(temporary, "*", "*")); len(kept) != mostKept {
		t.Errorf("it keeps %q", kept)
	}
	c.watch(formOf("india", nil))
	stop()
	must(t, <-ended)
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

// BenchmarkPage times a study of two scenarios at the page's own size, with no burn-in kept: to its first curves, to its end, and for a new price.
func BenchmarkPage(b *testing.B) {
	for _, country := range []string{"india", "uganda", "south-africa"} {
		b.Run(country, func(b *testing.B) {
			var first, whole float64
			for b.Loop() {
				c, f, began := start(b), formOf(country, nil, presets()[5]), b.Elapsed()
				updates := c.watch(f)
				until(b, updates, hasCurves)
				first += (b.Elapsed() - began).Seconds()
				until(b, updates, never)
				whole += (b.Elapsed() - began).Seconds()
				f.Prices["costs.delivery"] = "1-4"
				until(b, c.watch(f), never)
			}
			n := float64(b.N)
			b.ReportMetric(first/n, "s/first")
			b.ReportMetric(whole/n, "s/whole")
			b.ReportMetric((b.Elapsed().Seconds()-whole)/n, "s/price")
			b.ReportMetric(first/whole, "first/whole")
		})
	}
}
