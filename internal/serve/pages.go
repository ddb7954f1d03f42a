package serve

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"html/template"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"hpvmicro/configs"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/present/report"
	"hpvmicro/internal/version"
)

var (
	//go:embed web/index.html
	layout string
	//go:embed web/app.js
	script string
	//go:embed web/app.css
	ownStyle string
	style    = page.Style + ownStyle
)

func asset(mediaType, content string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = io.WriteString(w, content) // a page that has gone needs no answer
	}
}

// index is the empty page. Its studies start in this year.
func index(w http.ResponseWriter, r *http.Request) error {
	countries, alphabet := slices.Clone(configs.NewestEdition().List()), collate.New(language.English)
	slices.SortFunc(countries, func(a, b configs.Listing) int { return alphabet.CompareString(a.Name, b.Name) })
	first, err := builtIn(countries[0].ID) // every country has the same fields
	if err != nil {
		return err
	}
	prices, err := priceFields(first)
	if err != nil {
		return err
	}
	t, err := template.New("index").Parse(layout)
	if err != nil {
		return err
	}
	var html bytes.Buffer
	if err := t.Execute(&html, map[string]any{
		"Countries": countries, "Study": studyFields(time.Now().Year()), "Kinds": kinds(), "Presets": presets(), "Prices": prices,
		"MostScenarios": mostScenarios, "MostEntries": mostEntries, "Version": version.Current().Version,
	}); err != nil {
		return err
	}
	asset("text/html", html.String())(w, r)
	return nil
}

// country sends what is known of one, and its default prices.
func country(w http.ResponseWriter, r *http.Request) error {
	c, err := builtIn(r.URL.Query().Get("name"))
	if err != nil {
		return err
	}
	prices, err := priceFields(c)
	if err != nil {
		return err
	}
	hints := values{}
	for _, f := range prices {
		hints[f.Key] = f.Hint
	}
	var html strings.Builder
	if err := report.WriteCountry(&html, c, time.Now().Year()); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]any{"name": c.Name, "html": html.String(), "prices": hints}) // a page that has gone needs no answer
	return nil
}
